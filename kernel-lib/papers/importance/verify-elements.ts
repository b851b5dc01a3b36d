// Tests single elements' sums in a level that is too large to recompute whole.
import { seededRandom } from "../../engine/numeric/random";
import { sum } from "../../engine/numeric/statistics";
import type { ElementRequest, Moments } from "./chunks";
import { SERVED_W } from "./measures";
import { isSampled } from "./plan";
import type { Tally } from "./tally";
import { compareElement, countWith, intactLoad, type Outcome, POWERS } from "./verify-levels";

const FIRST_SAMPLE = 64;
const GROWTH = 4;
/** In standard errors. A difference between the two limits is tested again, on a larger sample. */
const [ACCEPT_WITHIN, REJECT_BEYOND] = [3, 6];
/**
 * A sample that cannot tell the elements apart proves little. So a mean is accepted only when the margin is within this
 * share of the range of the elements' means, or the sample has reached `LARGE_SAMPLE`.
 */
const MAX_MARGIN = 1 / 3;
const LARGE_SAMPLE = 1024;

export interface ElementTest {
  readonly element: number;
  readonly outcome: Outcome;
  /** How many contingencies were evaluated. */
  readonly evaluated: number;
  /** Whether the test ended on a sample, and not on the exact sum. */
  readonly sampled: boolean;
  /** The largest error in the element's mean served watts that the test would accept, if a sample was accepted. */
  readonly margin?: number;
}

/**
 * The elements to test at level k. An element's mean changes smoothly from one level to the next, so a wrong sum tends
 * to lie far from the straight line fitted between the two levels. The choice is the element with the largest loss, the
 * farthest above and below that line, and `extra` seeded ones.
 */
export function chooseElements(tally: Tally, k: number, extra: number, seed: number): number[] {
  const [before, now] = [k - 1, k].map((level) => {
    const means = storedMeans(tally, level, SERVED_W);
    const centre = sum(means) / means.length;
    return means.map((mean) => mean - centre);
  });
  const slope = sum(before.map((x, i) => x * now[i])) / (sum(before.map((x) => x * x)) || 1);
  const residuals = now.map((y, i) => y - slope * before[i]);
  const ascending = (values: number[]): number[] => [...values.keys()].sort((a, b) => values[a] - values[b]);
  const byResidual = ascending(residuals);
  const chosen = new Set([ascending(now)[0], byResidual[0], byResidual[byResidual.length - 1]]);
  const random = seededRandom(seed, k);
  const others = ascending(now.map(() => random())).filter((element) => !chosen.has(element));
  return [...chosen, ...others.slice(0, extra)];
}

/**
 * Recomputes all the contingencies that contain the element if there are at most `affordable`. Otherwise it compares
 * the stored mean with that of a random sample, which grows until the answer is clear or the exact sum is as cheap.
 */
export async function testElement(
  tally: Tally,
  { k, element, affordable, seed }: { k: number; element: number; affordable: number; seed: number },
  evaluate: (request: ElementRequest) => Promise<Moments>,
): Promise<ElementTest> {
  const count = countWith(tally, k, element);
  const means = storedMeans(tally, k, SERVED_W);
  const range = means.reduce((a, b) => Math.max(a, b)) - means.reduce((a, b) => Math.min(a, b));
  let evaluated = 0;
  for (let size = FIRST_SAMPLE; count > Math.max(size, affordable); size *= GROWTH) {
    const moments = await evaluate({ kind: "element", k, element, sample: { size, seed } });
    evaluated += size;
    const tests = POWERS.map((measure) => compareMeans(tally, k, element, measure, moments, size));
    if (tests.some(({ gap, reject }) => gap > reject)) return { element, outcome: "differs", evaluated, sampled: true };
    const decisive = tests[0].accept <= MAX_MARGIN * range || size >= LARGE_SAMPLE;
    if (decisive && tests.every(({ gap, accept }) => gap <= accept)) {
      return { element, outcome: "same", evaluated, sampled: true, margin: tests[0].accept };
    }
  }
  const { sums } = await evaluate({ kind: "element", k, element });
  return { element, outcome: compareElement(tally, k, element, sums), evaluated: evaluated + count, sampled: false };
}

/** The gap between the stored mean and a sample's, with the limits within which it is accepted or not yet rejected. */
function compareMeans(
  tally: Tally,
  k: number,
  element: number,
  measure: number,
  { sums, squares }: Moments,
  size: number,
): { gap: number; accept: number; reject: number } {
  const means = storedMeans(tally, k, measure);
  const variance = Number(squares[measure] * BigInt(size) - sums[measure] ** 2n) / (size * (size - 1));
  // The stored mean of a sampled level has a sampling error of its own.
  const weight = 1 / size + (isSampled(tally.plan, k) ? 1 / countWith(tally, k, element) : 0);
  // Large losses are rare, and a sample that misses them understates the variance. So it is raised as if the sample had
  // met one more: of a typical size to accept the mean, and of the whole load to reject it. The 1 allows for rounding.
  const error = (missedLoss: number): number => Math.sqrt((variance + missedLoss ** 2 / size) * weight) + 1;
  const intact = intactLoad(tally, measure);
  const largestMeanLoss = intact - means.reduce((a, b) => Math.min(a, b));
  return {
    gap: Math.abs(means[element] - Number(sums[measure]) / size),
    accept: ACCEPT_WITHIN * error(Math.min(intact, Math.abs(largestMeanLoss))),
    reject: REJECT_BEYOND * error(intact),
  };
}

function storedMeans(tally: Tally, k: number, measure: number): number[] {
  return tally.levels[k].sums[measure].map((value, element) => Number(value) / countWith(tally, k, element));
}
