// Paper 5's conclusions on how many elements must fail together for a ranking to settle.
import { loadGrid } from "../../formats";
import { type HasRanking, loadImportance, rankCorrelations, type RankedElement } from "../importance";
import { claim, CLOSE, rounded } from "./paper5-claim";
import { rowIn, STAND_IN, storedSweep, sweepName } from "./paper5-data";
import type { ScoreboardEntry } from "./verdict";

const PLURALS = { bus: "buses", branch: "branches" };

const between = (a: HasRanking, b: HasRanking): number => rankCorrelations({ a, b }).matrix[0][1];

export function contingencyOrder(): ScoreboardEntry[] {
  const [buses, branches] = (["bus", "branch"] as const).map(
    (element) => storedSweep("case30", element, "ac", 5).levels,
  );
  const correlations = [buses, branches].map((levels) => between(levels[2], levels[4]));
  const fifth = rowIn(branches[4]);
  const moved = branches[3].ranking.filter(({ id, rank }) => fifth(id).rank !== rank).length;
  return [
    claim(
      "case30: N-3 is enough",
      correlations.every((r) => r >= CLOSE),
      `N-3 and N-5 ranks correlate at ${rounded(correlations[0])} for buses and ${rounded(correlations[1])} for branches; the test is ${CLOSE}.`,
    ),
    claim("case30: branches rank exactly alike at N-4 and N-5", moved === 0, `${moved} branches change rank.`),
    bySample("bus"),
    bySample("branch"),
  ];
}

/** Sampling noise alone lowers a correlation of ranks, so the test uses the intervals, and a sample of N-3 is the control. */
function bySample(element: RankedElement): ScoreboardEntry {
  const exact = storedSweep("case118", element, "ac").levels[2];
  const [control, ...deeper] = loadImportance(
    loadGrid("case118"),
    `${sweepName("case118", element, "ac")}-sample`,
  ).levels.slice(2);
  const top = new Set(exact.ranking.slice(0, Math.round(exact.ranking.length / 10)).map(({ id }) => id));
  const [byChance, ...overtaking] = [control, ...deeper].map(({ ranking }) => {
    const weakest = Math.min(...ranking.filter(({ id }) => top.has(id)).map(({ intervals }) => intervals.score[1]));
    return ranking.filter(({ id, intervals }) => !top.has(id) && intervals.score[0] > weakest).length;
  });
  return claim(
    `case118: N-3 is enough to find the top tenth of the ${PLURALS[element]}`,
    overtaking.every((count) => count === 0),
    `In samples of N-4 and N-5, ${overtaking.join(" and ")} other ${PLURALS[element]} have a 95% interval wholly above that of one in N-3's top tenth; the test is none. ` +
      `Their ranks correlate with N-3's at ${rounded(...deeper.map((level) => between(exact, level)))}. ` +
      `A sample of N-3 itself, which shows what chance does, gives ${byChance} and ${rounded(between(exact, control))}.`,
    STAND_IN,
  );
}
