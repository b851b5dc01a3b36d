// What every method computes, before it is reported.
import type { Problem } from "./problem";

/** Each has a row for each bus, and last one for the system. */
export const INDICES = ["lolp", "edns", "events", "days"] as const;
export type Index = (typeof INDICES)[number];

/**
 * Expected values. `events` and `days` count the curtailments and the daily peaks lost in the whole period. The rest
 * describe the problem's detail row: by hour its LOLP and EDNS, and by component E[EDNS × (the component is down)].
 */
export type Tally = Record<Index | "hourlyLolp" | "hourlyEdns" | "ednsWhileDown", Float64Array>;

/** A weight, and a value of each index. */
export type Largest = Record<Index | "weight", number>;

export interface Estimate {
  readonly method: "exact" | "truncated" | "sampled";
  readonly mean: Tally;
  readonly states: number;
  readonly omitted: number;
  /** When truncated: what the enumerated states contribute to the mean. */
  readonly listed?: Tally;
  /** When sampled. */
  readonly sample?: {
    readonly squares: Tally;
    /** The coefficient of variation of the system's LOLP. */
    readonly variation: number;
    readonly kind: "plain" | "importance";
    /** The largest weight that a sample can have. */
    readonly maxWeight: number;
    /** The weight and the unweighted values that a draw which the sample missed is taken to have. Without it, the intervals allow for no such draw. */
    readonly largest?: Largest;
    /** No single outage or pair that the search for cut sets left untried is more probable than this. */
    readonly unsearched?: number;
    /** In a comparison: an index's mean over each batch of draws. */
    readonly batches?: (index: Index, row: number) => Float64Array;
    /** Whether the first grid of a comparison chose the number of draws, whatever variation that gives. */
    readonly followsFirstGrid?: boolean;
    /** Whether the draws began in a checkpoint of an earlier release. */
    readonly isFromOldCheckpoint?: boolean;
  };
  /** Whether the grid's storage was followed through time. */
  readonly modelsStorage?: boolean;
  /** Whether `ednsWhileDown` was too costly to find. */
  readonly lacksContributions?: boolean;
  /** How many of the AC model's solves failed, and how many found an island that cannot be operated. */
  readonly failed?: number;
  readonly infeasible?: number;
}

export function zeroTally({ system }: Problem, byHour = true): Tally {
  const { grid, period, components } = system;
  const [lolp, edns, events, days] = INDICES.map(() => new Float64Array(grid.buses.length + 1));
  const [hourlyLolp, hourlyEdns] = [0, 0].map(() => new Float64Array(byHour && !period.isConstant ? period.hours : 0));
  return { lolp, edns, events, days, hourlyLolp, hourlyEdns, ednsWhileDown: new Float64Array(components.length) };
}

/** A tally with `change` applied to every entry. */
export function mapTally(tally: Tally, change: (value: number, key: keyof Tally, place: number) => number): Tally {
  const keys = Object.keys(tally) as (keyof Tally)[];
  return Object.fromEntries(
    keys.map((key) => [key, tally[key].map((value, place) => change(value, key, place))]),
  ) as Tally;
}

/** The last row: the system's. */
export const ofSystem = (rows: ArrayLike<number>): number => rows[rows.length - 1];
