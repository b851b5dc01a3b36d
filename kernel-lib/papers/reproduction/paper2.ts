// Rama Subba Reddy, Durgasukumar and Ramanjan Prasad (2017). The paper often truncates its values where it should round.
import { loadGrid } from "../../formats";
import { nodeVectors, type PathRow, type PathTable, pathTable } from "../paths";
import { published } from "./published";
import { compareAll, type Comparison, type ScoreboardEntry } from "./verdict";

interface Row {
  buses?: string;
  correctedBuses?: string;
  branches?: string;
  pathReliability: string;
  corrected?: string;
  reliability: string;
}

interface Stop {
  name?: string;
  target: number;
  paths: string;
  reliability: string;
  corrected?: string;
  achieved?: false;
}

type Printed = Record<"table1" | "cases1to6" | "case7", Row[]> &
  Record<"fiveBusTargets" | "cases" | "table2", Stop[]> & {
    reliabilityMatrix: { from: number; to: number; value: string; corrected?: string }[];
    nodeVectors: string[];
  };

const erratum = (corrected: string | undefined, why: string): Comparison["erratum"] =>
  corrected === undefined ? undefined : { corrected, why };

type Network = "five" | "eight";

/** The columns from which each network's missing inputs were recovered, and what each gave. */
const RECOVERED: Record<Network, Record<string, string>> = {
  five: { branches: "the wiring, from this column.", "so far": "the branches' availabilities, from this column." },
  eight: {
    branches: "the wiring and the order of the paths, from this column.",
    path: "the branches' availabilities, from this column.",
  },
};

/** A row's buses and its branches are one path, and the first row's reliability so far is its path's. */
function resultOf(network: Network, row: number, column: string): string {
  const same = column === "buses" ? "branches" : column === "so far" && row === 1 ? "path" : column;
  return `${network} buses, row ${row}, ${same}`;
}

function rowsOf(where: string, printed: Row[], ours: readonly PathRow[], why: string, network: Network): Comparison[] {
  return printed.flatMap((row, i) => {
    const entry = (
      item: string,
      value: string | undefined,
      computed: number | string,
      known?: Comparison["erratum"],
    ): Comparison[] =>
      value === undefined
        ? []
        : [
            {
              where,
              item: `Row ${i + 1}, ${item}`,
              printed: value,
              computed,
              erratum: known,
              truncates: true,
              fitted: RECOVERED[network][item],
              result: resultOf(network, i + 1, item),
            },
          ];
    return [
      ...entry(
        "buses",
        row.buses,
        ours[i].buses.join(""),
        erratum(row.correctedBuses, "The column of buses is sorted differently from the letters."),
      ),
      ...entry("branches", row.branches, ours[i].branches.join("")),
      ...entry("path", row.pathReliability, ours[i].pathReliability, erratum(row.corrected, why)),
      ...entry("so far", row.reliability, ours[i].reliability),
    ];
  });
}

function stopsOf(where: string, printed: Stop[], upTo: (target: number) => PathTable, network: Network): Comparison[] {
  return printed.flatMap(({ name, target, paths, reliability, corrected, achieved = true }) => {
    const ours = upTo(target);
    const item = name ? `Case (${name})` : `Target ${target}`;
    const describe = (count: number | string, met: boolean): string => `${count}${met ? "" : ", cannot be achieved"}`;
    return [
      {
        where,
        item: `${item}, paths`,
        printed: describe(paths, achieved),
        computed: describe(ours.length, ours.achieved),
        role: "arithmetic",
      },
      {
        where,
        item: `${item}, reliability`,
        printed: reliability,
        computed: ours[ours.length - 1].reliability,
        truncates: true,
        result: resultOf(network, ours.length, "so far"),
        erratum: erratum(corrected, "The table above it has the right value."),
      },
    ];
  });
}

export function paper2(): ScoreboardEntry[] {
  const printed = published<Printed>(2);
  const [five, eight] = [loadGrid("paper2-five-bus"), loadGrid("paper2-eight-bus")];
  const order = printed.case7.map(({ branches = "" }) => [...branches]);
  const fiveUpTo = (target?: number): PathTable => pathTable(five, { from: 3, to: 5, target });
  const eightUpTo = (target?: number): PathTable => pathTable(eight, { from: 7, to: 8, target, order });
  const vectors = [...nodeVectors(five, { from: 3, to: 5 })].slice(1);
  const product = "It is not the product of the path's branches.";
  return compareAll([
    ...printed.reliabilityMatrix.map(({ from, to, value, corrected }) => ({
      where: "Reliability matrix",
      item: `R(${from},${to})`,
      printed: value,
      computed: five.branchesBetween(from, to)[0].availability ?? NaN,
      erratum: erratum(corrected, "It gives neither column of Table 1."),
      role: "input" as const,
    })),
    ...printed.nodeVectors.map((vector, k) => ({
      where: "Node vectors",
      item: `NV(${k + 1})`,
      printed: vector,
      computed: vectors[k].buses.join(""),
    })),
    ...rowsOf("Table 1", printed.table1, fiveUpTo(), "It takes F as 0.8, where the running column has 0.7.", "five"),
    ...stopsOf("Five-bus targets", printed.fiveBusTargets, fiveUpTo, "five"),
    ...stopsOf("Cases (i) to (vii), text", printed.cases, eightUpTo, "eight"),
    ...rowsOf("Cases (i) to (vi), tables", printed.cases1to6, eightUpTo(), product, "eight"),
    ...rowsOf("Case (vii), table", printed.case7, eightUpTo(), product, "eight"),
    ...stopsOf("Table 2", printed.table2, eightUpTo, "eight"),
  ]);
}
