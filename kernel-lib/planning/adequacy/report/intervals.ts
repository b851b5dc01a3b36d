// Where the true value of an estimate lies.
import type { Interval } from "../../../core/result";
import type { Estimate, Index } from "../estimate";

/** The normal quantile of a two-sided 95% interval. */
export const Z = 1.959963984540054;
export const CONFIDENCE = 0.95;

/**
 * The interval of one index, which is at most `maximum` in any state. A truncated sum is short by at most the omitted
 * probability times that. The generation model's lower bound holds for the system, but not for a bus, whose curtailment
 * the network may move to another, nor for a frequency. A sample gets Wilson's score interval, for the two-valued variable
 * (0 or `lossSize`) with the same mean and mean square; unlike the normal interval, it has a width even when no loss of
 * load was sampled.
 */
export function interval(estimate: Estimate, index: Index, row: number, maximum: number): Interval {
  const { listed, sample, omitted, states } = estimate;
  const mean = estimate.mean[index][row];
  if (listed) {
    const isBound = row === listed[index].length - 1 && index !== "events";
    const high = Math.min(maximum, listed[index][row] + omitted * maximum);
    return [isBound ? mean : listed[index][row], Math.max(mean, high)];
  }
  if (!sample || maximum === 0) return [mean, mean];
  const lossSize = mean > 0 ? sample.squares[index][row] / mean || mean : maximum * sample.maxWeight;
  const share = Math.min(1, mean / lossSize);
  const zSquaredOverN = (Z * Z) / states;
  const halfWidth = Math.sqrt(zSquaredOverN * share * (1 - share) + (zSquaredOverN * zSquaredOverN) / 4);
  const low = (lossSize * (share + zSquaredOverN / 2 - halfWidth)) / (1 + zSquaredOverN);
  const high = (lossSize * (share + zSquaredOverN / 2 + halfWidth)) / (1 + zSquaredOverN);
  // When nearly every plain sample curtails the same amount, a larger loss may still be unseen.
  const unseen = sample.kind === "plain" && share > 0.5 ? ((maximum - mean) * zSquaredOverN) / (1 + zSquaredOverN) : 0;
  return [Math.max(0, Math.min(mean, low)), Math.max(mean, Math.min(maximum, Math.max(high, mean + unseen)))];
}
