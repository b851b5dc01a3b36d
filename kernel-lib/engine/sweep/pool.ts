// Worker threads that evaluate chunks. The calling thread stays free to save, report progress and handle an interrupt.
import { GridbookError, LimitError } from "../../core/errors";
import { host, type Thread } from "../../core/host";
import type { Sweep } from "./types";
import type { Reply, Request } from "./worker";

export class Pool {
  private readonly threads: Thread[] = [];
  /** The request that each busy thread has yet to answer. */
  private readonly waiting = new Map<number, { resolve(output: unknown): void; reject(reason: unknown): void }>();
  private failure: unknown;
  private readonly onAbort = (): void => this.fail(this.signal.reason);

  /** Threads start when first needed. An abort fails every request at once; `close` then stops the threads. */
  constructor(
    private readonly study: Pick<Sweep<unknown>, "evaluator" | "setup">,
    private readonly signal: AbortSignal,
  ) {
    if (signal.aborted) this.onAbort();
    signal.addEventListener("abort", this.onAbort);
  }

  /** Evaluates one chunk on a thread that is idle. */
  evaluate<Output>(chunk: unknown, thread = 0): Promise<Output> {
    return new Promise((resolve, reject) => {
      if (this.failure !== undefined) return reject(this.failure);
      const { evaluator, setup } = this.study;
      const request: Request = this.threads[thread] ? { chunk } : { chunk, start: { study: evaluator.name, setup } };
      this.waiting.set(thread, { resolve, reject });
      (this.threads[thread] ??= this.startThread(thread)).send(request);
    });
  }

  /**
   * Evaluates chunks on up to `workers` threads, and passes each output to `take` as it arrives, until they run out or
   * `isComplete` holds. With `isComplete`, a chunk's error waits for the chunks before it, because they may complete
   * the sweep, and then a single worker would never have met the error.
   */
  async run<Chunk, Output>(
    chunks: Iterable<Chunk>,
    workers: number,
    take: (chunk: Chunk, output: Output) => void,
    isComplete: () => boolean = () => false,
  ): Promise<void> {
    const queue = chunks[Symbol.iterator]();
    const errors: unknown[] = [];
    const begin = (thread: number): Promise<{ chunk: Chunk; output: Output } | void> | undefined => {
      if (errors.length > 0 || isComplete()) return undefined;
      const { done, value: chunk } = queue.next();
      if (done) return undefined;
      return this.evaluate<Output>(chunk, thread).then(
        (output) => ({ chunk, output }),
        (error) => void errors.push(error),
      );
    };
    const work = async (thread: number): Promise<void> => {
      for (let answer = await begin(thread); answer;) {
        // The thread starts its next chunk before this one is saved, so that it never waits for the disk.
        const next = begin(thread);
        take(answer.chunk, answer.output);
        if (isComplete()) this.fail(new Error("The sweep is complete."));
        answer = await next;
      }
    };
    await Promise.all(Array.from({ length: workers }, (_, thread) => work(thread)));
    if (errors.length > 0 && !isComplete()) throw errors[0];
  }

  async close(): Promise<void> {
    this.signal.removeEventListener("abort", this.onAbort);
    this.fail(new Error("The pool is closed."));
    await Promise.all(this.threads.map((thread) => thread.terminate()));
  }

  private startThread(index: number): Thread {
    const thread = host().threads.start();
    thread.onFailure((error) => this.fail(error));
    thread.onMessage((message) => {
      const reply = message as Reply;
      const request = this.waiting.get(index);
      this.waiting.delete(index);
      if ("error" in reply) request?.reject(revive(reply.error));
      else request?.resolve(reply.output);
    });
    return thread;
  }

  private fail(reason: unknown): void {
    this.failure ??= reason;
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
  }
}

/** Restores the class of an error that a thread reported. */
function revive({ name, message, stack }: Pick<Error, "name" | "message" | "stack">): Error {
  if (name === "LimitError") return new LimitError(message);
  return name === "GridbookError" ? new GridbookError(message) : Object.assign(new Error(message), { name, stack });
}
