import type { Scoreboard } from "../../papers/reproduction/scoreboard";
import { type Role, type ScoreboardEntry, VERDICTS } from "../../papers/reproduction/verdict";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

const TITLES = ["Connectivity", "Minimal paths", "Collapse by OBDD", "Network tearing", "AC importance"];
const COLUMNS = {
  where: "Where",
  item: "Item",
  printed: "Printed",
  computed: "Computed",
  verdict: "Verdict",
  role: "Role",
  note: "Note",
};
/** A list of more exceptions than this is shown collapsed. */
const MOST_OPEN = 30;

/** Matches are counted apart by their role, because only a test can count in our favour. */
function tally(entries: readonly ScoreboardEntry[]): Record<string, number | undefined> {
  const count = (holds: (entry: ScoreboardEntry) => boolean): number | undefined =>
    entries.filter(holds).length || undefined;
  const matches = (wanted: Role): number | undefined =>
    count(({ verdict, role }) => verdict === "matches" && role === wanted);
  return {
    figures: entries.length,
    ...Object.fromEntries(VERDICTS.map((kind) => [kind, count(({ verdict }) => verdict === kind)])),
    tested: matches("test"),
    fitted: matches("fitted"),
    arithmetic: matches("arithmetic"),
  };
}

function tallies(heading: string, groups: [string, ScoreboardEntry[]][], title: string): Display {
  const rows = groups.map(([group, entries]) => ({ group, ...tally(entries) }));
  const columns = {
    group: heading,
    figures: "Values",
    tested: "Match: tests",
    fitted: "Match: fitted",
    arithmetic: "Match: arithmetic",
    erratum: "Errata",
    differs: "Differ",
    "input not published": "Input not published",
  };
  const note =
    "Only a test counts in our favour. A fitted value was used to recover an input or to choose a reading. Arithmetic only redoes the paper's sums on its own values.";
  return table(rows, { title, columns, note });
}

function list(entries: ScoreboardEntry[], title: string, collapsed: boolean): Display {
  return table(entries, { title, columns: COLUMNS, collapsed, maxRows: Infinity });
}

function scoreboardView({ entries }: Scoreboard): Display[] {
  const papers = [...new Set(entries.map(({ paper }) => paper))].map((paper): [string, ScoreboardEntry[]] => [
    `${paper}. ${TITLES[paper - 1]}`,
    entries.filter((entry) => entry.paper === paper),
  ]);
  const everything = papers.map(([name, own]) => list(own, `Paper ${name}: all ${own.length} values`, true));
  if (papers.length !== 1) return [tallies("Paper", papers, "Scoreboard"), ...everything];

  const places = [...new Set(entries.map(({ where }) => where))];
  const groups = places.map((place): [string, ScoreboardEntry[]] => [
    place,
    entries.filter(({ where }) => where === place),
  ]);
  const exceptions = entries.filter(({ verdict }) => verdict !== "matches");
  return [
    tallies("Where", groups, `Scoreboard of paper ${papers[0][0]}`),
    ...(exceptions.length > 0
      ? [list(exceptions, "Errata, differences and values with unpublished inputs", exceptions.length > MOST_OPEN)]
      : []),
    ...everything,
  ];
}

export const views: Views = { scoreboard: scoreboardView };
