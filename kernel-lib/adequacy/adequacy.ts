// Adequacy indices of a composite system: R. Billinton and R. N. Allan, Reliability Evaluation of Power Systems, and
// R. Billinton and W. Li, Reliability Assessment of Electric Power Systems Using Monte Carlo Methods.
import { GridbookError, someOf } from "../core/errors";
import { checkGrid, type Grid, indicesOf } from "../grid/grid";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { HOURS_PER_YEAR, uniformOdds } from "../grid/outages";
import { islands } from "../grid/topology";
import type { Id } from "../grid/types";
import { readUnits, tryLevels } from "./capacity";
import { DcModel } from "./dc";
import {
  CONFIDENCE,
  enumerate,
  type Estimate,
  type Floor,
  interval,
  sample,
  type SamplingRule,
  systemLolp,
  withFloor,
} from "./estimates";
import { generationLosses } from "./generation";
import { StateLoss } from "./loss";
import { GridParts } from "./parts";
import { type LoadLevels, loadLevels } from "./profile";
import { type NetworkModel, Shedder } from "./shedding";
import { countStates, StateLister, type StateSpace } from "./states";
import { sum } from "../numeric/statistics";
import { TransportModel } from "./transport";
import { liveLines } from "../grid/topology";
import type { Adequacy, AdequacyIndices, AdequacyOptions } from "./types";

const DEFAULTS = {
  model: "transport",
  method: "auto",
  seed: 1,
  variation: 0.01,
  maxStates: 200_000,
  maxSamples: 2_000_000,
} as const;
/** The counted effort that listing or sampling may spend when the caller sets no limit: some seconds. */
const MAX_WORK = 6e9;
/** "auto" tries a truncated listing only if it can leave out less than this. */
const WORTH_LISTING = 1e-3;

interface Settings extends SamplingRule {
  readonly model: Adequacy["model"];
  readonly method: NonNullable<AdequacyOptions["method"]>;
  readonly maxStates: number;
  readonly maxListingWork: number;
  readonly levels: LoadLevels;
  readonly order: number[];
}

/**
 * How often and how much load a grid must shed when its units, branches and buses fail independently: LOLP, EDNS, LOLE
 * and EENS, for the system and each bus. Each state sheds the least that it can, from the buses in a stated order.
 * Small grids are summed over every state, larger ones over the likeliest or a seeded sample; `method` says which.
 *
 * @example adequacy(loadGrid("rbts"), { model: "dc" }).lolp // 0.0097613
 */
export function adequacy(grid: Grid, options: AdequacyOptions = {}): Adequacy {
  const settings = readSettings(grid, options);
  const { model, levels, order } = settings;
  const uniform = uniformOdds("adequacy", options);
  const loadMW = grid.buses.map((bus) => bus.loadMW);
  const units = readUnits("adequacy", grid, levels.factor[0] * sum(loadMW.map((mw) => Math.max(mw, 0))));

  const table = model === "generation" && settings.method !== "sample" ? tryLevels(units) : undefined;
  let estimate: Estimate;
  if (table) {
    estimate = {
      method: "exact",
      mean: generationLosses(table, loadMW, order, levels),
      states: table.mw.length,
      omitted: 0,
    };
  } else {
    const lossOf = (parts: GridParts, network?: NetworkModel): StateLoss =>
      new StateLoss(new Shedder(grid, parts, order, network), levels, order.length);
    const parts = new GridParts(grid, units, model === "generation" ? undefined : { uniform });
    const network =
      model === "dc" ? new DcModel(grid, order) : model === "transport" ? new TransportModel(grid) : undefined;
    // The generation model is a floor under a network's, if the units' capacity table fits.
    const floorOf = (): Floor | undefined => {
      const capacities = network && tryLevels(units);
      if (!capacities) return undefined;
      const mean = generationLosses(capacities, loadMW, order, levels);
      return { mean, loss: lossOf(new GridParts(grid, units, undefined)) };
    };
    estimate = sumOverStates(lossOf(parts, network), parts.space, settings, floorOf);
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
  // A state costs more to assess on a large grid, and over many load levels.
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
    maxListingWork: options.maxStates === undefined ? MAX_WORK : Infinity,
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

/** Lists every state if they fit; else the likeliest, if that is as close as sampling would get; else samples. */
function sumOverStates(
  loss: StateLoss,
  space: StateSpace,
  settings: Settings,
  floorOf: () => Floor | undefined,
): Estimate {
  if (settings.method === "sample") return sample(loss, space, settings);
  const lister = new StateLister(space);
  const states = countStates(space);
  if (states <= settings.maxStates) return enumerate(loss, lister, [{ threshold: 0, states, omitted: 0 }], Infinity);

  const listings = lister.plan(settings.maxStates);
  if (settings.method === "enumerate" || listings[listings.length - 1].omitted <= WORTH_LISTING) {
    const listed = enumerate(loss, lister, listings, settings.maxListingWork);
    const closeEnough = Math.max(settings.variation * systemLolp(listed.mean), 1 / settings.maxSamples);
    if (settings.method === "enumerate" || listed.omitted <= closeEnough) return withFloor(listed, lister, floorOf);
  }
  return sample(loss, space, settings);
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
  return {
    study: "adequacy",
    model: settings.model,
    method: estimate.method,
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
}

function notesOn(grid: Grid, { variation, states }: Estimate, settings: Settings): string[] {
  const notes: string[] = [];
  const lines = liveLines(grid).map((line) => grid.branches[line]);
  const unrated = lines.filter(({ ratingMVA }) => !ratingMVA).map(({ id }) => id);
  const negative = grid.buses.filter(({ loadMW }) => loadMW < 0).map(({ id }) => id);
  if (!grid.buses.some(({ loadMW }) => loadMW > 0)) notes.push("The grid has no load, so none is ever shed.");
  if (settings.model !== "generation" && unrated.length > 0) {
    const which =
      unrated.length === lines.length ? "No branch has a rating" : `Some branches have no rating (${someOf(unrated)})`;
    notes.push(`${which}. An unrated branch carries any flow.`);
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
