// Keeps a tally on disk, so that a crash loses only the chunks in progress. Each save is atomic, and the state before
// it stays as FILE.previous, in case the newer file is damaged.
import { GridbookError } from "../../core/errors";
import { host } from "../../core/host";
import { foreignCheckpoint, shardDifference } from "../../engine/sweep/shards";
import { exists, replaceFile, writing } from "../../engine/sweep/storage";
import { DamagedFileError, readTally, tallyToText } from "./file";
import { type Plan, planDifference } from "./plan";
import type { Tally } from "./tally";

const previous = (file: string): string => `${file}.previous`;

/**
 * The latest undamaged state of the sweep that `fresh` begins, or `fresh` itself if there is none. A file that belongs
 * to anything else is refused, and left as it is.
 */
export function resumeCheckpoint(
  caller: string,
  file: string,
  fresh: Tally,
  outdatedBy?: (saved: Plan) => string | undefined,
): Tally {
  for (const candidate of [file, previous(file)].filter(exists)) {
    let saved;
    try {
      saved = readTally(caller, candidate);
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      // If it stayed, the next save would rename it over the undamaged FILE.previous.
      writing(caller, file, () => host().files.rename(candidate, `${file}.damaged`));
      continue;
    }
    const misread = outdatedBy?.(saved.plan);
    if (misread) {
      throw new GridbookError(
        `${caller}: ${candidate} was made by an earlier release, which did not model this grid's ${misread} as this one does, so its sums cannot be added to. Start a new file. loadImportance still opens its finished levels.`,
      );
    }
    const difference = planDifference(saved.plan, fresh.plan) ?? shardDifference(saved.shard, fresh.shard);
    if (difference) throw foreignCheckpoint(caller, candidate, difference, saved.command);
    return { ...fresh, command: saved.command, levels: saved.levels };
  }
  return fresh;
}

/** Refuses a file that a whole result up to k cannot replace without losing work. */
export function checkReplaceable(caller: string, file: string, sweep: Tally, k: number): void {
  if (resumeCheckpoint(caller, file, { ...sweep, levels: [] }).levels.length <= k + 1) return;
  throw new GridbookError(`${caller}: ${file} holds work beyond N-${k}, which would be lost. Choose another file.`);
}

/** Saves a state atomically. The last save of a run is `final`, and removes the state before it. */
export function saveCheckpoint(caller: string, file: string, tally: Tally, { final = false } = {}): void {
  replaceFile(caller, file, tallyToText(tally), previous(file));
  if (final) writing(caller, file, () => host().files.remove(previous(file)));
}
