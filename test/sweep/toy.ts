// A study for the tests, whose measures are cheap, irregular and known by brute force.
import { GridbookError } from "../../kernel-lib/core/errors";

/** The first measure is large enough for its sums to pass 2^53. */
export const toyMeasures = (outage) => [
  Array.from<number>(outage).reduce((hash, i) => (hash * 7919 + i * i + 1) % 100_003, 17) * 9_999_999_967,
  outage.length - 2,
];

export function createEvaluator({ pauseMs = 0, refuse = false, poison = -1, exit = false }) {
  if (refuse) throw new GridbookError("toy: this grid will not do.");
  const clock = new Int32Array(new SharedArrayBuffer(4));
  return (outage, measures) => {
    if (exit) process.exit(3);
    if (pauseMs > 0) Atomics.wait(clock, 0, 0, pauseMs);
    measures.set(toyMeasures(outage));
    if (outage[0] === poison) measures[0] = NaN;
  };
}

export function toyJob({ n = 12, k = 3, setup = {}, ...plan } = {}) {
  return {
    caller: "toy",
    label: "toy",
    command: `toy --k ${k}`,
    gridName: "toy",
    notes: [],
    k,
    evaluator: { module: __filename, setup },
    plan: {
      gridHash: "abc",
      modelVersion: 1,
      options: { model: "toy" },
      elements: Array.from({ length: n }, (_, i) => `e${i}`),
      measures: ["hash", "size"],
      chunkSize: 7,
      sample: null,
      ...plan,
    },
  };
}

/** Every k-subset of 0 to n - 1, in lexicographic order. */
export function subsets(n, k, from = 0) {
  if (k === 0) return [[]];
  return Array.from({ length: Math.max(0, n - from) }, (_, i) => from + i).flatMap((first) =>
    subsets(n, k - 1, first + 1).map((rest) => [first, ...rest]),
  );
}
