import { isTest } from "../../papers/reproduction/outcome";
import type { Scoreboard } from "../../papers/reproduction/scoreboard";
import type { ScoreboardEntry } from "../../papers/reproduction/verdict";
import { note } from "../formula";
import type { Display } from "../sink";
import { table } from "../table";
import type { Views } from "./view";

const COLUMNS = {
  where: "Where",
  item: "Item",
  printed: "Printed",
  computed: "Computed",
  verdict: "Verdict",
  role: "Role",
  note: "Note",
};
const TALLY_COLUMNS = {
  values: "Values",
  matches: "Tests: match",
  erratum: "Tests: erratum",
  differs: "Tests: differ",
  input: "Input",
  fitted: "Fitted",
  repeat: "Repeat",
  arithmetic: "Arithmetic",
  conclusion: "Conclusion",
  test: "Input not published",
};
const TALLY_NOTE =
  "A test is a distinct result that could have come out otherwise. The other values are the paper's input, were used to fit what it leaves out, repeat a result, follow by arithmetic, are conclusions judged by our own thresholds, or need an input that is not published.";

/** Tests are counted by their verdicts, and all other values by their roles. */
function tally(entries: readonly ScoreboardEntry[]): Record<string, number> {
  const counts: Record<string, number> = { values: entries.length };
  for (const entry of entries) {
    const column = isTest(entry) ? entry.verdict : entry.role;
    counts[column] = (counts[column] ?? 0) + 1;
  }
  return counts;
}

function tallies(heading: string, groups: [string, ScoreboardEntry[]][]): Display {
  const rows = groups.map(([group, entries]) => ({ group, ...tally(entries) }));
  const used = Object.entries(TALLY_COLUMNS).filter(([column]) => rows.some((row) => column in row));
  const columns = { group: heading, ...Object.fromEntries(used) };
  return table(rows, {
    title: "Which values count as tests",
    columns,
    note: TALLY_NOTE,
    collapsed: true,
    maxRows: Infinity,
  });
}

function list(entries: ScoreboardEntry[], title: string): Display {
  return table(entries, { title, columns: COLUMNS, collapsed: true, maxRows: Infinity });
}

function scoreboardView({ papers, entries }: Scoreboard): Display[] {
  const lines = papers.map(({ summary }) => note(summary));
  const byPaper = papers.map(({ paper, title }): [string, ScoreboardEntry[]] => [
    `${paper}. ${title}`,
    entries.filter((entry) => entry.paper === paper),
  ]);
  const everything = byPaper.map(([name, own]) => list(own, `Paper ${name}: all ${own.length} values`));
  if (papers.length !== 1) return [...lines, tallies("Paper", byPaper), ...everything];

  const places = [...new Set(entries.map(({ where }) => where))];
  const byPlace = places.map((place): [string, ScoreboardEntry[]] => [
    place,
    entries.filter(({ where }) => where === place),
  ]);
  const exceptions = entries.filter(({ verdict }) => verdict !== "matches");
  return [
    ...lines,
    tallies("Where", byPlace),
    ...(exceptions.length > 0 ? [list(exceptions, "Errata, differences and values with unpublished inputs")] : []),
    ...everything,
  ];
}

export const views: Views = { scoreboard: scoreboardView };
