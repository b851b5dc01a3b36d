// Progress for the stages of reading a large file.
import { startTask } from "../core/progress";

/** A stage with fewer steps than this is over at once. */
const STEPS_A_REPORT = 4096;

/** Runs a stage of `total` steps. It calls `step` for each, with how far it has come if that is not the count of calls. */
export function inSteps<T>(label: string, total: number, work: (step: (done?: number) => void) => T): T {
  let task: ReturnType<typeof startTask> | undefined;
  let calls = 0;
  try {
    return work((done) => {
      if (++calls % STEPS_A_REPORT === 0) (task ??= startTask(label, total)).report(done ?? calls);
    });
  } finally {
    task?.finish();
  }
}

/** `items.map`, with progress. */
export function mapInSteps<T, U>(label: string, items: readonly T[], convert: (item: T, row: number) => U): U[] {
  return inSteps(label, items.length, (step) =>
    items.map((item, row) => {
      step();
      return convert(item, row);
    }),
  );
}
