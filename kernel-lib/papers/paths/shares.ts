import { startTask } from "../../core/progress";

/** Runs work that reports the share of it that is done, which is shown in per cent. An interrupt stops it at its next report. */
export function withShares<T>(label: string, work: (report: (share: number) => void) => T): T {
  const task = startTask(`${label}, in per cent`, 100);
  try {
    return work((share) => {
      task.report(Math.floor(100 * share));
      task.signal.throwIfAborted();
    });
  } finally {
    task.finish();
  }
}
