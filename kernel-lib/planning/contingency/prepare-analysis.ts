// Checks a contingency analysis's options, solves the intact grid, and refuses a list that is hopeless.
import { GridbookError, LimitError } from "../../core/errors";
import { checkChoice, checkFlag, checkNumber, checkOptions, hoursAlias, withAliases } from "../../core/options";
import { FLOW_MODELS } from "../../engine/flow/network";
import { checkGrid, type Grid } from "../../grid/grid";
import { describeEstimate, formatCount } from "../../engine/sweep/messages";
import { SWEEP_OPTIONS, type SweepOptions } from "../../engine/sweep/run";
import { sweepOf } from "../../engine/sweep/study";
import type { Sweep } from "../../engine/sweep/types";
import { Assessor, type Settings } from "./assessor";
import { countContingencies, type Listed, singleOutages } from "./list";
import { NO_OUTAGE, union } from "./outage";
import { contingencyStudy, type Gathered, type Plan, type Setup } from "./sweep-study";
import type { ContingencyOptions, BranchRating } from "./types";

const DEFAULTS = {
  model: "ac",
  k: 1,
  rating: "normal",
  worsenedByPercent: 1,
  worsenedByPU: 0.005,
  listExisting: false,
  maxContingencies: 1_000_000,
  maxSeconds: 86_400,
} as const;
const FLOW_OPTIONS = ["reactiveLimits", "distributedSlack", "tolerancePU", "maxIterations"] as const;
const OPTIONS = ["outages", ...Object.keys(DEFAULTS), ...FLOW_OPTIONS, "encoding", ...SWEEP_OPTIONS];
const RATINGS: readonly BranchRating[] = ["normal", "shortTerm", "emergency"];

/** Roughly, the seconds that a contingency takes for each bus and branch, and how much longer a whole power flow takes. */
const SECONDS_AN_ELEMENT = { ac: 2e-7, dc: 2e-8 };
const FULL_FLOW_FACTOR = 5;
/** A chunk has about this many contingencies times elements, so it takes well under a second. */
const CHUNK_WORK = 500_000;
const LARGEST_CHUNK = 2000;

export interface Job {
  readonly caller: string;
  readonly grid: Grid;
  readonly singles: readonly Listed[];
  readonly plan: Plan;
  readonly assessor: Assessor;
  /** What reading the list, or a log, assumed. */
  readonly notes: string[];
}

function settingsOf(caller: string, options: ContingencyOptions): Settings {
  const model = checkChoice(caller, "model", options.model ?? DEFAULTS.model, FLOW_MODELS);
  const given = FLOW_OPTIONS.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]);
  const margin = (name: "worsenedByPercent" | "worsenedByPU"): number =>
    checkNumber(caller, name, options[name] ?? DEFAULTS[name], { min: 0 });
  return {
    flow: { model, ...Object.fromEntries(given) },
    rating: checkChoice(caller, "rating", options.rating ?? DEFAULTS.rating, RATINGS),
    worsenedByPercent: margin("worsenedByPercent"),
    worsenedByPU: margin("worsenedByPU"),
    listExisting: checkFlag(caller, "listExisting", options.listExisting ?? DEFAULTS.listExisting),
  };
}

/** `sharedBy` is the number of shards that divide the work. */
export function planJob(caller: string, grid: Grid, given: ContingencyOptions & SweepOptions, sharedBy = 1): Job {
  checkGrid(caller, grid);
  const options = withAliases(caller, given, hoursAlias(caller));
  checkOptions(caller, options, OPTIONS);
  const settings = settingsOf(caller, options);
  const k = checkNumber(caller, "k", options.k ?? DEFAULTS.k, { min: 1, max: 2, integer: true });
  const [most, maxSeconds] = (["maxContingencies", "maxSeconds"] as const).map((name) =>
    checkNumber(caller, name, options[name] ?? DEFAULTS[name], { min: 0, infinite: true }),
  );
  const notes: string[] = [];
  const singles = singleOutages(caller, grid, options, notes);
  const total = countContingencies(singles, k);
  if (total > most) {
    throw new LimitError(
      `${caller}: the list has ${formatCount(total)} contingencies, and the limit is ${formatCount(most)}. Study fewer outages, or raise maxContingencies.`,
    );
  }
  const assessor = new Assessor(caller, grid, settings, total);
  if (assessor.base.references.length === 0) {
    throw new GridbookError(
      `${caller}: ${grid.name} has no unit in service that can make real power and form a grid, so it has no power flow. Add a generator, or check maxMW and gridForming.`,
    );
  }
  const elements = grid.buses.length + grid.branches.length;
  const workers = sharedBy * (Number(options.workers) || 1);
  const each = elements * SECONDS_AN_ELEMENT[settings.flow.model] * (assessor.isQuick ? 1 : FULL_FLOW_FACTOR);
  const seconds = (total * each) / workers;
  if (seconds > maxSeconds && !assessor.isSkipping) {
    const estimate = describeEstimate({ amount: total, unit: "contingencies", seconds, workers });
    throw new LimitError(
      `${caller}: this is ${estimate}, and the limit is ${formatCount(maxSeconds)} seconds. Study fewer outages, screen them with the DC model first, or raise maxSeconds.`,
    );
  }
  const chunkSize = Math.min(LARGEST_CHUNK, Math.ceil(CHUNK_WORK / elements));
  return { caller, grid, singles, plan: { ...settings, total, chunkSize }, assessor, notes };
}

export const labelOf = ({ grid, plan }: Job): string =>
  `${plan.flow.model.toUpperCase()} contingencies of ${grid.name}`;

/** What the findings depend on, which leaves out the contingencies' names and probabilities. */
export function setupOf({ grid, singles, plan }: Job): Setup {
  const { baseMVA, buses, branches, generators, dcLines } = grid;
  const outages = singles.map((outage) => union(outage, NO_OUTAGE));
  return { grid: { baseMVA, buses, branches, generators, dcLines }, singles: outages, plan };
}

export function sweepOfJob(job: Job, command: string): Sweep<Gathered> {
  const { caller, plan } = job;
  return sweepOf(contingencyStudy, { caller, label: labelOf(job), command, setup: setupOf(job), plan });
}

/** The flags of `gridbook contingency` that stand for the options which decide the findings. */
export function flagsOf({ plan, singles }: Job): string[] {
  const { flow, rating, worsenedByPercent, worsenedByPU, listExisting, total } = plan;
  const { distributedSlack } = flow;
  const flags = {
    model: flow.model,
    k: total > singles.length ? 2 : 1,
    rating,
    "worsened-by-percent": worsenedByPercent === DEFAULTS.worsenedByPercent ? undefined : worsenedByPercent,
    "worsened-by-pu": worsenedByPU === DEFAULTS.worsenedByPU ? undefined : worsenedByPU,
    "distributed-slack": typeof distributedSlack === "string" ? distributedSlack : undefined,
    "reactive-limits": flow.reactiveLimits === true,
    "one-way-reactive-limits": flow.reactiveLimits === "one-way",
    "list-existing": listExisting,
  };
  return Object.entries(flags).flatMap(([name, value]) => {
    if (value === undefined || value === false) return [];
    return value === true ? [`--${name}`] : [`--${name}`, String(value)];
  });
}
