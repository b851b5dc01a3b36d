// Monte Carlo sampling as a study of the sweep engine, which gives it threads, checkpoints, shards and Dask. It stops at
// the first chunk after which the system's LOLP has the wanted coefficient of variation, β = √(Var[X] / N) / E[X].
import { startTask } from "../../../core/progress";
import { Grid } from "../../../grid/grid";
import type { GridInput } from "../../../grid/types";
import { sweepOf } from "../../../engine/sweep/study";
import type { Study, Sweep } from "../../../engine/sweep/types";
import { HourlySums } from "../enumeration/period-sums";
import { type Estimate, mapTally, ofSystem, type Tally, zeroTally } from "../estimate";
import { Problem, type Settings } from "../problem";
import { DEFENSIVE_SHARE, fitProposal } from "./cross-entropy";
import { PeriodSampler, sumsWholePeriod } from "./period-sampler";
import { Sampler } from "./sampler";
import type { Sums } from "./sums";

const MAX_SAMPLES = 2_000_000;
/** The counted effort, about a minute, that sampling may spend when the caller sets no limit. */
const MAX_WORK = 6e10;
/** Sampling never stops for its precision on fewer samples than this. Large weights are rare, and take more to show. */
const MIN_SAMPLES = { sample: 1000, importance: 4000 };
/** Nor does importance sampling stop on fewer than this for each element that can fail, since a large grid has more rare causes. */
const MIN_SAMPLES_PER_COMPONENT = 5;
/** `PeriodSampler` tests for that precision this often. Another value would change a seed's result. */
const PERIOD_CHUNK = 100;
/** The states in each round of the pilot: a quarter of the limit on samples, within this range. */
const PILOT_ROUND = { min: 250, max: 1500 };

interface Plan {
  readonly maxSamples: number;
  readonly minSamples: number;
  readonly chunkSize: number;
  readonly variation: number;
  /** 0 for no limit. */
  readonly maxWork: number;
  /** The length of each of a tally's arrays. */
  readonly lengths: Readonly<Record<keyof Tally, number>>;
  readonly byConditionLength: number;
}

interface Setup {
  readonly grid: GridInput;
  readonly settings: Settings;
  readonly plan: Plan;
}

/** A chunk's sums, with each array as pairs of a place and a value that is not 0. */
type Output = Omit<Sums, "total" | "squares" | "byCondition"> &
  Record<"total" | "squares", Record<string, number[]>> & { readonly byCondition: number[] };

/** On the calling thread, a setup's problem is already compiled. */
const problems = new WeakMap<Setup, Problem>();

function pairsOf(values: Float64Array): number[] {
  const pairs: number[] = [];
  for (let place = 0; place < values.length; place++) if (values[place] !== 0) pairs.push(place, values[place]);
  return pairs;
}

function addPairs(values: Float64Array, pairs: readonly number[]): void {
  for (let i = 0; i < pairs.length; i += 2) values[pairs[i]] += pairs[i + 1];
}

function outputOf(sums: Sums): Output {
  const [total, squares] = [sums.total, sums.squares].map((tally) =>
    Object.fromEntries(Object.entries(tally).map(([key, values]) => [key, pairsOf(values)])),
  );
  return { ...sums, total, squares, byCondition: pairsOf(sums.byCondition) };
}

/** Every thread fits the same proposal from the seed, so a checkpoint need not hold it. */
function fit(problem: Problem, sampler: Sampler, maxSamples: number): void {
  const roundSize = Math.min(PILOT_ROUND.max, Math.max(PILOT_ROUND.min, maxSamples / 4));
  const task = startTask("Fitting the importance sampling", 100);
  let percent = 0;
  try {
    sampler.proposal = fitProposal(problem, sampler.variables, sampler.dispatch, roundSize, (share) => {
      if (100 * share < percent + 1) return;
      task.report((percent = Math.floor(100 * share)));
      task.signal.throwIfAborted();
    });
  } finally {
    task.finish();
  }
}

function variationOf({ total, squares, samples }: Sums): number {
  const sum = ofSystem(total.lolp);
  return sum > 0 ? Math.sqrt(Math.max(0, ofSystem(squares.lolp) / sum / sum - 1 / samples)) : Infinity;
}

export const adequacyStudy: Study<Setup, Plan, Output, Sums> = {
  name: "adequacy",
  version: 1,
  unit: "samples",
  size: ({ maxSamples, chunkSize }) => ({ total: maxSamples, chunkSize }),
  prepare(setup) {
    const { maxSamples, chunkSize } = setup.plan;
    const problem = problems.get(setup) ?? new Problem("adequacy", new Grid(setup.grid), setup.settings);
    const samplesIn = (chunk: number): number => Math.min(chunkSize, maxSamples - chunk * chunkSize);
    if (sumsWholePeriod(problem)) {
      const sampler = new PeriodSampler(problem);
      return (chunk) => outputOf(sampler.run(chunk * chunkSize, samplesIn(chunk)));
    }
    const sampler = new Sampler(problem);
    if (setup.settings.method !== "sample") fit(problem, sampler, maxSamples);
    return (chunk) => outputOf(sampler.run(chunk, samplesIn(chunk)));
  },
  start({ lengths, byConditionLength }) {
    const zeros = (): Tally =>
      Object.fromEntries(Object.entries(lengths).map(([key, length]) => [key, new Float64Array(length)])) as Tally;
    const byCondition = new Float64Array(byConditionLength);
    return { total: zeros(), squares: zeros(), byCondition, samples: 0, work: 0, failed: 0, infeasible: 0 };
  },
  fold(sums, output) {
    for (const count of ["samples", "work", "failed", "infeasible"] as const) sums[count] += output[count];
    for (const part of ["total", "squares"] as const)
      for (const [key, pairs] of Object.entries(output[part])) addPairs(sums[part][key as keyof Tally], pairs);
    addPairs(sums.byCondition, output.byCondition);
  },
  canStop: (sums, { variation, maxWork, minSamples }) =>
    (maxWork > 0 && sums.work >= maxWork) ||
    (variation > 0 && sums.samples >= minSamples && variationOf(sums) <= variation),
};

/** `command` is what a checkpoint records as having made it. */
export function samplingSweep(problem: Problem, command: string): Sweep<Sums> {
  const { caller, grid, rule } = problem;
  const method = problem.settings.method === "sample" ? "sample" : "importance";
  const settings: Settings = { ...problem.settings, method, maxStates: undefined };
  const size = (grid.buses.length + grid.branches.length) * (rule.model === "ac" ? 100 : 1);
  const lengths = Object.entries(zeroTally(problem)).map(([key, { length }]) => [key, length]);
  const isWhole = sumsWholePeriod(problem);
  const plan: Plan = {
    maxSamples: settings.maxSamples ?? MAX_SAMPLES,
    minSamples: Math.max(
      MIN_SAMPLES[method],
      method === "importance" ? MIN_SAMPLES_PER_COMPONENT * problem.system.components.length : 0,
    ),
    chunkSize: isWhole ? PERIOD_CHUNK : size <= 1000 ? 1000 : size <= 10_000 ? 250 : 50,
    variation: settings.variation,
    maxWork: settings.maxSamples ? 0 : MAX_WORK,
    lengths: Object.fromEntries(lengths),
    byConditionLength: isWhole ? new HourlySums(problem).sums.length : 0,
  };
  const { baseMVA, buses, branches, generators, dcLines, storage, commonModes, series, name } = grid;
  const parts = { name, baseMVA, buses, branches, generators, dcLines, storage, commonModes, series };
  const setup = { grid: parts, settings, plan };
  problems.set(setup, problem);
  return sweepOf(adequacyStudy, { caller, label: "Sampling states", command, setup, plan });
}

export function sampledEstimate(problem: Problem, sums: Sums): Estimate {
  const { samples, failed, infeasible } = sums;
  const [mean, squares] = [sums.total, sums.squares].map((tally) => mapTally(tally, (value) => value / samples));
  const byCondition = sums.byCondition.map((value) => value / samples);
  if (byCondition.length > 0) new HourlySums(problem, byCondition).moveTo(mean);
  const isPlain = problem.settings.method === "sample";
  const sample = {
    squares,
    variation: variationOf(sums),
    kind: isPlain ? "plain" : "importance",
    maxWeight: isPlain ? 1 : 1 / DEFENSIVE_SHARE,
  } as const;
  return { method: "sampled", mean, states: samples, omitted: 0, sample, failed, infeasible };
}
