import type { Grid } from "../../grid/grid";
import { checkOptions } from "../../core/options";
import { type CascadeOutage, outageRows } from "./cascade";
import { CASCADE_MODEL_OPTIONS, type CascadeModelOptions, type CascadeSettings } from "./model";
import { ratedNetwork, settleCascade } from "./model";
import { FastCascadeProcess } from "./fast-process";
import type { CascadeProcess, ServedLoad } from "./process";
import { tidy } from "./trace";
import { cascadeNotes } from "./notes";
import { maxSecondsOf, type TimeLimitOption, withinTimeLimit } from "./time-limit";

const CALLER = "outageEvaluator";

/** Gives the load that is served after a contingency. */
export interface OutageEvaluator {
  (outage: CascadeOutage): ServedLoad;
  /** What was assumed, and what a reader of its results should know. They hold for every contingency. */
  readonly notes: readonly string[];
}

/**
 * The cascade without its trace, prepared once for many contingencies of one grid. It proves most islands feasible with a few
 * corrected power flows, and finds the others' load shedding with one OPF. Each contingency gets the result that it would get alone.
 *
 * @example outageEvaluator(loadGrid("case30"), { model: "ac" })({ buses: [13] }).servedMW // 179.74
 */
export function outageEvaluator(grid: Grid, options: CascadeModelOptions & TimeLimitOption = {}): OutageEvaluator {
  checkOptions(CALLER, options, [...CASCADE_MODEL_OPTIONS, "maxSeconds"]);
  const maxSeconds = maxSecondsOf(CALLER, options);
  const settings = settleCascade(CALLER, grid, options);
  const notes = cascadeNotes(CALLER, grid, settings);
  const process = withinTimeLimit(CALLER, maxSeconds, (onIterate) => compileCascade(CALLER, grid, settings, onIterate));
  const evaluate = (outage: CascadeOutage): ServedLoad => {
    checkOptions(CALLER, outage, ["buses", "branches"]);
    const rows = outageRows(CALLER, grid, outage);
    const { servedMW, servedMVAr, solverFailures } = withinTimeLimit(CALLER, maxSeconds, (onIterate) => {
      process.onIterate = onIterate;
      return process.run(...rows);
    });
    return { servedMW: tidy(servedMW), servedMVAr: tidy(servedMVAr), solverFailures };
  };
  return Object.assign(evaluate, { notes });
}

/** The same for sweeps, on rows of buses and branches. */
export function compileCascade(
  caller: string,
  grid: Grid,
  settings: CascadeSettings,
  onIterate?: () => void,
): CascadeProcess {
  return new FastCascadeProcess(ratedNetwork(caller, grid, settings), settings, onIterate);
}
