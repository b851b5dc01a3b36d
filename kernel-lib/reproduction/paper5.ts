// Li, Dueñas-Osorio, Chen and Shi (2017): Tables 1 to 5 and the values in its text.
import { cascade } from "../cascade";
import { rankCorrelations, topologicalImportance } from "../importance";
import type { Grid, Id } from "../grid";
import { sum } from "../numeric/statistics";
import { conclusions } from "./paper5-conclusions";
import { GRIDS, listed, type Paper5, ratedGrid, rowIn, STAND_IN, storedSweep } from "./paper5-data";
import { published } from "./published";
import { compare, type Comparison, type ScoreboardEntry } from "./verdict";

const READING = {
  fitted: "the shedding area, P + Q as performance, and the tie rule.",
  reason: "The paper does not say where load is shed, or what its solver did near the limits.",
};

export function paper5(): ScoreboardEntry[] {
  const paper = published<Paper5>(5);
  return [...[...table1(paper), ...correlationTables(paper), ...inTheText(paper)].map(compare), ...conclusions(paper)];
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
    return Object.entries(paper.table1[name]).map(([item, printed], i) => ({
      where: "Table 1",
      item: `${name}: ${item}`,
      printed,
      computed: values[i],
      standIn: name !== "case30" && item.startsWith("Rating") ? STAND_IN : undefined,
    }));
  });
}

function correlationTables(paper: Paper5): Comparison[] {
  const tables = [
    [2, "case30", "bus", 5],
    [3, "case30", "branch", 5],
    [4, "case118", "bus", 3],
    [5, "case118", "branch", 3],
  ] as const;
  return tables.flatMap(([number, name, element, k]) => {
    const { levels } = storedSweep(name, element, "ac", k);
    const { matrix } = rankCorrelations(Object.fromEntries(levels.map((level) => [`N-${level.k}`, level])));
    return paper[`table${number}`].map(([a, b, printed]) => ({
      where: `Table ${number}`,
      item: `${name}, ${element} ranks: N-${a} with N-${b}`,
      printed,
      computed: matrix[a - 1][b - 1],
      ...READING,
      standIn: name === "case30" ? undefined : STAND_IN,
    }));
  });
}

function inTheText(paper: Paper5): Comparison[] {
  const grids = GRIDS.map(ratedGrid);
  const [case30, , case118] = grids;
  const sorted = case30.branches.toSorted((a, b) => Number(a.from) - Number(b.from) || Number(a.to) - Number(b.to));
  const labelOf = (id: Id): number => sorted.findIndex((branch) => branch.id === id) + 1;
  const top = (element: "bus" | "branch", count: number): Id[] =>
    storedSweep("case30", element, "ac")
      .ranking.slice(0, count)
      .map(({ id }) => id);
  const overloaded = cascade(case30, { buses: [13] }).steps.find(({ action }) => action === "overload")?.branches ?? [];
  const inSection = (section: number, item: string, printed: string, computed: number | string): Comparison => ({
    where: `Section ${section}`,
    item,
    printed,
    computed,
  });
  const substations = ({ buses, generators }: Grid): number =>
    buses.length - new Set(generators.map(({ bus }) => bus)).size;
  return [
    ...GRIDS.map((name, i) => inSection(3, `${name}: substations`, paper.substations[name], substations(grids[i]))),
    {
      ...inSection(4, "case30: the top tenth of the buses", listed(paper.topBuses), listed(top("bus", 3))),
      ...READING,
    },
    {
      ...inSection(
        4,
        "case30: the top tenth of the branches",
        listed(paper.topBranchLabels),
        listed(top("branch", 4).map(labelOf)),
      ),
      ...READING,
    },
    inSection(4, "case30: bus 8's load (MW)", paper.bus8.loadMW, case30.bus(8).loadMW),
    inSection(4, "case30: bus 8's load (MVAr)", paper.bus8.loadMVAr, case30.bus(8).loadMVAr),
    ...(["degree", "betweenness"] as const).map((measure) => ({
      reason: "The paper does not say how it counts parallel circuits. We count them as one link.",
      ...inSection(
        4,
        `case118: bus 37's ${measure}`,
        paper.bus37[measure],
        rowIn(topologicalImportance(case118, { measure }))(37).score,
      ),
    })),
    inSection(
      5,
      "case30: overloaded without bus 13",
      listed(paper.overloadedLabelsWithoutBus13),
      listed(overloaded.map(labelOf)),
    ),
    inSection(5, "Buses in Figure 6", paper.pooled.bus, sum(grids.map(({ buses }) => buses.length))),
    inSection(5, "Branches in Figure 9", paper.pooled.branch, sum(grids.map(({ branches }) => branches.length))),
  ];
}
