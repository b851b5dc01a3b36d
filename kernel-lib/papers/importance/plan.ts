// How an N-k sweep's contingencies are divided into chunks and shards. Stored files depend on every rule here.
import type { Id } from "../../grid/types";
import { seededRandom } from "../../engine/numeric/random";
import { optionDifference } from "../../engine/sweep/messages";
import type { Shard } from "../../engine/sweep/types";
import { binomial, combinationAt, nextCombination, randomCombination } from "./combinations";

/** Everything that decides a sweep's numbers. Two runs may share work only if their plans are equal. */
export interface Plan {
  /** A hash of the grid's data. */
  readonly gridHash: string;
  /** The version of the model that evaluates a contingency. */
  readonly modelVersion: number;
  /** The study's options, as JSON. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The elements that may fail. A contingency is a set of positions in this list. */
  readonly elements: readonly Id[];
  /** The names of the whole numbers that each contingency yields. */
  readonly measures: readonly string[];
  readonly chunkSize: number;
  /** A level with more contingencies than `size` is sampled. */
  readonly sample: { readonly size: number; readonly seed: number } | null;
}

/** A run of consecutive contingencies of k elements each. Level 0 has one contingency: the intact grid. */
export interface Chunk {
  readonly k: number;
  readonly index: number;
}

/** The largest k. Each level up to it has random streams of its own. */
export const MAX_K = 1000;
export const UNIT = "contingencies";
const MAX_AUDIT_CHUNKS = 64;

export function isSampled({ elements, sample }: Plan, k: number): boolean {
  return sample !== null && binomial(elements.length, k) > sample.size;
}

/** The number of contingencies that level k evaluates. */
export function levelSize({ elements, sample }: Plan, k: number): number {
  return Math.min(binomial(elements.length, k), sample?.size ?? Infinity);
}

export function chunkCount(plan: Plan, k: number): number {
  return Math.ceil(levelSize(plan, k) / plan.chunkSize);
}

export function chunkLength(plan: Plan, { k, index }: Chunk): number {
  return Math.min(plan.chunkSize, levelSize(plan, k) - index * plan.chunkSize);
}

/** An audit chunk is one whose own totals the file keeps for a later check. A level has up to 64, evenly spaced. */
export function isAuditChunk(plan: Plan, { k, index }: Chunk): boolean {
  return index % Math.ceil(chunkCount(plan, k) / MAX_AUDIT_CHUNKS) === 0;
}

/** A shard's chunk in one round. Chunks are assigned round-robin, so that shards cost about the same. */
export function shardChunk({ index, count }: Shard, k: number, round: number): Chunk {
  return { k, index: round * count + ((index - 1 + k) % count) };
}

/** The number of level k's chunks that belong to a shard. */
export function roundCount(plan: Plan, shard: Shard, k: number): number {
  return Math.max(0, Math.ceil((chunkCount(plan, k) - shardChunk(shard, k, 0).index) / shard.count));
}

/**
 * Visits a chunk's contingencies in one reused array. In a sample, the elements take turns to be in the contingency, and its
 * other members are drawn at random, so that every element is sampled.
 */
export function forEachContingency(plan: Plan, chunk: Chunk, visit: (contingency: Int32Array) => void): void {
  const n = plan.elements.length;
  const first = chunk.index * plan.chunkSize;
  const contingency = new Int32Array(chunk.k);
  const seed = isSampled(plan, chunk.k) ? plan.sample?.seed : undefined;
  const random = seed === undefined ? undefined : seededRandom(seed * (MAX_K + 1) + chunk.k, chunk.index);
  for (let i = 0, length = chunkLength(plan, chunk); i < length; i++) {
    if (random) randomCombination(n, (first + i) % n, random, contingency);
    else if (i === 0) combinationAt(n, first, contingency);
    else nextCombination(n, contingency);
    visit(contingency);
  }
}

/** Visits the contingencies of level k that contain an element, in one reused array. */
export function forEachContingencyWith(
  plan: Plan,
  k: number,
  element: number,
  visit: (contingency: Int32Array) => void,
): void {
  if (isSampled(plan, k)) {
    for (let index = 0; index < chunkCount(plan, k); index++) {
      forEachContingency(plan, { k, index }, (contingency) => contingency.includes(element) && visit(contingency));
    }
    return;
  }
  const n = plan.elements.length;
  const others = Int32Array.from({ length: k - 1 }, (_, i) => i);
  const contingency = new Int32Array(k);
  for (let i = 0, count = binomial(n - 1, k - 1); i < count; i++) {
    if (i > 0) nextCombination(n - 1, others);
    others.forEach((other, place) => (contingency[place] = other < element ? other : other + 1));
    contingency[k - 1] = element;
    visit(contingency.sort());
  }
}

/** How a plan differs from the expected one, in words, or undefined if it does not. */
export function planDifference(plan: Plan, expected: Plan): string | undefined {
  if (plan.gridHash !== expected.gridHash) return "another grid";
  if (plan.modelVersion !== expected.modelVersion) {
    return `version ${plan.modelVersion} of the model, not ${expected.modelVersion}`;
  }
  const [found, wanted] = [plan, expected].map(({ options, sample }) => ({ ...options, sample }));
  const [a, b] = [plan, expected].map((each) => JSON.stringify([each.elements, each.measures, each.chunkSize]));
  return optionDifference(found, wanted) ?? (a === b ? undefined : "a sweep that is laid out differently");
}
