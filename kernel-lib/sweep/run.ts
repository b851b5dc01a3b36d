// Runs an N-k sweep: resume, estimate, evaluate on threads, save after every chunk.
import fs from "node:fs";
import { GridbookError } from "../core/errors";
import { startTask } from "../core/progress";
import { resumeCheckpoint, saveCheckpoint } from "./checkpoint";
import type { Evaluator } from "./evaluator";
import { chunkLength, type Plan, type Shard, WHOLE } from "./plan";
import { Pool } from "./pool";
import { addChunk, extendTally, pendingChunks, pendingOutages, shardOutages, type Tally } from "./tally";

/** A sweep of every level up to k, with fewer than 2^53 outages in all. */
export interface Job extends Pick<Tally, "command" | "gridName" | "notes"> {
  /** The function or command, for messages. */
  readonly caller: string;
  /** For the progress bar. */
  readonly label: string;
  readonly k: number;
  readonly plan: Plan;
  readonly evaluator: Evaluator;
}

export interface Estimate {
  /** Outages still to evaluate. */
  readonly outages: number;
  readonly seconds: number;
  readonly workers: number;
}

export interface RunOptions {
  readonly workers: number;
  readonly shard?: Shard;
  readonly checkpoint?: string;
  readonly signal?: AbortSignal;
  /** Sees the estimate before any work, and may refuse it by throwing. Without it, none is made. */
  readonly approve?: (estimate: Estimate) => void;
}

/** The estimate evaluates about this share of the outages, at most. */
const PILOT_SHARE = 0.02;
const REPORT_EVERY_MS = 100;

export function emptyTally({ command, gridName, notes, plan }: Job, shard: Shard = WHOLE): Tally {
  return { command, gridName, notes, plan, shard, levels: [] };
}

/** A checkpoint's levels are kept, so a sweep can be taken to a larger k later. The tally may go beyond `job.k`. */
export async function runSweep(job: Job, { workers, shard, checkpoint, signal, approve }: RunOptions): Promise<Tally> {
  const { caller, k, plan } = job;
  const fresh = emptyTally(job, shard);
  const tally = checkpoint === undefined ? fresh : resumeCheckpoint(caller, checkpoint, fresh);
  const save = (final: boolean): void => {
    if (checkpoint !== undefined) saveCheckpoint(caller, checkpoint, tally, { final });
  };
  const total = shardOutages(tally, k);
  const outages = pendingOutages(tally, k);
  let done = total - outages;
  const task = startTask(job.label, total, { done, signal });
  const pool = new Pool(plan, job.evaluator, task.signal);
  try {
    if (approve && outages > 0) {
      const busy = Math.min(workers, Math.ceil(outages / plan.chunkSize));
      const each = await pool.time(k, Math.min((outages * PILOT_SHARE) / 2, 2 ** 20));
      approve({ outages, seconds: (each * outages) / busy, workers: busy });
    }
    const extended = k >= tally.levels.length;
    if (extended) tally.command = job.command;
    extendTally(tally, k);
    let reported = 0;
    await pool.run(pendingChunks(tally, k), workers, (chunk, sums) => {
      addChunk(tally, chunk, sums);
      save(false);
      done += chunkLength(plan, chunk);
      if (done < total && performance.now() - reported < REPORT_EVERY_MS) return;
      reported = performance.now();
      task.report(done);
    });
    // A finished file is only read, so it may lie where nothing can be written.
    if (outages > 0 || extended || !fs.existsSync(checkpoint ?? "")) save(true);
    return tally;
  } catch (error) {
    const advice = checkpoint ? `Run again to go on from ${checkpoint}` : "The checkpoint option keeps such work";
    throw task.signal.aborted ? interruption(caller, done, total, advice) : error;
  } finally {
    task.finish();
    await pool.close();
  }
}

/** The error of a sweep that was stopped. It has the name that Node gives to any aborted work. */
export function interruption(caller: string, done: number, total: number, advice: string): GridbookError {
  const message = `${caller}: interrupted after ${count(done)} of ${count(total)} outages. ${advice}.`;
  return Object.assign(new GridbookError(message), { name: "AbortError" });
}

/** A number of outages, for a message. */
export function count(outages: number): string {
  return outages < 1e15 ? outages.toLocaleString("en-US") : outages.toExponential(1);
}

/** An estimate, for a message: "1,072,631 outages, about 12 minutes on 2 workers". */
export function describeEstimate({ outages, seconds, workers }: Estimate): string {
  const units = { years: 31_536_000, days: 86_400, hours: 3600, minutes: 60 };
  const [unit, length] = Object.entries(units).find(([, each]) => seconds >= 2 * each) ?? ["seconds", 1];
  const time = `${count(Number(Math.max(2, Math.round(seconds / length)).toPrecision(2)))} ${unit}`;
  return `${count(outages)} outages, about ${time} on ${workers} ${workers === 1 ? "worker" : "workers"}`;
}
