// Finished sweeps on disk: gridbook's own in data/results, or the file of any `gridbook sweep`.
import fs from "node:fs";
import path from "node:path";
import { GridbookError, quote } from "../core/errors";
import { dataPath } from "../core/files";
import { checkGrid, type Grid } from "../grid/grid";
import { checkNumber, checkOptions } from "../core/options";
import { readTally } from "../sweep/file";
import { gridHash } from "../sweep/hash";
import { chunkLength } from "../sweep/plan";
import { pendingOutages, type Tally } from "../sweep/tally";
import { recomputeWitnesses } from "../sweep/witnesses";
import { CASCADE_MODEL_VERSION } from "../cascade/model";
import { checkReactive, evaluatorOf, type ImportanceOptions } from "./job";
import { labelsOf, type RankedElement } from "./ranking";
import { type Importance, MEGA, scoreTally } from "./scores";

const DEFAULTS = { chunks: 4, seed: 1 };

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
  checkReactive(caller, options.reactive);
  const tally = openSweep(caller, grid, source);
  const most = tally.levels.length - 1;
  const k = checkNumber(caller, `k, for ${source},`, options.k ?? most, { min: 1, max: most, integer: true });
  if (pendingOutages(tally, k) > 0) {
    throw new GridbookError(
      `${caller}: ${source} is not finished up to N-${k}. Run its sweep again, or choose a smaller k.`,
    );
  }
  return scoreTally(caller, tally, labelsOf(grid, tally.plan.options.element as RankedElement), k, options.reactive);
}

export interface VerifyImportanceOptions {
  /** How many chunks to compute again: 4 by default. */
  readonly chunks?: number;
  /** Picks them: 1 by default. */
  readonly seed?: number;
}

export interface ImportanceCheck {
  readonly study: "verifyImportance";
  /** False if the stored sweep is stale. */
  readonly agrees: boolean;
  /** How many outages were computed again. */
  readonly outages: number;
  readonly chunks: {
    readonly k: number;
    /** The chunk's place among those of its k, from 0. */
    readonly index: number;
    readonly outages: number;
    /** The mean load served. */
    readonly storedMW: number;
    readonly computedMW: number;
    /** Whether P and Q are both the same, to a watt and a var for each outage. */
    readonly same: boolean;
  }[];
}

/**
 * Computes a seeded sample of a stored sweep's chunks again, to show that today's code still gives its numbers. Another
 * machine may round differently and tip a borderline outage into one more shedding step, so a quarter of the chunks
 * may differ, each by no more than the load of one outage.
 *
 * @example (await verifyImportance(loadGrid("case30"), "case30-bus-dc")).agrees // true
 */
export async function verifyImportance(
  grid: Grid,
  source: string,
  options: VerifyImportanceOptions = {},
): Promise<ImportanceCheck> {
  const caller = "verifyImportance";
  checkOptions(caller, options, ["chunks", "seed"]);
  const wanted = checkNumber(caller, "chunks", options.chunks ?? DEFAULTS.chunks, { min: 1, integer: true });
  const seed = checkNumber(caller, "seed", options.seed ?? DEFAULTS.seed, { min: 0, max: 2 ** 32, integer: true });
  const tally = openSweep(caller, grid, source);
  const witnesses = await recomputeWitnesses(caller, tally, evaluatorOf(grid, tally.plan), wanted, seed);
  if (witnesses.length === 0) throw new GridbookError(`${caller}: ${source} holds no outage yet. Run its sweep again.`);
  const intact = tally.levels[0].totals.map((total) => Math.abs(Number(total)));
  const compared = witnesses.map(({ chunk, stored, computed }) => {
    const outages = chunkLength(tally.plan, chunk);
    const gaps = [0, 1].map((measure) => Math.abs(Number(stored[measure] - computed[measure])));
    const [storedMW, computedMW] = [stored, computed].map(([watts]) => Number(watts) / MEGA / outages);
    const row = { ...chunk, outages, storedMW, computedMW, same: gaps.every((gap) => gap <= outages) };
    return { row, near: gaps.every((gap, measure) => gap <= intact[measure] + outages) };
  });
  const chunks = compared.map(({ row }) => row);
  const agrees = compared.every(({ near }) => near) && chunks.filter(({ same }) => !same).length <= chunks.length / 4;
  return { study: caller, agrees, outages: chunks.reduce((total, { outages }) => total + outages, 0), chunks };
}

function openSweep(caller: string, grid: Grid, source: string): Tally {
  checkGrid(caller, grid);
  const folder = dataPath("results");
  const files = fs.existsSync(folder) ? fs.readdirSync(folder).filter((file) => file.endsWith(".json")) : [];
  const builtIn = files.includes(`${source}.json`);
  if (typeof source !== "string" || (!builtIn && !fs.existsSync(source))) {
    const names = files.map((file) => path.parse(file).name).join(", ");
    throw new GridbookError(`${caller}: ${quote(source)} is not a file or a stored sweep. Those stored are ${names}.`);
  }
  const tally = readTally(caller, builtIn ? path.join(folder, `${source}.json`) : source);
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
