// An N-k sweep's running sums. They are whole numbers, so they do not depend on the order in which chunks arrive.
import type { Shard } from "../../engine/sweep/types";
import { type Chunk, chunkLength, shardChunk, isAuditChunk, type Plan, roundCount } from "./plan";

/** The sums over the contingencies of k elements. */
export interface Level {
  readonly k: number;
  /** The shard's finished rounds, as ascending [first, last + 1] ranges that do not touch. */
  done: [number, number][];
  /** For each measure, the sum over all contingencies. */
  readonly totals: bigint[];
  /** For each measure and element, the sum over the contingencies that contain the element. */
  readonly sums: bigint[][];
  /** The totals of the audit chunks, by chunk index. */
  readonly auditChunks: Map<number, bigint[]>;
}

/** A sweep or one shard of it, finished or not. Its size does not grow with the number of contingencies. */
export interface Tally {
  /** The command that makes the whole sweep. */
  command: string;
  readonly gridName: string;
  /** What the reader of the result must know, such as that the grid had no ratings. */
  readonly notes: readonly string[];
  readonly plan: Plan;
  readonly shard: Shard;
  /** By k, from 0. */
  readonly levels: Level[];
}

/** Adds empty levels up to k. */
export function extendTally({ plan, levels }: Tally, k: number): void {
  while (levels.length <= k) {
    levels.push({
      k: levels.length,
      done: [],
      totals: plan.measures.map(() => 0n),
      sums: plan.measures.map(() => plan.elements.map(() => 0n)),
      auditChunks: new Map(),
    });
  }
}

/** A chunk's totals, from the sums that a worker returns: for each measure, one for each element and then the total. */
export function chunkTotals(plan: Plan, sums: Float64Array): bigint[] {
  const width = plan.elements.length + 1;
  return plan.measures.map((_, measure) => BigInt(sums[(measure + 1) * width - 1]));
}

export function addChunk({ plan, shard, levels }: Tally, chunk: Chunk, sums: Float64Array): void {
  const level = levels[chunk.k];
  const n = plan.elements.length;
  const totals = chunkTotals(plan, sums);
  level.sums.forEach((row, measure) => {
    level.totals[measure] += totals[measure];
    for (let i = 0, at = measure * (n + 1); i < n; i++, at++) if (sums[at] !== 0) row[i] += BigInt(sums[at]);
  });
  if (isAuditChunk(plan, chunk)) level.auditChunks.set(chunk.index, totals);
  level.done = withRound(level.done, Math.floor(chunk.index / shard.count));
}

function withRound(ranges: [number, number][], round: number): [number, number][] {
  const joined: [number, number][] = [];
  for (const [first, end] of [...ranges, [round, round + 1]].sort((a, b) => a[0] - b[0])) {
    const last = joined.at(-1);
    if (last?.[1] === first) last[1] = end;
    else joined.push([first, end]);
  }
  return joined;
}

/** The ranges of rounds that level k still lacks. */
function gaps({ plan, shard, levels }: Tally, k: number): [number, number][] {
  const edges = [0, ...(levels[k]?.done.flat() ?? []), roundCount(plan, shard, k)];
  return edges.flatMap((edge, i): [number, number][] =>
    i % 2 === 0 && edge < edges[i + 1] ? [[edge, edges[i + 1]]] : [],
  );
}

/** The chunks still to do, up to level k, smallest k first. */
export function* pendingChunks(tally: Tally, k: number): Generator<Chunk, void> {
  for (let level = 0; level <= k; level++) {
    for (const [first, end] of gaps(tally, level)) {
      for (let round = first; round < end; round++) yield shardChunk(tally.shard, level, round);
    }
  }
}

/** The number of contingencies still to do, up to level k. */
export function pendingContingencies(tally: Tally, k: number): number {
  let contingencies = 0;
  for (let level = 0; level <= k; level++) {
    for (const [first, end] of gaps(tally, level)) {
      const last = chunkLength(tally.plan, shardChunk(tally.shard, level, end - 1));
      contingencies += (end - 1 - first) * tally.plan.chunkSize + last;
    }
  }
  return contingencies;
}

/** The number of contingencies in a shard, done or not, up to level k. */
export function shardContingencies(tally: Tally, k: number): number {
  return pendingContingencies({ ...tally, levels: [] }, k);
}
