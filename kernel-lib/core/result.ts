// What the results of all studies have in common.

/** Where a true value lies. */
export type Interval = readonly [low: number, high: number];

/** What a result's `intervals` mean: points, rigorous bounds, or 95% confidence intervals from a sample. */
export type IntervalKind = "exact" | "bounds" | "confidence";

/** Gives a value its own form in JSON.stringify, without adding a field that comparisons or tables would see. */
export function withJson<T extends object>(value: T, toJSON: (this: T) => unknown): T {
  return Object.defineProperty(value, "toJSON", { value: toJSON, configurable: true });
}
