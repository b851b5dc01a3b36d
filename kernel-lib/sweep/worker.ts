// A worker thread: builds the study's evaluator once, then answers one request at a time.
import { createRequire } from "node:module";
import { parentPort, workerData } from "node:worker_threads";
import "../host/node";
import { type Evaluate, evaluateChunk, type Evaluator, timeOutages } from "./evaluator";
import type { Chunk, Plan } from "./plan";

export type Request = { readonly chunk: Chunk } | { readonly time: { readonly k: number; readonly most: number } };

const { plan, evaluator } = workerData as { plan: Plan; evaluator: Evaluator };
const study = createRequire(__filename)(evaluator.module) as { createEvaluator(setup: unknown): Evaluate };
const evaluate = study.createEvaluator(evaluator.setup);

parentPort?.on("message", (request: Request) => {
  parentPort?.postMessage(
    "chunk" in request
      ? evaluateChunk(plan, evaluate, request.chunk)
      : timeOutages(plan, evaluate, request.time.k, request.time.most),
  );
});
