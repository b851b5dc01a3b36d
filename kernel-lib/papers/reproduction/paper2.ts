// Rama Subba Reddy, Durgasukumar and Ramanjan Prasad (2017). The paper often truncates its values where it should round.
import { loadGrid } from "../../formats";
import { nodeVectors, type PathRow, type PathTable, pathTable } from "../paths";
import { published } from "./published";
import { compare, type Comparison, type Role, type ScoreboardEntry } from "./verdict";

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

/** The columns from which each network's missing inputs were recovered, and what each gave. */
const RECOVERED: Record<"five" | "eight", Record<string, string>> = {
  five: { branches: "the wiring, from this column.", "so far": "the branches' availabilities, from this column." },
  eight: {
    branches: "the wiring and the order of the paths, from this column.",
    path: "the branches' availabilities, from this column.",
  },
};

function rowsOf(
  where: string,
  printed: Row[],
  ours: readonly PathRow[],
  why: string,
  recovered: Record<string, string>,
): Comparison[] {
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
              fitted: recovered[item],
              role: recovered[item] ? "fitted" : "test",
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

function stopsOf(where: string, printed: Stop[], upTo: (target: number) => PathTable, role?: Role): Comparison[] {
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
      },
      {
        where,
        item: `${item}, reliability`,
        printed: reliability,
        computed: ours[ours.length - 1].reliability,
        truncates: true,
        role,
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
  return [
    ...printed.reliabilityMatrix.map(({ from, to, value, corrected }) => ({
      where: "Reliability matrix",
      item: `R(${from},${to})`,
      printed: value,
      computed: five.branchesBetween(from, to)[0].availability ?? NaN,
      erratum: erratum(corrected, "It gives neither column of Table 1."),
      fitted: "the branches' availabilities, from Table 1's running column.",
      role: "fitted" as const,
    })),
    ...printed.nodeVectors.map((vector, k) => ({
      where: "Node vectors",
      item: `NV(${k + 1})`,
      printed: vector,
      computed: vectors[k].buses.join(""),
    })),
    ...rowsOf(
      "Table 1",
      printed.table1,
      fiveUpTo(),
      "It takes F as 0.8, where the running column has 0.7.",
      RECOVERED.five,
    ),
    ...stopsOf("Five-bus targets", printed.fiveBusTargets, fiveUpTo, "fitted"),
    ...stopsOf("Cases (i) to (vii), text", printed.cases, eightUpTo),
    ...rowsOf("Cases (i) to (vi), tables", printed.cases1to6, eightUpTo(), product, RECOVERED.eight),
    ...rowsOf("Case (vii), table", printed.case7, eightUpTo(), product, RECOVERED.eight),
    ...stopsOf("Table 2", printed.table2, eightUpTo),
  ].map(compare);
}
