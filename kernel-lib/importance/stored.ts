// Finished sweeps on disk: gridbook's own in data/results, or the file of any `gridbook sweep`.
import { CASCADE_MODEL_VERSION } from "../cascade/model";
import { GridbookError, quote } from "../core/errors";
import { dataPath, stemOf } from "../core/files";
import { host } from "../core/host";
import { checkFlag, checkNumber, checkOptions } from "../core/options";
import { checkGrid, type Grid } from "../grid/grid";
import { gridHash } from "../sweep/hash";
import { exists } from "../sweep/storage";
import { readTally } from "./file";
import type { ImportanceOptions } from "./job";
import { labelsOf, type RankedElement } from "./ranking";
import { type Importance, scoreTally } from "./scores";
import { pendingContingencies, type Tally } from "./tally";

export interface LoadImportanceOptions extends Pick<ImportanceOptions, "reactive"> {
  /** By default, the file's largest k. */
  readonly k?: number;
}

/**
 * The ranking in a finished sweep: one that comes with gridbook, by name, or a file that `gridbook sweep` or a
 * checkpoint left. A sweep of another grid or another version of the model is refused.
 *
 * @example loadImportance(loadGrid("case30"), "case30-bus-ac", { k: 3 }).ranking[0].id // 6
 */
export function loadImportance(grid: Grid, source: string, options: LoadImportanceOptions = {}): Importance {
  const caller = "loadImportance";
  checkOptions(caller, options, ["k", "reactive"]);
  if (options.reactive !== undefined) checkFlag(caller, "reactive", options.reactive);
  const tally = openSweep(caller, grid, source);
  const most = tally.levels.length - 1;
  const k = checkNumber(caller, `k, for ${source},`, options.k ?? most, { min: 1, max: most, integer: true });
  if (pendingContingencies(tally, k) > 0) {
    throw new GridbookError(
      `${caller}: ${source} is not finished up to N-${k}. Run its sweep again, or choose a smaller k.`,
    );
  }
  return scoreTally(caller, tally, labelsOf(grid, tally.plan.options.element as RankedElement), k, options.reactive);
}

/** Reads a whole sweep, by name or path, and refuses one of another grid or another version of the model. */
export function openSweep(caller: string, grid: Grid, source: string): Tally {
  checkGrid(caller, grid);
  const folder = dataPath("results");
  const files = exists(folder)
    ? host()
        .files.list(folder)
        .filter((file) => file.endsWith(".json"))
    : [];
  const builtIn = files.includes(`${source}.json`);
  if (typeof source !== "string" || (!builtIn && !exists(source))) {
    const names = files.map(stemOf).join(", ");
    throw new GridbookError(`${caller}: ${quote(source)} is not a file or a stored sweep. Those stored are ${names}.`);
  }
  const tally = readTally(caller, builtIn ? dataPath("results", `${source}.json`) : source);
  const { plan, shard, command } = tally;
  const refuse = (problem: string): never => {
    throw new GridbookError(`${caller}: ${source} ${problem}.`);
  };
  if (shard.count > 1) refuse(`is only shard ${shard.index}/${shard.count}. Join the shards with gridbook merge`);
  if (plan.gridHash !== gridHash(grid)) {
    refuse(`was made for another grid, by "${command}". Pass that grid, or run importance on this one`);
  }
  if (plan.modelVersion !== CASCADE_MODEL_VERSION) {
    refuse(
      `was made by version ${plan.modelVersion} of the model, not ${CASCADE_MODEL_VERSION}. Run "${command}" into a new file`,
    );
  }
  return tally;
}
