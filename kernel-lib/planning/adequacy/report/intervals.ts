// Where the true value of an estimate lies.
import type { Interval } from "../../../core/result";
import { gammaInterval, sum, wilsonInterval, Z_95 } from "../../../engine/numeric/statistics";
import type { Estimate, Index } from "../estimate";
import type { Problem } from "../problem";

export const Z = Z_95;
export const CONFIDENCE = 0.95;
/** An event that is expected this often goes unseen in one sample of forty. */
const UNSEEN_DRAWS = 3.69;
/** A row is marked as widened only if the draws that it may have missed would add this share to its estimate. */
const NOTABLE_SHARE = 0.1;

export interface Range {
  readonly interval: Interval;
  /** Whether the upper end owes more to what the sample may have missed than to what it drew. */
  readonly isWidened: boolean;
}

/** What is certain of a mean, whatever was drawn. */
export interface Known {
  readonly least: number;
  readonly most: number;
}

/** What one draw that the sample missed would add to an index's mean. It is 0 if nothing was sampled. */
export function unseenSize({ system }: Problem, { sample, states }: Estimate, index: Index, row: number): number {
  if (!sample?.largest) return 0;
  const { largest, maxWeight, unsearched = 0 } = sample;
  const weight = largest.weight > 0 ? largest.weight : maxWeight;
  const untried = Math.min(unsearched, maxWeight / states);
  if (index !== "edns") return Math.max(weight / states, untried) * largest[index];
  // An untried outage is taken to cut off a whole load.
  const { peakMW } = system;
  const isBus = row < peakMW.length;
  const loadMW = isBus ? peakMW[row] : peakMW.reduce((a, b) => Math.max(a, b), 0);
  return Math.max((weight / states) * Math.min(largest.edns, isBus ? loadMW : sum(peakMW)), untried * loadMW);
}

/** The interval of one index in one row. It always holds the estimate. */
export function rangeOf(problem: Problem, estimate: Estimate, index: Index, row: number, known: Known): Range {
  const { listed, sample, states } = estimate;
  const mean = estimate.mean[index][row];
  if (listed) return { interval: bounds(estimate, listed[index], index, row, known.most), isWidened: false };
  if (!sample || known.most === 0) return { interval: [mean, mean], isWidened: false };
  if (!sample.largest) return { interval: scoreInterval(estimate, sample, index, row, known.most), isWidened: false };

  const unseen = unseenSize(problem, estimate, index, row);
  const variance = Math.max(0, sample.squares[index][row] - mean * mean) / states;
  // Where nearly every draw curtails, those that do not may be the ones that were missed.
  const ofUnseenZeros = ((UNSEEN_DRAWS * mean * Math.min(1, sample.maxWeight / states)) / Z) ** 2;
  const [low] = gammaInterval({ total: mean, variance: variance + ofUnseenZeros, unseen });
  const [, high] = gammaInterval({ total: mean, variance, unseen });
  const reach = Math.max(high, Math.max(mean, known.least) + UNSEEN_DRAWS * unseen);
  return {
    interval: [Math.min(mean, Math.max(low, known.least)), Math.max(mean, Math.min(known.most, reach))],
    isWidened: isWidened(mean, variance, unseen),
  };
}

export const isWidened = (mean: number, variance: number, unseen: number): boolean =>
  unseen > Math.sqrt(variance) / 2 && UNSEEN_DRAWS * unseen > NOTABLE_SHARE * Math.abs(mean);

/**
 * A truncated sum is short by at most the omitted probability times the `most` that a state can have. The generation
 * model's lower bound holds for the system, but not for a bus, whose curtailment the network may move to another, nor for
 * a frequency.
 */
function bounds({ mean, omitted }: Estimate, listed: Float64Array, index: Index, row: number, most: number): Interval {
  const value = mean[index][row];
  const isBound = row === listed.length - 1 && index !== "events";
  return [isBound ? value : listed[row], Math.max(value, Math.min(most, listed[row] + omitted * most))];
}

/**
 * For sums with no record of their largest draws, as in an earlier release's checkpoint: Wilson's interval for the
 * two-valued variable, 0 or `lossSize`, with the same mean and mean square.
 */
function scoreInterval(
  { mean: means, states }: Estimate,
  { squares, maxWeight, kind }: NonNullable<Estimate["sample"]>,
  index: Index,
  row: number,
  most: number,
): Interval {
  const mean = means[index][row];
  const lossSize = mean > 0 ? squares[index][row] / mean || mean : most * maxWeight;
  const share = Math.min(1, mean / lossSize);
  const [low, high] = wilsonInterval(share, states).map((end) => end * lossSize);
  const unseen = kind === "plain" && share > 0.5 ? (most - mean) * wilsonInterval(0, states)[1] : 0;
  return [Math.min(mean, low), Math.max(mean, Math.min(most, Math.max(high, mean + unseen)))];
}
