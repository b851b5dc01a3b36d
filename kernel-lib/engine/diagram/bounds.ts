// Bounds on a probability, from a diagram that may leave some contingencies undecided:
//
//   P(YES) ≤ P(failure) ≤ P(YES) + P(UNKNOWN)
import type { Interval, IntervalKind } from "../../core/result";
import { UNKNOWN, YES } from "./nodes";

/** Two numbers between which the true value is certain to lie. They are equal when it is known exactly. */
export interface Bounds {
  readonly lower: number;
  readonly upper: number;
}

/** The bounds on the probability of failure, from the probability of reaching each terminal. */
export function boundsOf(arrival: Float64Array): Bounds {
  return { lower: Math.min(1, arrival[YES]), upper: Math.min(1, arrival[YES] + arrival[UNKNOWN]) };
}

/** The `intervals` and `intervalKind` of a result, from the bounds on each of its values. */
export function intervalsOf<Name extends string>(
  exact: boolean,
  values: Record<Name, Bounds>,
): { intervals: Record<Name, Interval>; intervalKind: IntervalKind } {
  const intervals = {} as Record<Name, Interval>;
  for (const name of Object.keys(values) as Name[]) {
    const { lower, upper } = values[name];
    intervals[name] = [lower, exact ? lower : upper];
  }
  return { intervals, intervalKind: exact ? "exact" : "bounds" };
}
