// The two ways to sum losses over states: listing them from the likeliest down, and drawing them at random.
import { seededRandom } from "../numeric/random";
import { addLosses, type Losses, noLosses, type StateLoss } from "./loss";
import { drawState, type Listing, type StateLister, type StateSpace } from "./states";

/** A listing stops once what it leaves out is this share of the LOLP. */
const NEGLIGIBLE = 1e-9;
/** Sampling checks its stopping rule after every so many draws, and never stops on fewer than MIN_SAMPLES. */
const BATCH = 100;
const MIN_SAMPLES = 1000;
/** The normal quantile of a two-sided 95% interval. */
const Z = 1.959963984540054;
export const CONFIDENCE = 0.95;

export interface Estimate {
  readonly method: "exact" | "truncated" | "sampled";
  readonly mean: Losses;
  readonly states: number;
  readonly omitted: number;
  /** When truncated: the listing, and its own part of the mean. */
  readonly listed?: { readonly listing: Listing; readonly sum: Losses };
  /** When sampled: the mean squares, and the coefficient of variation of the system's LOLP. */
  readonly squares?: Losses;
  readonly variation?: number;
}

export const systemLolp = ({ lolp }: Losses): number => lolp[lolp.length - 1];

function divide({ lolp, edns }: Losses, by: number): Losses {
  return { lolp: lolp.map((value) => value / by), edns: edns.map((value) => value / by) };
}

/** Assesses the states that each listing adds to the one before, while `maxWork` allows. */
export function enumerate(
  loss: StateLoss,
  lister: StateLister,
  listings: readonly Listing[],
  maxWork: number,
): Estimate {
  const total = noLosses(loss.losses.lolp.length - 1);
  const startWork = loss.shedder.work;
  let done: Listing = { threshold: Infinity, states: 0, omitted: 1 };
  let covered = 0;
  for (const listing of listings) {
    if (done.omitted <= NEGLIGIBLE * systemLolp(total)) break;
    if (done.states > 100 && ((loss.shedder.work - startWork) * listing.states) / done.states > maxWork) break;
    lister.list(listing.threshold, Infinity, (state, probability) => {
      if (probability >= done.threshold) return;
      covered += probability;
      if (loss.assess(state)) addLosses(total, loss.losses, probability);
    });
    done = listing;
  }
  const { states, omitted } = done;
  if (omitted > 0) return { method: "truncated", mean: total, states, omitted, listed: { listing: done, sum: total } };
  // The probabilities add up to 1 but for rounding. Dividing by their sum makes a certain loss exactly 1.
  return { method: "exact", mean: divide(total, covered), states, omitted };
}

/** A model that never sheds more in all than the one under study, and its exact mean over every state. */
export interface Floor {
  readonly loss: StateLoss;
  readonly mean: Losses;
}

/** Counts the states that a truncated estimate left out at what they lose in a floor model, if there is one. */
export function withFloor(estimate: Estimate, lister: StateLister, floorOf: () => Floor | undefined): Estimate {
  if (!estimate.listed) return estimate;
  const floor = floorOf();
  if (!floor) return estimate;
  const { listing, sum } = estimate.listed;
  const seen = enumerate(floor.loss, lister, [listing], Infinity).mean;
  const raised = (index: keyof Losses): Float64Array =>
    sum[index].map((value, row) => value + Math.max(0, floor.mean[index][row] - seen[index][row]));
  return { ...estimate, mean: { lolp: raised("lolp"), edns: raised("edns") } };
}

export interface SamplingRule {
  readonly seed: number;
  readonly variation: number;
  readonly maxSamples: number;
  readonly maxWork: number;
}

/** Draws states until the system's LOLP has the wanted coefficient of variation, or a limit is reached. */
export function sample(loss: StateLoss, space: StateSpace, rule: SamplingRule): Estimate {
  const random = seededRandom(rule.seed);
  const state = new Int32Array(space.parts.length);
  const [total, squares] = [0, 1].map(() => noLosses(loss.losses.lolp.length - 1));
  const lastWork = loss.shedder.work + rule.maxWork;
  let states = 0;
  let variation = Infinity;
  while (states < rule.maxSamples && loss.shedder.work < lastWork) {
    drawState(space, random, state);
    if (loss.assess(state)) {
      addLosses(total, loss.losses, 1);
      addLosses(squares, loss.losses, 1, true);
    }
    states++;
    const sum = systemLolp(total);
    if (sum > 0) variation = Math.sqrt(Math.max(0, systemLolp(squares) / sum / sum - 1 / states));
    if (states % BATCH === 0 && states >= MIN_SAMPLES && rule.variation > 0 && variation <= rule.variation) break;
  }
  return {
    method: "sampled",
    mean: divide(total, states),
    squares: divide(squares, states),
    states,
    omitted: 0,
    variation,
  };
}

/**
 * Where one index lies, given that no state adds more than `most` to it. A truncated sum is short by at most the
 * omitted probability times that; a floor is sure for the system, but not for a bus, whose share may fall on another.
 * A sample gets Wilson's score interval, for the two-valued variable (0 or some size) with the same mean and mean
 * square; unlike the normal interval, it is not empty when no loss was drawn.
 */
export function interval(estimate: Estimate, index: keyof Losses, row: number, most: number): [number, number] {
  const mean = estimate.mean[index][row];
  if (estimate.listed) {
    const listed = estimate.listed.sum[index][row];
    const isSystem = row === estimate.mean[index].length - 1;
    return [isSystem ? mean : listed, Math.max(mean, Math.min(most, listed + estimate.omitted * most))];
  }
  if (!estimate.squares || most === 0) return [mean, mean];
  const size = mean > 0 ? estimate.squares[index][row] / mean : most;
  const share = Math.min(1, mean / size);
  const pull = (Z * Z) / estimate.states;
  const reach = Math.sqrt(pull * share * (1 - share) + (pull * pull) / 4);
  const low = (size * (share + pull / 2 - reach)) / (1 + pull);
  const high = (size * (share + pull / 2 + reach)) / (1 + pull);
  // When nearly every draw loses the same amount, a larger loss may still be unseen.
  const unseen = mean + ((most - mean) * pull) / (1 + pull);
  return [
    Math.max(0, Math.min(mean, low)),
    Math.max(mean, Math.min(most, share > 0.5 ? Math.max(high, unseen) : high)),
  ];
}
