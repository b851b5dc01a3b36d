import { GridbookError, LimitError } from "../../core/errors";

/** A study that a grid's data or size did not allow. */
export interface Skipped {
  readonly study: "skipped";
  readonly because: "data" | "size";
  /** What is lacking, and what to do about it. */
  readonly reason: string;
  readonly notes: string[];
}

/**
 * The result of some work or, if gridbook refuses it for missing data or for its size, a note that says why. It lets one
 * notebook run on any grid. Any other error is thrown as usual.
 *
 * @example (await attempt(() => tearing(loadGrid("case30")))).study // "skipped"
 */
export async function attempt<Result>(work: () => Result | Promise<Result>): Promise<Result | Skipped> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof GridbookError)) throw error;
    return {
      study: "skipped",
      because: error instanceof LimitError ? "size" : "data",
      reason: error.message,
      notes: [],
    };
  }
}
