import type { Interval, IntervalKind } from "../core/result";
import type { OutageOptions } from "../grid/outages";
import type { Id } from "../grid/types";

export interface AdequacyOptions extends OutageOptions {
  /**
   * "generation" ignores the network. "transport", the default, lets power take any route within the ratings.
   * "dc" also obeys the DC power flow.
   */
  readonly model?: "generation" | "transport" | "dc";
  /** A factor on every load for each hour, such as `ieeeHourlyLoad()`. Without it, 8,760 hours at the grid's load. */
  readonly profile?: ArrayLike<number>;
  /** The buses curtailed first when there is a choice. The others follow, from the largest load down. */
  readonly sheddingOrder?: readonly Id[];
  /** "auto", the default, uses state enumeration where that is accurate enough, and otherwise Monte Carlo sampling. */
  readonly method?: "auto" | "enumerate" | "sample";
  /** The most states to enumerate. By default 200,000, and fewer on a large grid or with a profile. */
  readonly maxStates?: number;
  /** The most states to sample. By default 2,000,000, and fewer where they are costly. */
  readonly maxSamples?: number;
  /** Sampling stops at this coefficient of variation of the system's LOLP, 0.01 by default; at 0, only at a limit. */
  readonly variation?: number;
  /** 1 by default. */
  readonly seed?: number;
}

export interface AdequacyIndices {
  /** Loss of load probability: the probability that some load is curtailed in an hour. */
  readonly lolp: number;
  /** Expected demand not served, in MW. */
  readonly edns: number;
  /** Loss of load expectation: hours with load curtailment, out of `hours`. */
  readonly lole: number;
  /** Expected energy not served, in MWh over `hours`. */
  readonly eens: number;
  /** Where each true value lies: a point if exact, bounds if truncated, a confidence interval if sampled. */
  readonly intervals: Readonly<Record<"lolp" | "edns" | "lole" | "eens", Interval>>;
}

export interface BusAdequacy extends AdequacyIndices {
  readonly id: Id;
  readonly loadMW: number;
}

export interface Adequacy extends AdequacyIndices {
  readonly study: "adequacy";
  readonly model: "generation" | "transport" | "dc";
  /** Whether every state was counted, only the most probable, or a random sample. */
  readonly method: "exact" | "truncated" | "sampled";
  /** What the `intervals` of the system and its buses mean. It follows from `method`. */
  readonly intervalKind: IntervalKind;
  /** Every bus. One with no load is never curtailed. */
  readonly buses: BusAdequacy[];
  /** The period that `lole` and `eens` cover. */
  readonly hours: number;
  /** How many states were evaluated. Those that differ only in which identical unit or circuit is out count as one. */
  readonly states: number;
  /** The probability of the states that a truncated answer counts only for their capacity shortfall; otherwise 0. */
  readonly omittedProbability: number;
  /** The confidence level of `intervals`: 0.95 if sampled, otherwise 1. */
  readonly confidence: number;
  /**
   * If sampled, the seed, and the coefficient of variation that the LOLP reached. That is Infinity ("Infinity" in JSON)
   * if no sampled state curtailed load.
   */
  readonly seed?: number;
  readonly variation?: number;
  /** The load buses, from the first curtailed to the last. */
  readonly sheddingOrder: Id[];
  /** What a reader should know before trusting the numbers. */
  readonly notes: string[];
}
