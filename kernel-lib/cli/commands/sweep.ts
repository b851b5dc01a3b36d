import { parseArgs } from "node:util";
import { type ImportanceOptions, planImportance, sweepArguments } from "../../importance/job";
import { writeJson } from "../../formats/json";
import { loadGrid } from "../../formats/load";
import { GridbookError, quote } from "../../core/errors";
import type { Grid } from "../../grid/grid";
import { checkNumber } from "../../core/options";
import { interruptTasks } from "../../core/progress";
import { runOnDask } from "../../sweep/dask";
import { type Shard, WHOLE } from "../../sweep/plan";
import { count, describeEstimate, type Estimate, type Job, runSweep } from "../../sweep/run";
import { shardOutages, type Tally } from "../../sweep/tally";
import { sweepReport } from "../sweep-report";

const CALLER = "gridbook sweep";
const MAX_SHARDS = 100_000;
const DASK_SHARDS = 64;

export const summary = "Rank buses or branches by every outage up to N-k, here or on a cluster";

export const usage = `Usage: gridbook sweep GRID [options]

Runs the cascade on every outage of up to k elements of GRID, a built-in name or a file, and ranks the elements.
Work is saved as it is done: run the same command again to go on, or a larger --k to go further.

  --element bus|branch     what fails (bus)
  --k N                    the most that fail together (3)
  --model ac|dc            the power-flow model (ac)
  --area island|zone|ends  where load is shed (island)
  --ratings RULE           a multiple of the base flows, or stand-in or pglib for case57 and case118 (grid)
  --sample N               evaluate at most N outages for each k, and give confidence intervals
  --seed N                 picks the sample (1)
  --out FILE               the checkpoint and result (GRID-ELEMENT-MODEL.json)
  --workers N              threads (one for each core)
  --max-hours H            refuse a sweep that is estimated to take longer (24)
  --shard I/N              run part I of N, from 1; "gridbook merge" joins the parts

On a Dask cluster whose workers have gridbook:
  --scheduler ADDRESS      such as tcp://10.0.0.1:8786
  --shards N               how many tasks to make (${DASK_SHARDS})
  --python PATH            a Python here with the package "distributed" (python3)
  --remote PATH            the gridbook command on the workers (the one that runs here)`;

const NUMBERS = ["k", "sample", "seed", "workers", "max-hours", "shards"] as const;
const WORDS = ["element", "model", "area", "ratings", "out", "shard", "scheduler", "python", "remote"] as const;
const DASK_ONLY = ["shards", "python", "remote"] as const;
const LOCAL_ONLY = ["shard", "workers", "max-hours"] as const;

type Flags = Partial<Record<(typeof NUMBERS)[number], number> & Record<(typeof WORDS)[number], string>>;

export async function run(args: string[]): Promise<void> {
  const { source, flags } = parse(args);
  const { element, k, model, area, ratings, sample, seed, workers, scheduler } = flags;
  const shard = flags.shard === undefined ? WHOLE : parseShard(flags.shard);
  const grid = loadGrid(source);
  const options = { element, k, model, area, ratings, sample, seed, workers, maxHours: flags["max-hours"] };
  const { job, run, labels } = planImportance(CALLER, grid, options as ImportanceOptions, source);
  const out = flags.out ?? defaultFile(job, shard);
  const approve = (estimate: Estimate): void => {
    run.approve?.(estimate);
    console.error(`To do: ${describeEstimate(estimate)}. Work is kept in ${out}.`);
  };
  const signals = ["SIGINT", "SIGTERM"] as const;
  for (const signal of signals) process.once(signal, interruptTasks);
  try {
    const tally = await (scheduler === undefined
      ? runSweep(job, { ...run, shard, checkpoint: out, approve: run.approve && approve })
      : onCluster(job, grid, { ...flags, scheduler, out }));
    if (shard.count === 1) console.log(sweepReport(CALLER, tally, labels, job.k, out));
    else console.log(`Saved shard ${flags.shard}, ${count(shardOutages(tally, job.k))} outages, as ${out}.`);
  } finally {
    for (const signal of signals) process.off(signal, interruptTasks);
  }
}

function parse(args: string[]): { source: string; flags: Flags } {
  const options = Object.fromEntries([...NUMBERS, ...WORDS].map((name) => [name, { type: "string" as const }]));
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  if (positionals.length !== 1)
    throw new GridbookError(`${CALLER}: name one grid, as in "gridbook sweep case30 --k 2".`);
  const flags: Record<string, string | number | undefined> = { ...values };
  for (const [name, text] of Object.entries(values)) {
    if (text?.trim() === "")
      throw new GridbookError(`${CALLER}: --${name} is empty. Give it a value, or leave it out.`);
  }
  for (const name of NUMBERS.filter((each) => each in flags)) {
    flags[name] = Number(values[name]);
    if (Number.isNaN(flags[name]))
      throw new GridbookError(`${CALLER}: --${name} must be a number, not ${quote(values[name])}.`);
  }
  const onDask = "scheduler" in flags;
  const stray = (onDask ? LOCAL_ONLY : DASK_ONLY).find((name) => name in flags);
  if (stray) throw new GridbookError(`${CALLER}: --${stray} ${onDask ? "does not go with" : "needs"} --scheduler.`);
  return { source: positionals[0], flags: flags as Flags };
}

function parseShard(text: string): Shard {
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(text) ?? []).slice(1).map(Number);
  if (index >= 1 && index <= count && count <= MAX_SHARDS) return { index, count };
  throw new GridbookError(
    `${CALLER}: --shard must be I/N, with I from 1 to N and N at most ${MAX_SHARDS}, such as 3/16, not ${quote(text)}.`,
  );
}

function defaultFile({ gridName, plan }: Job, { index, count }: Shard): string {
  const name = `${gridName.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-/, "")}-${plan.options.element}-${plan.options.model}`;
  return count === 1 ? `${name}.json` : `${name}-shard-${index}-of-${count}.json`;
}

function onCluster(job: Job, grid: Grid, flags: Flags & { scheduler: string; out: string }): Promise<Tally> {
  const { scheduler, out, remote } = flags;
  return runOnDask(job, {
    scheduler,
    out,
    python: flags.python ?? (process.platform === "win32" ? "python" : "python3"),
    command: remote === undefined ? [process.execPath, ...process.execArgv, process.argv[1]] : [remote],
    grid: writeJson(grid),
    options: [...sweepArguments(job.plan, job.k), "--workers", "1", "--max-hours", "Infinity"],
    shards: checkNumber(CALLER, "--shards", flags.shards ?? DASK_SHARDS, { min: 1, max: MAX_SHARDS, integer: true }),
    onConnect: (threads) =>
      console.error(
        threads > 0 ? `The cluster has ${threads} threads.` : "The cluster has no workers yet. Waiting for one.",
      ),
  });
}
