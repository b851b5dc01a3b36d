// What a cascade assumes about a grid's data, and what it leaves out.
import { someOf } from "../../core/errors";
import { type Network, roundingNotes } from "../../engine/flow/network";
import { limitNotes } from "../../engine/flow/opf/notes";
import { layoutOf } from "../../engine/flow/opf/references";
import type { Grid } from "../../grid/grid";
import { type Scope, unmodelled } from "../../grid/scope";
import { formingUnits, topology } from "../../grid/topology";
import type { Generator, Id } from "../../grid/types";
import { type CascadeSettings, ratedNetwork } from "./model";
import { BASE_CASE_SCOPE } from "./ratings";
import { negativeLoads } from "./supply";

const DC_SCOPE: Scope = {
  name: "The DC cascade",
  aspects: ["power", "schedule", "network", "kirchhoff", "limits"],
  models: [
    ...(["load", "shuntLoad", "schedule", "capacity", "minimumOutput", "fixedDemand", "dispatchableLoad"] as const),
    ...(["dcLines", "dcLineLosses", "ratings", "reactance", "phaseShift", "angleLimits"] as const),
    // It has a note of its own.
    "gridForming",
  ],
  alsoAffectedBy: ["devices", "ties", "circuits", "tripGroups"],
};
const AC_SCOPE: Scope = {
  ...DC_SCOPE,
  name: "The AC cascade",
  aspects: [...DC_SCOPE.aspects, "ac"],
  models: [...DC_SCOPE.models, "acNetwork", "branchShunts", "voltageLimits", "reactiveLimits", "capability"],
};

const PAPER_RULE = "The cascade keeps its paper's rule that any unit keeps an island alive.";

/** The notes that name the data which the cascade does not model. */
export function scopeNotes(grid: Grid, model: CascadeSettings["model"]): string[] {
  return [...islandRuleNotes(grid), ...unmodelled(grid, model === "ac" ? AC_SCOPE : DC_SCOPE)];
}

export const isScopeNote = (note: string): boolean =>
  note.startsWith(PAPER_RULE) || [AC_SCOPE, DC_SCOPE].some(({ name }) => note.startsWith(`${name} ignores `));

/** Where the paper's rule for a live island differs from that of the other studies. */
function islandRuleNotes(grid: Grid): string[] {
  const { unitLive } = topology(grid);
  const forming = formingUnits(grid);
  const ids = grid.generators.filter((_, g) => unitLive[g] && !forming[g]).map(({ id }) => id);
  if (ids.length === 0) return [];
  return [
    `${PAPER_RULE} Other studies count an island as dead if it has only units that cannot make real power or form a grid (gridForming): generator ${someOf(ids)}.`,
  ];
}

/** What a reader of any cascade on this grid should know. */
export function cascadeNotes(caller: string, grid: Grid, settings: CascadeSettings): string[] {
  const network = ratedNetwork(caller, grid, settings);
  const { ratings, area, model } = settings;
  const notes = [...roundingNotes(network), ...limitNotes(network)];
  if (ratings === "grid" && network.rating.length > 0 && network.rating.every((rating) => rating === Infinity)) {
    notes.push("To give it some, set ratings to a multiple of the base-case flows, such as 1.5.");
  }
  if (typeof ratings === "number") {
    notes.push(`Each rating is ${ratings} times the branch's base-case flow.`, ...unmodelled(grid, BASE_CASE_SCOPE));
  }
  if (ratings === "pglib") notes.push("The ratings are PGLib-OPF's.");
  if (ratings === "stand-in") notes.push("The ratings are stand-ins, in proportion to the base-case flows.");
  if (area === "zone" && new Set(grid.buses.map((bus) => bus.area)).size === 1) {
    notes.push("All buses are in one area, so a zone is the whole island.");
  }
  return [...notes, ...equipmentNotes(grid, network, settings), ...scopeNotes(grid, model)];
}

function equipmentNotes(grid: Grid, network: Network, { commitment }: CascadeSettings): string[] {
  const units = (test: (unit: Generator) => boolean): Generator[] =>
    grid.generators.filter((unit, g) => network.unitLive[g] && test(unit));
  const about = (elements: readonly { id: Id }[], note: (ids: string) => string): string[] =>
    elements.length > 0 ? [note(someOf(elements.map(({ id }) => id)))] : [];
  const unlimited = units(({ maxMW }) => maxMW === undefined).length;
  return [
    ...(unlimited > 0 ? [`Units with no maxMW, and so no limit: ${unlimited}.`] : []),
    ...about(
      negativeLoads(grid, network.ac),
      (ids) => `A negative load counts as supply that may be turned down, and not as load: bus ${ids}.`,
    ),
    ...about(
      units(({ minMW = 0 }) => minMW > 0),
      (ids) =>
        commitment === "fixed"
          ? `Units stay on at their minimum outputs or above, so an island with too little load blacks out: generator ${ids}. With commitment: "free" they may shut down.`
          : `Units with minimum outputs may shut down: generator ${ids}.`,
    ),
    ...about(
      units(({ minMW = 0 }) => minMW < 0),
      (ids) => `What a unit consumes is not shed in steps, and does not count as load served: generator ${ids}.`,
    ),
    ...about(
      grid.dcLines.filter((_, k) => network.dcLines.live[k]),
      (ids) => `AC islands that a DC line joins shed load as one island: DC line ${ids}.`,
    ),
    ...about(
      layoutOf(network).heldBuses.map((i) => grid.buses[i]),
      (ids) => `Reference buses in one island are all held at their stored angles: bus ${ids}.`,
    ),
  ];
}
