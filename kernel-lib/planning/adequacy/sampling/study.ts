// Monte Carlo sampling as a study of the sweep engine, which gives it threads, checkpoints, shards and Dask. It stops at
// the first chunk after which the system's LOLP has the wanted coefficient of variation, β = √(Var[X] / N) / E[X].
import { BATCHES, type SharedPlan } from "../../../core/pairing";
import { Grid } from "../../../grid/grid";
import type { GridInput } from "../../../grid/types";
import { isLog, parseLog } from "../../../engine/sweep/log-file";
import { exists, readBytes } from "../../../engine/sweep/storage";
import { sweepOf } from "../../../engine/sweep/study";
import type { Study, Sweep } from "../../../engine/sweep/types";
import { HourlySums } from "../enumeration/period-sums";
import { type Estimate, type Index, type Largest, mapTally, ofSystem, type Tally, zeroTally } from "../estimate";
import { Problem, type Settings } from "../problem";
import { samplesStorage, ShortageSampler } from "../sequential/shortages";
import { ImportanceDraws, MAX_WEIGHT, type Tuning } from "./draws";
import { PeriodSampler, sumsWholePeriod } from "./period-sampler";
import { pairedPlainDraws, plainDraws } from "./plain-draws";
import { Sampler } from "./sampler";
import { batchPlace, noLargest, type Sums } from "./sums";
import { likeliestUnseen } from "./unseen";

const MAX_SAMPLES = 2_000_000;
/** The counted effort, about a minute, that sampling may spend when the caller sets no limit. */
const MAX_WORK = 6e10;
/** Sampling never stops for its precision on fewer samples than this. Large weights are rare, and take more to show. */
const MIN_SAMPLES = { sample: 1000, importance: 4000 };
/** Nor does importance sampling stop on fewer than this for each element that can fail, since a large grid has more rare causes. */
const MIN_SAMPLES_PER_COMPONENT = 5;
/** `PeriodSampler` tests for that precision this often. Another value would change a seed's result. */
const PERIOD_CHUNK = 100;
/** Raise it when the draws or their record change. The plans of the first release's checkpoints have none. */
const DRAWS_VERSION = 2;
/** The largest weight in those checkpoints. */
const OLD_MAX_WEIGHT = 10;

interface Plan {
  readonly drawsVersion?: number;
  readonly maxSamples: number;
  readonly minSamples: number;
  readonly chunkSize: number;
  readonly variation: number;
  /** 0 for no limit. */
  readonly maxWork: number;
  /** The length of each of a tally's arrays. */
  readonly lengths: Readonly<Record<keyof Tally, number>>;
  readonly byConditionLength: number;
  /** Only in a comparison. */
  readonly batchesLength?: number;
}

/** What the first grid of a comparison leaves for the others. */
export interface Pairing {
  readonly samples: number;
  readonly tuning?: Tuning;
}

export interface SamplingOptions {
  /** The file that the sweep will be resumed from, if it exists. */
  readonly checkpoint?: string;
  readonly shared?: SharedPlan<Pairing>;
}

interface Setup {
  readonly grid: GridInput;
  readonly settings: Settings;
  readonly plan: Plan;
  readonly tuning?: Tuning;
}

/** A chunk's sums, with each array as pairs of a place and a value that is not 0. */
type Output = Omit<Sums, "total" | "squares" | "byCondition" | "batches"> &
  Record<"total" | "squares", Record<string, number[]>> & {
    readonly byCondition: number[];
    readonly batches?: number[];
  };

/** On the calling thread, a setup's problem is already compiled. */
const problems = new WeakMap<Setup, Problem>();
const importanceDraws = new WeakMap<Problem, ImportanceDraws>();

/** Every thread finds the same draws, so a checkpoint need not hold them. */
function drawsOf(problem: Problem, tuning?: Tuning): ImportanceDraws {
  if (!importanceDraws.has(problem)) importanceDraws.set(problem, new ImportanceDraws(problem, tuning));
  return importanceDraws.get(problem) as ImportanceDraws;
}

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
  return { ...sums, total, squares, byCondition: pairsOf(sums.byCondition), batches: pairsOf(sums.batches) };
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
    const isPaired = setup.plan.batchesLength !== undefined;
    if (sumsWholePeriod(problem)) {
      const sampler = new PeriodSampler(problem, isPaired);
      return (chunk) => outputOf(sampler.run(chunk * chunkSize, samplesIn(chunk)));
    }
    const plain = isPaired ? pairedPlainDraws : plainDraws;
    const draws = setup.settings.method === "sample" ? plain(problem) : drawsOf(problem, setup.tuning);
    const followsStorage = setup.plan.drawsVersion !== undefined && samplesStorage(problem);
    const sampler = new (followsStorage ? ShortageSampler : Sampler)(problem, draws, isPaired);
    return (chunk) => outputOf(sampler.run(chunk, chunk * chunkSize, samplesIn(chunk)));
  },
  start({ lengths, byConditionLength, batchesLength = 0, drawsVersion }) {
    const zeros = (): Tally =>
      Object.fromEntries(Object.entries(lengths).map(([key, length]) => [key, new Float64Array(length)])) as Tally;
    return {
      total: zeros(),
      squares: zeros(),
      byCondition: new Float64Array(byConditionLength),
      batches: new Float64Array(batchesLength),
      ...(drawsVersion && { largest: noLargest() }),
      ...{ samples: 0, work: 0, failed: 0, infeasible: 0 },
    };
  },
  fold(sums, output) {
    for (const count of ["samples", "work", "failed", "infeasible"] as const) sums[count] += output[count];
    for (const part of ["total", "squares"] as const)
      for (const [key, pairs] of Object.entries(output[part])) addPairs(sums[part][key as keyof Tally], pairs);
    addPairs(sums.byCondition, output.byCondition);
    addPairs(sums.batches, output.batches ?? []);
    if (!sums.largest || !output.largest) return;
    for (const key of Object.keys(sums.largest) as (keyof Largest)[])
      sums.largest[key] = Math.max(sums.largest[key], output.largest[key]);
    sums.unsearched = output.unsearched;
  },
  canStop: (sums, { variation, maxWork, minSamples }) =>
    (maxWork > 0 && sums.work >= maxWork) ||
    (variation > 0 && sums.samples >= minSamples && variationOf(sums) <= variation),
};

/** The plan of a checkpoint that an earlier release began. Its sums stand, and further draws are added to them. */
export function oldPlan<Kind = Plan>(
  caller: string,
  checkpoint: string | undefined,
  name = adequacyStudy.name,
): Kind | undefined {
  const bytes = checkpoint && exists(checkpoint) ? readBytes(caller, checkpoint) : undefined;
  if (!bytes || !isLog(bytes)) return undefined;
  const { study, plan } = parseLog(`${caller}: ${checkpoint}`, bytes).header;
  return study === name && !("drawsVersion" in plan) ? (plan as Kind) : undefined;
}

/** `command` is what a checkpoint records as having made it. */
export function samplingSweep(problem: Problem, command: string, options: SamplingOptions = {}): Sweep<Sums> {
  const { caller, grid, rule } = problem;
  const method = problem.settings.method === "sample" ? "sample" : "importance";
  const settings: Settings = { ...problem.settings, method, maxStates: undefined };
  const size = (grid.buses.length + grid.branches.length) * (rule.model === "ac" ? 100 : 1);
  const lengths = Object.entries(zeroTally(problem)).map(([key, { length }]) => [key, length]);
  const isWhole = sumsWholePeriod(problem);
  const pairing = options.shared?.plan;
  const plan: Plan = oldPlan(caller, options.checkpoint) ?? {
    drawsVersion: DRAWS_VERSION,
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
    ...(options.shared && { batchesLength: batchPlace("lolp", grid.buses.length + 1, 0) }),
    ...(pairing && { maxSamples: pairing.samples, variation: 0 }),
  };
  const { baseMVA, buses, branches, generators, dcLines, storage, commonModes, series, name } = grid;
  const parts = { name, baseMVA, buses, branches, generators, dcLines, storage, commonModes, series };
  const setup = { grid: parts, settings, plan, tuning: plan.drawsVersion ? pairing?.tuning : undefined };
  problems.set(setup, problem);
  return sweepOf(adequacyStudy, { caller, label: "Sampling states", command, setup, plan });
}

/** The first grid of a comparison also leaves its plan in `shared`. */
export function sampledEstimate(problem: Problem, sums: Sums, shared?: SharedPlan<Pairing>): Estimate {
  const { samples, failed, infeasible, largest, unsearched } = sums;
  const [mean, squares] = [sums.total, sums.squares].map((tally) => mapTally(tally, (value) => value / samples));
  const byCondition = sums.byCondition.map((value) => value / samples);
  if (byCondition.length > 0) new HourlySums(problem, byCondition).moveTo(mean);
  const isPlain = problem.settings.method === "sample";
  const isLater = shared?.plan !== undefined;
  if (shared) shared.plan ??= { samples, tuning: isPlain ? undefined : drawsOf(problem).tuning };
  const maxWeight = isPlain ? 1 : largest ? MAX_WEIGHT : OLD_MAX_WEIGHT;
  const inBatch = (batch: number): number => Math.max(1, Math.ceil((samples - batch) / BATCHES));
  const batches = (index: Index, row: number): Float64Array =>
    Float64Array.from({ length: BATCHES }, (_, batch) => sums.batches[batchPlace(index, row, batch)] / inBatch(batch));
  const sample: Estimate["sample"] = {
    squares,
    variation: variationOf(sums),
    kind: isPlain ? "plain" : "importance",
    maxWeight,
    largest: largest && likeliestUnseen(problem, { ...sums, largest }, maxWeight),
    unsearched,
    isFromOldCheckpoint: !largest,
    followsFirstGrid: isLater,
    ...(sums.batches.length > 0 && { batches }),
  };
  const modelsStorage = largest !== undefined && samplesStorage(problem);
  return { method: "sampled", mean, states: samples, omitted: 0, sample, failed, infeasible, modelsStorage };
}
