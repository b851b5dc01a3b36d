// Sweeps: the gain from a second worker, memory against the number of contingencies, and the price of checkpoints.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { type ImportanceOptions, loadGrid, loadImportance } from "gridbook";
import { inFreshProcess, type Measurement } from "./harness";

interface Run {
  readonly outages: number;
  /** The scores of the ranking with their ids, as JSON. */
  readonly scores: string;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakMB: number;
}

function sweep(grid: string, options: ImportanceOptions): Run {
  const { value, seconds, peakMB } = inFreshProcess<Pick<Run, "outages" | "scores" | "cpuSeconds">>(`
    const { outages, ranking } = await gridbook.importance(gridbook.loadGrid("${grid}"), ${JSON.stringify(options)});
    const { user, system } = process.cpuUsage();
    return { outages, scores: JSON.stringify(ranking.map(({ id, score }) => [id, score])), cpuSeconds: (user + system) / 1e6 };`);
  return { ...value, seconds, peakMB };
}

/** The largest difference between a run's scores and those of a stored sweep up to the same k. */
function scoreError({ scores }: Run, grid: string, stored: string, k: number): number {
  const found = new Map<unknown, number>(JSON.parse(scores));
  const { ranking } = loadImportance(loadGrid(grid), `${grid}-${stored}`, { k });
  return Math.max(...ranking.map(({ id, score }) => Math.abs((found.get(id) ?? Infinity) - score)));
}

const timing = ({ seconds, cpuSeconds }: Run): string => `${seconds.toFixed(1)} s (${cpuSeconds.toFixed(1)} s of CPU)`;
const memory = ({ peakMB, outages }: Run): string => `${peakMB.toFixed(0)} MB for ${outages} contingencies`;

export async function run(): Promise<Measurement[]> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-bench-"));
  try {
    const job = { element: "branch", k: 4 } as const;
    const one = sweep("case30", { ...job, workers: 1 });
    const two = sweep("case30", { ...job, workers: 2 });
    const saved = sweep("case30", { ...job, workers: 2, checkpoint: path.join(folder, "sweep.json") });
    const [few, many] = [3, 5].map((k) => sweep("case30", { element: "branch", k, model: "dc", workers: 2 }));
    const large = sweep("case118", { element: "branch", k: 2, ratings: "stand-in", workers: 2 });
    return [
      {
        name: "Runs on two workers, with and without a checkpoint, whose scores differ from one worker's",
        value: [two, saved].filter(({ scores }) => scores !== one.scores).length,
        unit: "runs",
        atMost: 0,
        correctness: true,
      },
      {
        name: "Largest difference in a score from the stored sweeps",
        value: Math.max(
          scoreError(one, "case30", "branch-ac", 4),
          scoreError(few, "case30", "branch-dc", 3),
          scoreError(large, "case118", "branch-ac", 2),
        ),
        unit: "",
        // Rounding on another machine may tip a contingency into one more load-shedding step.
        atMost: 0.005,
        correctness: true,
      },
      {
        name: "Two workers against one: case30, AC, branches to N-4",
        value: one.seconds / two.seconds,
        unit: "x",
        atLeast: 1.7,
        detail: `${timing(one)} against ${timing(two)}`,
      },
      {
        name: "The same with a checkpoint, against none",
        value: saved.seconds / two.seconds,
        unit: "x",
        detail: timing(saved),
      },
      {
        name: "Peak memory at N-5 against N-3: case30, DC, branches",
        value: many.peakMB / few.peakMB,
        unit: "x",
        atMost: 1.5,
        detail: `${memory(many)}, ${memory(few)}`,
      },
      { name: "Peak memory: case118, AC, branches to N-2, two workers", value: large.peakMB, unit: "MB", atMost: 1000 },
    ];
  } finally {
    fs.rmSync(folder, { recursive: true, force: true });
  }
}
