// The checks that a set of shard files must pass before it is merged, in any format.
import { GridbookError, someOf } from "../../core/errors";
import { formatCount } from "./messages";
import type { Shard } from "./types";

export interface ShardSummary {
  readonly file: string;
  readonly shard: Shard;
  /** How its sweep differs from that of the first file, if it does. */
  readonly difference?: string;
}

/** Refuses shards of another sweep, and shards that are given twice. */
export function checkSameSweep(caller: string, shards: readonly ShardSummary[]): void {
  const [first] = shards;
  const { count } = first.shard;
  const seen = new Map<number, string>();
  for (const { file, shard, difference } of shards) {
    const split = shard.count === count ? undefined : `a split into ${shard.count} shards, not ${count}`;
    if (difference ?? split) {
      throw new GridbookError(
        `${caller}: ${file} does not belong with ${first.file}: it was made for ${difference ?? split}. Leave it out.`,
      );
    }
    const twin = seen.get(shard.index);
    if (twin !== undefined) {
      throw new GridbookError(
        `${caller}: ${twin} and ${file} are both shard ${shard.index}/${count}. Give each shard once.`,
      );
    }
    seen.set(shard.index, file);
  }
}

export function unfinishedShard(caller: string, { file, shard }: ShardSummary, left: number, unit: string): Error {
  return new GridbookError(
    `${caller}: ${file} has ${formatCount(left)} ${unit} to go. Run shard ${shard.index}/${shard.count} again to finish it.`,
  );
}

/** Refuses a set that lacks any shard. `command` is the one that makes the whole sweep. */
export function checkNoneMissing(caller: string, shards: readonly ShardSummary[], command: string): void {
  const { count } = shards[0].shard;
  const present = new Set(shards.map(({ shard }) => shard.index));
  const missing = Array.from({ length: count }, (_, i) => i + 1).filter((index) => !present.has(index));
  if (missing.length === 0) return;
  const which = missing.length === 1 ? `shard ${missing[0]} is` : `shards ${someOf(missing)} are`;
  throw new GridbookError(
    `${caller}: of ${count} shards, ${which} missing. Run "${command} --shard ${missing[0]}/${count}".`,
  );
}

/** Which part of a sweep a file holds, in words, if it is not the part wanted. */
export function shardDifference({ index, count }: Shard, wanted: Shard): string | undefined {
  if (index === wanted.index && count === wanted.count) return undefined;
  return count === 1 ? "the whole sweep" : `shard ${index}/${count}`;
}

/** The error for a checkpoint that `command` made for another sweep. */
export function foreignCheckpoint(caller: string, file: string, difference: string, command: string): Error {
  return new GridbookError(
    `${caller}: ${file} was made for ${difference}, by "${command}". Choose another file, or delete this one to start again.`,
  );
}

/** The error for a shard that another machine made for another sweep. */
export function foreignShard(caller: string, difference: string): Error {
  return new GridbookError(`${caller}: the cluster worked on ${difference}. Install this version of gridbook there.`);
}
