// Worker threads that evaluate chunks. The calling thread stays free to save, report and hear an interrupt.
import { createRequire } from "node:module";
import path from "node:path";
import { Worker } from "node:worker_threads";
import { GridbookError, LimitError } from "../core/errors";
import type { Evaluator } from "./evaluator";
import type { Chunk, Plan } from "./plan";
import type { Request } from "./worker";

const EXTENSION = path.extname(__filename);

export class Pool {
  private readonly threads: Worker[] = [];
  /** How to fail each request that awaits its answer. */
  private readonly waiting = new Set<(reason: unknown) => void>();
  private failure: unknown;
  private readonly onAbort = (): void => this.fail(this.signal.reason);

  /** Threads start when first needed. An abort fails every request at once; `close` then stops the threads. */
  constructor(
    private readonly plan: Plan,
    private readonly evaluator: Evaluator,
    private readonly signal: AbortSignal,
  ) {
    if (signal.aborted) this.onAbort();
    signal.addEventListener("abort", this.onAbort);
  }

  /** The seconds that one outage of k elements takes, from at most about `2 * most` of them. */
  time(k: number, most: number): Promise<number> {
    return this.ask(0, { time: { k, most } });
  }

  /** Evaluates every chunk on up to `workers` threads, and hands each one's sums to `take` as they arrive. */
  async run(chunks: Iterator<Chunk>, workers: number, take: (chunk: Chunk, sums: Float64Array) => void): Promise<void> {
    const start = (thread: number): { chunk: Chunk; sums: Promise<Float64Array> } | undefined => {
      const { done, value: chunk } = chunks.next();
      if (done) return undefined;
      const sums = this.ask<Float64Array>(thread, { chunk });
      sums.catch(() => {}); // Nobody awaits it if `take` throws first.
      return { chunk, sums };
    };
    const work = async (thread: number): Promise<void> => {
      for (let open = start(thread); open;) {
        const { chunk } = open;
        const sums = await open.sums;
        open = start(thread);
        take(chunk, sums);
      }
    };
    await Promise.all(Array.from({ length: workers }, (_, thread) => work(thread)));
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.onAbort);
    this.fail(new Error("The pool is closed."));
    await Promise.all(this.threads.map((thread) => thread.terminate()));
  }

  private ask<T>(index: number, request: Request): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) return reject(this.failure);
      const thread = (this.threads[index] ??= this.startThread());
      this.waiting.add(reject);
      thread.once("message", (answer: T) => {
        this.waiting.delete(reject);
        resolve(answer);
      });
      thread.postMessage(request);
    });
  }

  private startThread(): Worker {
    // A thread needs the TypeScript loader when this file runs from source, and none of the parent's other flags.
    const execArgv = EXTENSION === ".ts" ? ["--require", createRequire(__filename).resolve("tsx/cjs")] : [];
    const workerData = { plan: this.plan, evaluator: this.evaluator };
    return new Worker(path.join(__dirname, `worker${EXTENSION}`), { workerData, execArgv })
      .on("error", (error) => this.fail(revive(error)))
      .on("exit", (code) => this.fail(new Error(`A worker thread stopped with code ${code}.`)));
  }

  private fail(reason: unknown): void {
    this.failure ??= reason;
    for (const reject of this.waiting) reject(this.failure);
    this.waiting.clear();
  }
}

/** An error loses its class on the way out of a thread. */
function revive(error: Error): Error {
  const Kind = [GridbookError, LimitError].find(({ name }) => name === error.name);
  return Kind ? new Kind(error.message) : error;
}
