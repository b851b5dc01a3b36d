// How a sweep's outages are cut into chunks and dealt to shards. Stored files depend on every rule here.
import type { Id } from "../grid/types";
import { seededRandom } from "../numeric/random";
import { binomial, combinationAt, nextCombination, randomCombination } from "./combinations";

/** Everything that decides a sweep's numbers. Two runs may share work only if their plans are equal. */
export interface Plan {
  /** A hash of the grid's data. */
  readonly gridHash: string;
  /** The version of the model that evaluates an outage. */
  readonly modelVersion: number;
  /** The study's options, as JSON. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The elements that may fail. An outage is a set of positions in this list. */
  readonly elements: readonly Id[];
  /** The names of the whole numbers that each outage yields. */
  readonly measures: readonly string[];
  readonly chunkSize: number;
  /** A level with more outages than `size` is sampled. */
  readonly sample: { readonly size: number; readonly seed: number } | null;
}

/** Part `index` of `count`, from 1. */
export interface Shard {
  readonly index: number;
  readonly count: number;
}

export const WHOLE: Shard = { index: 1, count: 1 };

/** A run of consecutive outages of k elements each. Level 0 has one outage: the intact grid. */
export interface Chunk {
  readonly k: number;
  readonly index: number;
}

/** Random streams are told apart by k, up to this. */
export const MAX_K = 1000;
const WITNESSES = 64;

export function isSampled({ elements, sample }: Plan, k: number): boolean {
  return sample !== null && binomial(elements.length, k) > sample.size;
}

/** The number of outages that level k evaluates. */
export function levelSize({ elements, sample }: Plan, k: number): number {
  return Math.min(binomial(elements.length, k), sample?.size ?? Infinity);
}

export function chunkCount(plan: Plan, k: number): number {
  return Math.ceil(levelSize(plan, k) / plan.chunkSize);
}

export function chunkLength(plan: Plan, { k, index }: Chunk): number {
  return Math.min(plan.chunkSize, levelSize(plan, k) - index * plan.chunkSize);
}

/** Whether a file keeps this chunk's own totals, for a later check. A level has at most 64 such, evenly spread. */
export function isWitness(plan: Plan, { k, index }: Chunk): boolean {
  return index % Math.ceil(chunkCount(plan, k) / WITNESSES) === 0;
}

/** Chunks are dealt round like cards, so that shards cost about the same. This is a shard's chunk in one round. */
export function dealtChunk({ index, count }: Shard, k: number, round: number): Chunk {
  return { k, index: round * count + ((index - 1 + k) % count) };
}

/** The number of level k's chunks that fall to a shard. */
export function roundCount(plan: Plan, shard: Shard, k: number): number {
  return Math.max(0, Math.ceil((chunkCount(plan, k) - dealtChunk(shard, k, 0).index) / shard.count));
}

/**
 * Visits a chunk's outages in one reused array. In a sample, the elements take turns to be in the outage, and its
 * other members are drawn at random, so that none goes unseen.
 */
export function forEachOutage(plan: Plan, chunk: Chunk, visit: (outage: Int32Array) => void): void {
  const n = plan.elements.length;
  const first = chunk.index * plan.chunkSize;
  const outage = new Int32Array(chunk.k);
  const seed = isSampled(plan, chunk.k) ? plan.sample?.seed : undefined;
  const random = seed === undefined ? undefined : seededRandom(seed * (MAX_K + 1) + chunk.k, chunk.index);
  for (let i = 0, length = chunkLength(plan, chunk); i < length; i++) {
    if (random) randomCombination(n, (first + i) % n, random, outage);
    else if (i === 0) combinationAt(n, first, outage);
    else nextCombination(n, outage);
    visit(outage);
  }
}

/** What sets a plan apart from the expected one, in words, or undefined if nothing does. */
export function planDifference(plan: Plan, expected: Plan): string | undefined {
  if (plan.gridHash !== expected.gridHash) return "another grid";
  if (plan.modelVersion !== expected.modelVersion) {
    return `version ${plan.modelVersion} of the model, not ${expected.modelVersion}`;
  }
  const [found, wanted] = [plan, expected].map(({ options, sample }): Record<string, unknown> => ({
    ...options,
    sample,
  }));
  for (const key of Object.keys({ ...found, ...wanted })) {
    const [a, b] = [found, wanted].map((options) => JSON.stringify(options[key] ?? null).replace(/^null$/, "none"));
    if (a !== b) return `other options (${key} ${a}, not ${b})`;
  }
  const [a, b] = [plan, expected].map((each) => JSON.stringify([each.elements, each.measures, each.chunkSize]));
  return a === b ? undefined : "a sweep that is laid out differently";
}
