// Progress and a time limit for one cascade at a time. On a large grid, one may take thousands of solver iterations.
import { LimitError } from "../../core/errors";
import { checkNumber } from "../../core/options";
import { startTask, type Task } from "../../core/progress";
import { STEPS } from "./model";

const DEFAULTS = { maxSeconds: 300 };
/** Most cascades end sooner than this, and start no task. */
const QUIET_MS = 500;
/** The number of iterations is not known ahead. This many count as half of the work. */
const TYPICAL_ITERATIONS = 10 * STEPS;

export interface TimeLimitOption {
  /** A cascade that takes longer is stopped with a LimitError: 300 by default. */
  readonly maxSeconds?: number;
}

export class CascadeWatch {
  private readonly maxSeconds: number;
  private started = 0;
  private iterations = 0;
  private task?: Task;

  constructor(
    private readonly caller: string,
    { maxSeconds = DEFAULTS.maxSeconds }: TimeLimitOption,
  ) {
    this.maxSeconds = checkNumber(caller, "maxSeconds", maxSeconds, { min: 0, infinite: true });
  }

  /** Does some work, in which the solver calls `onIterate`, under the limit. */
  over<Result>(work: () => Result): Result {
    [this.started, this.iterations] = [performance.now(), 0];
    try {
      return work();
    } finally {
      this.task?.finish();
      this.task = undefined;
    }
  }

  readonly onIterate = (): void => {
    const elapsed = performance.now() - this.started;
    this.iterations++;
    if (elapsed > 1000 * this.maxSeconds) {
      throw new LimitError(
        `${this.caller}: stopped at the limit of ${this.maxSeconds} s, after ${this.iterations} solver iterations. Raise maxSeconds, or try model: "dc".`,
      );
    }
    if (elapsed < QUIET_MS) return;
    this.task ??= startTask("Cascade", 100);
    this.task.report(Math.floor(100 * (1 - 0.5 ** (this.iterations / TYPICAL_ITERATIONS))));
    this.task.signal.throwIfAborted();
  };
}
