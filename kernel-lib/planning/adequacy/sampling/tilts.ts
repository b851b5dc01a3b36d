// Exponential tilts, q ∝ p exp(θ × stress), which make large units fail and high loads come more often than they do.
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";

/** The largest θ × stress. It lifts a probability of 1e-17 to a half, and leaves none too small for a double. */
const MAX_EXPONENT = 40;
const BISECTIONS = 16;
/** For the choice of θ, the net load is taken at so many hours, evenly spread over its duration curve. */
const LOAD_LEVELS = 500;

/** An independent random variable of a draw. */
export interface Variable {
  /** By state. */
  readonly probability: readonly number[];
  /** By state: the MW that it adds to the net load beyond state 0. */
  readonly stress: readonly number[];
}

/** The components in their own order, and last the step of the load forecast. */
export function variablesOf({ system: { components, units, loadSteps, peakMW } }: Problem): Variable[] {
  const mw = components.map(() => 0);
  for (const unit of units) for (const mode of unit.modes) mw[mode] += unit.mw;
  const topMW = sum(peakMW) / loadSteps[loadSteps.length - 1].scale;
  return [
    ...components.map(({ kind, available, probability }, k) => ({
      probability,
      stress: available.map((left) => (available[0] - left) * (kind === "generator" ? 1 : mw[k])),
    })),
    {
      probability: loadSteps.map(({ probability }) => probability),
      stress: loadSteps.map(({ scale }) => (scale - 1) * topMW),
    },
  ];
}

export function tilted({ probability, stress }: Variable, theta: number): number[] {
  const most = Math.max(...stress);
  const weights = probability.map((p, state) => p * Math.exp(theta * (stress[state] - most)));
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** The tilt, 0 or more, under which the variables' mean total stress is `target`. */
export function tiltFor(variables: readonly Variable[], target: number): number {
  const meanAt = (theta: number): number =>
    sum(variables.map((each) => sum(tilted(each, theta).map((q, state) => q * each.stress[state]))));
  const range = variables.reduce((most, { stress }) => Math.max(most, Math.max(...stress) - Math.min(...stress)), 0);
  if (range === 0 || meanAt(0) >= target) return 0;
  let [low, high] = [0, MAX_EXPONENT / range];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (meanAt(middle) < target) low = middle;
    else high = middle;
  }
  return low;
}

/** The tilt under which, with the hours tilted too, the capacity on average just meets the load. */
export function shortageTilt(variables: readonly Variable[], descendingMW: Float64Array): number {
  const step = Math.ceil(descendingMW.length / LOAD_LEVELS);
  const stress = [...descendingMW].filter((_, rank) => rank % step === 0);
  return tiltFor([...variables, { stress, probability: stress.map(() => 1 / stress.length) }], 0);
}

/** The probabilities under which `more` further components are out on average, whatever their size. */
export function withMoreOutages(variables: readonly Variable[], more: number): number[][] {
  const counted = variables.map(({ probability }, v) => {
    const rarity = -Math.log(Math.min(1 - Number.EPSILON, 1 - probability[0]) || 1);
    return { probability, rarity, isComponent: v < variables.length - 1 };
  });
  // A probability p becomes about p to the power 1 − θ, so the rarest outages gain the most.
  const at = (theta: number): number[][] =>
    counted.map(({ probability, rarity, isComponent }) =>
      tilted({ probability, stress: probability.map((_, state) => (state > 0 && isComponent ? rarity : 0)) }, theta),
    );
  const outages = (theta: number): number => sum(at(theta).map((q) => 1 - q[0]));
  const target = outages(0) + more;
  let [low, high] = [0, 0.8];
  for (let i = 0; i < BISECTIONS / 2; i++) {
    const middle = (low + high) / 2;
    if (outages(middle) < target) low = middle;
    else high = middle;
  }
  return at(low);
}
