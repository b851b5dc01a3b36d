// What a reader should know before trusting the indices: how they were reached, and what data the model leaves out.
import { someOf } from "../../../core/errors";
import { formatNumber } from "../../../core/format";
import { describe } from "../../../grid/elements";
import { oddsOf } from "../../../grid/outages";
import { type Scope, unmodelled } from "../../../grid/scope";
import { hoursOf } from "../../../grid/series";
import type { Topic } from "../../../grid/topics";
import { islands, liveLines } from "../../../grid/topology";
import type { Id } from "../../../grid/types";
import { CHOSEN_RULE_SHARE } from "../dispatch/ac";
import type { Model } from "../dispatch/types";
import type { Estimate } from "../estimate";
import type { Problem } from "../problem";
import { elementOf } from "../system/components";

const SUPPLY: Topic[] = ["load", "shuntLoad", "capacity", "fixedDemand", "series"];
const UNIT_OUTAGES: Topic[] = ["unitOutages", "deratedStates", "commonModes", "unitMaintenance"];
const NETWORK: Topic[] = [
  "ratings",
  "dcLines",
  "branchOutages",
  "dcLineOutages",
  "busOutages",
  "branchMaintenance",
  "gridForming",
  "tripGroups",
];
const KIRCHHOFF: Topic[] = ["reactance", "phaseShift", "angleLimits"];
const AC: Topic[] = [
  "dcLineLosses",
  "acNetwork",
  "branchShunts",
  "voltageLimits",
  "reactiveLimits",
  "capability",
  "currentRatings",
];

const SCOPES: Record<Model, Scope> = {
  generation: {
    name: "The generation adequacy model",
    aspects: ["power", "limits", "reliability"],
    models: [...SUPPLY, ...UNIT_OUTAGES],
  },
  transport: {
    name: "The transport adequacy model",
    aspects: ["power", "limits", "reliability", "network"],
    models: [...SUPPLY, ...UNIT_OUTAGES, ...NETWORK, "direction"],
  },
  dc: {
    name: "The DC adequacy model",
    aspects: ["power", "limits", "reliability", "network", "kirchhoff"],
    models: [...SUPPLY, ...UNIT_OUTAGES, ...NETWORK, ...KIRCHHOFF],
  },
  ac: {
    name: "The AC adequacy model",
    aspects: ["power", "limits", "reliability", "network", "kirchhoff", "ac"],
    models: [...SUPPLY, ...UNIT_OUTAGES, ...NETWORK, ...KIRCHHOFF, ...AC],
  },
};

export function stoppedShort({ settings }: Problem, { sample }: Estimate): boolean {
  return (
    sample !== undefined && !sample.followsFirstGrid && settings.variation > 0 && sample.variation > settings.variation
  );
}

/** An answer that lacks the precision asked for says so first. */
export function methodNotes(problem: Problem, estimate: Estimate): string[] {
  const { sample, states, failed, infeasible } = estimate;
  const notes: string[] = [];
  if (sample && stoppedShort(problem, estimate)) {
    const reached = Number.isFinite(sample.variation)
      ? `a coefficient of variation of ${sample.variation.toPrecision(2)}, short of the ${problem.settings.variation} asked for`
      : "no loss of load seen, so only the intervals' upper ends say anything";
    notes.push(`Sampling stopped at its limit, after ${states} states, with ${reached}. Set maxSamples to go further.`);
  }
  if (sample?.isFromOldCheckpoint) {
    notes.unshift(
      "The checkpoint was begun by an earlier gridbook, whose sampling could miss rare causes of curtailment, so these intervals may be too narrow. Name a new checkpoint to sample afresh.",
    );
  }
  if (failed) {
    const effect = sample ? "the indices may be too low" : "their probability is part of omittedProbability";
    notes.push(
      `The AC solver failed in ${formatNumber(failed)} of its solves. Only a lack of capacity is counted there, so ${effect}.`,
    );
  }
  if (infeasible) {
    notes.push(
      `In ${formatNumber(infeasible)} of the AC solves, an island breaks a limit however much is curtailed, as line charging can make it do. The worst bus is then disconnected, and loses its load.`,
    );
  }
  if (estimate.lacksContributions) {
    notes.push('The units are too varied for exact contributions to the EENS. The method "importance" estimates them.');
  }
  return notes;
}

/** Why there is no frequency, if there is none. */
export function rateNotes({ grid, system }: Problem): string[] {
  const lacking = system.components.filter(({ repairRate }) => repairRate === undefined);
  if (lacking.length === 0) return [];
  const first = describe(lacking[0].kind, elementOf(grid, lacking[0]));
  const which = lacking.length === 1 ? `${first} has` : `${first} and ${lacking.length - 1} more have`;
  return [
    `There is no lolf or mean duration, because ${which} an outage probability but no repairHours or failuresPerYear.`,
  ];
}

/** What the model assumes, and the data that it ignores. `more` are the topics that the method adds, such as storage. */
export function modelNotes(problem: Problem, more: readonly Topic[] = []): string[] {
  const { grid, system, rule } = problem;
  const scope = SCOPES[rule.model];
  const notes = [...networkNotes(problem), ...demandNotes(problem), ...periodNotes(problem)];
  if (!system.peakMW.some((mw) => mw > 0)) notes.unshift("The grid has no load, so none is ever curtailed.");
  notes.push(...unmodelled(grid, { ...scope, models: [...scope.models, ...more] }));
  return notes;
}

const ids = (elements: readonly { id: Id }[]): string => someOf(elements.map(({ id }) => id));

function networkNotes({ grid, rule: { model, isChosen } }: Problem): string[] {
  const notes: string[] = [];
  if (model === "ac" && isChosen) {
    notes.push(
      `In the AC model the least curtailment falls where it saves the most losses. The shedding rule is weighed against those losses, so it is followed only in part, and a state's total may exceed the least by up to ${100 * CHOSEN_RULE_SHARE}%.`,
    );
  }
  const lines = liveLines(grid).map((line) => grid.branches[line]);
  if (model === "generation") {
    const isSplit = lines.length > 0 && islands(grid).length > 1;
    return isSplit ? ["The grid has several islands, but the generation model lets any unit serve any load."] : [];
  }
  const unrated = lines.filter(({ ratingMVA }) => !ratingMVA);
  if (unrated.length > 0) {
    const which =
      unrated.length === lines.length ? "No branch has a rating" : `Some branches have no rating (${ids(unrated)})`;
    notes.push(`${which}. An unrated branch carries any flow.`);
  }
  if (model === "dc" && lines.some(({ shift }) => shift)) {
    notes.push("Phase shifters keep their angles, except in a state where that alone would overload a line.");
  }
  const offCentre = lines.filter(({ minAngle = 0, maxAngle = 0 }) => minAngle > 0 || maxAngle < 0);
  if (model === "dc" && offCentre.length > 0) {
    notes.push(
      `An angle limit that rules out an unloaded network is widened to allow it (branches ${ids(offCentre)}).`,
    );
  }
  const dcLines = grid.dcLines.filter(({ inService }) => inService);
  const mustRun = dcLines.filter(({ minMW = 0, maxMW = 0 }) => minMW > 0 || maxMW < 0);
  if (mustRun.length > 0)
    notes.push(`A DC line may carry less than its least flow, down to 0 (DC lines ${ids(mustRun)}).`);
  const perfect = dcLines.filter((line) => !oddsOf(line));
  if (perfect.length > 0) notes.push(`A DC line with no reliability data never fails (DC lines ${ids(perfect)}).`);
  return notes;
}

function demandNotes({ grid, system, rule }: Problem): string[] {
  const notes: string[] = [];
  const negative = grid.buses.filter(({ loadMW }) => loadMW < 0);
  if (negative.length > 0) {
    const limit = rule.model === "generation" ? "" : ", but cannot keep an island alive";
    notes.push(`Negative loads count as supply that never fails${limit} (buses ${ids(negative)}).`);
  }
  const shunts = grid.buses.filter((_, bus) => system.shuntMW[bus] > 0);
  if (shunts.length > 0 && rule.model !== "ac") {
    notes.push(
      `What a shunt consumes counts as constant demand at its bus, and is curtailed like load (buses ${ids(shunts)}).`,
    );
  }
  const exports = system.exports.map(({ row }) => grid.generators[row]);
  if (exports.length > 0) {
    notes.push(
      `A unit whose maxMW is below 0 counts as demand at its bus, and has no forced outages (generators ${ids(exports)}).`,
    );
  }
  return notes;
}

function periodNotes({ grid, system, settings }: Problem): string[] {
  const notes: string[] = [];
  const { series } = grid;
  const { hours } = system.period;
  if (settings.profile && (series?.load || series?.areas || series?.buses)) {
    notes.push("The profile replaces the grid's time series of load.");
  }
  if (series?.generators && hoursOf(series) !== hours) {
    notes.push(
      `The time series of output do not have the profile's ${hours} hours. They are ignored, so those units count at their maxMW.`,
    );
  }
  const late = [...grid.generators, ...grid.branches].some(({ maintenance }) =>
    maintenance?.some(({ startHour }) => startHour >= hours),
  );
  if (late) notes.push(`Maintenance that starts after the period's ${formatNumber(hours)} hours is ignored.`);
  return notes;
}
