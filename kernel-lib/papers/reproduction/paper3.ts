// Jia and Zhao (2008).
import { collapse } from "../collapse";
import { loadGrid } from "../../formats";
import { HOURS_PER_YEAR, oddsOf } from "../../grid/outages";
import { binomial } from "../importance/combinations";
import { published } from "./published";
import { compare, type Comparison, type ScoreboardEntry } from "./verdict";

type Printed = Record<"table1" | "table2" | "criticalLines", string[]> &
  Record<"outageProbability" | "probability" | "months" | "alwaysFatalFrom" | "groups" | "firstGroup", string> &
  Record<"ratio" | "failuresPerYear" | "repairHours", number>;

const TOLERANCE_MW = 9;
const FITTED = `the tolerance of ${TOLERANCE_MW} MW, which the paper never prints.`;
/** The counts for these k fix the tolerance: no other whole number of MW gives either. */
const FITTED_ON = [2, 3];
/** A new group of lines starts where the occurrences fall by more than this share of the largest. */
const GROUP_GAP = 0.2;

export function paper3(): ScoreboardEntry[] {
  const printed = published<Printed>(3);
  const { ratio, failuresPerYear, repairHours } = printed;
  const result = collapse(loadGrid("case_ieee30"), {
    tolerance: TOLERANCE_MW,
    ratio,
    outageProbability: Number(printed.outageProbability),
  });
  const ranked = [...result.branches].sort((a, b) => b.occurrences - a.occurrences);
  const breaks = [...ranked.keys()].filter(
    (i) => i > 0 && ranked[i - 1].occurrences - ranked[i].occurrences > GROUP_GAP * ranked[0].occurrences,
  );
  const top = ranked.slice(0, Number(printed.firstGroup)).map(({ from, to }) => `${from}-${to}`);
  const entry = (where: string, item: string, value: string, computed: Comparison["computed"]): Comparison => ({
    where,
    item,
    printed: value,
    computed,
  });
  return [
    ...printed.table1.map((weight, i) => ({
      where: "Table 1",
      item: `Bus ${i + 1} (MW)`,
      printed: weight,
      computed: result.buses[i].weightMW,
      role: "input" as const,
    })),
    ...printed.table2.map((count, i): Comparison => {
      const k = i + 1;
      const own = entry("Table 2", `Fatal N-${k} contingencies`, count, result.fatal[k]);
      if (FITTED_ON.includes(k)) return { ...own, fitted: FITTED };
      // Where nearly every contingency is fatal, the number of contingencies alone gives the printed digits.
      const byCounting = compare({ ...own, computed: binomial(result.branches.length, k) }).verdict === "matches";
      return byCounting ? { ...own, role: "arithmetic" } : own;
    }),
    {
      where: "Section 3",
      item: "A line's outage probability",
      printed: printed.outageProbability,
      computed: oddsOf({ failuresPerYear, repairHours })?.down ?? NaN,
      role: "arithmetic" as const,
    },
    entry(
      "Figure 4",
      "The ratio is 1 from k =",
      printed.alwaysFatalFrom,
      result.collapseRatio.findLastIndex((share) => share < 1) + 1,
    ),
    {
      ...entry("Equation 5", "Probability of collapse", printed.probability, result.probability),
      // Table 2's printed counts give all of its digits.
      role: "arithmetic" as const,
    },
    {
      ...entry(
        "Section 3",
        "Months between collapses, by the paper's formula",
        printed.months,
        12 / HOURS_PER_YEAR / result.probability,
      ),
      role: "arithmetic" as const,
    },
    { ...entry("Figure 5", "Groups of lines", printed.groups, breaks.length + 1), role: "conclusion" as const },
    { ...entry("Figure 6", "Lines in the first group", printed.firstGroup, breaks[0]), role: "conclusion" as const },
    ...printed.criticalLines.map((line) =>
      entry("Figure 6", "A critical line", line, top.includes(line) ? line : "not in the first group"),
    ),
  ].map(compare);
}
