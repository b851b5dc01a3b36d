// The two estimators of an index X over system states s:
//
//   state enumeration            E[X] = Σ_s P(s) X(s), over the states above a probability threshold
//   non-sequential Monte Carlo   E[X] ≈ Σ_n X(s_n) / N, with coefficient of variation β = √(Var[X] / N) / E[X]
import { seededRandom } from "../numeric/random";
import { addIndices, type LossIndices, zeroIndices, type StateEvaluator } from "./loss";
import { drawState, type Enumeration, type StateEnumerator, type StateSpace } from "./states";

/** Enumeration stops once the omitted probability is this share of the LOLP. */
const NEGLIGIBLE = 1e-9;
/** Sampling checks its stopping rule after every BATCH samples, and never stops on fewer than MIN_SAMPLES. */
const BATCH = 100;
const MIN_SAMPLES = 1000;
/** The normal quantile of a two-sided 95% interval. */
const Z = 1.959963984540054;
export const CONFIDENCE = 0.95;

export interface Estimate {
  readonly method: "exact" | "truncated" | "sampled";
  readonly mean: LossIndices;
  readonly states: number;
  readonly omitted: number;
  /** When truncated: the enumeration, and what its states contribute to the mean. */
  readonly listed?: { readonly enumeration: Enumeration; readonly sum: LossIndices };
  /** When sampled: the mean squares, and the coefficient of variation of the system's LOLP. */
  readonly squares?: LossIndices;
  readonly variation?: number;
}

export const systemLolp = ({ lolp }: LossIndices): number => lolp[lolp.length - 1];

function divide({ lolp, edns }: LossIndices, by: number): LossIndices {
  return { lolp: lolp.map((value) => value / by), edns: edns.map((value) => value / by) };
}

/** Evaluates the states that each enumeration adds to the one before, while `maxWork` allows. */
export function enumerate(
  evaluator: StateEvaluator,
  enumerator: StateEnumerator,
  enumerations: readonly Enumeration[],
  maxWork: number,
): Estimate {
  const total = zeroIndices(evaluator.indices.lolp.length - 1);
  const startWork = evaluator.solver.work;
  let done: Enumeration = { threshold: Infinity, states: 0, omitted: 1 };
  let covered = 0;
  for (const enumeration of enumerations) {
    if (done.omitted <= NEGLIGIBLE * systemLolp(total)) break;
    if (done.states > 100 && ((evaluator.solver.work - startWork) * enumeration.states) / done.states > maxWork) break;
    enumerator.list(enumeration.threshold, Infinity, (state, probability) => {
      if (probability >= done.threshold) return;
      covered += probability;
      if (evaluator.evaluate(state)) addIndices(total, evaluator.indices, probability);
    });
    done = enumeration;
  }
  const { states, omitted } = done;
  if (omitted > 0)
    return { method: "truncated", mean: total, states, omitted, listed: { enumeration: done, sum: total } };
  // The probabilities add up to 1 but for rounding. Dividing by their sum makes a certain loss exactly 1.
  return { method: "exact", mean: divide(total, covered), states, omitted };
}

/** A model whose total curtailment never exceeds that of the model under study, and its exact indices. */
export interface LowerBoundModel {
  readonly evaluator: StateEvaluator;
  readonly mean: LossIndices;
}

/** Adds to a truncated estimate what the omitted states curtail in a lower-bound model, if there is one. */
export function withLowerBound(
  estimate: Estimate,
  enumerator: StateEnumerator,
  lowerBoundOf: () => LowerBoundModel | undefined,
): Estimate {
  if (!estimate.listed) return estimate;
  const bound = lowerBoundOf();
  if (!bound) return estimate;
  const { enumeration, sum } = estimate.listed;
  const enumerated = enumerate(bound.evaluator, enumerator, [enumeration], Infinity).mean;
  const raised = (index: keyof LossIndices): Float64Array =>
    sum[index].map((value, row) => value + Math.max(0, bound.mean[index][row] - enumerated[index][row]));
  return { ...estimate, mean: { lolp: raised("lolp"), edns: raised("edns") } };
}

export interface SamplingRule {
  readonly seed: number;
  readonly variation: number;
  readonly maxSamples: number;
  readonly maxWork: number;
}

/** Draws states until the system's LOLP has the wanted coefficient of variation, or a limit is reached. */
export function sample(evaluator: StateEvaluator, space: StateSpace, rule: SamplingRule): Estimate {
  const random = seededRandom(rule.seed);
  const state = new Int32Array(space.groups.length);
  const [total, squares] = [0, 1].map(() => zeroIndices(evaluator.indices.lolp.length - 1));
  const lastWork = evaluator.solver.work + rule.maxWork;
  let states = 0;
  let variation = Infinity;
  while (states < rule.maxSamples && evaluator.solver.work < lastWork) {
    drawState(space, random, state);
    if (evaluator.evaluate(state)) {
      addIndices(total, evaluator.indices, 1);
      addIndices(squares, evaluator.indices, 1, true);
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
 * The interval of one index, which is at most `maximum` in any state. A truncated sum is short by at most the omitted
 * probability times that. The lower-bound model holds for the system but not for a bus, whose curtailment the network
 * may move to another. A sample gets Wilson's score interval, for the two-valued variable (0 or `lossSize`) with the
 * same mean and mean square; unlike the normal interval, it has a width even when no loss of load was sampled.
 */
export function interval(estimate: Estimate, index: keyof LossIndices, row: number, maximum: number): [number, number] {
  const mean = estimate.mean[index][row];
  if (estimate.listed) {
    const listed = estimate.listed.sum[index][row];
    const isSystem = row === estimate.mean[index].length - 1;
    return [isSystem ? mean : listed, Math.max(mean, Math.min(maximum, listed + estimate.omitted * maximum))];
  }
  if (!estimate.squares || maximum === 0) return [mean, mean];
  const lossSize = mean > 0 ? estimate.squares[index][row] / mean : maximum;
  const share = Math.min(1, mean / lossSize);
  const zSquaredOverN = (Z * Z) / estimate.states;
  const halfWidth = Math.sqrt(zSquaredOverN * share * (1 - share) + (zSquaredOverN * zSquaredOverN) / 4);
  const low = (lossSize * (share + zSquaredOverN / 2 - halfWidth)) / (1 + zSquaredOverN);
  const high = (lossSize * (share + zSquaredOverN / 2 + halfWidth)) / (1 + zSquaredOverN);
  // When nearly every sample curtails the same amount, a larger loss may still be unseen.
  const unseen = mean + ((maximum - mean) * zSquaredOverN) / (1 + zSquaredOverN);
  return [
    Math.max(0, Math.min(mean, low)),
    Math.max(mean, Math.min(maximum, share > 0.5 ? Math.max(high, unseen) : high)),
  ];
}
