// Progress and a time limit for the solves of one optimal power flow.
import { LimitError } from "../../../core/errors";
import { startTask } from "../../../core/progress";
import type { InteriorPoint } from "../../numeric/interior-point";

/** The number of iterations is not known ahead. This many count as half of an island's work. */
const TYPICAL_ITERATIONS = 20;

export interface Watch {
  /** Announces an island of this many buses. */
  nextIsland(buses: number): void;
  finish(): void;
}

/** Reports each iteration of the solver as progress through the grid's buses, and stops it at the time limit. */
export function watch(caller: string, solver: InteriorPoint, buses: number, maxSeconds: number): Watch {
  const task = startTask("Optimal power flow", buses);
  const deadline = performance.now() + 1000 * maxSeconds;
  let [done, current, iterations] = [0, 0, 0];
  solver.onIterate = () => {
    task.report(done + Math.floor(current * (1 - 0.5 ** (iterations++ / TYPICAL_ITERATIONS))));
    task.signal.throwIfAborted();
    if (performance.now() <= deadline) return;
    throw new LimitError(
      `${caller}: stopped at the limit of ${maxSeconds} s, after ${iterations} iterations on an island of ${current} buses. Raise maxSeconds, or study a smaller part of the grid.`,
    );
  };
  return {
    nextIsland(size) {
      [done, current, iterations] = [done + current, size, 0];
    },
    finish: () => task.finish(),
  };
}
