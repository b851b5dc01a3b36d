// Paper 5's conclusions on what makes an element important, and on the cheaper measures. Only case30 has the paper's own
// ratings, so where a claim covers it, it is also tested there alone.
import {
  correlation,
  type HasRanking,
  rankCorrelations,
  type RankedElement,
  topologicalImportance,
} from "../importance";
import { optimalPowerFlow } from "../../engine/flow/optimal-power-flow";
import type { Bus, Id } from "../../grid";
import { sum } from "../../engine/numeric/statistics";
import { claim, claimAcross, type Finding, rounded, STRONG, TREND } from "./paper5-claim";
import {
  type GridName,
  GRIDS,
  type Paper5,
  ratedGrid,
  type Reading,
  rowIn,
  STAND_IN,
  standInFor,
  storedSweep,
} from "./paper5-data";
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
  const test = (reading: Reading): Finding => {
    const buses = storedSweep(name, "bus", "ac", reading).ranking;
    const branches = storedSweep(name, "branch", "ac", reading).ranking;
    const r = correlation(
      buses.map(({ score }) => score),
      buses.map(({ id }) => sum(branches.filter(({ from, to }) => from === id || to === id).map(({ score }) => score))),
    );
    return { holds: r >= STRONG, evidence: `they correlate at ${rounded(r)}; the test is ${STRONG}.` };
  };
  return claimAcross(`${name}: a bus's importance follows the sum of its branches'`, test, standInFor(name));
}

function drivers(): ScoreboardEntry[] {
  const grid = ratedGrid("case118");
  const substations = grid.buses.filter(({ id }) => !grid.generators.some(({ bus }) => bus === id));
  const capacities = grid.generators.map(({ maxMW = 0 }) => maxMW);
  const outputs = optimalPowerFlow(grid).generators.map(({ mw }) => mw);
  const ranksOf = (buses: Id[], reading: Reading): number[] =>
    buses.map(rowIn(storedSweep("case118", "bus", "ac", reading))).map(({ rank }) => rank);
  const followsLoad = (reading: Reading): Finding => {
    const ranks = ranksOf(
      substations.map(({ id }) => id),
      reading,
    );
    const r = correlation(
      substations.map(({ loadMW }) => loadMW),
      ranks,
    );
    return { holds: r <= -STRONG, evidence: `they correlate at ${rounded(r)}; the test is -${STRONG} or below.` };
  };
  const ignoresSize = (reading: Reading): Finding => {
    const ranks = ranksOf(
      grid.generators.map(({ bus }) => bus),
      reading,
    );
    const [byCapacity, byOutput] = [correlation(capacities, ranks), correlation(outputs, ranks)];
    return {
      holds: Math.abs(byCapacity) < TREND && Math.abs(byOutput) < TREND,
      evidence: `it correlates at ${rounded(byCapacity)} with capacity and ${rounded(byOutput)} with optimal output; the test is within ±${TREND}.`,
    };
  };
  return [
    claimAcross("case118: a substation's rank follows its load", followsLoad, STAND_IN),
    claimAcross("case118: a plant's rank does not follow its size", ignoresSize, STAND_IN),
  ];
}

/** The correlation of two measures, each with one ranking for each grid, over the first `grids` of them. */
function pooled(a: readonly HasRanking[], b: readonly HasRanking[], grids: number = GRIDS.length): number {
  return rankCorrelations({ a: a.slice(0, grids), b: b.slice(0, grids) }).matrix[0][1];
}

function otherMeasures(element: RankedElement): ScoreboardEntry[] {
  const outages = element === "bus" ? "buses" : "branches";
  const grids = GRIDS.map(ratedGrid);
  const topological = TOPOLOGICAL[element].map((measure) =>
    grids.map((grid) => topologicalImportance(grid, { outages, measure, availability: AVAILABILITY })),
  );
  const againstAc = (where: string, names: readonly GridName[], standIn?: string): ScoreboardEntry[] => {
    /** The AC ranks' correlation with DC's, and then with each topological measure's. */
    const correlations = (reading: Reading): number[] => {
      const [ac, dc] = (["ac", "dc"] as const).map((model) =>
        names.map((name) => storedSweep(name, element, model, reading)),
      );
      return [dc, ...topological].map((other) => pooled(ac, other, names.length));
    };
    const dcIsClosest = (reading: Reading): Finding => {
      const [dc, ...topology] = correlations(reading);
      const best = Math.max(...topology);
      return {
        holds: dc >= STRONG && dc > best,
        evidence: `AC ranks correlate at ${rounded(dc)} with DC's; the test is ${STRONG}, and above the best topological measure's ${rounded(best)}.`,
      };
    };
    const topologyIsWeak = (reading: Reading): Finding => {
      const topology = correlations(reading).slice(1);
      return {
        holds: Math.max(...topology) < STRONG,
        evidence: `AC ranks correlate at ${rounded(...topology)} with those of ${TOPOLOGICAL[element].join(", ")}; the test is that all are below ${STRONG}.`,
      };
    };
    return [
      claimAcross(
        `${where}: for ${outages}, DC correlates well with AC, and better than topology`,
        dcIsClosest,
        standIn,
      ),
      claimAcross(`${where}: for ${outages}, topology correlates weakly with AC`, topologyIsWeak, standIn),
    ];
  };
  const pairs = topological.flatMap((a, i) => topological.slice(i + 1).map((b) => pooled(a, b)));
  return [
    ...againstAc("case30", ["case30"]),
    ...againstAc("All grids", GRIDS, STAND_IN),
    amongTopological(element, pairs),
  ];
}

function amongTopological(element: RankedElement, pairs: number[]): ScoreboardEntry {
  if (element === "bus") {
    const evidence = `They correlate at ${rounded(Math.min(...pairs))} to ${rounded(Math.max(...pairs))}; the test is ${STRONG}.`;
    const holds = pairs.every((r) => r >= STRONG);
    return claim("All grids: the topological bus measures agree", { holds, evidence }, OUR_MEASURES);
  }
  const [others, nwRankWithBetweenness] = [pairs.slice(0, 2), pairs[2]];
  return claim(
    "All grids: of the topological branch measures, only NWRank and betweenness agree",
    {
      holds: nwRankWithBetweenness >= STRONG && others.every((r) => r < STRONG),
      evidence: `They correlate at ${rounded(nwRankWithBetweenness)}, and at ${rounded(...others)} with connectivity reliability; the test is ${STRONG}.`,
    },
    OUR_MEASURES,
  );
}

function dcErrors({ underratedByDC }: Paper5): ScoreboardEntry[] {
  /** The AC rank minus the DC rank: positive where DC overrates a bus. */
  const gapOn = (name: GridName, reading: Reading): ((bus: Pick<Bus, "id">) => number) => {
    const [ac, dc] = (["ac", "dc"] as const).map((model) => rowIn(storedSweep(name, "bus", model, reading)));
    return ({ id }) => ac(id).rank - dc(id).rank;
  };
  const missesThree = (reading: Reading): Finding => {
    const gap = gapOn("case30", reading);
    const falls = underratedByDC.map((id) => -gap({ id }));
    const others = ratedGrid("case30").buses.filter(({ id }) => !underratedByDC.includes(Number(id)));
    const worstOther = Math.max(...others.map((bus) => -gap(bus)));
    return {
      holds: falls.every((fall) => fall > Math.max(0, worstOther)),
      evidence: `they fall ${falls.join(", ")} places under DC, and no other bus more than ${worstOther}; the test is that they fall furthest.`,
    };
  };
  const overratesLoad = (name: GridName): ScoreboardEntry => {
    const { buses } = ratedGrid(name);
    const largest = buses.toSorted((a, b) => b.loadMW - a.loadMW).slice(0, Math.round(buses.length / 10));
    const test = (reading: Reading): Finding => {
      const gaps = largest.map(gapOn(name, reading));
      return {
        holds: gaps.filter((gap) => gap > 0).length > gaps.length / 2,
        evidence: `for the tenth of the buses with the largest loads, the AC rank minus the DC rank is ${gaps.join(", ")}; the test is that most are above 0.`,
      };
    };
    return claimAcross(`${name}: DC tends to overrate buses with large loads`, test, standInFor(name));
  };
  return [
    claimAcross(`case30: DC misses buses ${underratedByDC.join(", ")}`, missesThree),
    overratesLoad("case30"),
    overratesLoad("case57"),
  ];
}
