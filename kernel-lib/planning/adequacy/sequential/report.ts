// Turns the totals over the simulated years into the result that a user gets.
import { BATCHES, batchesOf, keepBatches, type SharedPlan } from "../../../core/pairing";
import { type Interval, withJson } from "../../../core/result";
import { sum } from "../../../engine/numeric/statistics";
import { runSweepSync } from "../../../engine/sweep/run";
import { type Estimate, type Index, type Largest, ofSystem, type Tally } from "../estimate";
import type { Problem } from "../problem";
import { Z } from "../report/intervals";
import { methodNotes } from "../report/notes";
import { report } from "../report/report";
import { batchPlace } from "../sampling/sums";
import { elementOf, outageProbability } from "../system/components";
import type { Adequacy, AdequacyIndices, EensContribution } from "../types";
import { distributionOf } from "./histogram";
import { isCertain } from "./history";
import { CONTRIBUTION_NOTE, precisionNotes, ruleNotes } from "./notes";
import { replay } from "./replay";
import { hasStorage } from "./storage";
import { sequentialSweep, variationOf } from "./study";
import { type Measure, MEASURES, type Totals } from "./totals";
import type { Distribution, SequentialAdequacy } from "./types";

/** With fewer years than this that curtail load, the worst of them says little about the next. */
const LEAST_LOSS_YEARS = 10;

/** The first grid of a comparison also leaves its number of years in `shared`. */
export function sequentialReport(problem: Problem, totals: Totals, shared?: SharedPlan<number>): SequentialAdequacy {
  const { grid, settings } = problem;
  const { sums, counts, maxima, worst } = totals;
  const { years } = counts;
  const certain = isCertain(problem);
  const estimate = estimateOf(problem, totals, certain);
  const reported = report(problem, estimate);
  const common = { ...(certain || totals.largest ? reported : asFirstReleased(problem, totals, reported)) };
  const followsFirstGrid = shared?.plan === years;
  if (shared && !certain) shared.plan ??= years;
  delete common.sampling;
  const variation = certain ? 0 : variationOf(totals);
  const distribution = (measure: Measure, count: number): Distribution =>
    distributionOf(sums[measure], count, maxima[MEASURES.indexOf(measure)]);
  const result: SequentialAdequacy = {
    ...common,
    method: "sequential",
    seed: settings.seed,
    variation,
    stoppedShort: !followsFirstGrid && settings.variation > 0 && variation > settings.variation,
    states: counts.steps,
    contributions: certain ? [] : common.contributions,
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
    ...precisionNotes(problem, result, ofSystem(sums.lossYears)),
    ...methodNotes(problem, estimate),
    ...ruleNotes(problem),
  );
  if (hasStorage(problem) && worst && !certain) result.notes.push(CONTRIBUTION_NOTE);
  keepBatches(result, (field) => batchesOf(reported, field));
  if (variation !== Infinity) return result;
  // JSON has no Infinity, and would write null.
  return withJson(result, function () {
    return { ...this, variation: "Infinity" };
  });
}

/** If nothing is random, the exact indices from the one year that there is. */
export function certainEstimate(problem: Problem): Estimate | undefined {
  if (!isCertain(problem)) return undefined;
  return estimateOf(problem, runSweepSync(sequentialSweep(problem, problem.caller)), true);
}

function estimateOf(problem: Problem, totals: Totals, certain: boolean): Estimate {
  const { sums, counts, largest } = totals;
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
  const { hours } = problem.system.period;
  const common = { mean: tally("", hours), states: years, omitted: 0, failed, infeasible, modelsStorage: true };
  if (certain) return { method: "exact", ...common };
  // A year's total is not a two-valued variable, so it takes the interval of a weighted sample. Precision is noted here.
  const batches = (index: Index, row: number): Float64Array =>
    Float64Array.from({ length: BATCHES }, (_, batch) => {
      const divisor = Math.ceil((years - batch) / BATCHES) * (index === "lolp" || index === "edns" ? hours : 1);
      return sums.batches[batchPlace(index, row, batch)] / divisor;
    });
  const sample: Estimate["sample"] = {
    squares: tally("Squares", hours ** 2),
    variation: 0,
    kind: "importance",
    maxWeight: 1,
    largest: largest && unseenYear(problem, largest, ofSystem(sums.lossYears)),
    isFromOldCheckpoint: !largest,
    ...(sums.batches?.length > 0 && years >= BATCHES && { batches }),
  };
  return { method: "sampled", ...common, sample };
}

/**
 * What a year that the simulation missed is taken to be like: as bad as the worst that it met. If it met few with a loss,
 * the year is at least the loss of the largest load for the longest mean repair. If it met none, it is as bad as can be.
 */
function unseenYear({ system, mostEvents }: Problem, largest: Largest, lossYears: number): Largest {
  const { period, peakMW, components } = system;
  const { hours, calendar } = period;
  if (lossYears === 0) return { weight: 1, lolp: 1, edns: sum(peakMW), events: mostEvents, days: calendar.days };
  const repairHours = components.reduce((most, { repairRate }) => Math.max(most, repairRate ? 1 / repairRate : 0), 0);
  const leastHours = lossYears < LEAST_LOSS_YEARS ? Math.min(hours, repairHours) : 0;
  const leastDays = Math.max(1, (leastHours * calendar.days) / hours);
  return {
    weight: 1,
    lolp: Math.max(largest.lolp, leastHours) / hours,
    edns: Math.max(largest.edns, leastHours * peakMW.reduce((a, b) => Math.max(a, b))) / hours,
    events: Math.max(largest.events, period.isConstant ? 1 : leastDays),
    days: Math.max(largest.days, leastDays),
  };
}

/** The intervals of a checkpoint that the first release began, which did not record its worst years. */
function asFirstReleased(problem: Problem, totals: Totals, result: Adequacy): Adequacy {
  const raised = <T extends AdequacyIndices>(indices: T, row: number): T => ({
    ...indices,
    intervals: withNormal(problem, totals, indices, row),
  });
  return {
    ...raised(result, result.buses.length),
    buses: result.buses.map(raised),
    contributions: withIntervals(problem, totals, result.contributions),
  };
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
