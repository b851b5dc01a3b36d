// Li, Dueñas-Osorio, Chen and Shi (2017), AC power flow importance measures considering multi-element failures,
// Reliability Engineering and System Safety, doi:10.1016/j.ress.2016.11.010.
import type { Grid } from "../grid/grid";
import { runSweep } from "../sweep/run";
import { type ImportanceOptions, planImportance } from "./job";
import { type Importance, scoreTally } from "./scores";

/**
 * Ranks the buses or branches in service by the load that is lost when they fail, alone and with up to k - 1 others.
 * It runs the cascade on every such outage, on worker threads, so the cost grows as C(n, k). It estimates that cost
 * first, and refuses more than `maxHours`. The result is the same, bit for bit, on any number of workers.
 *
 * @example (await importance(loadGrid("case30"), { element: "bus", k: 2 })).ranking[0].id // 6
 */
export async function importance(grid: Grid, options: ImportanceOptions = {}): Promise<Importance> {
  const { job, run, labels } = planImportance("importance", grid, options);
  return scoreTally("importance", await runSweep(job, run), labels, job.k, options.reactive);
}
