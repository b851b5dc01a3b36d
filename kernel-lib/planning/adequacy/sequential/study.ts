// The sequential simulation as a study of the sweep engine, which gives it threads, checkpoints, shards and Dask. A chunk
// is a run of years. It stops at the first chunk after which the system's LOLE has the wanted coefficient of variation.
import type { SharedPlan } from "../../../core/pairing";
import { Grid } from "../../../grid/grid";
import type { GridInput } from "../../../grid/types";
import { sum } from "../../../engine/numeric/statistics";
import { sweepOf } from "../../../engine/sweep/study";
import type { Study, Sweep } from "../../../engine/sweep/types";
import { type Index, INDICES, ofSystem } from "../estimate";
import { Problem, type Settings } from "../problem";
import { oldPlan } from "../sampling/study";
import { isCertain, processesOf, transitionRate } from "./history";
import { Simulation } from "./simulation";
import { lengthsOf, type SumName, type Totals, TotalsRecorder, zeroTotals } from "./totals";

const MAX_YEARS = 1_000_000;
/** The counted effort, about a minute, that a simulation may spend when the caller sets no limit. */
export const MAX_WORK = 6e10;
/** It never stops for its precision on fewer years than this. */
const MIN_YEARS = 100;
/** A chunk has about so many transitions times buses, and no more years than `MAX_CHUNK_YEARS`. */
const CHUNK_SIZE = { generation: 4e6, transport: 2e5, dc: 2e5, ac: 0 };
const MAX_CHUNK_YEARS = 250;

/** Raise it when a chunk's record changes. The plans of the first release's checkpoints have none. */
const DRAWS_VERSION = 2;

export interface Plan {
  readonly drawsVersion?: number;
  readonly maxYears: number;
  readonly chunkSize: number;
  readonly variation: number;
  /** 0 for no limit. */
  readonly maxWork: number;
  readonly lengths: Record<SumName, number>;
  /** The index whose value in each year is kept. */
  readonly keptIndex?: Index;
}

export interface SequentialOptions {
  /** The file that the sweep will be resumed from, if it exists. */
  readonly checkpoint?: string;
  /** In a comparison, the first grid's number of years. */
  readonly shared?: SharedPlan<number>;
  /** These replace parts of the plan. */
  readonly changes?: Partial<Plan>;
}

interface Setup {
  readonly grid: GridInput;
  readonly settings: Settings;
  readonly plan: Plan;
}

/** On the calling thread, a setup's problem is already compiled. */
const compiled = new WeakMap<Setup, Problem>();

/** The coefficient of variation of the system's mean LOLE. */
export function variationOf({ sums, counts: { years } }: Totals): number {
  const hours = ofSystem(sums.lolp);
  if (hours === 0 || years < 2) return Infinity;
  return Math.sqrt(Math.max(0, (years * ofSystem(sums.lolpSquares)) / hours ** 2 - 1) / (years - 1));
}

export const sequentialStudy: Study<Setup, Plan, Totals<number[]>, Totals> = {
  name: "sequential-adequacy",
  version: 1,
  unit: "years",
  size: ({ maxYears, chunkSize }) => ({ total: maxYears, chunkSize }),
  prepare(setup) {
    const { maxYears, chunkSize, maxWork, lengths, keptIndex } = setup.plan;
    const problem = compiled.get(setup) ?? new Problem("adequacy", new Grid(setup.grid), setup.settings);
    const simulation = new Simulation(problem, maxWork > 0 ? MAX_WORK : Infinity);
    const recorder = new TotalsRecorder(simulation, lengths, keptIndex);
    return (chunk) => {
      for (let year = chunk * chunkSize; year < Math.min(maxYears, (chunk + 1) * chunkSize); year++)
        recorder.addYear(year);
      return recorder.take();
    };
  },
  start: ({ lengths, drawsVersion }) => ({ ...zeroTotals(lengths), ...(!drawsVersion && { largest: undefined }) }),
  fold(totals, { sums, maxima, largest, counts, worst, yearly }) {
    for (const name of Object.keys(sums) as SumName[]) {
      const [into, pairs] = [totals.sums[name], sums[name]];
      for (let at = 0; at < pairs.length; at += 2) into[pairs[at]] += pairs[at + 1];
    }
    for (const name of Object.keys(counts) as (keyof typeof counts)[]) totals.counts[name] += counts[name];
    maxima.forEach((value, place) => (totals.maxima[place] = Math.max(totals.maxima[place], value)));
    for (const index of INDICES)
      if (totals.largest && largest) totals.largest[index] = Math.max(totals.largest[index], largest[index]);
    if (worst && worst.energyMWh > (totals.worst?.energyMWh ?? 0)) totals.worst = worst;
    totals.yearly.push(...yearly);
  },
  canStop: (totals, { variation, maxWork }) =>
    (maxWork > 0 && totals.counts.work >= maxWork) ||
    (variation > 0 && totals.counts.years >= MIN_YEARS && variationOf(totals) <= variation),
};

/** `command` is what a checkpoint records as having made it. */
export function sequentialSweep(problem: Problem, command: string, options: SequentialOptions = {}): Sweep<Totals> {
  const { checkpoint, shared, changes } = options;
  const { caller, grid, rule, settings, system } = problem;
  const { hours } = system.period;
  const transitions = hours * sum(processesOf(problem).map(transitionRate));
  const size = (transitions + hours / 24) * Math.max(10, grid.buses.length);
  const limit = Math.min(settings.years ?? Infinity, settings.maxSamples ?? Infinity);
  const plan = oldPlan<Plan>(caller, checkpoint, sequentialStudy.name) ?? {
    drawsVersion: DRAWS_VERSION,
    maxYears: isCertain(problem) ? 1 : limit < Infinity ? limit : MAX_YEARS,
    chunkSize: Math.max(1, Math.min(MAX_CHUNK_YEARS, 10 * Math.round(CHUNK_SIZE[rule.model] / size / 10))),
    variation: settings.variation,
    maxWork: limit < Infinity ? 0 : MAX_WORK,
    lengths: lengthsOf(problem, shared !== undefined),
    ...(shared?.plan && !isCertain(problem) && { maxYears: shared.plan, variation: 0 }),
    ...changes,
  };
  const { name, baseMVA, buses, branches, generators, dcLines, storage, commonModes, series } = grid;
  const setup = {
    grid: { name, baseMVA, buses, branches, generators, dcLines, storage, commonModes, series },
    settings,
    plan,
  };
  compiled.set(setup, problem);
  return sweepOf(sequentialStudy, { caller, label: "Simulating years", command, setup, plan });
}
