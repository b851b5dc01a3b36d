// Turns the options of `importance` into a sweep.
import os from "node:os";
import path from "node:path";
import { GridbookError, LimitError, quote } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { binomial } from "../sweep/combinations";
import { gridHash } from "../sweep/hash";
import { levelSize, MAX_K, type Plan } from "../sweep/plan";
import { count, describeEstimate, type Estimate, type Job, type RunOptions } from "../sweep/run";
import type { Setup } from "./evaluator";
import { type Label, labelsOf, RANKED_ELEMENTS, type RankedElement } from "./ranking";
import { MEASURES, SAMPLE_MEASURES } from "./scores";
import {
  CASCADE_MODEL_OPTIONS,
  CASCADE_MODEL_VERSION,
  type CascadeModelOptions,
  settleCascade,
} from "../cascade/model";

const DEFAULTS = { element: "bus", k: 3, seed: 1, maxHours: 24 } as const;
/** With fewer outages for each element than this, a confidence interval means little. */
const MIN_SAMPLE_EACH = 30;
const MAX_WORKERS = 1024;

export interface ImportanceOptions extends CascadeModelOptions {
  /** "bus" by default. */
  readonly element?: RankedElement;
  /** The most elements that fail together: 3 by default. */
  readonly k?: number;
  /** Whether AC performance is served P + Q (the default) or P alone. DC performance is always P. */
  readonly reactive?: boolean;
  /** The most outages to evaluate for each k. A level with more is sampled, and gets confidence intervals. */
  readonly sample?: number;
  /** Picks the sample: 1 by default. */
  readonly seed?: number;
  /** Threads to use: one for each core by default. */
  readonly workers?: number;
  /** A file that keeps the work as it is done. A later call goes on from it, to the same or a larger k. */
  readonly checkpoint?: string;
  /** A sweep that is estimated to take longer is refused: 24 by default. */
  readonly maxHours?: number;
  /** Stops the sweep, as a kernel interrupt does. */
  readonly signal?: AbortSignal;
}

const OPTIONS = [
  "element",
  "k",
  ...CASCADE_MODEL_OPTIONS,
  "reactive",
  "sample",
  "seed",
  "workers",
  "checkpoint",
  "maxHours",
  "signal",
];

/** Checks the grid and the options. `source` is what the recorded command calls the grid. */
export function planImportance(
  caller: string,
  grid: Grid,
  options: ImportanceOptions,
  source?: string,
): { job: Job; run: RunOptions; labels: Label[] } {
  checkGrid(caller, grid);
  checkOptions(caller, options, OPTIONS);
  checkReactive(caller, options.reactive);
  const element = checkChoice(caller, "element", options.element ?? DEFAULTS.element, RANKED_ELEMENTS);
  const labels = labelsOf(grid, element);
  const n = labels.length;
  if (n === 0) throw new GridbookError(`${caller}: ${grid.name} has no ${element} in service to rank.`);
  const k = checkNumber(caller, "k", options.k ?? Math.min(DEFAULTS.k, n), {
    min: 1,
    max: Math.min(n, MAX_K),
    integer: true,
  });
  const { settings, notes } = settleCascade(caller, grid, options);
  const sample = sampleOf(caller, options, n);
  const plan: Plan = {
    gridHash: gridHash(grid),
    modelVersion: CASCADE_MODEL_VERSION,
    options: { element, ...settings },
    elements: labels.map(({ id }) => id),
    measures: sample ? SAMPLE_MEASURES : MEASURES,
    chunkSize: chunkSizeOf(grid, settings.model),
    sample,
  };
  checkCountable(caller, plan, k);
  const command = ["gridbook", "sweep", source ?? grid.name, ...sweepArguments(plan, k)].map(shellWord).join(" ");
  const label = `${grid.name}: ${settings.model.toUpperCase()} ${element} outages to N-${k}`;
  const job = { caller, label, command, gridName: grid.name, notes, k, plan, evaluator: evaluatorOf(grid, plan) };
  return { job, run: runOptionsOf(job, options), labels };
}

export function checkReactive(caller: string, reactive: unknown): void {
  if (reactive === undefined || typeof reactive === "boolean") return;
  throw new GridbookError(`${caller}: reactive must be true or false, not ${quote(reactive)}.`);
}

export function evaluatorOf(grid: Grid, plan: Plan): Job["evaluator"] {
  const setup: Setup = { grid: { ...grid }, options: plan.options, sampled: plan.sample !== null };
  return { module: path.join(__dirname, `evaluator${path.extname(__filename)}`), setup };
}

/** The options of `gridbook sweep` that make this plan. */
export function sweepArguments({ options, sample }: Plan, k: number): string[] {
  const { element, ...settings } = options;
  const flags = { element, k, ...settings, sample: sample?.size, seed: sample?.seed };
  return Object.entries(flags).flatMap(([name, value]) =>
    (value ?? null) === null ? [] : [`--${name}`, String(value)],
  );
}

function shellWord(word: string): string {
  return /^[\w./:=@+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** Chunks take some tenths of a second on a grid of any size: little to lose, and much more than a save costs. */
function chunkSizeOf(grid: Grid, model: string): number {
  const fitting = 2 ** Math.floor(Math.log2(16_384 / grid.buses.length));
  return Math.min(512, Math.max(2, fitting)) * (model === "dc" ? 4 : 1);
}

function sampleOf(caller: string, { sample, seed }: ImportanceOptions, n: number): Plan["sample"] {
  if (sample === undefined) {
    if (seed === undefined) return null;
    throw new GridbookError(`${caller}: seed only picks a sample. Give sample too, or leave seed out.`);
  }
  const name = `sample, which needs ${MIN_SAMPLE_EACH} outages for each of the ${n} elements,`;
  return {
    size: checkNumber(caller, name, sample, { min: MIN_SAMPLE_EACH * n, max: 2 ** 32, integer: true }),
    seed: checkNumber(caller, "seed", seed ?? DEFAULTS.seed, { min: 0, max: 2 ** 32, integer: true }),
  };
}

function checkCountable(caller: string, plan: Plan, k: number): void {
  for (let level = 1, outages = 1; level <= k; level++) {
    outages += levelSize(plan, level);
    if (Number.isSafeInteger(outages)) continue;
    throw new LimitError(`${caller}: up to N-${k} there are more than 2^53 outages. ${alternatives(plan, 0)}.`);
  }
}

function runOptionsOf({ caller, k, plan }: Job, options: ImportanceOptions): RunOptions {
  const { checkpoint, signal } = options;
  if (checkpoint !== undefined && (typeof checkpoint !== "string" || checkpoint === "")) {
    throw new GridbookError(`${caller}: checkpoint must be the path of a file, not ${quote(checkpoint)}.`);
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw new GridbookError(`${caller}: signal must be an AbortSignal, not ${quote(signal)}.`);
  }
  const workers = options.workers ?? Math.min(os.availableParallelism(), MAX_WORKERS);
  checkNumber(caller, "workers", workers, { min: 1, max: MAX_WORKERS, integer: true });
  const maxHours = checkNumber(caller, "maxHours", options.maxHours ?? DEFAULTS.maxHours, { min: 0, infinite: true });
  const approve = (estimate: Estimate): void => {
    if (estimate.seconds <= maxHours * 3600) return;
    const affordable = (estimate.outages * maxHours * 3600) / estimate.seconds;
    throw new LimitError(
      `${caller}: up to N-${k} there are ${describeEstimate(estimate)}, and the limit is ${maxHours} hours. ${alternatives(plan, affordable)}. ` +
        `To run it all, raise maxHours and keep a checkpoint, or share it between machines with gridbook sweep --shard or --scheduler.`,
    );
  };
  return { workers, checkpoint, signal, approve: maxHours === Infinity ? undefined : approve };
}

/** Cheaper sweeps, given how many outages the time limit allows (0 if unknown). */
function alternatives({ elements, options }: Plan, affordable: number): string {
  const n = elements.length;
  let [k, outages] = [0, 0];
  while (k < n && outages + binomial(n, k + 1) <= affordable) outages += binomial(n, ++k);
  const smaller = k > 0 ? `k: ${k} (${count(outages)} outages)` : "a smaller k";
  const dc = options.model === "ac" ? `, model: "dc"` : "";
  return `Try ${smaller}${dc}, or a seeded sample with confidence intervals, such as sample: ${100 * n}`;
}
