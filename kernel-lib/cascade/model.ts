// The options that define a cascade, shared by the single study and by sweeps.
import { FLOW_MODELS, type Network, networkOf, roundingNotes } from "../flow/network";
import { limitNotes } from "../flow/optimal-power-flow";
import { GridbookError, quote } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { checkChoice } from "../core/options";
import { rate, RATING_NAMES } from "./ratings";

const DEFAULTS = { model: "ac", area: "island", ratings: "grid", overloads: "once", shedding: "initial" } as const;
export const AREAS = ["island", "zone", "ends", "neighbours"] as const;
export const OVERLOADS = ["once", "anew"] as const;
export const SHEDDINGS = ["initial", "remaining"] as const;
/** A sweep file names these options only where they are not the default, as it must equal one that predates them. */
const IMPLIED = ["overloads", "shedding"] as const;

/** Raise it whenever the same grid and options may serve a different load: it keys checkpoints and stored results. */
export const CASCADE_MODEL_VERSION = 1;
export const CASCADE_MODEL_OPTIONS: readonly string[] = Object.keys(DEFAULTS);
/** An area's load is shed in at most this many steps, each of 1 / STEPS. */
export const STEPS = 20;

export interface CascadeModelOptions {
  /** "ac" by default. */
  readonly model?: "ac" | "dc";
  /**
   * Where load is shed: the whole "island" (the default), the "zone" (the bus areas that hold an end of an overloaded
   * branch), just those "ends", or the ends and their "neighbours" in the intact grid. With no overloaded branch, the
   * first three shed in the whole island, and under "neighbours" the island blacks out.
   */
  readonly area?: (typeof AREAS)[number];
  /** Whether the overloaded branches, and so the area, are found "once" (the default) or "anew" before every step. */
  readonly overloads?: (typeof OVERLOADS)[number];
  /** Whether a step sheds 5% of a bus's "initial" load (the default), or of its "remaining" load. */
  readonly shedding?: (typeof SHEDDINGS)[number];
  /**
   * The "grid"'s own by default. A number rates each branch at that multiple of its base-case flow. "stand-in" and
   * "pglib" are for case57 and case118. See `withRatings`.
   */
  readonly ratings?: "grid" | "stand-in" | "pglib" | number;
}

export type CascadeSettings = Required<CascadeModelOptions>;

/** The checked options as plain JSON, with what a reader of the results should know. Other options are ignored. */
export function settleCascade(
  caller: string,
  grid: Grid,
  options: CascadeModelOptions,
): { settings: CascadeSettings; notes: string[] } {
  checkGrid(caller, grid);
  const settings = {
    model: checkChoice(caller, "model", options.model ?? DEFAULTS.model, FLOW_MODELS),
    area: checkChoice(caller, "area", options.area ?? DEFAULTS.area, AREAS),
    ratings: checkRatings(caller, options.ratings ?? DEFAULTS.ratings),
    overloads: checkChoice(caller, "overloads", options.overloads ?? DEFAULTS.overloads, OVERLOADS),
    shedding: checkChoice(caller, "shedding", options.shedding ?? DEFAULTS.shedding, SHEDDINGS),
  };
  const network = ratedNetwork(caller, grid, settings);
  const { ratings, area } = settings;
  const notes = [...roundingNotes(network), ...limitNotes(network)];
  if (ratings === "grid" && network.rating.length > 0 && network.rating.every((rating) => rating === Infinity)) {
    notes.push("To give it some, set ratings to a multiple of the base-case flows, such as 1.5.");
  }
  if (typeof ratings === "number") notes.push(`Each rating is ${ratings} times the branch's base-case flow.`);
  if (ratings === "pglib") notes.push("The ratings are PGLib-OPF's.");
  if (ratings === "stand-in") notes.push("The ratings are stand-ins, in proportion to the base-case flows.");
  if (area === "zone" && new Set(grid.buses.map((bus) => bus.area)).size === 1) {
    notes.push("All buses are in one area, so a zone is the whole island.");
  }
  const unlimited = grid.generators.filter((unit, g) => network.unitLive[g] && unit.maxMW === undefined).length;
  if (unlimited > 0) notes.push(`Units with no maxMW, and so no limit: ${unlimited}.`);
  return { settings, notes };
}

/** The settings as a sweep file records them. */
export function recordedSettings(settings: CascadeSettings): CascadeModelOptions {
  const isImplied = (name: string): boolean => IMPLIED.some((key) => key === name && settings[key] === DEFAULTS[key]);
  return Object.fromEntries(Object.entries(settings).filter(([name]) => !isImplied(name)));
}

/** A command line gives its number as text. */
function checkRatings(caller: string, ratings: CascadeSettings["ratings"]): CascadeSettings["ratings"] {
  if (ratings === "grid" || RATING_NAMES.some((name) => name === ratings)) return ratings;
  const multiple = typeof ratings === "string" ? Number(ratings) : ratings;
  if (Number.isFinite(multiple) && multiple > 0) return multiple;
  throw new GridbookError(
    `${caller}: ratings must be "grid", "stand-in", "pglib" or a multiple of the base-case flows such as 1.5, not ${quote(ratings)}.`,
  );
}

const rated = new WeakMap<Grid, Map<CascadeSettings["ratings"], Grid>>();

/** The grid's network under the rating rule, compiled once. */
export function ratedNetwork(caller: string, grid: Grid, { model, ratings }: CascadeSettings): Network {
  const own = networkOf(caller, grid, model);
  if (ratings === "grid") return own;
  const variants = rated.get(grid) ?? new Map<CascadeSettings["ratings"], Grid>();
  const variant =
    variants.get(ratings) ?? rate(caller, grid, typeof ratings === "number" ? { multiple: ratings } : ratings);
  rated.set(grid, variants.set(ratings, variant));
  return networkOf(caller, variant, model);
}
