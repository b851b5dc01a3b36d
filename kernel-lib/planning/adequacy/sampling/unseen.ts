// What a loss of load that the sample missed is taken to be like. Each upper limit allows for a few such draws.
import { sum } from "../../../engine/numeric/statistics";
import { type Index, type Largest, ofSystem } from "../estimate";
import type { Problem } from "../problem";
import { sumsWholePeriod } from "./period-sampler";
import { networkRepairTrials, type Sums } from "./sums";

/** With fewer effective draws than this, the largest of them says little about the next. */
const LEAST_DRAWS = 10;
/** A missed draw is taken to add this many times as much as the largest that was drawn. */
const BEYOND_LARGEST = 2;
/** At worst, a missed state has this many times as many repairs under way as the mean state. */
const MOST_REPAIRS = 5;

/**
 * A missed draw is as heavy as the heaviest that curtailed any bus, and its curtailment may be brief, which counts most in
 * the frequency. Plain sampling has enumerated no cut sets, so there it is at least the loss of the largest load. Where
 * the system itself has too few draws, it is as bad as can be.
 */
export function likeliestUnseen(
  problem: Problem,
  { total, squares, largest }: Pick<Sums, "total" | "squares"> & { readonly largest: Largest },
  maxWeight: number,
): Largest {
  const { period, peakMW, components } = problem.system;
  const isSupported = (index: Index): boolean => ofSystem(total[index]) ** 2 > LEAST_DRAWS * ofSystem(squares[index]);
  const isOneHour = !period.isConstant && !sumsWholePeriod(problem);
  const weight = isSupported("lolp") ? largest.weight : maxWeight;
  const valueOf = (index: Index, least: number, worst: number): number =>
    Math.max((BEYOND_LARGEST * largest[index]) / weight, least, isSupported(index) ? 0 : worst);
  const fastestRepair = components.reduce((most, { repairRate = 0 }) => Math.max(most, repairRate), 0);
  const largestLoadMW = peakMW.reduce((a, b) => Math.max(a, b), 0);
  const briefEvents = period.hours * Math.max(fastestRepair, isOneHour ? 1 : 0);
  const mostEvents = briefEvents + period.hours * MOST_REPAIRS * networkRepairTrials(problem);
  return {
    weight,
    lolp: 1,
    edns: valueOf("edns", maxWeight === 1 ? largestLoadMW : 0, sum(peakMW)),
    events: valueOf("events", briefEvents, mostEvents),
    days: isOneHour ? period.hours : period.calendar.days,
  };
}
