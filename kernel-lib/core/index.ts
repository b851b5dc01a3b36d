export { GridbookError, LimitError } from "./errors";
export type { Interval, IntervalKind } from "./result";
