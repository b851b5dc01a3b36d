// Capacity outage probability tables (COPT): R. Billinton and R. N. Allan, Reliability Evaluation of Power Systems,
// chapter 2. Ours are indexed by available capacity X. Adding a unit of capacity C and forced outage rate q gives
//
//   p'(X) = q p(X) + (1 − q) p(X − C)
import { describe } from "../grid/elements";
import { GridbookError, LimitError } from "../core/errors";
import { checkGrid, type Grid, indexOf } from "../grid/grid";
import { checkOptions } from "../core/options";
import { type Odds, requireField, requireOdds } from "../grid/outages";
import { topology } from "../grid/topology";
import type { Id } from "../grid/types";

/** The most rows that a capacity table may have. */
export const MAX_TABLE_ROWS = 500_000;
/** Powers that differ by less than this, one watt, count as equal. */
export const NEGLIGIBLE_MW = 1e-6;

/** A generating unit: its bus's position, its capacity, and its forced outage rate (`down`). */
export interface Unit extends Odds {
  readonly bus: number;
  readonly mw: number;
}

/** The distinct capacities that some units can have available, in ascending order, and the probability of each. */
export interface CapacityTable {
  readonly mw: Float64Array;
  readonly probability: Float64Array;
}

/** The grid's units in service that can make real power. An unlimited one is refused, or counts as `unlimitedMW`. */
export function readUnits(caller: string, grid: Grid, unlimitedMW?: number): Unit[] {
  const { unitLive, unitBus } = topology(grid);
  return grid.generators.flatMap((unit, g) => {
    const maxMW = unitLive[g] ? requireField(caller, "generator", unit, "maxMW") : 0;
    if (maxMW <= 0) return [];
    const mw = Number.isFinite(maxMW) ? maxMW : unlimitedMW;
    if (mw === undefined) {
      throw new GridbookError(`${caller}: ${describe("generator", unit)} has no limit. Give it a finite maxMW.`);
    }
    return [{ bus: unitBus[g], mw, ...requireOdds(caller, "generator", unit) }];
  });
}

/** The units at each bus that has some, by the bus's position, rising. */
export function unitsByBus(units: readonly Unit[]): Map<number, Unit[]> {
  const stations = new Map<number, Unit[]>();
  for (const unit of units.toSorted((a, b) => a.bus - b.bus)) {
    if (!stations.has(unit.bus)) stations.set(unit.bus, []);
    stations.get(unit.bus)?.push(unit);
  }
  return stations;
}

export const NO_UNITS: CapacityTable = { mw: Float64Array.of(0), probability: Float64Array.of(1) };

/** The table with one more unit: a merge of the table as it is (unit out) and shifted by the unit's capacity (in). */
export function addUnit(table: CapacityTable, unit: Unit): CapacityTable {
  const rows = table.mw.length;
  const mw = new Float64Array(2 * rows);
  const probability = new Float64Array(2 * rows);
  let size = 0;
  for (let out = 0, up = 0; out < rows || up < rows;) {
    const isOut = up === rows || (out < rows && table.mw[out] <= table.mw[up] + unit.mw);
    const level = isOut ? table.mw[out] : table.mw[up] + unit.mw;
    const share = isOut ? table.probability[out++] * unit.down : table.probability[up++] * unit.up;
    if (share === 0) continue;
    if (size === 0 || level - mw[size - 1] > NEGLIGIBLE_MW / 100) mw[size++] = level;
    probability[size - 1] += share;
  }
  return { mw: mw.subarray(0, size), probability: probability.subarray(0, size) };
}

/** The units' table, or undefined if it has more than MAX_TABLE_ROWS. */
export function tryCapacityTable(units: readonly Unit[]): CapacityTable | undefined {
  let table = NO_UNITS;
  for (const unit of units) {
    table = addUnit(table, unit);
    if (table.mw.length > MAX_TABLE_ROWS) return undefined;
  }
  return table;
}

/** The units' table. Throws an error that names their `owner` if it is too long. */
export function requireCapacityTable(caller: string, owner: string, units: readonly Unit[]): CapacityTable {
  const table = tryCapacityTable(units);
  if (table) return table;
  throw new LimitError(
    `${caller}: the capacity table of ${owner} has more than ${MAX_TABLE_ROWS} rows. Round the units' maxMW to whole MW.`,
  );
}

export interface CapacityTableOptions {
  /** Only the units at this bus. Without it, all of the grid's. */
  readonly bus?: Id;
}

export interface CapacityLevel {
  readonly availableMW: number;
  /** Probability of exactly this capacity. */
  readonly probability: number;
  /** Probability of this capacity or more. */
  readonly atLeast: number;
}

/**
 * The capacity outage probability table of a grid or a station, by available capacity, largest first. Units are added
 * one at a time and equal capacities are merged, so the cost is units × rows, not 2^units.
 *
 * @example capacityTable(loadGrid("rbts"), { bus: 1 })[0] // { availableMW: 110, probability: 0.899 }
 */
export function capacityTable(grid: Grid, options: CapacityTableOptions = {}): CapacityLevel[] {
  checkGrid("capacityTable", grid);
  checkOptions("capacityTable", options, ["bus"]);
  const only = options.bus === undefined ? undefined : grid.buses[indexOf("capacityTable", grid, "bus", options.bus)];
  const selected = only ? grid.with({ generators: grid.generators.filter(({ bus }) => bus === only.id) }) : grid;
  const owner = only ? describe("bus", only) : grid.name;
  const { mw, probability } = requireCapacityTable("capacityTable", owner, readUnits("capacityTable", selected));
  let atLeast = 0;
  return [...mw.keys()].reverse().map((row) => {
    atLeast = Math.min(1, atLeast + probability[row]);
    return { availableMW: Number(mw[row].toFixed(6)), probability: probability[row], atLeast };
  });
}
