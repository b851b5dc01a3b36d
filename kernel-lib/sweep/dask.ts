// Sends a sweep's shards to an existing Dask cluster, through dask_adapter.py, and merges what comes back.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { GridbookError } from "../core/errors";
import { startTask } from "../core/progress";
import { sum } from "../numeric/statistics";
import { checkReplaceable, resumeCheckpoint, saveCheckpoint } from "./checkpoint";
import { tallyFromText } from "./file";
import { mergeShards } from "./merge";
import { planDifference } from "./plan";
import { emptyTally, interruption, type Job } from "./run";
import { extendTally, pendingOutages, shardOutages, type Tally } from "./tally";

const ADAPTER = path.join(__dirname, "..", "..", "kernel-lib", "sweep", "dask_adapter.py");

export interface DaskOptions {
  readonly scheduler: string;
  /** A Python that has the package `distributed`. */
  readonly python: string;
  /** How a Dask worker starts gridbook. */
  readonly command: readonly string[];
  /** The grid as JSON, and the options of `gridbook sweep` that make the job from it. */
  readonly grid: string;
  readonly options: readonly string[];
  readonly shards: number;
  /** Where the result goes. Until then, finished shards wait in the folder OUT.shards, and a rerun skips them. */
  readonly out: string;
  /** Hears how many threads the cluster has. */
  readonly onConnect: (threads: number) => void;
}

type Message = { threads: number } | { shard: string; text: string } | { error: string };

export async function runOnDask(job: Job, options: DaskOptions): Promise<Tally> {
  const { caller, k } = job;
  const { out, shards: count } = options;
  const saved = checkReplaceable(caller, out, emptyTally(job), k);
  if (pendingOutages(saved, k) === 0) return saved;
  const folder = `${out}.shards`;
  const shards = new Map(
    Array.from({ length: count }, (_, i) => {
      const file = path.join(folder, `k${k}-${i + 1}-of-${count}.json`);
      const tally = resumeCheckpoint(caller, file, emptyTally(job, { index: i + 1, count }));
      extendTally(tally, k);
      return [`${i + 1}/${count}`, { file, tally }];
    }),
  );
  const total = shardOutages(saved, k);
  const done = (): number => total - sum([...shards.values()].map(({ tally }) => pendingOutages(tally, k)));
  const wanted = [...shards].filter(([, { tally }]) => pendingOutages(tally, k) > 0).map(([name]) => name);
  const task = startTask(job.label, total, { done: done() });
  try {
    for await (const message of wanted.length > 0 ? converse(caller, options, wanted, task.signal) : []) {
      if ("error" in message) throw new GridbookError(`${caller}: ${message.error}.`);
      if ("threads" in message) options.onConnect(message.threads);
      else {
        const tally = tallyFromText(`${caller}: shard ${message.shard} from the cluster`, message.text);
        const difference = planDifference(tally.plan, job.plan);
        if (difference) {
          throw new GridbookError(
            `${caller}: the cluster worked on ${difference}. Install this version of gridbook there.`,
          );
        }
        const shard = shards.get(message.shard) as { file: string; tally: Tally };
        shard.tally = { ...tally, command: job.command };
        saveCheckpoint(caller, shard.file, shard.tally, { final: true });
        task.report(done());
      }
    }
  } catch (error) {
    throw task.signal.aborted ? interruption(caller, done(), total, `Run again to go on from ${folder}`) : error;
  } finally {
    task.finish();
  }
  const merged = mergeShards(caller, [...shards.values()]);
  saveCheckpoint(caller, out, merged, { final: true });
  for (const { file } of shards.values()) fs.rmSync(file, { force: true });
  if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  return merged;
}

/** Runs the adapter, and yields what it says. */
async function* converse(
  caller: string,
  { python, scheduler, command, options, grid }: DaskOptions,
  shards: readonly string[],
  signal: AbortSignal,
): AsyncGenerator<Message> {
  const adapter = spawn(python, [ADAPTER], { stdio: ["pipe", "pipe", "inherit"], signal });
  const failure = new Promise<string | undefined>((resolve) => {
    adapter.on("error", ({ message }) => resolve(`cannot run ${python} (${message}). Name a Python with --python`));
    adapter.on("close", (code) => resolve(code === 0 ? undefined : "the Dask adapter stopped. Run again to go on"));
  });
  adapter.stdin.on("error", () => {}); // `failure` tells why it has gone.
  adapter.stdin.write(`${JSON.stringify({ scheduler, command, options, grid, shards })}\n`);
  try {
    for await (const line of readline.createInterface({ input: adapter.stdout })) {
      if (line.startsWith("{")) yield JSON.parse(line) as Message;
    }
    const problem = await failure;
    if (problem) throw new GridbookError(`${caller}: ${problem}.`);
  } finally {
    adapter.kill();
  }
}
