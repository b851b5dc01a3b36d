// Runs a command's sweep as its flags ask: on threads, as one shard, or on a Dask cluster.
import { GridbookError } from "../core/errors";
import { interruptTasks } from "../core/progress";
import { formatCount } from "../engine/sweep/messages";
import { type RunOptions, runSweep } from "../engine/sweep/run";
import type { Sweep } from "../engine/sweep/types";
import { type RemoteCommand, runOnDask } from "./dask";
import type { SweepFlags } from "./sweep-flags";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;

export interface CommandOptions extends SweepFlags, Pick<RunOptions, "beforeStart"> {
  /** Called only for a run on Dask. */
  readonly remoteCommand: () => RemoteCommand;
}

/** The sweep's result, or undefined after one shard of several, which has no result of its own. */
export async function runSweepCommand<Result>(
  sweep: Sweep<Result>,
  options: CommandOptions,
): Promise<Result | undefined> {
  const { checkpoint, shard, dask } = options;
  if (checkpoint === undefined && (dask || shard.count > 1)) {
    throw new GridbookError(`${sweep.caller}: --${dask ? "scheduler" : "shard"} needs a file. Add --checkpoint FILE.`);
  }
  for (const signal of SIGNALS) process.once(signal, interruptTasks);
  try {
    if (dask && checkpoint) return await onCluster(sweep, dask, options.remoteCommand(), checkpoint);
    const result = await runSweep(sweep, options);
    if (shard.count === 1) return result;
    const amount = `${sweep.canStopAfter ? "up to " : ""}${formatCount(sweep.open(shard).total)} ${sweep.unit}`;
    console.log(`Saved shard ${shard.index}/${shard.count}, ${amount}, as ${checkpoint}.`);
    return undefined;
  } finally {
    for (const signal of SIGNALS) process.off(signal, interruptTasks);
  }
}

function onCluster<Result>(
  sweep: Sweep<Result>,
  { remote, ...cluster }: NonNullable<SweepFlags["dask"]>,
  { args, inputs }: RemoteCommand,
  out: string,
): Promise<Result> {
  return runOnDask(sweep, {
    ...cluster,
    out,
    executable: remote === undefined ? [process.execPath, ...process.execArgv, process.argv[1]] : [remote],
    args: [...args, "--workers", "1"],
    inputs,
    onConnect: (threads) =>
      console.error(
        threads > 0 ? `The cluster has ${threads} threads.` : "The cluster has no workers yet. Waiting for one.",
      ),
  });
}
