// The sets of hours in which cut sets are looked for, and from which the hour of a draw is taken.
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import type { PlannedOutages } from "../system/period";

/** So many series of load or output get a window, from the most MW down. */
const MOST_SERIES = 100;
/** A series' window has this share of the hours. */
const SERIES_SHARE = 0.1;
/** The counted effort that solving the intact grid in every hour may take. */
const INTACT_WORK = 2e9;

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
  /** The hours at the peak of one series of load, or at the trough of one series of output. */
  readonly bySeries: readonly Window[];
  /** Where series differ: the hours in which load is curtailed with nothing out, if there are any. */
  readonly curtailed?: Window;
}

export function windowsOf({ system: { period, loadMW, units }, netLoadMW }: Problem, dispatch: Dispatch): Windows {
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
    .map(([shares, mw]) =>
      byNetLoad.toSorted((a, b) => mw * (shares[b] - shares[a])).slice(0, Math.ceil(SERIES_SHARE * period.hours)),
    );
  const byFirstHour = new Map(orders.map((hours) => [hours[0], hours]));
  byFirstHour.delete(byNetLoad[0]);
  const curtailed = demandMW.size > 1 ? curtailedHours(dispatch, byNetLoad) : [];

  return {
    whole: windowOf(byNetLoad),
    byPlan: byPlan.length > 1 ? byPlan.sort((a, b) => b.share - a.share) : [],
    bySeries: [...byFirstHour.values()].map((hours) => windowOf(hours)),
    curtailed: curtailed.length > 0 ? windowOf(curtailed) : undefined,
  };
}

/** Those of the hours that curtail load with nothing out, from the most MW down, as far as the work allows. */
function curtailedHours(dispatch: Dispatch, hours: readonly number[]): number[] {
  const { components, loadSteps } = dispatch.system;
  const lastWork = dispatch.work + INTACT_WORK;
  const curtailedMW = new Map<number, number>();
  dispatch.setState(new Uint16Array(components.length));
  for (let i = 0; i < hours.length && dispatch.work < lastWork; i++) {
    const mw = dispatch.solve(hours[i], loadSteps[loadSteps.length - 1].scale);
    if (mw > 0) curtailedMW.set(hours[i], mw);
  }
  return [...curtailedMW].sort(([, a], [, b]) => b - a).map(([hour]) => hour);
}
