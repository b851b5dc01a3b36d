// Paper 5's conclusions on how many elements must fail together for a ranking to settle.
import { loadGrid } from "../../formats";
import { type HasRanking, loadImportance, rankCorrelations, type RankedElement } from "../importance";
import { claim, claimAcross, CLOSE, type Finding, rounded } from "./paper5-claim";
import { BEST, DEFAULT, type Reading, rowIn, STAND_IN, storedSweep, sweepName } from "./paper5-data";
import type { ScoreboardEntry } from "./verdict";

const PLURALS = { bus: "buses", branch: "branches" };

const between = (a: HasRanking, b: HasRanking): number => rankCorrelations({ a, b }).matrix[0][1];

/** The readings whose buses and branches were both run to N-5. */
const DEEPEST = [BEST, DEFAULT];

export function contingencyOrder(): ScoreboardEntry[] {
  return [
    claimAcross("case30: N-3 is enough", thirdIsEnough, undefined, DEEPEST),
    claimAcross("case30: branches rank exactly alike at N-4 and N-5", fourthIsFifth, undefined, DEEPEST),
    bySample("bus"),
    bySample("branch"),
  ];
}

function thirdIsEnough(reading: Reading): Finding {
  const [buses, branches] = (["bus", "branch"] as const).map((element) => {
    const { levels } = storedSweep("case30", element, "ac", reading, 5);
    return between(levels[2], levels[4]);
  });
  return {
    holds: buses >= CLOSE && branches >= CLOSE,
    evidence: `N-3 and N-5 ranks correlate at ${rounded(buses)} for buses and ${rounded(branches)} for branches; the test is ${CLOSE}.`,
  };
}

function fourthIsFifth(reading: Reading): Finding {
  const { levels } = storedSweep("case30", "branch", "ac", reading, 5);
  const fifth = rowIn(levels[4]);
  const moved = levels[3].ranking.filter(({ id, rank }) => fifth(id).rank !== rank).length;
  return { holds: moved === 0, evidence: `${moved} branches change rank.` };
}

/** Sampling noise alone lowers a correlation of ranks, so the test uses the intervals, and a sample of N-3 is the control. */
function bySample(element: RankedElement): ScoreboardEntry {
  const exact = storedSweep("case118", element, "ac", BEST).levels[2];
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
    {
      holds: overtaking.every((count) => count === 0),
      evidence:
        `Under ${BEST.area}: in samples of N-4 and N-5, ${overtaking.join(" and ")} other ${PLURALS[element]} have a 95% interval wholly above that of one in N-3's top tenth; the test is none. ` +
        `Their ranks correlate with N-3's at ${rounded(...deeper.map((level) => between(exact, level)))}. ` +
        `A sample of N-3 itself, which shows what chance does, gives ${byChance} and ${rounded(between(exact, control))}.`,
    },
    STAND_IN,
  );
}
