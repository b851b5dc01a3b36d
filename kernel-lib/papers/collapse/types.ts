// The options and the result of the exact and the bounded method.
import type { Interval, IntervalKind } from "../../core/result";
import type { Bounds } from "../../engine/diagram/bounds";
import type { Diagram } from "../../engine/diagram/diagram";
import type { ModeOptions } from "../../engine/diagram/solve";
import type { Id } from "../../grid/types";
import type { BoundingMethod } from "./convolution/method";
import type { CollapseCriterion, CollapseCriterionOptions } from "./criterion";

export interface CollapseOptions extends CollapseCriterionOptions, ModeOptions {
  /** Every branch's mean time to repair, for the frequency. Without it, the grid's own data is used if it has any. */
  readonly repairHours?: number;
  /** Count the fatal contingencies of up to this order. By default, as far as the diagram is exact. */
  readonly countUpTo?: number;
  /**
   * "exact" by default. "bounded" gives rigorous bounds: by "convolution" on a large grid with finely rounded weights, where more
   * than one branch is out on average, and by "diagram" otherwise. Naming one of those two chooses it.
   */
  readonly method?: "exact" | "bounded" | BoundingMethod;
}

/** The option that chooses a method. */
export type MethodOption<Name> =
  | { readonly method: Name }
  | {
      /** @deprecated Another name for `method`. */
      readonly mode: Name;
    };

export interface CollapseBranch {
  readonly id: Id;
  readonly from: Id;
  readonly to: Id;
  /** The number of fatal contingencies of order `occurrencesUpTo` or less that include it. */
  readonly occurrences: number;
  /**
   * The probability of collapse with it out, minus that with it in service. It is negative if losing it tends to help.
   */
  readonly birnbaum: number;
}

export interface CollapseFrequency {
  /** Collapses a year; the lower bound, if the result is not exact. */
  readonly perYear: number;
  /** `[low, high]` for each value, which is a point if the result is exact. */
  readonly intervals: { readonly perYear: Interval };
  readonly intervalKind: IntervalKind;
  /** The same bounds as `intervals.perYear`. */
  readonly bounds: Bounds;
  /** The mean duration of a collapse, if supply returns as soon as the state of the branches allows. */
  readonly meanHours: number;
}

export interface Collapse extends CollapseCriterion {
  readonly study: "collapse";
  /** If false, `probability` is its lower bound and `birnbaum` an estimate. The counts are exact as far as they go. */
  readonly exact: boolean;
  readonly probability: number;
  /** `[low, high]` for each value, which is a point if the result is exact. */
  readonly intervals: { readonly probability: Interval };
  readonly intervalKind: IntervalKind;
  /** The same bounds as `intervals.probability`. */
  readonly bounds: Bounds;
  /** The number of fatal contingencies of order k, from k = 0. In JSON they are decimal text. */
  readonly fatal: bigint[];
  /** Their share of all contingencies of order k. */
  readonly collapseRatio: number[];
  /** Present when every branch has a repair time. */
  readonly frequency?: CollapseFrequency;
  /** The branches in service, in the grid's order. */
  readonly branches: CollapseBranch[];
  /** 3, as in the paper, unless a bounded diagram is not exact that far. */
  readonly occurrencesUpTo: number;
  /** The OBDD of the fatal contingencies. */
  readonly diagram: Diagram;
  /** What the study assumed or left out. */
  readonly notes: string[];
}
