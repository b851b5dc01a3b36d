// The hours that a study covers: each bus's share of its load, each unit's share of its capacity, and planned outages.
import type { Grid } from "../../../grid/grid";
import { HOURS_PER_YEAR } from "../../../grid/outages";
import { type Calendar, calendarOf, hoursOf, loadSeriesOf, outputSeriesOf } from "../../../grid/series";
import type { Maintenance } from "../../../grid/types";

/** The elements that are out for maintenance together, by position in the grid's lists. */
export interface PlannedOutages {
  readonly generators: readonly number[];
  readonly branches: readonly number[];
}

export interface Period {
  readonly hours: number;
  /** When hour 0 begins, if the grid's series say. */
  readonly start: string | undefined;
  /** The calendar days that the hours fall on. */
  readonly calendar: Calendar;
  /** By bus and hour: the share of its `loadMW`. Buses that follow one series share one array. */
  readonly loadShare: readonly Float64Array[];
  /** By generator and hour: the share of its capacity, or undefined if it always has all of it. */
  readonly outputShare: readonly (Float64Array | undefined)[];
  /** The distinct sets of planned outages, of which the first is empty, and each hour's set. */
  readonly plans: readonly PlannedOutages[];
  readonly planAt: Int32Array;
  /** Whether every hour is the same. */
  readonly isConstant: boolean;
}

/** A `profile` replaces the grid's series of load. Its series of output stay, if they cover as many hours. */
export function periodOf(grid: Grid, profile: readonly number[] | undefined, hasNetwork: boolean): Period {
  const hours = profile?.length ?? (grid.series ? hoursOf(grid.series) : HOURS_PER_YEAR);
  const series = grid.series && hoursOf(grid.series) === hours ? grid.series : undefined;
  const arrays = new Map<readonly number[] | undefined, Float64Array>();
  const typed = (values: readonly number[] | undefined): Float64Array => {
    if (!arrays.has(values)) arrays.set(values, values ? Float64Array.from(values) : new Float64Array(hours).fill(1));
    return arrays.get(values) as Float64Array;
  };
  const loadShare = grid.buses.map((bus) => typed(profile ?? loadSeriesOf(series, bus)));
  const outputShare = grid.generators.map((unit) => {
    const values = outputSeriesOf(series, unit);
    return values && typed(values);
  });
  const { plans, planAt } = plannedOutages(grid, hours, hasNetwork);
  const isConstant = [planAt, ...arrays.values()].every((values) => values.every((value) => value === values[0]));
  const start = series?.start;
  return { hours, start, calendar: calendarOf(start, hours), loadShare, outputShare, plans, planAt, isConstant };
}

function plannedOutages(grid: Grid, hours: number, hasNetwork: boolean): Pick<Period, "plans" | "planAt"> {
  const plans: PlannedOutages[] = [{ generators: [], branches: [] }];
  const planAt = new Int32Array(hours);
  const add = (list: keyof PlannedOutages, row: number, maintenance: readonly Maintenance[] = []): void => {
    const extended = new Map<number, number>();
    for (const { startHour, hours: length } of maintenance) {
      for (let hour = Math.ceil(startHour); hour < Math.min(hours, startHour + length); hour++) {
        const plan = plans[planAt[hour]];
        if (plan[list].at(-1) === row) continue;
        if (!extended.has(planAt[hour]))
          extended.set(planAt[hour], plans.push({ ...plan, [list]: [...plan[list], row] }) - 1);
        planAt[hour] = extended.get(planAt[hour]) as number;
      }
    }
  };
  grid.generators.forEach((unit, row) => unit.inService && add("generators", row, unit.maintenance));
  if (hasNetwork) grid.branches.forEach((line, row) => line.inService && add("branches", row, line.maintenance));
  return { plans, planAt };
}
