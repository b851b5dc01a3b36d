// Progress and interrupts for work that does not yield.
import { startTask } from "../../core/progress";

/** Runs some work as a task. The work calls `report` with how much is done, which throws after an interrupt. */
export function watched<T>(label: string, total: number, work: (report: (done: number) => void) => T): T {
  const task = startTask(label, total);
  try {
    return work((done) => {
      task.report(done);
      task.signal.throwIfAborted();
    });
  } finally {
    task.finish();
  }
}
