// The slack bus of an island: the bus whose units take up the island's real power imbalance.
import type { Grid } from "./grid";
import { formingUnits, topology } from "./topology";
import type { BusType, Id } from "./types";

/**
 * The row of an island's slack bus, given the rows of its units in service, or -1 if it has none. It is the island's
 * reference bus, if that has a unit. Otherwise it is the lowest-numbered PV bus with a unit, and failing that the
 * lowest-numbered PQ bus with one. The order of the rows never matters.
 *
 * A study that ranks the candidates in its own way passes `prefer`, which compares two rows of buses and is negative
 * if the first is the better. It decides among reference buses, or among the others if there is none.
 */
export function slackBus(grid: Grid, units: ArrayLike<number>, prefer?: (a: number, b: number) => number): number {
  const { unitBus } = topology(grid);
  const { buses } = grid;
  const isType = (bus: number, type: BusType): number => Number(buses[bus].type === type);
  const compare = (a: number, b: number): number =>
    isType(b, "reference") - isType(a, "reference") ||
    prefer?.(a, b) ||
    isType(a, "pq") - isType(b, "pq") ||
    compareIds(buses[a].id, buses[b].id);
  let best = -1;
  for (let k = 0; k < units.length; k++) {
    const bus = unitBus[units[k]];
    if (best < 0 || compare(bus, best) < 0) best = bus;
  }
  return best;
}

/** As `slackBus`, among those of the units that can keep an island alive (`formingUnits`). It is -1 if the island is dead. */
export function formingSlackBus(grid: Grid, units: Int32Array | readonly number[]): number {
  const forming = formingUnits(grid);
  return slackBus(
    grid,
    units.filter((g) => forming[g]),
  );
}

/** Numbers come before names. */
function compareIds(a: Id, b: Id): number {
  if (typeof a !== typeof b) return typeof a === "number" ? -1 : 1;
  return a < b ? -1 : +(a > b);
}
