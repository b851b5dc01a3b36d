import { writeJson } from "../../formats/json";
import { loadGrid } from "../../formats/load";
import { type ImportanceOptions, planImportance, sweepArguments } from "../../papers/importance/job";
import { estimateFirst, type Job, sweepOfJob } from "../../papers/importance/sweep";
import { describeEstimate, type Estimate } from "../../engine/sweep/messages";
import type { Shard } from "../../engine/sweep/types";
import { importanceReport } from "../importance-report";
import { runSweepCommand } from "../sweep-command";
import { parseSweepArguments, SWEEP_USAGE } from "../sweep-flags";

const CALLER = "gridbook sweep";

export const summary = "Rank buses or branches by every contingency up to N-k, here or on a cluster";

export const usage = `Usage: gridbook sweep GRID [options]

Runs the cascade on every contingency of up to k elements of GRID, a built-in name or a file, and ranks the elements.
Work is saved as it is done: run the same command again to resume, or with a larger --k to go further.

  --outages buses|branches what fails (buses)
  --k N                    the most that fail together (3)
  --model ac|dc            the power-flow model (ac)
  --area AREA              where load is shed: island, zone, ends, neighbours, local or mismatch (island)
  --overloads once|anew    whether the overloads are found once, or before every shedding step (once)
  --shedding RULE          whether a step sheds 5% of the initial load or of the remaining load (initial)
  --commitment fixed|free  whether units with minimum outputs may shut down (fixed)
  --ratings RULE           a multiple of the base flows, or stand-in or pglib for case57 and case118 (grid)
  --sample N               evaluate at most N contingencies for each k, and give confidence intervals
  --seed N                 picks the sample (1)
  --max-seconds S          refuse a sweep that is estimated to take longer (86400, a day)
  --out FILE               the checkpoint and result (GRID-ELEMENT-MODEL.json); the same as --checkpoint
${SWEEP_USAGE}

Older spellings, which still work: --element bus|branch and --max-hours H.`;

export async function run(args: string[]): Promise<void> {
  const { source, flags, sweepFlags } = parseSweepArguments(CALLER, args, {
    numbers: ["k", "sample", "seed", "max-seconds", "max-hours"],
    words: ["outages", "element", "model", "area", "overloads", "shedding", "commitment", "ratings"],
    localOnly: ["max-seconds", "max-hours"],
  });
  const { outages, element, k, model, area, overloads, shedding, commitment, ratings, sample, seed } = flags;
  const grid = loadGrid(source);
  const options = {
    outages,
    element,
    k,
    model,
    area,
    overloads,
    shedding,
    commitment,
    ratings,
    sample,
    seed,
    maxSeconds: flags["max-seconds"],
    maxHours: flags["max-hours"],
  };
  const { job, checkTime, labels } = planImportance(CALLER, grid, options as ImportanceOptions, source);
  const checkpoint = sweepFlags.checkpoint ?? defaultFile(job, sweepFlags.shard);
  const announce = (estimate: Estimate): void => {
    console.error(`To do: ${describeEstimate(estimate)}. Work is kept in ${checkpoint}.`);
  };
  const tally = await runSweepCommand(sweepOfJob(job), {
    ...sweepFlags,
    checkpoint,
    beforeStart: checkTime && estimateFirst(job, checkTime, announce),
    remoteCommand: () => ({
      args: ["sweep", "grid.json", ...sweepArguments(job.plan, job.k), "--max-hours", "Infinity"],
      inputs: { "grid.json": writeJson(grid) },
    }),
  });
  if (tally) console.log(importanceReport(CALLER, tally, labels, job.k, checkpoint));
}

function defaultFile({ gridName, plan }: Job, { index, count }: Shard): string {
  const name = `${gridName.replace(/[^\p{L}\p{N}_]+/gu, "-").replace(/^-/, "")}-${plan.options.element}-${plan.options.model}`;
  return count === 1 ? `${name}.json` : `${name}-shard-${index}-of-${count}.json`;
}
