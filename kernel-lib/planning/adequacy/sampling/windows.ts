// The sets of hours in which cut sets are looked for, and from which the hour of a draw is taken.
import type { Problem } from "../problem";
import type { PlannedOutages } from "../system/period";

/** So many series of load or output get a window, from the most MW down. */
const MOST_SERIES = 8;

export interface Window {
  /** From the hardest to the easiest. */
  readonly hours: readonly number[];
  /** Each of those hours' place in the list. */
  readonly rank: ReadonlyMap<number, number>;
  /** Its share of the period. */
  readonly share: number;
  /** What is out for maintenance in all its hours, if it is a period of maintenance. */
  readonly planned?: PlannedOutages;
}

export interface Windows {
  /** Every hour, from the highest net load down. */
  readonly whole: Window;
  /** The hours of each set of planned outages in the same order, and those with none. Without maintenance, it is empty. */
  readonly byPlan: readonly Window[];
  /** Every hour, from the peak of one series of load or the trough of one series of output. */
  readonly bySeries: readonly Window[];
}

export function windowsOf({ system: { period, loadMW, units }, netLoadMW }: Problem): Windows {
  const windowOf = (hours: readonly number[], planned?: PlannedOutages): Window => ({
    hours,
    rank: new Map(hours.map((hour, rank) => [hour, rank])),
    share: period.isConstant ? 1 : hours.length / period.hours,
    planned,
  });
  if (period.isConstant) return { whole: windowOf([0]), byPlan: [], bySeries: [] };
  const byNetLoad = [...netLoadMW.keys()].sort((a, b) => netLoadMW[b] - netLoadMW[a]);

  const hoursOfPlan = period.plans.map((): number[] => []);
  for (const hour of byNetLoad) hoursOfPlan[period.planAt[hour]].push(hour);
  const byPlan = hoursOfPlan.flatMap((hours, plan) => (hours.length > 0 ? [windowOf(hours, period.plans[plan])] : []));

  const demandMW = new Map<Float64Array, number>();
  const follow = (shares: Float64Array | undefined, mw: number): unknown =>
    shares && mw !== 0 && demandMW.set(shares, (demandMW.get(shares) ?? 0) + mw);
  period.loadShare.forEach((shares, bus) => follow(shares, loadMW[bus]));
  for (const { row, mw } of units) follow(period.outputShare[row], -mw);
  const orders = [...demandMW]
    .sort(([, a], [, b]) => Math.abs(b) - Math.abs(a))
    .slice(0, MOST_SERIES)
    .map(([shares, mw]) => byNetLoad.toSorted((a, b) => mw * (shares[b] - shares[a])));
  const byFirstHour = new Map(orders.map((hours) => [hours[0], hours]));
  byFirstHour.delete(byNetLoad[0]);

  return {
    whole: windowOf(byNetLoad),
    byPlan: byPlan.length > 1 ? byPlan.sort((a, b) => b.share - a.share) : [],
    bySeries: [...byFirstHour.values()].map((hours) => windowOf(hours)),
  };
}
