// Turns the totals over the simulated years into the result that a user gets.
import { someOf } from "../../../core/errors";
import { formatNumber } from "../../../core/format";
import { type Interval, withJson } from "../../../core/result";
import { type Estimate, type Index, ofSystem, type Tally } from "../estimate";
import type { Problem } from "../problem";
import { Z } from "../report/intervals";
import { methodNotes, modelNotes } from "../report/notes";
import { report } from "../report/report";
import { elementOf, outageProbability } from "../system/components";
import type { AdequacyIndices, EensContribution } from "../types";
import { distributionOf } from "./histogram";
import { replay } from "./replay";
import { isCertain, variationOf } from "./study";
import { type Measure, MEASURES, type Totals } from "./totals";
import type { Distribution, SequentialAdequacy } from "./types";

/** With fewer years than this that curtail load, the intervals' approximation is poor. */
const FEW_YEARS = 30;

export function sequentialReport(problem: Problem, totals: Totals): SequentialAdequacy {
  const { grid, settings } = problem;
  const { sums, counts, maxima, worst } = totals;
  const { years } = counts;
  const certain = isCertain(problem);
  const estimate = estimateOf(problem, totals, certain);
  const common = { ...report(problem, estimate) };
  delete common.sampling;
  const variation = certain ? 0 : variationOf(totals);
  const distribution = (measure: Measure, count: number): Distribution =>
    distributionOf(sums[measure], count, maxima[MEASURES.indexOf(measure)]);
  const widened = <T extends AdequacyIndices>(indices: T, row: number): T =>
    certain ? indices : { ...indices, intervals: withNormal(problem, totals, indices, row) };
  const result: SequentialAdequacy = {
    ...widened(common, grid.buses.length),
    method: "sequential",
    buses: common.buses.map(widened),
    seed: settings.seed,
    variation,
    stoppedShort: settings.variation > 0 && variation > settings.variation,
    states: counts.steps,
    contributions: certain ? [] : withIntervals(problem, totals, common.contributions),
    years,
    byYear: {
      hours: distribution("yearHours", years),
      energyMWh: distribution("yearEnergy", years),
      events: distribution("yearEvents", years),
      days: distribution("yearDays", years),
    },
    byEvent: {
      count: counts.events,
      hours: distribution("eventHours", counts.events),
      energyMWh: distribution("eventEnergy", counts.events),
      peakMW: distribution("eventPeak", counts.events),
    },
    ...(worst && { worstEvent: replay(problem, worst) }),
    storage: grid.storage.map(({ id }, row) => ({ id, dischargedMWh: sums.dischargedMWh[row] / years })),
    notes: [],
  };
  result.notes.push(
    ...precisionNotes(problem, result, sums.lossYears),
    ...methodNotes(problem, estimate),
    ...ruleNotes(problem),
  );
  if (hasStorage(problem) && worst && !certain) {
    result.notes.push(
      "A contribution counts the energy lost while its element is out. What is lost later, because that outage emptied a store, is not traced to it.",
    );
  }
  if (variation !== Infinity) return result;
  // JSON has no Infinity, and would write null.
  return withJson(result, function () {
    return { ...this, variation: "Infinity" };
  });
}

function estimateOf({ system }: Problem, { sums, counts }: Totals, certain: boolean): Estimate {
  const { years, failed, infeasible } = counts;
  const over = (values: Float64Array, divisor: number): Float64Array => values.map((value) => value / divisor);
  const tally = (suffix: "" | "Squares", hours: number): Tally => ({
    lolp: over(sums[`lolp${suffix}`], years * hours),
    edns: over(sums[`edns${suffix}`], years * hours),
    events: over(sums[`events${suffix}`], years),
    days: over(sums[`days${suffix}`], years),
    hourlyLolp: over(sums.hourlyLolp, years),
    hourlyEdns: over(sums.hourlyEdns, years),
    ednsWhileDown: over(sums[`whileDown${suffix}`], years * hours),
  });
  const { hours } = system.period;
  const common = { mean: tally("", hours), states: years, omitted: 0, failed, infeasible };
  if (certain) return { method: "exact", ...common };
  // A year's total is not a two-valued variable, so it takes the interval of a weighted sample. Precision is noted here.
  const sample = { squares: tally("Squares", hours ** 2), variation: 0, kind: "importance", maxWeight: 1 } as const;
  return { method: "sampled", ...common, sample };
}

/** Half the width of the normal interval of a mean over the years, from the sum and the sum of squares. */
export const halfWidth = (total: number, squares: number, years: number): number =>
  Z * Math.sqrt(Math.max(0, squares - total ** 2 / years) / years / Math.max(1, years - 1));

/** The score interval leans upwards if most years have no loss. If most have, it leans down, and the normal one is higher. */
function withNormal(
  { system }: Problem,
  { sums, counts: { years } }: Totals,
  { intervals }: AdequacyIndices,
  row: number,
): AdequacyIndices["intervals"] {
  const { hours } = system.period;
  const raised = ([low, high]: Interval, index: Index, divisor = 1, most = Infinity): Interval => {
    const normal = sums[index][row] / years + halfWidth(sums[index][row], sums[`${index}Squares`][row], years);
    return [low, Math.max(high, Math.min(most, normal / divisor))];
  };
  return {
    lolp: raised(intervals.lolp, "lolp", hours, 1),
    edns: raised(intervals.edns, "edns", hours),
    lole: raised(intervals.lole, "lolp", 1, hours),
    eens: raised(intervals.eens, "edns"),
    loleDays: raised(intervals.loleDays, "days"),
    lolf: raised(intervals.lolf as Interval, "events"),
  };
}

/** A contribution is the mean over the years of (D − qX) / (1 − q), in the symbols of totals.ts and contributions.ts. */
function withIntervals(problem: Problem, { sums, counts }: Totals, list: EensContribution[]): EensContribution[] {
  const { grid, system, detailRow } = problem;
  const widths = new Map(
    system.components.map((component, k) => {
      const q = outageProbability(component);
      const total = sums.whileDown[k] - q * sums.edns[detailRow];
      const squares =
        sums.whileDownSquares[k] - 2 * q * sums.whileDownProducts[k] + q * q * sums.ednsSquares[detailRow];
      return [`${component.kind} ${elementOf(grid, component).id}`, halfWidth(total, squares, counts.years) / (1 - q)];
    }),
  );
  return list.map((each) => {
    const width = widths.get(`${each.kind} ${each.id}`) as number;
    return { ...each, intervals: { eens: [each.eens - width, each.eens + width] } };
  });
}

/** An answer that lacks the precision asked for says so first. */
function precisionNotes({ grid, settings }: Problem, result: SequentialAdequacy, lossYears: Float64Array): string[] {
  const { years, variation = 0, stoppedShort, lole, intervalKind } = result;
  if (intervalKind === "exact") return ["Nothing in this study is random, so one year was simulated."];
  const count = `${formatNumber(years)} ${years === 1 ? "year" : "years"}`;
  const opening = stoppedShort ? `The simulation stopped at its limit, after ${count},` : `The simulation ran ${count}`;
  if (lole === 0) {
    return [
      `${opening} with no loss of load seen, so only the intervals' upper ends say anything. Set years to go further.`,
    ];
  }
  const notes = [];
  if (stoppedShort) {
    const reached = years > 1 ? `a coefficient of variation of ${variation.toPrecision(2)}` : "an unknown precision";
    notes.push(`${opening} with ${reached}, short of the ${settings.variation} asked for. Set years to go further.`);
  }
  const withLoss = ofSystem(lossYears);
  const rare = grid.buses.filter((_, row) => lossYears[row] > 0 && lossYears[row] < FEW_YEARS).map(({ id }) => id);
  if (withLoss < FEW_YEARS) {
    notes.push(`Only ${withLoss} of the ${count} had any curtailment, so the intervals may be too narrow.`);
  } else if (rare.length > 0) {
    notes.push(
      `The intervals may be too narrow at a bus that was curtailed in fewer than ${FEW_YEARS} of the years (buses ${someOf(rare)}).`,
    );
  }
  return notes;
}

const hasStorage = ({ grid }: Problem): boolean => grid.storage.some(({ inService }) => inService);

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
