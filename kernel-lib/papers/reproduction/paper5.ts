// Li, Dueñas-Osorio, Chen and Shi (2017): Tables 1 to 5 and the values in its text.
import { cascade } from "../cascade";
import { type RankedElement, topologicalImportance } from "../importance";
import type { Grid, Id } from "../../grid";
import { sum } from "../../engine/numeric/statistics";
import { conclusions } from "./paper5-conclusions";
import { BEST, GRIDS, listed, type Paper5, ratedGrid, rowIn, standInFor } from "./paper5-data";
import { type CascadeReadings, cascadeReadings, type ValueAcrossReadings } from "./paper5-readings";
import { published } from "./published";
import { compare, type Comparison, type ScoreboardEntry, withNote } from "./verdict";

const REASON = "The paper does not define the area where load is shed, or say what its solver did near the limits.";
const CHOSE_READING = { fitted: "the reading of the cascade was chosen by the bus rankings." };
const CHOSE_CONVENTIONS = { fitted: "P + Q as performance, and the tie rule." };
const CHOSE_LABELS = { fitted: "the paper's numbering of the branches." };

export function paper5(): ScoreboardEntry[] {
  const paper = published<Paper5>(5);
  const { readings, values } = cascadeReadings();
  return [
    ...table1(paper).map(compare),
    ...values.map(correlationEntry),
    ...inTheText(paper, readings),
    ...conclusions(paper),
  ];
}

/** In the order of Table 1. */
function gridStatistics({ buses, branches, generators }: Grid): number[] {
  const spread = (values: number[]): number[] => [sum(values), Math.min(...values), Math.max(...values)];
  const loads = buses.filter(({ loadMW }) => loadMW > 0);
  const reactive = generators.map(({ maxMVAr = 0 }) => maxMVAr);
  return [
    generators.length,
    ...spread(generators.map(({ maxMW = 0 }) => maxMW)),
    sum(reactive),
    Math.min(...generators.map(({ minMVAr = 0 }) => minMVAr)),
    Math.max(...reactive),
    loads.length,
    ...spread(loads.map(({ loadMW }) => loadMW)),
    ...spread(loads.map(({ loadMVAr }) => loadMVAr)),
    branches.length,
    ...spread(branches.map(({ ratingMVA = 0 }) => ratingMVA)),
  ];
}

function table1(paper: Paper5): Comparison[] {
  return GRIDS.flatMap((name) => {
    const values = gridStatistics(ratedGrid(name));
    return Object.entries(paper.table1[name]).map(([item, printed], i): Comparison => {
      const standIn = item.startsWith("Rating") ? standInFor(name) : undefined;
      return { where: "Table 1", item: `${name}: ${item}`, printed, computed: values[i], standIn, role: "input" };
    });
  });
}

function correlationEntry({
  table,
  grid,
  element,
  k,
  printed,
  best,
  low,
  high,
  readings,
}: ValueAcrossReadings): ScoreboardEntry {
  const entry = compare({
    where: `Table ${table}`,
    item: `${grid}, ${element} ranks: N-${k[0]} with N-${k[1]}`,
    printed,
    computed: best,
    reason: REASON,
    standIn: standInFor(grid),
    ...(table === 2 && CHOSE_READING),
    ...(table === 3 && k[1] === 2 && CHOSE_CONVENTIONS),
  });
  return withNote(entry, `Across ${readings} readings: ${low.toFixed(3)} to ${high.toFixed(3)}.`);
}

function inTheText(paper: Paper5, readings: CascadeReadings["readings"]): ScoreboardEntry[] {
  const grids = GRIDS.map(ratedGrid);
  const [case30, , case118] = grids;
  const sorted = case30.branches.toSorted((a, b) => Number(a.from) - Number(b.from) || Number(a.to) - Number(b.to));
  const labelOf = (id: Id): number => sorted.findIndex((branch) => branch.id === id) + 1;
  const overloaded =
    cascade(case30, { buses: [13], ...BEST }).steps.find(({ action }) => action === "overload")?.branches ?? [];
  const inSection = (section: number, item: string, printed: string, computed: number | string): Comparison => ({
    where: `Section ${section}`,
    item,
    printed,
    computed,
  });
  const substations = ({ buses, generators }: Grid): number =>
    buses.length - new Set(generators.map(({ bus }) => bus)).size;
  const topTenth = (element: RankedElement, printed: number[], basis: Pick<Comparison, "fitted">): ScoreboardEntry => {
    const tops = readings.map((reading) =>
      listed(reading[element].top.map((id) => (element === "bus" ? id : labelOf(id)))),
    );
    const item = `case30: the top tenth of the ${element === "bus" ? "buses" : "branches"}`;
    const entry = compare({ ...inSection(4, item, listed(printed), tops[0]), reason: REASON, ...basis });
    return withNote(
      entry,
      `${tops.filter((top) => top === entry.printed).length} of ${tops.length} readings give the paper's.`,
    );
  };
  const input = (comparison: Comparison): Comparison => ({ ...comparison, role: "input" });
  const counts = GRIDS.map((name, i) =>
    inSection(3, `${name}: substations`, paper.substations[name], substations(grids[i])),
  );
  const others = [
    input(inSection(4, "case30: bus 8's load (MW)", paper.bus8.loadMW, case30.bus(8).loadMW)),
    input(inSection(4, "case30: bus 8's load (MVAr)", paper.bus8.loadMVAr, case30.bus(8).loadMVAr)),
    ...(["degree", "betweenness"] as const).map((measure): Comparison => ({
      role: measure === "degree" ? "input" : "test",
      reason: "The paper does not say how it counts parallel circuits. We count them as one link.",
      ...inSection(
        4,
        `case118: bus 37's ${measure}`,
        paper.bus37[measure],
        rowIn(topologicalImportance(case118, { measure }))(37).score,
      ),
    })),
    {
      ...inSection(
        5,
        "case30: overloaded without bus 13",
        listed(paper.overloadedLabelsWithoutBus13),
        listed(overloaded.map(labelOf)),
      ),
      ...CHOSE_LABELS,
    },
    input(inSection(5, "Buses in Figure 6", paper.pooled.bus, sum(grids.map(({ buses }) => buses.length)))),
    input(inSection(5, "Branches in Figure 9", paper.pooled.branch, sum(grids.map(({ branches }) => branches.length)))),
  ];
  return [
    ...counts.map(input).map(compare),
    topTenth("bus", paper.topBuses, CHOSE_READING),
    topTenth("branch", paper.topBranchLabels, CHOSE_LABELS),
    ...others.map(compare),
  ];
}
