// What a study gives the sweep, and the work that a thread does with it.
import { seededRandom } from "../numeric/random";
import { randomCombination } from "./combinations";
import { type Chunk, forEachOutage, type Plan } from "./plan";

/** Writes an outage's measures, which are rounded to whole numbers. They must not depend on any earlier call. */
export type Evaluate = (outage: Int32Array, measures: Float64Array) => void;

/** Where a thread gets its `Evaluate`: the module at this path exports `createEvaluator(setup)`. */
export interface Evaluator {
  readonly module: string;
  /** Plain data, which is copied to each thread. */
  readonly setup: unknown;
}

/** For each measure, the sum over the chunk's outages that hold each element, and then the sum over all. */
export function evaluateChunk(plan: Plan, evaluate: Evaluate, chunk: Chunk): Float64Array {
  const n = plan.elements.length;
  const measures = new Float64Array(plan.measures.length);
  const sums = new Float64Array(measures.length * (n + 1));
  forEachOutage(plan, chunk, (outage) => {
    evaluate(outage, measures);
    for (let measure = 0, row = 0; measure < measures.length; measure++, row += n + 1) {
      const value = Math.round(measures[measure]);
      if (!Number.isFinite(value)) {
        const ids = Array.from(outage, (position) => plan.elements[position]);
        throw new Error(`The outage of {${ids.join(", ")}} gave ${value} for ${plan.measures[measure]}.`);
      }
      for (let i = 0; i < outage.length; i++) sums[row + outage[i]] += value;
      sums[row + n] += value;
    }
  });
  return sums;
}

/**
 * The seconds that an outage of k elements takes, from batches of random ones. Each batch is twice the last, which
 * warmed the code for it, until one takes a quarter of a second or has `most` outages.
 */
export function timeOutages(plan: Plan, evaluate: Evaluate, k: number, most: number): number {
  const n = plan.elements.length;
  const random = seededRandom(1);
  const outage = new Int32Array(k);
  const measures = new Float64Array(plan.measures.length);
  for (let batch = 1; ; batch *= 2) {
    const started = performance.now();
    for (let i = 0; i < batch; i++) {
      randomCombination(n, Math.floor(random() * n), random, outage);
      evaluate(outage, measures);
    }
    const seconds = (performance.now() - started) / 1000;
    if (batch >= most || seconds > (batch < 32 ? 2 : 0.25)) return seconds / batch;
  }
}
