// Joins the shards of a sweep into the file that one run would have made.
import { GridbookError, someOf } from "../core/errors";
import { chunkCount, planDifference, WHOLE } from "./plan";
import { extendTally, type Level, pendingOutages, type Tally } from "./tally";

export interface ShardFile {
  readonly file: string;
  readonly tally: Tally;
}

/** Refuses foreign, doubled, unfinished and missing shards. */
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
  const refuse = (problem: string): never => {
    throw new GridbookError(`${caller}: ${problem}.`);
  };
  const [first] = shards;
  const { count } = first.tally.shard;
  const k = first.tally.levels.length - 1;
  const seen = new Map<number, string>();
  for (const { file, tally } of shards) {
    const { shard, levels } = tally;
    const difference =
      planDifference(tally.plan, first.tally.plan) ??
      (shard.count !== count ? `a split into ${shard.count} shards, not ${count}` : undefined) ??
      (levels.length - 1 !== k ? `k = ${levels.length - 1}, not ${k}` : undefined);
    if (difference) refuse(`${file} does not belong with ${first.file}: it was made for ${difference}. Leave it out`);
    const twin = seen.get(shard.index);
    if (twin !== undefined) refuse(`${twin} and ${file} are both shard ${shard.index}/${count}. Give each shard once`);
    seen.set(shard.index, file);
    const left = pendingOutages(tally, k);
    if (left > 0) refuse(`${file} has ${left} outages to go. Run shard ${shard.index}/${count} again to finish it`);
  }
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !seen.has(index));
  if (missing.length > 0) {
    const which = missing.length === 1 ? `shard ${missing[0]} is` : `shards ${someOf(missing)} are`;
    refuse(`of ${count} shards, ${which} missing. Run "${first.tally.command} --shard ${missing[0]}/${count}"`);
  }
}

function addLevel(level: Level, part: Level): void {
  part.totals.forEach((total, measure) => (level.totals[measure] += total));
  part.sums.forEach((row, measure) => row.forEach((sum, i) => (level.sums[measure][i] += sum)));
  for (const [chunk, totals] of part.witnesses) level.witnesses.set(chunk, totals);
}
