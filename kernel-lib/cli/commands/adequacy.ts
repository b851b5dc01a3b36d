import { withoutSampling } from "../../planning/adequacy/adequacy";
import { Problem } from "../../planning/adequacy/problem";
import { ieeeHourlyLoad } from "../../planning/adequacy/profile";
import { report } from "../../planning/adequacy/report/report";
import { sampledEstimate, samplingSweep } from "../../planning/adequacy/sampling/study";
import { sequentialReport } from "../../planning/adequacy/sequential/report";
import { sequentialSweep } from "../../planning/adequacy/sequential/study";
import type { Adequacy, AdequacyOptions } from "../../planning/adequacy/types";
import { rememberCall } from "../../core/calls";
import { extensionOf } from "../../core/files";
import { checkChoice } from "../../core/options";
import { REPORT_EXTENSIONS, saveReport } from "../../display/report/save";
import { busTable, views } from "../../display/views/adequacy";
import { Table } from "../../display/table";
import { writeJson } from "../../formats/json";
import { loadGrid } from "../../formats/load";
import { commandLine } from "../../engine/sweep/command";
import { replaceFile } from "../../engine/sweep/storage";
import type { Sweep } from "../../engine/sweep/types";
import { checkOutputs } from "../outputs";
import { runSweepCommand } from "../sweep-command";
import { parseSweepArguments, SWEEP_USAGE } from "../sweep-flags";

const CALLER = "gridbook adequacy";
const NUMBERS = [
  "load-uncertainty",
  "availability",
  "variation",
  "max-states",
  "max-samples",
  "years",
  "seed",
] as const;
const WORDS = ["model", "method", "profile", "shedding", "shedding-order", "detail-bus"] as const;
/** A cluster gets the grid as it was read, so it needs none of these. */
const READING = ["with", "encoding"] as const;

export const summary = "Find the loss-of-load indices of a grid, here or on a cluster";

export const usage = `Usage: gridbook adequacy GRID [options]

Finds the LOLP, LOLE, EENS and frequency of GRID, a built-in name, a file or a folder, over its time series or a year at
its load. Checkpoints, shards and threads serve sampling: an answer that can be enumerated needs none.

  --with FILES             more files to read with GRID, such as outage-rates.csv,load.csv
  --encoding NAME          of files that are not UTF-8, such as windows-1250
  --model NAME             generation, transport, dc or ac (transport)
  --method NAME            auto, enumerate, sample, importance or sequential (auto)
  --profile ieee           the IEEE year of hourly load, in place of the grid's series
  --load-uncertainty S     the standard deviation of the load forecast, such as 0.02 (0)
  --availability A         every branch's availability, in place of the grid's own data
  --shedding RULE          priority or proportional (priority)
  --shedding-order IDS     the buses to curtail first, such as 3,6 (the largest load first)
  --detail-bus ID          the bus whose EENS is traced to elements and hours (the system)
  --variation V            the coefficient of variation of the LOLP at which sampling stops (0.01, or 0.02 if sequential)
  --max-states N           the most states to enumerate
  --max-samples N          the most states to sample (2,000,000, or about a minute of work)
  --years N                how many years the sequential method simulates
  --seed N                 picks the sample (1)
  --out FILE               saves the whole result as .json, the indices of each bus as .csv, or a report as .html or .xlsx
${SWEEP_USAGE}`;

export async function run(args: string[]): Promise<void> {
  const own = { numbers: NUMBERS, words: [...WORDS, ...READING, "out" as const] };
  const { source, flags, sweepFlags } = parseSweepArguments(CALLER, args, own);
  const { out, encoding } = flags;
  const sources = [source, ...(flags.with?.split(",") ?? [])];
  checkOutputs(CALLER, [".json", ".csv", ...REPORT_EXTENSIONS], { out }, [...sources, sweepFlags.checkpoint]);
  const grid = loadGrid(flags.with ? sources : source, { encoding });
  const options = {
    model: flags.model,
    method: flags.method,
    profile: flags.profile && checkChoice(CALLER, "--profile", flags.profile, ["ieee"]) && ieeeHourlyLoad(),
    loadUncertainty: flags["load-uncertainty"],
    availability: flags.availability,
    shedding: flags.shedding,
    sheddingOrder: flags["shedding-order"]?.split(",").map((id) => id.trim()),
    detailBus: flags["detail-bus"],
    variation: flags.variation,
    maxStates: flags["max-states"],
    maxSamples: flags["max-samples"],
    years: flags.years,
    seed: flags.seed,
  } as AdequacyOptions;
  const problem = new Problem(CALLER, grid, options);

  // Shards and reruns go straight to sampling.
  const { method } = problem.settings;
  const chosen = { ...flags, method: method === "auto" ? "importance" : method };
  const wordsOf = (names: readonly (keyof typeof chosen)[]): string[] =>
    names.flatMap((name) => (chosen[name] === undefined ? [] : `--${name}=${chosen[name]}`));
  const study = wordsOf([...WORDS, ...NUMBERS]);
  const command = commandLine(["adequacy", source, ...wordsOf(READING), ...study]);
  const sweep = <Sums>(work: Sweep<Sums>): Promise<Sums | undefined> =>
    runSweepCommand(work, {
      ...sweepFlags,
      remoteCommand: () => ({ args: ["adequacy", "grid.json", ...study], inputs: { "grid.json": writeJson(grid) } }),
    });

  let result: Adequacy | undefined;
  const estimate = withoutSampling(problem);
  if (estimate) {
    if (sweepFlags.checkpoint)
      console.error(`The answer needs no sampling, so ${sweepFlags.checkpoint} is not written.`);
    result = report(problem, estimate);
  } else if (method === "sequential") {
    const totals = await sweep(sequentialSweep(problem, command, { checkpoint: sweepFlags.checkpoint }));
    result = totals && sequentialReport(problem, totals);
  } else {
    const sums = await sweep(samplingSweep(problem, command, { checkpoint: sweepFlags.checkpoint }));
    result = sums && report(problem, sampledEstimate(problem, sums));
  }
  if (!result) return;

  const tables = views.adequacy(result as never).filter((display) => display instanceof Table);
  console.log([...tables.map(String), [...result.notes, ...grid.notes].join("\n")].join("\n\n").trimEnd());
  if (!out) return;
  if (extensionOf(out) === ".csv") busTable(result).save(out);
  else if (REPORT_EXTENSIONS.includes(extensionOf(out)))
    await saveReport(out, { grid, results: [rememberCall(result, { grid, options })] });
  else replaceFile(CALLER, out, `${JSON.stringify(result)}\n`);
  console.log(`Saved ${out}.`);
}
