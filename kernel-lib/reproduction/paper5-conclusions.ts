// Paper 5 states its conclusions in words. Each is put to a test here, and its note has the values that decide it.
import { correlation, rankCorrelations, type RankedElement, topologicalImportance } from "../importance";
import { optimalPowerFlow } from "../flow";
import type { Bus, Generator } from "../grid";
import { sum } from "../numeric/statistics";
import { type GridName, GRIDS, type Paper5, ratedGrid, rowIn, storedSweep } from "./paper5-data";
import { compare, type ScoreboardEntry } from "./verdict";

/** Correlations that count as close, strong and weak. The last two are Cohen's "large" and "medium". */
const [CLOSE, STRONG, WEAK] = [0.9, 0.5, 0.3];
const AVAILABILITY = 0.99;
const TOPOLOGICAL = {
  bus: ["connectivityReliability", "nwRank", "betweenness", "pageRank", "degree"],
  branch: ["connectivityReliability", "nwRank", "betweenness"],
} as const;
const RATINGS = "The larger grids have stand-in ratings.";

export function conclusions(paper: Paper5): ScoreboardEntry[] {
  return [...contingencyOrder(), ...drivers(), ...otherMeasures("bus"), ...otherMeasures("branch"), ...dcErrors(paper)];
}

function claim(item: string, holds: boolean, ...evidence: string[]): ScoreboardEntry {
  const entry = compare({ where: "Conclusions", item, printed: "yes", computed: holds ? "yes" : "no" });
  return { ...entry, note: evidence.join(" ") };
}

const rounded = (...values: number[]): string => values.map((value) => value.toFixed(2)).join(", ");

function contingencyOrder(): ScoreboardEntry[] {
  const [buses, branches] = (["bus", "branch"] as const).map(
    (element) => storedSweep("case30", element, "ac", 5).levels,
  );
  const correlations = [buses, branches].map((levels) => rankCorrelations({ a: levels[2], b: levels[4] }).matrix[0][1]);
  const fifth = rowIn(branches[4]);
  const moved = branches[3].ranking.filter(({ id, rank }) => fifth(id).rank !== rank).length;
  return [
    claim(
      "N-3 is enough",
      correlations.every((r) => r >= CLOSE),
      `On case30, N-3 and N-5 ranks correlate at ${rounded(correlations[0])} for buses and ${rounded(correlations[1])} for branches; the test is ${CLOSE}.`,
    ),
    claim("Branches rank exactly alike at N-4 and N-5", moved === 0, `On case30, ${moved} branches change rank.`),
  ];
}

function drivers(): ScoreboardEntry[] {
  const withBranches = GRIDS.map((name) => {
    const [buses, branches] = (["bus", "branch"] as const).map((element) => storedSweep(name, element, "ac").ranking);
    const attached = buses.map(({ id }) =>
      sum(branches.filter(({ from, to }) => from === id || to === id).map(({ score }) => score)),
    );
    return correlation(
      buses.map(({ score }) => score),
      attached,
    );
  });
  const grid = ratedGrid("case118");
  const row = rowIn(storedSweep("case118", "bus", "ac"));
  const substations = grid.buses.filter(({ id }) => !grid.generators.some(({ bus }) => bus === id));
  const byLoad = correlation(
    substations.map(({ loadMW }) => loadMW),
    substations.map(({ id }) => row(id).rank),
  );
  const plantRanks = grid.generators.map(({ bus }) => row(bus).rank);
  const bySize = [
    grid.generators.map(({ maxMW = 0 }: Generator) => maxMW),
    optimalPowerFlow(grid).generators.map(({ mw }) => mw),
  ].map((sizes) => correlation(sizes, plantRanks));
  return [
    claim(
      "A bus's importance follows the sum of its branches'",
      withBranches.every((r) => r >= STRONG),
      `They correlate at ${rounded(...withBranches)} on the three grids; the test is ${STRONG}.`,
      RATINGS,
    ),
    claim(
      "A substation's rank follows its load",
      byLoad <= -STRONG,
      `On case118 they correlate at ${rounded(byLoad)}; the test is -${STRONG} or below.`,
      RATINGS,
    ),
    claim(
      "A plant's rank does not follow its size",
      bySize.every((r) => Math.abs(r) < WEAK),
      `On case118 it correlates at ${rounded(bySize[0])} with capacity and ${rounded(bySize[1])} with optimal output; the test is within ±${WEAK}.`,
      RATINGS,
    ),
  ];
}

function otherMeasures(element: RankedElement): ScoreboardEntry[] {
  const grids = GRIDS.map(ratedGrid);
  const { matrix } = rankCorrelations({
    ac: GRIDS.map((name) => storedSweep(name, element, "ac")),
    dc: GRIDS.map((name) => storedSweep(name, element, "dc")),
    ...Object.fromEntries(
      TOPOLOGICAL[element].map((measure) => [
        measure,
        grids.map((grid) => topologicalImportance(grid, { element, measure, availability: AVAILABILITY })),
      ]),
    ),
  });
  const [, dc, ...topology] = matrix[0];
  const best = Math.max(...topology);
  const closer = claim(
    `For ${element === "bus" ? "buses" : "branches"}, DC is closer to AC than topology is`,
    dc > best,
    `Over the three grids, AC ranks correlate at ${rounded(dc)} with DC's, and at most ${rounded(best)} with a topological measure's.`,
    RATINGS,
  );
  if (element === "bus") return [closer];
  const [nwRankWithBetweenness, others] = [matrix[3][4], matrix[2].slice(3)];
  const alike = claim(
    "Of the topological branch measures, only NWRank and betweenness agree",
    nwRankWithBetweenness >= STRONG && others.every((r) => r < STRONG),
    `They correlate at ${rounded(nwRankWithBetweenness)}, and at ${rounded(...others)} with our reading of connectivity reliability; the test is ${STRONG}.`,
  );
  return [closer, alike];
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
    return correlation(
      buses.map(({ loadMW }) => loadMW),
      buses.map(gapOn(name)),
    );
  });
  return [
    claim(
      `DC misses buses ${underratedByDC.join(", ")}`,
      falls.every((fall) => fall > Math.max(0, worstOther)),
      `On case30 they fall ${falls.join(", ")} places under DC, and no other bus more than ${worstOther}; the test is that they fall furthest.`,
    ),
    claim(
      "DC tends to overrate buses with large loads",
      byLoad.every((r) => r > 0),
      `Load and the AC rank minus the DC rank correlate at ${rounded(...byLoad)} on case30 and case57; the test is above 0.`,
      RATINGS,
    ),
  ];
}
