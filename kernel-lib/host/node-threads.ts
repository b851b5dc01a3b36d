import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Threads } from "../core/host";

const EXTENSION = path.extname(__filename);

/** Node's worker threads. */
export const nodeThreads: Threads = {
  available: () => os.availableParallelism(),
  start() {
    // A thread needs the TypeScript loader when this file runs from source, and none of the parent's other flags.
    const execArgv = EXTENSION === ".ts" ? ["--require", createRequire(__filename).resolve("tsx/cjs")] : [];
    const worker = new Worker(path.join(__dirname, `node-worker${EXTENSION}`), { execArgv });
    return {
      send: (message) => worker.postMessage(message),
      onMessage: (listener) => void worker.on("message", listener),
      onFailure(listener) {
        worker.on("error", listener);
        worker.on("exit", (code) => listener(new Error(`A worker thread stopped with code ${code}.`)));
      },
      terminate: async () => void (await worker.terminate()),
    };
  },
};
