// The work that a thread does for an N-k sweep, given a function that evaluates one contingency.
import { seededRandom } from "../../engine/numeric/random";
import { randomCombination } from "./combinations";
import { type Chunk, forEachContingency, forEachContingencyWith, MAX_K, type Plan } from "./plan";

/** The longest that a time estimate may take. A single contingency of a large grid can run for minutes. */
const TIMING_MS = 3000;

/**
 * Writes a contingency's measures, which are then rounded to whole numbers. They must not depend on earlier calls. It may
 * throw OutOfTime once `performance.now()` passes the deadline.
 */
export type Evaluate = (contingency: Int32Array, measures: Float64Array, deadline?: number) => void;

export class OutOfTime extends Error {}

/** Asks for the seconds that an N-k contingency takes, from at most about `2 * most` random ones. */
export interface TimingRequest {
  readonly kind: "timing";
  readonly k: number;
  readonly most: number;
}

/** Asks for the `Moments` of the N-k contingencies that contain an element: a random sample, or all in the sweep. */
export interface ElementRequest {
  readonly kind: "element";
  readonly k: number;
  readonly element: number;
  readonly sample?: { readonly size: number; readonly seed: number };
}

/** For each measure, its sum and the sum of its squares. */
export interface Moments {
  readonly sums: bigint[];
  readonly squares: bigint[];
}

export type Request = Chunk | TimingRequest | ElementRequest;

export function answerRequests(plan: Plan, evaluate: Evaluate): (request: Request) => Float64Array | Moments | number {
  return (request) => {
    if (!("kind" in request)) return evaluateChunk(plan, evaluate, request);
    return request.kind === "timing" ? timeContingencies(plan, evaluate, request) : sumElement(plan, evaluate, request);
  };
}

/** For each measure, the sum over the chunk's contingencies that contain each element, and then the sum over all. */
export function evaluateChunk(plan: Plan, evaluate: Evaluate, chunk: Chunk): Float64Array {
  const n = plan.elements.length;
  const measures = new Float64Array(plan.measures.length);
  const sums = new Float64Array(measures.length * (n + 1));
  forEachContingency(plan, chunk, (contingency) => {
    evaluate(contingency, measures);
    for (let measure = 0, row = 0; measure < measures.length; measure++, row += n + 1) {
      const value = Math.round(measures[measure]);
      if (!Number.isFinite(value)) {
        const ids = Array.from(contingency, (position) => plan.elements[position]);
        throw new Error(`The contingency {${ids.join(", ")}} gave ${value} for ${plan.measures[measure]}.`);
      }
      for (let i = 0; i < contingency.length; i++) sums[row + contingency[i]] += value;
      sums[row + n] += value;
    }
  });
  return sums;
}

function sumElement(plan: Plan, evaluate: Evaluate, { k, element, sample }: ElementRequest): Moments {
  const measures = new Float64Array(plan.measures.length);
  const [sums, squares] = [0, 1].map(() => plan.measures.map(() => 0n));
  const add = (contingency: Int32Array): void => {
    evaluate(contingency, measures);
    measures.forEach((measure, i) => {
      const value = BigInt(Math.round(measure));
      sums[i] += value;
      squares[i] += value * value;
    });
  };
  if (sample) {
    // Negative streams are never those of the sweep's own sample, which are its chunk numbers.
    const random = seededRandom(sample.seed * (MAX_K + 1) + k, -1 - element);
    const contingency = new Int32Array(k);
    for (let i = 0; i < sample.size; i++) {
      randomCombination(plan.elements.length, element, random, contingency);
      add(contingency);
    }
  } else forEachContingencyWith(plan, k, element, add);
  return { sums, squares };
}

/**
 * Times batches of random contingencies. Each batch is twice the size of the last, which warmed up the code for it,
 * until one takes a quarter of a second or has `most` contingencies. If time runs out, the mean of all so far is used.
 */
function timeContingencies(plan: Plan, evaluate: Evaluate, { k, most }: TimingRequest): number {
  const n = plan.elements.length;
  const random = seededRandom(1);
  const contingency = new Int32Array(k);
  const measures = new Float64Array(plan.measures.length);
  const begun = performance.now();
  for (let batch = 1, tried = 0; ; batch *= 2) {
    const started = performance.now();
    for (let i = 0; i < batch; i++) {
      randomCombination(n, Math.floor(random() * n), random, contingency);
      tried++;
      try {
        evaluate(contingency, measures, begun + TIMING_MS);
      } catch (error) {
        if (!(error instanceof OutOfTime)) throw error;
      }
      if (performance.now() > begun + TIMING_MS) return (performance.now() - begun) / 1000 / tried;
    }
    const seconds = (performance.now() - started) / 1000;
    if (batch >= most || (batch >= 32 && seconds > 0.25)) return seconds / batch;
  }
}
