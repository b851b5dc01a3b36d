// Peiravi and Schinzinger (1988). Terms and sets are compared as text, in the notation of data/published/paper1.json.
import { loadGrid } from "../../formats";
import type { Grid, Id } from "../../grid";
import {
  type BusPath,
  connectivity,
  expandDeterminant,
  minimalCuts,
  pathMatrix,
  reachabilityMatrix,
  signalFlowMatrix,
  type Term,
} from "../paths";
import { published } from "./published";
import { compareAll, type Comparison, type ScoreboardEntry } from "./verdict";

interface PairRow {
  from: number;
  to: number;
  printedTo?: number;
  paths: string[];
  correctedPaths?: string[];
  cuts: string[];
  correctedCuts?: string[];
  connectivity: number | string;
}

type Printed = Record<
  "equation11" | "equation12" | "equation14" | "equation15" | "minor" | "equation19" | "equation20" | "equation21",
  string[]
> &
  Record<"matrixP" | "equation16" | "equation18", (string | null)[][]> &
  Record<"table2" | "table3" | "table4", PairRow[]> & {
    nodeConnectivity14: string;
    table1: { term: string; buses: string }[];
    global: Record<"node" | "branch" | "mixed", string>;
  };

const text = ({ sign, route, loops }: Term): string =>
  (sign < 0 ? "-" : "") + [route.join(">"), ...loops.map((loop) => `(${loop.join(">")})`)].join(" ");
const sorted = (items: readonly string[]): string => [...items].sort().join(", ");

/** Two lists that should hold the same items, in any order. */
function sameItems(
  where: string,
  item: string,
  printed: string[],
  computed: string[],
  corrected?: string[],
  why = "",
): Comparison {
  return {
    where,
    item,
    printed: sorted(printed),
    computed: sorted(computed),
    erratum: corrected && { corrected: sorted(corrected), why },
  };
}

/** An entry of Figure 2's path matrix, which the paper prints up to three times. */
function pathsEntry(...values: Parameters<typeof sameItems>): Comparison {
  const entry = sameItems(...values);
  return { ...entry, result: `${entry.item} = ${entry.computed}` };
}

/** Figure 4's wiring was recovered from Table III's paths. Every other list of those paths repeats them. */
const repeat = (comparison: Comparison): Comparison => ({ ...comparison, role: "repeat" });

function figure2(printed: Printed): Comparison[] {
  const grid = loadGrid("paper1-figure2");
  const termsTo = (sink: Id): string[] => expandDeterminant(grid, { sources: [1], sinks: [sink] }).terms.map(text);
  const matrix = (where: string, rows: string[], of: Grid): Comparison[] =>
    signalFlowMatrix(of).entries.map((row, i) => ({
      where,
      item: `Row ${i + 1}`,
      printed: rows[i],
      computed: row.map((entry) => [entry].flat().join(">")).join(" "),
      fitted: "the network's wiring, from these matrices.",
    }));
  const paths = (where: string, rows: (string | null)[][], rule: "all" | "complementarity"): Comparison[] =>
    pathMatrix(grid, { rule }).entries.flatMap((row, i) =>
      row.map((terms, j) => {
        const [own, corrected] = [rows, printed.equation16].map((each) => String(each[i][j]).split(" + "));
        const erratum = rule === "all" && i === 2 && j === 3 ? corrected : undefined;
        const ours = terms.length > 0 ? terms.map(text) : ["0"];
        return pathsEntry(
          where,
          `P(${i + 1},${j + 1})`,
          own,
          ours,
          erratum,
          "It has c(2,4) for c(3,4), as equation 16 shows.",
        );
      }),
    );
  const counts = reachabilityMatrix(grid, { rule: "complementarity" }).entries;
  return [
    ...matrix("Equation 11", printed.equation11, grid.addBranch({ from: 4, to: 1, directed: true })),
    pathsEntry("Equation 12", "P(1,4)", printed.equation12, termsTo(4)),
    {
      where: "Equation 12",
      item: "Node connectivity of 1 and 4",
      printed: printed.nodeConnectivity14,
      computed: String(connectivity(grid, { method: "expansion" }).node),
    },
    ...matrix("Equation 14", printed.equation14, grid),
    pathsEntry("Equation 15", "P(1,2)", printed.equation15, termsTo(2)),
    ...paths("Matrix P", printed.matrixP, "all"),
    ...paths("Equation 16", printed.equation16, "complementarity"),
    ...printed.equation18.flatMap((row, i) =>
      row.flatMap((value, j) =>
        value === null
          ? []
          : [
              {
                where: "Equation 18",
                item: `R(${i + 1},${j + 1})`,
                printed: value,
                computed: counts[i][j],
                role: "arithmetic" as const,
              },
            ],
      ),
    ),
  ];
}

function figure4(printed: Printed): Comparison[] {
  const grid = loadGrid("paper1-figure4");
  const { terms, paths } = expandDeterminant(grid, { sources: [1, 2], sinks: [3, 4, 5] });
  const route = ({ buses }: BusPath): string => buses.join(">");
  const between = (from: Id, to?: Id): BusPath[] =>
    paths.filter(({ buses }) => buses[0] === from && (to === undefined || buses.at(-1) === to));
  const eachTerm = (where: string, list: string[], ours: string[]): Comparison[] => [
    { where, item: "Number of terms", printed: String(list.length), computed: ours.length },
    ...list.map((term, k): Comparison => ({
      // Only a term with a loop, which is in brackets, is more than a path.
      role: term.includes("(") ? "test" : "repeat",
      where,
      item: `Term ${k + 1}`,
      printed: term,
      computed: ours.includes(term) ? term : "absent",
    })),
  ];
  const indices = connectivity(grid, { method: "expansion" });
  const pairOf = ({ from, to }: PairRow): (typeof indices.pairs)[number] =>
    indices.pairs.filter((pair) => pair.from === from && pair.to === to)[0];

  const cutTable = (where: string, rows: PairRow[], kind: "branch" | "mixed"): Comparison[] =>
    rows.flatMap((row) => {
      const { from, to, printedTo } = row;
      const pair = `${from} to ${to}`;
      const pathTexts = between(from, to).map(({ buses, circuits }) =>
        circuits.map((hop, k) => (k > 0 && kind === "mixed" ? `n${buses[k]} ` : "") + hop.join("+")).join(" "),
      );
      const cuts = [...minimalCuts(grid, { from, to, kind })].map(({ buses, branches }) => [
        ...branches,
        ...buses.map((id) => `n${id}`),
      ]);
      const smallest = cuts.filter(({ length }) => length === cuts[0].length).map((cut) => cut.join(" "));
      const headed = indices.pairs.filter((each) =>
        between(each.from, each.to).some(
          ({ circuits }) => row.paths[0] === circuits.map((hop) => hop.join("+")).join(" ") && each.from === from,
        ),
      );
      return [
        ...(printedTo
          ? [
              repeat(
                sameItems(
                  where,
                  "Heading of the fourth block",
                  [`${from} to ${printedTo}`],
                  headed.map((each) => `${each.from} to ${each.to}`),
                  [pair],
                  "Its paths end at bus 3.",
                ),
              ),
            ]
          : []),
        {
          ...sameItems(
            where,
            `Paths, ${pair}`,
            row.paths,
            pathTexts,
            row.correctedPaths,
            "It has b3 for b1, the circuit beside b6.",
          ),
          fitted: "the network's wiring, from these paths.",
          result: `Paths, ${pair}`,
        },
        sameItems(
          where,
          `Smallest cuts, ${pair}`,
          row.cuts,
          smallest,
          row.correctedCuts,
          "It lists only some of the smallest cuts.",
        ),
        {
          where,
          item: `Connectivity, ${pair}`,
          printed: String(row.connectivity),
          computed: pairOf(row)[kind],
          role: "arithmetic" as const,
        },
      ];
    });

  return [
    ...eachTerm("Minor P(s,t)", printed.minor, terms.map(text)),
    ...eachTerm("Equation 19", printed.equation19, terms.filter(({ complementary }) => complementary).map(text)).map(
      repeat,
    ),
    repeat(sameItems("Equation 20", "P(1,3)", printed.equation20, between(1, 3).map(route))),
    repeat(
      sameItems(
        "Equation 21",
        "P(2,t)",
        printed.equation21,
        between(2).map(route),
        [...new Set(printed.equation21)],
        "It repeats a term.",
      ),
    ),
    ...printed.table1
      .map(({ term, buses }) =>
        sameItems(
          "Table I",
          `Buses along ${term}`,
          [buses],
          paths.map(route).filter((each) => each === term),
          [term],
          "The buses are not those of the term beside them.",
        ),
      )
      .map(repeat),
    ...printed.table2.flatMap((row) => {
      const inTable1 = printed.table1
        .map(({ term }) => term)
        .filter((term) => term.startsWith(`${row.from}`) && term.endsWith(`${row.to}`));
      return [
        repeat(
          sameItems(
            "Table II",
            `Paths, ${row.from} to ${row.to}`,
            row.paths,
            between(row.from, row.to).map(route),
            inTable1,
            "It omits a path that Table I has.",
          ),
        ),
        {
          where: "Table II",
          item: `Node connectivity, ${row.from} to ${row.to}`,
          printed: String(row.connectivity),
          computed: pairOf(row).node ?? "adjacent",
          role: row.connectivity === "adjacent" ? ("input" as const) : undefined,
        },
      ];
    }),
    ...cutTable("Table III", printed.table3, "branch"),
    ...cutTable("Table IV", printed.table4, "mixed"),
    ...(["node", "branch", "mixed"] as const).map((index) => ({
      where: "Global indices",
      item: `The grid's ${index} connectivity`,
      printed: printed.global[index],
      computed: String(indices[index]),
      role: "arithmetic" as const,
    })),
  ];
}

export function paper1(): ScoreboardEntry[] {
  const printed = published<Printed>(1);
  return compareAll([...figure2(printed), ...figure4(printed)]);
}
