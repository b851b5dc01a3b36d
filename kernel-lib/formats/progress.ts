// Progress for the stages of reading a large file.
import { watched } from "../core/progress";

/** A stage with fewer steps than this is over at once. */
const STEPS_A_REPORT = 4096;

/** Runs a stage of `total` steps. It calls `step` for each, with how far it has come if that is not the count of calls. */
export function inSteps<T>(label: string, total: number, work: (step: (done?: number) => void) => T): T {
  let calls = 0;
  const counting = (report: (done: number) => void): T =>
    work((done) => {
      calls++;
      if (calls % STEPS_A_REPORT === 0) report(done ?? calls);
    });
  // Any quiet time above 0 holds the progress bar back until the first report.
  return watched(label, total, counting, { quietSeconds: Number.MIN_VALUE });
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
