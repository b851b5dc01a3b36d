// What a reader should know of a simulation in order of time.
import { formatNumber } from "../../../core/format";
import type { Problem } from "../problem";
import { modelNotes } from "../report/notes";
import { storageObstacle } from "./history";
import { hasStorage } from "./storage";
import type { SequentialAdequacy } from "./types";

/** With fewer years than this that curtail load, an estimate is rough. */
const FEW_YEARS = 30;

/** An answer that lacks the precision asked for says so first. `withLoss` years had some curtailment. */
export function precisionNotes({ settings }: Problem, result: SequentialAdequacy, withLoss: number): string[] {
  const { years, variation = 0, stoppedShort, lole, intervalKind } = result;
  if (intervalKind === "exact") return ["Nothing in this study is random, so one year was simulated."];
  const count = `${formatNumber(years)} ${years === 1 ? "year" : "years"}`;
  const opening = stoppedShort ? `The simulation stopped at its limit, after ${count},` : `The simulation ran ${count}`;
  const advice = 'Set more years, or use the method "auto", which is made for rare losses.';
  if (lole === 0)
    return [`${opening} with no loss of load seen, so only the intervals' upper ends say anything. ${advice}`];
  const notes = [];
  if (stoppedShort) {
    const reached = years > 1 ? `a coefficient of variation of ${variation.toPrecision(2)}` : "an unknown precision";
    notes.push(`${opening} with ${reached}, short of the ${settings.variation} asked for. Set years to go further.`);
  }
  if (withLoss < FEW_YEARS) {
    notes.push(`Only ${withLoss} of the ${count} had any curtailment, so the estimates are rough. ${advice}`);
  }
  return notes;
}

export const CONTRIBUTION_NOTE =
  "A contribution counts the energy lost while its element is out. What is lost later, because that outage emptied a store, is not traced to it.";

/** For a method that does not follow the grid's storage, why not. It is a study's first note. */
export function ignoredStorageNotes(problem: Problem): string[] {
  if (!hasStorage(problem)) return [];
  const obstacle = storageObstacle(problem);
  const reason = obstacle ? `The reason is that ${obstacle}` : 'A new run of the method "auto" counts it.';
  return [`Storage is left out, so the risk may be overstated. ${reason}`];
}

/** The rules that the simulation follows, and the data that it ignores. */
export function ruleNotes(problem: Problem): string[] {
  const notes = [];
  if (hasStorage(problem)) {
    notes.push(
      "Storage discharges only to avoid curtailment, and recharges as soon as the units have power to spare. It does not look ahead, and it starts every year with its initialMWh, or full.",
    );
  }
  if (problem.rule.model === "ac") {
    notes.push(
      "If the AC model serves a stretch of hours at both its highest and its lowest load, with every unit at its worst, the hours between are taken to be served.",
    );
    if (hasStorage(problem)) notes.push("In the AC model, storage gives no reactive power.");
  }
  return [...notes, ...modelNotes(problem, ["storage", "storageOutages"])];
}
