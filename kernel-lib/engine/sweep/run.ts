// The two runners of a sweep: on worker threads, and on the calling thread. They give the same result and files.
import { GridbookError, quote } from "../../core/errors";
import { host } from "../../core/host";
import { checkNumber } from "../../core/options";
import { startTask, type Task } from "../../core/progress";
import { interruption } from "./messages";
import { Pool } from "./pool";
import { type Ledger, type Shard, type Sweep, WHOLE } from "./types";

const MAX_WORKERS = 1024;
const REPORT_EVERY_MS = 100;

/** The options that a study passes on from its user. */
export interface SweepOptions {
  /** Threads to use: one for each core by default. */
  readonly workers?: number;
  /** A file that keeps the work as it is done. A later call resumes from it. */
  readonly checkpoint?: string;
  /** Stops the sweep, as a kernel interrupt does. */
  readonly signal?: AbortSignal;
}

export const SWEEP_OPTIONS = ["workers", "checkpoint", "signal"] as const;

export interface RunOptions extends SweepOptions {
  readonly shard?: Shard;
  /** Runs before any work if some is left. It may time trial chunks on the pool, and refuse the sweep by throwing. */
  readonly beforeStart?: (pool: Pool, left: number, workers: number) => Promise<void>;
}

/** Runs a sweep on worker threads. */
export async function runSweep<Result>(sweep: Sweep<Result>, options: RunOptions = {}): Promise<Result> {
  const workers = checkSweepOptions(sweep.caller, options);
  const { ledger, task, record, explain } = begin(sweep, options);
  const pool = new Pool(sweep, task.signal);
  try {
    if (!ledger.isComplete()) await options.beforeStart?.(pool, ledger.total - ledger.done(), workers);
    await pool.run(ledger.pending(), workers, record, () => ledger.isComplete());
    return ledger.close();
  } catch (error) {
    throw explain(error);
  } finally {
    task.finish();
    await pool.close();
  }
}

/** Runs a sweep on the calling thread. The signal is checked between chunks. */
export function runSweepSync<Result>(
  sweep: Sweep<Result>,
  options: Pick<RunOptions, "checkpoint" | "signal" | "shard"> = {},
): Result {
  checkSweepOptions(sweep.caller, options);
  const { ledger, task, record, explain } = begin(sweep, options);
  try {
    let evaluate;
    for (const chunk of ledger.pending()) {
      task.signal.throwIfAborted();
      evaluate ??= sweep.evaluator.prepare(sweep.setup);
      record(chunk, evaluate(chunk as never));
    }
    return ledger.close();
  } catch (error) {
    throw explain(error);
  } finally {
    task.finish();
  }
}

/** Checks the options, and returns the number of workers. */
export function checkSweepOptions(caller: string, { workers, checkpoint, signal }: SweepOptions): number {
  if (checkpoint !== undefined && (typeof checkpoint !== "string" || checkpoint === "")) {
    throw new GridbookError(`${caller}: checkpoint must be the path of a file, not ${quote(checkpoint)}.`);
  }
  if (signal !== undefined && typeof signal?.aborted !== "boolean") {
    throw new GridbookError(`${caller}: signal must be an AbortSignal, not ${quote(signal)}.`);
  }
  workers ??= Math.min(host().threads.available(), MAX_WORKERS);
  return checkNumber(caller, "workers", workers, { min: 1, max: MAX_WORKERS, integer: true });
}

interface Run<Result> {
  readonly ledger: Ledger<Result>;
  readonly task: Task;
  /** Records a chunk's output, and reports progress. */
  record(chunk: unknown, output: unknown): void;
  /** The error to throw for one that ended the run. */
  explain(error: unknown): unknown;
}

function begin<Result>(sweep: Sweep<Result>, { shard = WHOLE, checkpoint, signal }: RunOptions): Run<Result> {
  const ledger = sweep.open(shard, checkpoint);
  const task = startTask(sweep.label, ledger.total, { done: ledger.done(), signal });
  const advice = checkpoint ? `Run again to resume from ${checkpoint}` : "The checkpoint option keeps such work";
  let reportedAt = -Infinity;
  return {
    ledger,
    task,
    record(chunk, output) {
      ledger.record(chunk, output);
      if (!ledger.isComplete() && performance.now() - reportedAt < REPORT_EVERY_MS) return;
      reportedAt = performance.now();
      task.report(ledger.done());
    },
    explain: (error) => (task.signal.aborted ? interruption(sweep, ledger.done(), ledger.total, advice) : error),
  };
}
