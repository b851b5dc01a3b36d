// Joins the shards of an N-k sweep into the file that a single run would have written.
import { checkNoneMissing, checkSameSweep, unfinishedShard } from "../../engine/sweep/shards";
import { WHOLE } from "../../engine/sweep/types";
import { checkReplaceable, saveCheckpoint } from "./checkpoint";
import { readTally } from "./file";
import { chunkCount, planDifference, UNIT } from "./plan";
import { extendTally, type Level, pendingContingencies, type Tally } from "./tally";

export interface ShardFile {
  readonly file: string;
  readonly tally: Tally;
}

export function mergeTallyFiles(caller: string, files: readonly string[], out: string): Tally {
  const shards = files.map((file) => ({ file, tally: readTally(caller, file) }));
  const merged = mergeShards(caller, shards);
  checkReplaceable(caller, out, merged, merged.levels.length - 1);
  saveCheckpoint(caller, out, merged, { final: true });
  return merged;
}

/** Refuses foreign, duplicate, unfinished and missing shards. */
export function mergeShards(caller: string, shards: readonly ShardFile[]): Tally {
  checkShards(caller, shards);
  const { plan, levels } = shards[0].tally;
  const merged: Tally = { ...shards[0].tally, shard: WHOLE, levels: [] };
  extendTally(merged, levels.length - 1);
  for (const level of merged.levels) {
    for (const { tally } of shards) addLevel(level, tally.levels[level.k]);
    level.done = [[0, chunkCount(plan, level.k)]];
  }
  return merged;
}

function checkShards(caller: string, shards: readonly ShardFile[]): void {
  const first = shards[0].tally;
  const k = first.levels.length - 1;
  const summaries = shards.map(({ file, tally }) => {
    const depth = tally.levels.length - 1 === k ? undefined : `k = ${tally.levels.length - 1}, not ${k}`;
    return { file, tally, shard: tally.shard, difference: planDifference(tally.plan, first.plan) ?? depth };
  });
  checkSameSweep(caller, summaries);
  for (const summary of summaries) {
    const left = pendingContingencies(summary.tally, k);
    if (left > 0) throw unfinishedShard(caller, summary, left, UNIT);
  }
  checkNoneMissing(caller, summaries, first.command);
}

function addLevel(level: Level, part: Level): void {
  part.totals.forEach((total, measure) => (level.totals[measure] += total));
  part.sums.forEach((row, measure) => row.forEach((sum, i) => (level.sums[measure][i] += sum)));
  for (const [chunk, totals] of part.auditChunks) level.auditChunks.set(chunk, totals);
}
