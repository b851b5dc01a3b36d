// Reads what the reliability studies share from their options: each element's probabilities, and the sources.
import { GridbookError } from "../../core/errors";
import { checkNumber, PROBABILITY } from "../../core/options";
import { type Grid, indicesOf } from "../../grid/grid";
import { type Odds, oddsOf, type OutageOptions, requireOdds, uniformOdds } from "../../grid/outages";
import { sourceBuses, topology } from "../../grid/topology";
import type { Id } from "../../grid/types";

export const SUPPLY_OPTIONS = [
  "sources",
  "availability",
  "outageProbability",
  "busAvailability",
  "busOutageProbability",
];
export const SUPPLY_ALIASES = { from: "sources", sinks: "to" };

export interface SupplyOptions extends OutageOptions {
  /** The source bus, or several of which any one is enough. By default, every bus with a unit that makes real power and forms a grid. */
  readonly sources?: Id | readonly Id[];
  /** @deprecated Another name for `sources`. */
  readonly from?: Id | readonly Id[];
  /** @deprecated Another name for `to`. */
  readonly sinks?: Id | readonly Id[];
  /** Every bus's probability of being in service, the ends included. Without it, only buses with reliability data fail. */
  readonly busAvailability?: number;
  /** Every bus's probability of being out: the same as `busAvailability`, for values too small to subtract from 1. */
  readonly busOutageProbability?: number;
}

/** Each element's probabilities, by row. A branch that is out of service has none, and nor has a bus that cannot fail. */
export type ElementOdds = Readonly<Record<"bus" | "branch", readonly (Odds | undefined)[]>>;

/** The probabilities that the options and the grid's data give. A failure rate with no repair time is an error. */
export function elementOdds(caller: string, grid: Grid, options: SupplyOptions): ElementOdds {
  const { busAvailability, busOutageProbability } = options;
  const everyBranch = uniformOdds(caller, options);
  if (busAvailability !== undefined && busOutageProbability !== undefined) {
    throw new GridbookError(`${caller}: give busAvailability or busOutageProbability, not both.`);
  }
  for (const [name, value] of Object.entries({ busAvailability, busOutageProbability })) {
    if (value !== undefined) checkNumber(caller, name, value, PROBABILITY);
  }
  const everyBus = oddsOf({ availability: busAvailability, outageProbability: busOutageProbability });
  const { branchLive } = topology(grid);
  return {
    bus: grid.buses.map(
      (bus) => everyBus ?? (bus.failuresPerYear === undefined ? oddsOf(bus) : requireOdds(caller, "bus", bus)),
    ),
    branch: grid.branches.map((branch, row) =>
      branchLive[row] ? (everyBranch ?? requireOdds(caller, "branch", branch)) : undefined,
    ),
  };
}

/** The distinct rows of the bus, or buses, that an option names. */
export function busRows(caller: string, grid: Grid, name: string, ids: Id | readonly Id[]): number[] {
  const rows = indicesOf(caller, grid, "bus", Array.isArray(ids) ? ids : [ids]);
  if (rows.length === 0) throw new GridbookError(`${caller}: ${name} is an empty list. Name at least one bus.`);
  return [...new Set(rows)];
}

/** The rows of the sources. */
export function sourceRows(caller: string, grid: Grid, { sources }: SupplyOptions): number[] {
  const ids = sources ?? sourceBuses(grid);
  if (ids !== sources && (ids as Id[]).length === 0) {
    throw new GridbookError(`${caller}: ${grid.name} has no unit in service to start from. Name a bus in sources.`);
  }
  return busRows(caller, grid, "sources", ids);
}

/** Whether some branch in service is one-way. */
export function hasOneWayBranch(grid: Grid): boolean {
  const { branchLive } = topology(grid);
  return grid.branches.some(({ directed }, row) => directed && branchLive[row]);
}
