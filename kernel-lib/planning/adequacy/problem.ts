// A call's checked options, bound to its compiled system. Every method takes one of these.
import { GridbookError } from "../../core/errors";
import { checkChoice, checkNumber, checkOptions } from "../../core/options";
import { checkGrid, type Grid, indexOf, indicesOf } from "../../grid/grid";
import { uniformOdds } from "../../grid/outages";
import type { Id } from "../../grid/types";
import { sum } from "../../engine/numeric/statistics";
import { SWEEP_OPTIONS } from "../../engine/sweep/run";
import type { DispatchRule } from "./dispatch/types";
import { checkProfile } from "./profile";
import { type Conditions, conditionsOf, dailyPeaks, netLoadMW } from "./system/conditions";
import { outageProbability } from "./system/components";
import { compileSystem, type System } from "./system/system";
import type { AdequacyOptions } from "./types";

const DEFAULTS = {
  model: "transport",
  method: "auto",
  shedding: "priority",
  loadUncertainty: 0,
  seed: 1,
  variation: 0.01,
} as const;
const OTHER_OPTIONS = [
  "maxStates",
  "maxSamples",
  "years",
  "profile",
  "sheddingOrder",
  "detailBus",
  "availability",
  "outageProbability",
];
const MODELS = ["generation", "transport", "dc", "ac"] as const;
const METHODS = ["auto", "enumerate", "sample", "importance", "sequential"] as const;
/** A year costs far more than a state, so the sequential method asks for less by default. */
const SEQUENTIAL_VARIATION = 0.02;
/** Three standard deviations below the forecast, the load must still be positive. */
const MAX_LOAD_UNCERTAINTY = 0.3;

/** The options as plain data, with their defaults. */
export type Settings = Required<Pick<AdequacyOptions, keyof typeof DEFAULTS>> &
  Omit<AdequacyOptions, "profile"> & { readonly profile?: readonly number[] };

export class Problem {
  readonly settings: Settings;
  readonly system: System;
  readonly rule: DispatchRule;
  /** Indices have a row for each bus and then one for the system. This is the row that the details describe. */
  readonly detailRow: number;
  /** By hour: demand less supply if nothing fails, and 1 at each day's peak of that. */
  readonly netLoadMW: Float64Array;
  readonly isDailyPeak: Uint8Array;
  /** Whether every component has the rates that frequencies need. */
  readonly hasRates: boolean;
  #conditions: Conditions | undefined;

  constructor(
    readonly caller: string,
    readonly grid: Grid,
    options: AdequacyOptions,
  ) {
    checkGrid(caller, grid);
    const settings = (this.settings = readSettings(caller, options));
    const { model, shedding, profile, loadUncertainty, detailBus } = settings;
    const uniform = uniformOdds(caller, options);
    const named = settings.sheddingOrder ?? [];
    const order = sheddingOrder(caller, grid, named);
    this.rule = { model, shedding, order, isChosen: shedding === "proportional" || named.length > 0 };
    this.detailRow = detailBus === undefined ? grid.buses.length : indexOf(caller, grid, "bus", detailBus);
    this.system = compileSystem(caller, grid, {
      hasNetwork: model !== "generation",
      profile,
      uniform,
      loadUncertainty,
    });
    this.netLoadMW = netLoadMW(this.system);
    this.isDailyPeak = dailyPeaks(this.netLoadMW, this.system.period.calendar);
    this.hasRates = this.system.components.every(({ repairRate }) => repairRate !== undefined);
  }

  /** The most curtailments that a state can begin: one at each of its transitions, and one in every other hour. */
  get mostEvents(): number {
    const { components, period } = this.system;
    const rates = components.map(
      (each) => (each.repairRate ?? 0) * Math.max(1, outageProbability(each) / each.probability[0]),
    );
    return period.hours * (sum(rates) + (period.isConstant ? 0 : 0.5));
  }

  get conditions(): Conditions {
    return (this.#conditions ??= conditionsOf(this.system, this.isDailyPeak, this.rule.model !== "ac"));
  }
}

function readSettings(caller: string, options: AdequacyOptions): Settings {
  checkOptions(caller, options, [...Object.keys(DEFAULTS), ...OTHER_OPTIONS, ...SWEEP_OPTIONS]);
  const { profile, sheddingOrder, detailBus, availability, outageProbability } = options;
  const given = <K extends keyof typeof DEFAULTS>(name: K): NonNullable<AdequacyOptions[K]> =>
    options[name] ?? (DEFAULTS[name] as NonNullable<AdequacyOptions[K]>);
  const count = (name: "maxStates" | "maxSamples" | "years"): number | undefined =>
    options[name] === undefined ? undefined : checkNumber(caller, name, options[name], { min: 1, integer: true });
  const shedding = checkChoice(caller, "shedding", given("shedding"), ["priority", "proportional"]);
  if (shedding === "proportional" && sheddingOrder?.length) {
    throw new GridbookError(`${caller}: proportional shedding has no order. Leave out sheddingOrder or shedding.`);
  }
  const isSequential = options.method === "sequential";
  if (options.years !== undefined && !isSequential) {
    throw new GridbookError(`${caller}: years is an option of the sequential method. Add method: "sequential".`);
  }
  const variation = isSequential
    ? (options.variation ?? (options.years ? 0 : SEQUENTIAL_VARIATION))
    : given("variation");
  return {
    model: checkChoice(caller, "model", given("model"), MODELS),
    method: checkChoice(caller, "method", given("method"), METHODS),
    shedding,
    loadUncertainty: checkNumber(caller, "loadUncertainty", given("loadUncertainty"), {
      min: 0,
      max: MAX_LOAD_UNCERTAINTY,
    }),
    seed: checkNumber(caller, "seed", given("seed"), { integer: true }),
    variation: checkNumber(caller, "variation", variation, { min: 0, max: 1 }),
    maxStates: count("maxStates"),
    maxSamples: count("maxSamples"),
    ...(isSequential && { years: count("years") }),
    profile: profile === undefined || profile === null ? undefined : checkProfile(caller, profile),
    sheddingOrder,
    detailBus,
    availability,
    outageProbability,
  };
}

/** Every bus's position: those named first, then the rest from the largest load down, and by id among equals. */
function sheddingOrder(caller: string, grid: Grid, named: readonly Id[]): number[] {
  const first = indicesOf(caller, grid, "bus", named);
  const twice = first.find((row, i) => first.indexOf(row) < i);
  if (twice !== undefined) {
    throw new GridbookError(`${caller}: sheddingOrder names bus ${grid.buses[twice].id} twice. List each bus once.`);
  }
  const { buses } = grid;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const all = [...buses.keys()].sort(
    (a, b) => buses[b].loadMW - buses[a].loadMW || compare(String(buses[a].id), String(buses[b].id)),
  );
  return [...new Set([...first, ...all])];
}
