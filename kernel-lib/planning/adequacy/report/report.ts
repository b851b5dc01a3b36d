// Turns an estimate into the result that a user gets.
import { keepBatches } from "../../../core/pairing";
import { type Interval, withJson } from "../../../core/result";
import { sum } from "../../../engine/numeric/statistics";
import { type Estimate, type Index, INDICES } from "../estimate";
import type { Problem } from "../problem";
import { CONTRIBUTION_NOTE, ignoredStorageNotes, ruleNotes } from "../sequential/notes";
import type { Adequacy, AdequacyIndices } from "../types";
import { contributionsOf } from "./contributions";
import { CONFIDENCE, type Range, rangeOf } from "./intervals";
import { isolationBounds } from "./isolation";
import { methodNotes, modelNotes, rateNotes, stoppedShort } from "./notes";

const INTERVAL_KINDS = { exact: "exact", truncated: "bounds", sampled: "confidence" } as const;
/** The index behind each field that has an interval. */
const FIELDS = { lolp: "lolp", edns: "edns", lole: "lolp", eens: "edns", loleDays: "days", lolf: "events" } as const;
type Field = keyof typeof FIELDS;

export function report(problem: Problem, estimate: Estimate): Adequacy {
  const { grid, system, settings, rule, detailRow, hasRates } = problem;
  const { hours, isConstant, start } = system.period;
  const { mean, sample } = estimate;
  const demandMW = meanDemandMW(problem);
  const systemRow = grid.buses.length;
  const fields = (Object.keys(FIELDS) as Field[]).filter((field) => hasRates || field !== "lolf");
  const scaleOf = (field: string): number => (field === "lole" || field === "eens" ? hours : 1);
  const least = sample?.largest && isolationBounds(problem);
  const most = { lolp: 1, days: sum(problem.isDailyPeak), events: problem.mostEvents };

  const rangesOf = (row: number, ofSystem?: Record<Index, Range>): Record<Index, Range> => {
    const ranges = INDICES.map((index) => {
      const own = demandMW[row] && (index === "edns" ? demandMW[row] : most[index]);
      // No bus loses more than the system, but its curtailment may begin more often.
      const cap = least && ofSystem && index !== "events" ? ofSystem[index].interval[1] : Infinity;
      return [
        index,
        rangeOf(problem, estimate, index, row, { least: least?.[row][index] ?? 0, most: Math.min(own, cap) }),
      ];
    });
    return Object.fromEntries(ranges);
  };
  const systemRanges = rangesOf(systemRow);
  const withBatches = <T extends object>(values: T, row: number): T =>
    sample?.batches
      ? keepBatches(values, (field) =>
          field in FIELDS
            ? sample.batches?.(FIELDS[field as Field], row).map((value) => value * scaleOf(field))
            : undefined,
        )
      : values;

  const indices = (row: number): AdequacyIndices => {
    const ranges = row === systemRow ? systemRanges : rangesOf(row, systemRanges);
    const intervalOf = (field: Field): Interval =>
      ranges[FIELDS[field]].interval.map(
        (end) => Math.min(FIELDS[field] === "lolp" ? 1 : Infinity, end) * scaleOf(field),
      ) as [number, number];
    const widened = fields.filter((field) => ranges[FIELDS[field]].isWidened);
    const [lolp, edns, lolf] = [Math.min(1, mean.lolp[row]), mean.edns[row], mean.events[row]];
    return {
      lolp,
      edns,
      lole: lolp * hours,
      eens: edns * hours,
      loleDays: mean.days[row],
      ...(hasRates && { lolf }),
      ...(hasRates && lolf > 0 && { meanDurationHours: (lolp * hours) / lolf }),
      intervals: Object.fromEntries(fields.map((field) => [field, intervalOf(field)])) as AdequacyIndices["intervals"],
      ...(widened.length > 0 && { widened }),
    };
  };
  const result: Adequacy = {
    study: "adequacy",
    model: rule.model,
    shedding: rule.shedding,
    method: estimate.method,
    intervalKind: INTERVAL_KINDS[estimate.method],
    ...indices(systemRow),
    buses: grid.buses.map(({ id, loadMW }, row) => withBatches({ id, loadMW, ...indices(row) }, row)),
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
    notes: estimate.modelsStorage
      ? [...methodNotes(problem, estimate), ...ruleNotes(problem), ...(sample ? [CONTRIBUTION_NOTE] : [])]
      : [
          ...ignoredStorageNotes(problem),
          ...methodNotes(problem, estimate),
          ...modelNotes(problem),
          ...rateNotes(problem),
        ],
  };
  if (result.variation !== Infinity) return withBatches(result, systemRow);
  // JSON has no Infinity, and would write null.
  const portable = withJson(result, function () {
    return { ...this, variation: "Infinity" };
  });
  return withBatches(portable, systemRow);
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
