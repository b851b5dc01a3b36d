// Turns an estimate into the result that a user gets.
import { type Interval, withJson } from "../../../core/result";
import { sum } from "../../../engine/numeric/statistics";
import type { Estimate, Index } from "../estimate";
import type { Problem } from "../problem";
import { outageProbability } from "../system/components";
import type { Adequacy, AdequacyIndices } from "../types";
import { contributionsOf } from "./contributions";
import { CONFIDENCE, interval } from "./intervals";
import { methodNotes, modelNotes, rateNotes, stoppedShort } from "./notes";

const INTERVAL_KINDS = { exact: "exact", truncated: "bounds", sampled: "confidence" } as const;

export function report(problem: Problem, estimate: Estimate): Adequacy {
  const { grid, system, settings, rule, detailRow, hasRates } = problem;
  const { hours, isConstant, start } = system.period;
  const { mean, sample } = estimate;
  const demandMW = meanDemandMW(problem);
  // No state has more transitions than this, and at most every other hour can begin a curtailment.
  const rates = system.components.map(
    (c) => (c.repairRate ?? 0) * Math.max(1, outageProbability(c) / c.probability[0]),
  );
  const most = { lolp: 1, days: sum(problem.isDailyPeak), events: hours * (sum(rates) + (isConstant ? 0 : 0.5)) };

  const indices = (row: number): AdequacyIndices => {
    const range = (index: Index): Interval =>
      interval(estimate, index, row, demandMW[row] && (index === "edns" ? demandMW[row] : most[index]));
    const yearly = ([low, high]: Interval): Interval => [low * hours, high * hours];
    const [lolp, edns, lolf] = [Math.min(1, mean.lolp[row]), mean.edns[row], mean.events[row]];
    const [chance, mw] = [range("lolp").map((end) => Math.min(1, end)) as [number, number], range("edns")];
    const intervals = { lolp: chance, edns: mw, lole: yearly(chance), eens: yearly(mw), loleDays: range("days") };
    return {
      lolp,
      edns,
      lole: lolp * hours,
      eens: edns * hours,
      loleDays: mean.days[row],
      ...(hasRates && { lolf }),
      ...(hasRates && lolf > 0 && { meanDurationHours: (lolp * hours) / lolf }),
      intervals: hasRates ? { ...intervals, lolf: range("events") } : intervals,
    };
  };
  const result: Adequacy = {
    study: "adequacy",
    model: rule.model,
    shedding: rule.shedding,
    method: estimate.method,
    intervalKind: INTERVAL_KINDS[estimate.method],
    ...indices(grid.buses.length),
    buses: grid.buses.map(({ id, loadMW }, row) => ({ id, loadMW, ...indices(row) })),
    hours,
    states: estimate.states,
    omittedProbability: estimate.omitted,
    confidence: sample ? CONFIDENCE : 1,
    ...(sample && { seed: settings.seed, variation: sample.variation, sampling: sample.kind }),
    ...(sample && { stoppedShort: stoppedShort(problem, estimate) }),
    ...(rule.model === "ac" && { solverFailures: estimate.failed }),
    contributions: contributionsOf(problem, estimate, demandMW[detailRow]),
    ...(!isConstant && { hourly: { ...(start && { start }), lolp: [...mean.hourlyLolp], edns: [...mean.hourlyEdns] } }),
    ...(settings.detailBus !== undefined && { detailBus: grid.buses[detailRow].id }),
    sheddingOrder: rule.order.filter((row) => demandMW[row] > 0).map((row) => grid.buses[row].id),
    notes: [...methodNotes(problem, estimate), ...modelNotes(problem), ...rateNotes(problem)],
  };
  if (result.variation !== Infinity) return result;
  // JSON has no Infinity, and would write null.
  return withJson(result, function () {
    return { ...this, variation: "Infinity" };
  });
}

/** By bus, and last for the system: the mean demand, which no EDNS can exceed. */
function meanDemandMW({ system }: Problem): number[] {
  const { loadMW, shuntMW, exports, period } = system;
  const means = new Map<Float64Array, number[]>();
  const meanOf = (shares: Float64Array, sign: number): number => {
    if (!means.has(shares))
      means.set(
        shares,
        [1, -1].map((side) => sum(shares.map((s) => Math.max(0, side * s)))),
      );
    return (means.get(shares) as number[])[sign < 0 ? 1 : 0] / period.hours;
  };
  const demandMW = Array.from(
    loadMW,
    (mw, bus) => Math.abs(mw) * meanOf(period.loadShare[bus], mw) + Math.max(0, shuntMW[bus]),
  );
  for (const { row, bus, mw } of exports) {
    const shares = period.outputShare[row];
    demandMW[bus] += mw * (shares ? meanOf(shares, 1) : 1);
  }
  return [...demandMW, sum(demandMW)];
}
