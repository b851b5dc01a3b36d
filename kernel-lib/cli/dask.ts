// Sends a sweep's shards to an existing Dask cluster, through dask_adapter.py, and merges what comes back.
import { spawn } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import readline from "node:readline";
import { GridbookError } from "../core/errors";
import { startTask } from "../core/progress";
import { sum } from "../engine/numeric/statistics";
import { interruption } from "../engine/sweep/messages";
import { type Sweep, WHOLE } from "../engine/sweep/types";

const ADAPTER = path.join(__dirname, "..", "..", "kernel-lib", "cli", "dask_adapter.py");

/** How another machine makes the same sweep. */
export interface RemoteCommand {
  /** The arguments of `gridbook`, from the command's name on, without --shard and --checkpoint. */
  readonly args: readonly string[];
  /** The text of each input file. An argument that is one of these names becomes the path of the worker's copy. */
  readonly inputs: Readonly<Record<string, string>>;
}

export interface DaskOptions extends RemoteCommand {
  readonly scheduler: string;
  /** A Python that has the package `distributed`. */
  readonly python: string;
  /** How a Dask worker starts gridbook. */
  readonly executable: readonly string[];
  readonly shards: number;
  /** Where the result goes. Until then, finished shards wait in the folder OUT.shards, and a rerun skips them. */
  readonly out: string;
  /** Is told how many threads the cluster has. */
  readonly onConnect: (threads: number) => void;
}

type Message = { threads: number } | { shard: string; text: string } | { error: string };

export async function runOnDask<Result>(sweep: Sweep<Result>, options: DaskOptions): Promise<Result> {
  const { caller } = sweep;
  const { out, shards: count } = options;
  const whole = sweep.open(WHOLE, out);
  if (whole.isComplete()) return whole.close();
  sweep.checkReplaceable?.(out);
  const folder = `${out}.shards`;
  const shards = Array.from({ length: count }, (_, i) => {
    const shard = { index: i + 1, count };
    const file = path.join(folder, sweep.shardName(shard));
    const ledger = sweep.open(shard, file);
    const finished = ledger.isComplete();
    // With more shards than chunks, some are empty, and their files are written here.
    if (finished) ledger.close();
    return { name: `${i + 1}/${count}`, shard, file, size: ledger.total, finished };
  });
  const done = (): number => sum(shards.map(({ size, finished }) => (finished ? size : 0)));
  const leadingFiles = (): string[] => {
    const firstOpen = shards.findIndex(({ finished }) => !finished);
    return shards.slice(0, firstOpen < 0 ? count : firstOpen).map(({ file }) => file);
  };
  const isEnough = (): boolean => leadingFiles().length === count || (sweep.canStopAfter?.(leadingFiles()) ?? false);
  const wanted = shards.filter(({ finished }) => !finished).map(({ name }) => name);
  const task = startTask(sweep.label, whole.total, { done: done() });
  try {
    for await (const message of isEnough() ? [] : runAdapter(caller, options, wanted, task.signal)) {
      if ("error" in message) throw new GridbookError(`${caller}: ${message.error}.`);
      if ("threads" in message) options.onConnect(message.threads);
      else {
        const arrived = shards[Number.parseInt(message.shard) - 1];
        sweep.adopt(arrived.shard, message.text, arrived.file);
        arrived.finished = true;
        task.report(done());
        if (isEnough()) break;
      }
    }
  } catch (error) {
    throw task.signal.aborted ? interruption(sweep, done(), whole.total, `Run again to resume from ${folder}`) : error;
  } finally {
    task.finish();
  }
  const files = shards.filter(({ finished }) => finished).map(({ file }) => file);
  const result = sweep.merge(files, out);
  for (const file of files) fs.rmSync(file, { force: true });
  if (fs.existsSync(folder) && fs.readdirSync(folder).length === 0) fs.rmdirSync(folder);
  return result;
}

/** Runs the adapter, and yields its messages. When the adapter ends, Dask cancels the shards that have not started. */
async function* runAdapter(
  caller: string,
  { python, scheduler, executable, args, inputs }: DaskOptions,
  shards: readonly string[],
  signal: AbortSignal,
): AsyncGenerator<Message> {
  const adapter = spawn(python, [ADAPTER], { stdio: ["pipe", "pipe", "inherit"], signal });
  const failure = new Promise<string | undefined>((resolve) => {
    adapter.on("error", ({ message }) => resolve(`cannot run ${python} (${message}). Name a Python with --python`));
    adapter.on("close", (code) => resolve(code === 0 ? undefined : "the Dask adapter stopped. Run again to resume"));
  });
  adapter.stdin.on("error", () => {}); // A broken pipe means that the adapter ended, and `failure` reports why.
  adapter.stdin.write(`${JSON.stringify({ scheduler, executable, args, inputs, shards })}\n`);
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
