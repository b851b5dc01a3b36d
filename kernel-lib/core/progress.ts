// How long work reports its progress and hears of an interrupt, without knowing who is watching.
import { LimitError } from "./errors";

/** Where a task stands. */
export interface Progress {
  /** Tells tasks apart. */
  readonly task: number;
  readonly label: string;
  readonly done: number;
  readonly total: number;
  /** From the rate so far; undefined until there is one. */
  readonly secondsLeft: number | undefined;
  readonly finished: boolean;
}

export interface Task {
  /** Aborts on a kernel interrupt, or with the caller's own signal. */
  readonly signal: AbortSignal;
  /** Reports how much of the total is done by now. */
  report(done: number): void;
  /** Ends the task, done or not. Call it in a `finally`. */
  finish(): void;
}

const listeners = new Set<(progress: Progress) => void>();
/** Each running task, with the function that ends it. */
const running = new Map<AbortController, () => void>();
let tasks = 0;

/** Announces a task. `done` is the work that a checkpoint already holds, which does not count towards the rate. */
export function startTask(label: string, total: number, options: { done?: number; signal?: AbortSignal } = {}): Task {
  const controller = new AbortController();
  const task = ++tasks;
  const started = performance.now();
  const resumed = options.done ?? 0;
  let done = resumed;
  const announce = (finished: boolean): void => {
    const seconds = (performance.now() - started) / 1000;
    const secondsLeft = done > resumed ? (seconds * (total - done)) / (done - resumed) : undefined;
    for (const listener of listeners) listener({ task, label, done, total, secondsLeft, finished });
  };
  const finish = (): void => {
    if (running.delete(controller)) announce(true);
  };
  running.set(controller, finish);
  announce(false);
  return {
    signal: options.signal ? AbortSignal.any([controller.signal, options.signal]) : controller.signal,
    report(now) {
      done = now;
      if (running.has(controller)) announce(false);
    },
    finish,
  };
}

export interface WatchOptions {
  /** Work that ends sooner than this starts no task, and so shows no progress bar: 0 by default. */
  readonly quietSeconds?: number;
  /** Work that takes longer than `seconds` is stopped at its next report, with a LimitError that has this message. */
  readonly limit?: { readonly seconds: number; readonly message: () => string };
  readonly signal?: AbortSignal;
}

/**
 * Runs work that does not yield as a task. The work calls `report` with how much of the total is done, which throws after
 * an interrupt or past the time limit.
 */
export function watched<T>(
  label: string,
  total: number,
  work: (report: (done: number) => void) => T,
  { quietSeconds = 0, limit, signal }: WatchOptions = {},
): T {
  const started = performance.now();
  let task = quietSeconds > 0 ? undefined : startTask(label, total, { signal });
  try {
    return work((done) => {
      const seconds = (performance.now() - started) / 1000;
      if (limit && seconds > limit.seconds) throw new LimitError(limit.message());
      if (!task && seconds < quietSeconds) return;
      task ??= startTask(label, total, { signal });
      task.report(done);
      task.signal.throwIfAborted();
    });
  } finally {
    task?.finish();
  }
}

/** As `watched`, for work that reports the share of it that is done. That is shown in per cent. */
export function watchedShare<T>(
  label: string,
  work: (report: (share: number) => void) => T,
  options?: WatchOptions,
): T {
  return watched(`${label}, in per cent`, 100, (report) => work((share) => report(Math.floor(100 * share))), options);
}

/** The share to report for work whose number of steps is not known ahead. `typicalSteps` count as half of it. */
export function openEndedShare(steps: number, typicalSteps: number): number {
  return 1 - 0.5 ** (steps / typicalSteps);
}

/** Listens to every task, until the returned function is called. */
export function onProgress(listener: (progress: Progress) => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

/** Asks every running task to stop, and ends it, since code that was cut short never reaches its `finally`. */
export function interruptTasks(): void {
  for (const [controller, finish] of running) {
    controller.abort();
    finish();
  }
}
