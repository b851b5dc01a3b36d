// An N-k study for the tests, whose measures are cheap, irregular and known by brute force.
import { GridbookError } from "../../../kernel-lib/core/errors";
import { answerRequests } from "../../../kernel-lib/papers/importance/chunks";
import { estimateFirst, sweepOfJob } from "../../../kernel-lib/papers/importance/sweep";
import { runSweep } from "../../../kernel-lib/engine/sweep/run";
import { withToyWorkers } from "./toy-studies";

/** The first measure is large enough for its sums to pass 2^53. */
export const toyMeasures = (contingency) => [
  Array.from<number>(contingency).reduce((hash, i) => (hash * 7919 + i * i + 1) % 100_003, 17) * 9_999_999_967,
  contingency.length - 2,
];

export function createEvaluator({ pauseMs = 0, refuse = false, poison = -1, exit = false }) {
  if (refuse) throw new GridbookError("toy: this grid will not do.");
  const clock = new Int32Array(new SharedArrayBuffer(4));
  return (contingency, measures) => {
    if (exit) process.exit(3);
    if (pauseMs > 0) Atomics.wait(clock, 0, 0, pauseMs);
    measures.set(toyMeasures(contingency));
    if (contingency[0] === poison) measures[0] = NaN;
  };
}

export const toyEvaluator = {
  name: "toy",
  prepare: ({ plan, ...setup }) => answerRequests(plan, createEvaluator(setup)),
};

export function toyJob({ n = 12, k = 3, setup = {}, ...changes } = {}) {
  const plan = {
    gridHash: "abc",
    modelVersion: 1,
    options: { model: "toy" },
    elements: Array.from({ length: n }, (_, i) => `e${i}`),
    measures: ["hash", "size"],
    chunkSize: 7,
    sample: null,
    ...changes,
  };
  const names = { caller: "toy", label: "toy", command: `toy --k ${k}`, gridName: "toy" };
  return { ...names, notes: [], k, plan, evaluator: toyEvaluator, setup: { ...setup, plan } };
}

export function runJob(job, { approve, ...options }) {
  withToyWorkers();
  return runSweep(sweepOfJob(job), { ...options, beforeStart: approve && estimateFirst(job, approve) });
}

/** Every k-subset of 0 to n - 1, in lexicographic order. */
export function subsets(n, k, from = 0) {
  if (k === 0) return [[]];
  return Array.from({ length: Math.max(0, n - from) }, (_, i) => from + i).flatMap((first) =>
    subsets(n, k - 1, first + 1).map((rest) => [first, ...rest]),
  );
}
