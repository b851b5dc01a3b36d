// The time limit of one cascade. On a large grid, one may take thousands of solver iterations.
import { checkNumber } from "../../core/options";
import { openEndedShare, watched } from "../../core/progress";
import { STEPS } from "./model";

const DEFAULTS = { maxSeconds: 300 };
/** Most cascades end sooner than this, and show no progress bar. */
const QUIET_SECONDS = 0.5;
const TYPICAL_ITERATIONS = 10 * STEPS;

export interface TimeLimitOption {
  /** A cascade that takes longer is stopped with a LimitError: 300 by default. */
  readonly maxSeconds?: number;
}

export function maxSecondsOf(caller: string, { maxSeconds = DEFAULTS.maxSeconds }: TimeLimitOption): number {
  return checkNumber(caller, "maxSeconds", maxSeconds, { min: 0, infinite: true });
}

/** Runs a cascade under the limit. Its solver must call `onIterate` at every iteration. */
export function withinTimeLimit<T>(caller: string, seconds: number, work: (onIterate: () => void) => T): T {
  let iterations = 0;
  const message = (): string =>
    `${caller}: stopped at the limit of ${seconds} s, after ${iterations} solver iterations. Raise maxSeconds, or try model: "dc".`;
  return watched(
    "Cascade",
    100,
    (report) => work(() => report(Math.floor(100 * openEndedShare(++iterations, TYPICAL_ITERATIONS)))),
    { quietSeconds: QUIET_SECONDS, limit: { seconds, message } },
  );
}
