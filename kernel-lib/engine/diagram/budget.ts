import { LimitError } from "../../core/errors";

/** The default node budget, which keeps a build to about a gigabyte. */
export const MAX_NODES = 30_000_000;

/** How large a diagram may grow, and what to tell the user when it does not fit. */
export interface Budget {
  /** The public function, for the message. */
  readonly caller: string;
  readonly maxNodes: number;
  /** What the user can do instead of raising the budget, such as 'use method: "bounded"'. */
  readonly advice: string;
}

/** The error for a diagram that does not fit. */
export function overBudget({ caller, maxNodes, advice }: Budget): LimitError {
  return new LimitError(
    `${caller}: the decision diagram outgrew its budget of ${maxNodes.toLocaleString("en-US")} nodes (maxNodes). Raise the budget, or ${advice}.`,
  );
}

/** Runs a build, and turns a failed memory allocation into a LimitError. */
export function withinMemory<T>({ caller, maxNodes, advice }: Budget, build: () => T): T {
  try {
    return build();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new LimitError(
      `${caller}: memory ran out before the budget of ${maxNodes.toLocaleString("en-US")} nodes (maxNodes) did. Lower the budget and ${advice}.`,
      { cause: error },
    );
  }
}
