// The independent random variables of a sample: each component's state, the step of the load forecast, and the band of
// net load from which the hour is drawn.
import type { Problem } from "../problem";

/** The hours are sorted into this many bands of equal width in net load. */
const BANDS = 96;

/** Variables of one kind are tilted together. */
export const KINDS = ["network", "units", "load"] as const;
export type Kind = (typeof KINDS)[number];

export interface Variable {
  readonly kind: Kind;
  /** By state. */
  readonly probability: readonly number[];
  /** By state: the MW that it adds to the shortfall beyond state 0, or for the network 1 if an element is out. */
  readonly stress: readonly number[];
}

export interface Variables {
  /** The components in their own order, then the load step, then the band. */
  readonly list: readonly Variable[];
  /** Each band's hours. */
  readonly bands: readonly (readonly number[])[];
  /** By band: its highest net load at the lowest load step, which is below 0 if there is capacity to spare. */
  readonly bandTopMW: readonly number[];
  /** The capacity to spare, in MW, when every variable is in state 0. */
  readonly reserveMW: number;
}

export function variablesOf({ system, netLoadMW }: Problem): Variables {
  const { components, firstUnit, loadSteps, period, peakMW } = system;
  const [low, high] = [Math.min, Math.max].map((pick) => netLoadMW.reduce((a, b) => pick(a, b)));
  const all = Array.from({ length: BANDS }, (): number[] => []);
  netLoadMW.forEach((mw, hour) =>
    all[Math.min(BANDS - 1, Math.floor((BANDS * (mw - low)) / (high - low || 1)))].push(hour),
  );
  const bands = all.filter((hours) => hours.length > 0);
  const bandMW = bands.map((hours) => hours.reduce((total, hour) => total + netLoadMW[hour], 0) / hours.length);
  const totalMW = peakMW.reduce((a, b) => a + b, 0);
  const list: Variable[] = components.map(({ available, probability }, k) => ({
    kind: k < firstUnit ? "network" : "units",
    probability,
    stress: available.map((mw) => available[0] - mw),
  }));
  list.push(
    {
      kind: "load",
      probability: loadSteps.map(({ probability }) => probability),
      stress: loadSteps.map(({ scale }) => (scale - loadSteps[0].scale) * totalMW),
    },
    {
      kind: "load",
      probability: bands.map((hours) => hours.length / period.hours),
      stress: bandMW.map((mw) => mw - bandMW[0]),
    },
  );
  const reliefMW = (1 - loadSteps[0].scale) * totalMW;
  const bandTopMW = bands.map((hours) => hours.reduce((top, hour) => Math.max(top, netLoadMW[hour]), low) - reliefMW);
  return { list, bands, bandTopMW, reserveMW: reliefMW - bandMW[0] };
}

/** A variable's probabilities under the exponential tilt q ∝ p exp(θ × stress). */
export function tilted({ probability, stress }: Variable, theta: number): number[] {
  const most = Math.max(...stress);
  const weights = probability.map((p, state) => p * Math.exp(theta * (stress[state] - most)));
  const total = weights.reduce((a, b) => a + b);
  return weights.map((weight) => weight / total);
}

/** The mean and variance of the variables' total stress under a tilt. */
export function moments(variables: readonly Variable[], theta: number): { mean: number; variance: number } {
  let [mean, variance] = [0, 0];
  for (const { probability, stress } of variables) {
    let [most, total, first, second] = [0, 0, 0, 0];
    for (const each of stress) most = Math.max(most, each);
    for (let state = 0; state < stress.length; state++) {
      const weight = probability[state] * Math.exp(theta * (stress[state] - most));
      total += weight;
      first += weight * stress[state];
      second += weight * stress[state] ** 2;
    }
    mean += first / total;
    variance += Math.max(0, second / total - (first / total) ** 2);
  }
  return { mean, variance };
}

/** The largest θ × stress. It lifts a probability of 1e-17 to a half, and leaves none too small for a double. */
const MAX_EXPONENT = 40;
const BISECTIONS = 16;

/** The tilt, 0 or more, under which the variables' mean total stress is `target`. */
export function tiltFor(variables: readonly Variable[], target: number): number {
  const most = variables.reduce((largest, { stress }) => Math.max(largest, ...stress), 0);
  if (most === 0 || moments(variables, 0).mean >= target) return 0;
  let [low, high] = [0, MAX_EXPONENT / most];
  for (let i = 0; i < BISECTIONS; i++) {
    const middle = (low + high) / 2;
    if (moments(variables, middle).mean < target) low = middle;
    else high = middle;
  }
  return low;
}
