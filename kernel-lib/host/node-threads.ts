import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Thread, Threads } from "../core/host";

/** Starts a worker thread on a module. */
export function startThread(entry: string): Thread {
  // A thread needs the TypeScript loader when it runs from source, and none of the parent's other flags.
  const execArgv = entry.endsWith(".ts") ? ["--require", createRequire(__filename).resolve("tsx/cjs")] : [];
  const worker = new Worker(entry, { execArgv });
  return {
    send: (message) => worker.postMessage(message),
    onMessage: (listener) => void worker.on("message", listener),
    onFailure(listener) {
      worker.on("error", listener);
      worker.on("exit", (code) => listener(new Error(`A worker thread stopped with code ${code}.`)));
    },
    terminate: async () => void (await worker.terminate()),
  };
}

/** Node's worker threads. */
export const nodeThreads: Threads = {
  available: () => os.availableParallelism(),
  start: () => startThread(path.join(__dirname, `node-worker${path.extname(__filename)}`)),
};
