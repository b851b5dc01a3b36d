// Adequacy indices of a composite system: R. Billinton and R. N. Allan, Reliability Evaluation of Power Systems, and
// R. Billinton and W. Li, Reliability Assessment of Electric Power Systems Using Monte Carlo Methods.
import { GridbookError, someOf } from "../core/errors";
import { checkGrid, type Grid, indicesOf } from "../grid/grid";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { withJson } from "../core/result";
import { HOURS_PER_YEAR, uniformOdds } from "../grid/outages";
import { islands, liveLines } from "../grid/topology";
import type { Id } from "../grid/types";
import { readUnits, tryCapacityTable } from "./capacity";
import { DcModel } from "./dc";
import {
  CONFIDENCE,
  enumerate,
  type Estimate,
  type LowerBoundModel,
  interval,
  sample,
  type SamplingRule,
  systemLolp,
  withLowerBound,
} from "./estimates";
import { generationIndices } from "./generation";
import { StateEvaluator } from "./loss";
import { OutageGroups } from "./outage-groups";
import { type LoadLevels, loadLevels } from "./profile";
import { type NetworkModel, CurtailmentSolver } from "./curtailment";
import { countStates, StateEnumerator, type StateSpace } from "./states";
import { sum } from "../numeric/statistics";
import { TransportModel } from "./transport";
import type { Adequacy, AdequacyIndices, AdequacyOptions } from "./types";

const DEFAULTS = {
  model: "transport",
  method: "auto",
  seed: 1,
  variation: 0.01,
  maxStates: 200_000,
  maxSamples: 2_000_000,
} as const;
/** The counted effort, some seconds, that enumeration or sampling may spend when the caller sets no limit. */
const MAX_WORK = 6e9;
/** "auto" tries a truncated enumeration only if the states that it omits are less probable than this. */
const MAX_OMITTED_PROBABILITY = 1e-3;
const INTERVAL_KINDS = { exact: "exact", truncated: "bounds", sampled: "confidence" } as const;

interface Settings extends SamplingRule {
  readonly model: Adequacy["model"];
  readonly method: NonNullable<AdequacyOptions["method"]>;
  readonly maxStates: number;
  readonly maxEnumerationWork: number;
  readonly levels: LoadLevels;
  readonly order: number[];
}

/**
 * Composite adequacy indices (LOLP, EDNS, LOLE and EENS) for the system and each bus, when units, branches and buses
 * fail independently. Each state has the minimum load curtailment, taken from the buses in a stated order. Small grids
 * are enumerated in full; larger ones are enumerated in part or sampled from a seed. The result's `method` says which.
 *
 * @example adequacy(loadGrid("rbts"), { model: "dc" }).lolp // 0.0097613
 */
export function adequacy(grid: Grid, options: AdequacyOptions = {}): Adequacy {
  const settings = readSettings(grid, options);
  const { model, levels, order } = settings;
  const uniform = uniformOdds("adequacy", options);
  const loadMW = grid.buses.map((bus) => bus.loadMW);
  const units = readUnits("adequacy", grid, levels.factor[0] * sum(loadMW.map((mw) => Math.max(mw, 0))));

  const table = model === "generation" && settings.method !== "sample" ? tryCapacityTable(units) : undefined;
  let estimate: Estimate;
  if (table) {
    estimate = {
      method: "exact",
      mean: generationIndices(table, loadMW, order, levels),
      states: table.mw.length,
      omitted: 0,
    };
  } else {
    const evaluatorOf = (groups: OutageGroups, network?: NetworkModel): StateEvaluator =>
      new StateEvaluator(new CurtailmentSolver(grid, groups, order, network), levels, order.length);
    const groups = new OutageGroups(grid, units, model === "generation" ? undefined : { uniform });
    const network =
      model === "dc" ? new DcModel(grid, order) : model === "transport" ? new TransportModel(grid) : undefined;
    // The generation model gives a lower bound for a network model, if the units' capacity table fits.
    const lowerBoundOf = (): LowerBoundModel | undefined => {
      const capacities = network && tryCapacityTable(units);
      if (!capacities) return undefined;
      const mean = generationIndices(capacities, loadMW, order, levels);
      return { mean, evaluator: evaluatorOf(new OutageGroups(grid, units, undefined)) };
    };
    estimate = sumOverStates(evaluatorOf(groups, network), groups.space, settings, lowerBoundOf);
  }
  return report(grid, estimate, settings, options.profile?.length ?? HOURS_PER_YEAR);
}

function readSettings(grid: Grid, options: AdequacyOptions): Settings {
  checkGrid("adequacy", grid);
  checkOptions("adequacy", options, [
    ...Object.keys(DEFAULTS),
    "profile",
    "sheddingOrder",
    "availability",
    "outageProbability",
  ]);
  const levels = loadLevels(options.profile ?? [1]);
  // A state costs more to evaluate on a large grid, and over many load levels.
  const effort = Math.max(1, (grid.buses.length + grid.branches.length) / 200) * (levels.factor.length > 1 ? 10 : 1);
  const count = (name: string, value: number): number =>
    checkNumber("adequacy", name, value, { min: 1, integer: true });
  return {
    model: checkChoice("adequacy", "model", options.model ?? DEFAULTS.model, ["generation", "transport", "dc"]),
    method: checkChoice("adequacy", "method", options.method ?? DEFAULTS.method, ["auto", "enumerate", "sample"]),
    seed: checkNumber("adequacy", "seed", options.seed ?? DEFAULTS.seed, { integer: true }),
    variation: checkNumber("adequacy", "variation", options.variation ?? DEFAULTS.variation, { min: 0, max: 1 }),
    maxStates: count("maxStates", options.maxStates ?? Math.ceil(DEFAULTS.maxStates / effort)),
    maxSamples: count("maxSamples", options.maxSamples ?? DEFAULTS.maxSamples),
    maxEnumerationWork: options.maxStates === undefined ? MAX_WORK : Infinity,
    maxWork: options.maxSamples === undefined ? MAX_WORK : Infinity,
    levels,
    order: sheddingOrder(grid, options.sheddingOrder ?? []),
  };
}

/** Every bus's position: those named first, then the rest from the largest load down, and by id among equals. */
function sheddingOrder(grid: Grid, named: readonly Id[]): number[] {
  const first = indicesOf("adequacy", grid, "bus", named);
  const twice = first.find((row, i) => first.indexOf(row) < i);
  if (twice !== undefined) {
    throw new GridbookError(`adequacy: sheddingOrder names bus ${grid.buses[twice].id} twice. List each bus once.`);
  }
  const { buses } = grid;
  const { compare } = new Intl.Collator("en", { numeric: true });
  const all = [...buses.keys()].sort(
    (a, b) => buses[b].loadMW - buses[a].loadMW || compare(String(buses[a].id), String(buses[b].id)),
  );
  return [...new Set([...first, ...all])];
}

/** Enumerates every state if they fit, or the most probable if that is as accurate as sampling. Otherwise samples. */
function sumOverStates(
  evaluator: StateEvaluator,
  space: StateSpace,
  settings: Settings,
  lowerBoundOf: () => LowerBoundModel | undefined,
): Estimate {
  if (settings.method === "sample") return sample(evaluator, space, settings);
  const enumerator = new StateEnumerator(space);
  const states = countStates(space);
  if (states <= settings.maxStates)
    return enumerate(evaluator, enumerator, [{ threshold: 0, states, omitted: 0 }], Infinity);

  const enumerations = enumerator.plan(settings.maxStates);
  if (settings.method === "enumerate" || enumerations[enumerations.length - 1].omitted <= MAX_OMITTED_PROBABILITY) {
    const listed = enumerate(evaluator, enumerator, enumerations, settings.maxEnumerationWork);
    const closeEnough = Math.max(settings.variation * systemLolp(listed.mean), 1 / settings.maxSamples);
    if (settings.method === "enumerate" || listed.omitted <= closeEnough)
      return withLowerBound(listed, enumerator, lowerBoundOf);
  }
  return sample(evaluator, space, settings);
}

function report(grid: Grid, estimate: Estimate, settings: Settings, hours: number): Adequacy {
  const { energy, hours: counts, factor } = settings.levels;
  const meanFactor = energy[factor.length] / counts[factor.length];
  const demandMW = grid.buses.map(({ loadMW }) => Math.max(loadMW, 0));
  const indices = (row: number, peakMW: number): AdequacyIndices => {
    const [lolp, edns] = [estimate.mean.lolp[row], estimate.mean.edns[row]];
    const chance = interval(estimate, "lolp", row, peakMW > 0 ? 1 : 0);
    const mw = interval(estimate, "edns", row, peakMW * meanFactor);
    const yearly = ([low, high]: [number, number]): [number, number] => [low * hours, high * hours];
    const intervals = { lolp: chance, edns: mw, lole: yearly(chance), eens: yearly(mw) };
    return { lolp, edns, lole: lolp * hours, eens: edns * hours, intervals };
  };
  const sampled = estimate.method === "sampled";
  const result: Adequacy = {
    study: "adequacy",
    model: settings.model,
    method: estimate.method,
    intervalKind: INTERVAL_KINDS[estimate.method],
    ...indices(demandMW.length, sum(demandMW)),
    buses: grid.buses.map(({ id, loadMW }, row) => ({ id, loadMW, ...indices(row, demandMW[row]) })),
    hours,
    states: estimate.states,
    omittedProbability: estimate.omitted,
    confidence: sampled ? CONFIDENCE : 1,
    ...(sampled && { seed: settings.seed, variation: estimate.variation }),
    sheddingOrder: settings.order.filter((row) => demandMW[row] > 0).map((row) => grid.buses[row].id),
    notes: notesOn(grid, estimate, settings),
  };
  if (result.variation !== Infinity) return result;
  // JSON has no Infinity, and would write null.
  return withJson(result, function () {
    return { ...this, variation: "Infinity" };
  });
}

function notesOn(grid: Grid, { variation, states }: Estimate, settings: Settings): string[] {
  const notes: string[] = [];
  const lines = liveLines(grid).map((line) => grid.branches[line]);
  const unrated = lines.filter(({ ratingMVA }) => !ratingMVA).map(({ id }) => id);
  const negative = grid.buses.filter(({ loadMW }) => loadMW < 0).map(({ id }) => id);
  if (!grid.buses.some(({ loadMW }) => loadMW > 0)) notes.push("The grid has no load, so none is ever curtailed.");
  if (settings.model !== "generation" && unrated.length > 0) {
    const which =
      unrated.length === lines.length ? "No branch has a rating" : `Some branches have no rating (${someOf(unrated)})`;
    notes.push(`${which}. An unrated branch withinRatings any flow.`);
  }
  if (settings.model === "generation" && lines.length > 0 && islands(grid).length > 1) {
    notes.push("The grid has several islands, but the generation model lets any unit serve any load.");
  }
  if (settings.model === "dc" && lines.some(({ shift }) => shift)) {
    notes.push("Phase shifters keep their angles, except in a state where that alone would overload a line.");
  }
  if (negative.length > 0) notes.push(`Negative loads count as supply that never fails (buses ${someOf(negative)}).`);
  if (variation !== undefined && settings.variation > 0 && variation > settings.variation) {
    const reached = Number.isFinite(variation)
      ? `a coefficient of variation of ${variation.toPrecision(2)}, short of the ${settings.variation} asked for`
      : "no loss of load seen, so only the intervals' upper ends say anything";
    notes.push(`Sampling stopped at its limit, after ${states} states, with ${reached}. Set maxSamples to go further.`);
  }
  return notes;
}
