import type { Scoreboard } from "../../reproduction/scoreboard";
import { type ScoreboardEntry, VERDICTS } from "../../reproduction/verdict";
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
  note: "Note",
};
/** A list of more exceptions than this is shown collapsed. */
const MOST_OPEN = 30;

function tally(entries: readonly ScoreboardEntry[]): Record<string, number | undefined> {
  const counts = VERDICTS.map((kind) => [kind, entries.filter(({ verdict }) => verdict === kind).length || undefined]);
  return { figures: entries.length, ...Object.fromEntries(counts) };
}

function tallies(heading: string, groups: [string, ScoreboardEntry[]][], title: string): Display {
  const rows = groups.map(([group, entries]) => ({ group, ...tally(entries) }));
  const columns = { group: heading, figures: "Values", matches: "Match", erratum: "Errata", differs: "Differ" };
  return table(rows, { title, columns: { ...columns, "input not published": "Input not published" } });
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
