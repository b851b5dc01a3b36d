// Keeps a tally on disk so that no crash costs more than the chunk in hand. A new state is written beside the file,
// flushed, and renamed over it; the state before stays as FILE.previous, in case the disk tears the newer one.
import fs from "node:fs";
import path from "node:path";
import { GridbookError } from "../core/errors";
import { DamagedFileError, readTally, tallyToText } from "./file";
import { planDifference } from "./plan";
import type { Tally } from "./tally";

const previous = (file: string): string => `${file}.previous`;

/**
 * The latest sound state of the sweep that `fresh` begins, or `fresh` itself if there is none. A file that belongs to
 * anything else is refused, and left as it is.
 */
export function resumeCheckpoint(caller: string, file: string, fresh: Tally): Tally {
  for (const candidate of [file, previous(file)].filter((each) => fs.existsSync(each))) {
    let saved;
    try {
      saved = readTally(caller, candidate);
    } catch (error) {
      if (!(error instanceof DamagedFileError)) throw error;
      // Out of the way, or the next save would put it in the place of the sound state.
      writing(caller, file, () => fs.renameSync(candidate, `${file}.damaged`));
      continue;
    }
    const { index, count } = saved.shard;
    const part = count === 1 ? "the whole sweep" : `shard ${index}/${count}`;
    const sameShard = index === fresh.shard.index && count === fresh.shard.count;
    const difference = planDifference(saved.plan, fresh.plan) ?? (sameShard ? undefined : part);
    if (difference === undefined) return { ...fresh, command: saved.command, levels: saved.levels };
    throw new GridbookError(
      `${caller}: ${candidate} was made for ${difference}, by "${saved.command}". Choose another file, or delete this one to start again.`,
    );
  }
  return fresh;
}

/** What the file holds of this sweep, if a whole result up to k may take its place without the loss of any work. */
export function checkReplaceable(caller: string, file: string, sweep: Tally, k: number): Tally {
  const saved = resumeCheckpoint(caller, file, { ...sweep, levels: [] });
  if (saved.levels.length <= k + 1) return saved;
  throw new GridbookError(`${caller}: ${file} holds work beyond N-${k}, which would be lost. Choose another file.`);
}

/** Saves a state atomically. The last one of a run is `final`, and clears the earlier state away. */
export function saveCheckpoint(caller: string, file: string, tally: Tally, { final = false } = {}): void {
  const draft = `${file}.draft`;
  writing(caller, file, () => {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const descriptor = fs.openSync(draft, "w");
    try {
      fs.writeFileSync(descriptor, tallyToText(tally));
      fs.fsyncSync(descriptor);
    } catch (error) {
      fs.rmSync(draft, { force: true });
      throw error;
    } finally {
      fs.closeSync(descriptor);
    }
    if (fs.existsSync(file)) fs.renameSync(file, previous(file));
    fs.renameSync(draft, file);
    if (final) fs.rmSync(previous(file), { force: true });
  });
}

function writing(caller: string, file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new GridbookError(
      `${caller}: cannot write ${file} (${(error as Error).message}). Any work saved so far is safe: mend this and run again to go on.`,
      { cause: error },
    );
  }
}
