// Paper 5's conclusions on what makes an element important, and on the cheaper measures. Only case30 has the paper's own
// ratings, so where a claim covers it, it is also tested there alone.
import { correlation, rankCorrelations, type RankedElement, topologicalImportance } from "../importance";
import { optimalPowerFlow } from "../../engine/flow";
import type { Bus } from "../../grid";
import { sum } from "../../engine/numeric/statistics";
import { claim, rounded, STRONG, TREND } from "./paper5-claim";
import { type GridName, GRIDS, type Paper5, ratedGrid, rowIn, STAND_IN, standInFor, storedSweep } from "./paper5-data";
import { contingencyOrder } from "./paper5-order";
import type { ScoreboardEntry } from "./verdict";

const AVAILABILITY = 0.99;
const TOPOLOGICAL = {
  bus: ["connectivityReliability", "nwRank", "betweenness", "pageRank", "degree"],
  branch: ["connectivityReliability", "nwRank", "betweenness"],
} as const;
const OUR_MEASURES = "our reading of connectivity reliability and NWRank, which the paper defines only by citation.";

export function conclusions(paper: Paper5): ScoreboardEntry[] {
  return [
    ...contingencyOrder(),
    ...GRIDS.map(busesFollowBranches),
    ...drivers(),
    ...otherMeasures("bus"),
    ...otherMeasures("branch"),
    ...dcErrors(paper),
  ];
}

function busesFollowBranches(name: GridName): ScoreboardEntry {
  const [buses, branches] = (["bus", "branch"] as const).map((element) => storedSweep(name, element, "ac").ranking);
  const r = correlation(
    buses.map(({ score }) => score),
    buses.map(({ id }) => sum(branches.filter(({ from, to }) => from === id || to === id).map(({ score }) => score))),
  );
  return claim(
    `${name}: a bus's importance follows the sum of its branches'`,
    r >= STRONG,
    `They correlate at ${rounded(r)}; the test is ${STRONG}.`,
    standInFor(name),
  );
}

function drivers(): ScoreboardEntry[] {
  const grid = ratedGrid("case118");
  const row = rowIn(storedSweep("case118", "bus", "ac"));
  const substations = grid.buses.filter(({ id }) => !grid.generators.some(({ bus }) => bus === id));
  const byLoad = correlation(
    substations.map(({ loadMW }) => loadMW),
    substations.map(({ id }) => row(id).rank),
  );
  const plantRanks = grid.generators.map(({ bus }) => row(bus).rank);
  const bySize = [
    grid.generators.map(({ maxMW = 0 }) => maxMW),
    optimalPowerFlow(grid).generators.map(({ mw }) => mw),
  ].map((sizes) => correlation(sizes, plantRanks));
  return [
    claim(
      "case118: a substation's rank follows its load",
      byLoad <= -STRONG,
      `They correlate at ${rounded(byLoad)}; the test is -${STRONG} or below.`,
      STAND_IN,
    ),
    claim(
      "case118: a plant's rank does not follow its size",
      bySize.every((r) => Math.abs(r) < TREND),
      `It correlates at ${rounded(bySize[0])} with capacity and ${rounded(bySize[1])} with optimal output; the test is within ±${TREND}.`,
      STAND_IN,
    ),
  ];
}

function otherMeasures(element: RankedElement): ScoreboardEntry[] {
  const plural = element === "bus" ? "buses" : "branches";
  const grids = GRIDS.map(ratedGrid);
  const rankings = [
    ...(["ac", "dc"] as const).map((model) => GRIDS.map((name) => storedSweep(name, element, model))),
    ...TOPOLOGICAL[element].map((measure) =>
      grids.map((grid) => topologicalImportance(grid, { element, measure, availability: AVAILABILITY })),
    ),
  ];
  /** Rows and columns are AC, DC and then the topological measures. */
  const over = (count: number): number[][] =>
    rankCorrelations(Object.fromEntries(rankings.map((each, i) => [i, each.slice(0, count)]))).matrix;
  const pooled = over(GRIDS.length);
  const againstAc = (where: string, [, dc, ...topology]: number[], standIn?: string): ScoreboardEntry[] => {
    const best = Math.max(...topology);
    return [
      claim(
        `${where}: for ${plural}, DC correlates well with AC, and better than topology`,
        dc >= STRONG && dc > best,
        `AC ranks correlate at ${rounded(dc)} with DC's; the test is ${STRONG}, and above the best topological measure's ${rounded(best)}.`,
        standIn,
      ),
      claim(
        `${where}: for ${plural}, topology correlates weakly with AC`,
        best < STRONG,
        `AC ranks correlate at ${rounded(...topology)} with those of ${TOPOLOGICAL[element].join(", ")}; the test is that all are below ${STRONG}.`,
        standIn,
      ),
    ];
  };
  return [
    ...againstAc("case30", over(1)[0]),
    ...againstAc("All grids", pooled[0], STAND_IN),
    amongTopological(element, pooled),
  ];
}

function amongTopological(element: RankedElement, matrix: number[][]): ScoreboardEntry {
  const pairs = matrix.slice(2).flatMap((row, i) => row.slice(i + 3));
  if (element === "bus") {
    return claim(
      "All grids: the topological bus measures agree",
      pairs.every((r) => r >= STRONG),
      `They correlate at ${rounded(Math.min(...pairs))} to ${rounded(Math.max(...pairs))}; the test is ${STRONG}.`,
      OUR_MEASURES,
    );
  }
  const [others, nwRankWithBetweenness] = [pairs.slice(0, 2), pairs[2]];
  return claim(
    "All grids: of the topological branch measures, only NWRank and betweenness agree",
    nwRankWithBetweenness >= STRONG && others.every((r) => r < STRONG),
    `They correlate at ${rounded(nwRankWithBetweenness)}, and at ${rounded(...others)} with connectivity reliability; the test is ${STRONG}.`,
    OUR_MEASURES,
  );
}

function dcErrors({ underratedByDC }: Paper5): ScoreboardEntry[] {
  /** The AC rank minus the DC rank: positive where DC overrates a bus. */
  const gapOn = (name: GridName): ((bus: Pick<Bus, "id">) => number) => {
    const [ac, dc] = (["ac", "dc"] as const).map((model) => rowIn(storedSweep(name, "bus", model)));
    return ({ id }) => ac(id).rank - dc(id).rank;
  };
  const gap = gapOn("case30");
  const falls = underratedByDC.map((id) => -gap({ id }));
  const others = ratedGrid("case30").buses.filter(({ id }) => !underratedByDC.includes(Number(id)));
  const worstOther = Math.max(...others.map((bus) => -gap(bus)));
  const byLoad = (["case30", "case57"] as const).map((name) => {
    const { buses } = ratedGrid(name);
    const r = correlation(
      buses.map(({ loadMW }) => loadMW),
      buses.map(gapOn(name)),
    );
    return claim(
      `${name}: DC tends to overrate buses with large loads`,
      r >= TREND,
      `Load and the AC rank minus the DC rank correlate at ${rounded(r)}; the test is ${TREND}.`,
      standInFor(name),
    );
  });
  return [
    claim(
      `case30: DC misses buses ${underratedByDC.join(", ")}`,
      falls.every((fall) => fall > Math.max(0, worstOther)),
      `They fall ${falls.join(", ")} places under DC, and no other bus more than ${worstOther}; the test is that they fall furthest.`,
    ),
    ...byLoad,
  ];
}
