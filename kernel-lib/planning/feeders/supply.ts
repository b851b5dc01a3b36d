// The interruptions of the bulk supply at a feeder's source.
import { GridbookError, quote } from "../../core/errors";
import { checkNumber } from "../../core/options";
import type { Interval } from "../../core/result";
import { HOURS_PER_YEAR } from "../../grid/outages";
import type { Id } from "../../grid/types";
import type { FeederOptions, SupplyPoint } from "./types";

const CALLER = "feederReliability";
/** A period of 52 weeks, or a leap year, is taken as a year. */
const YEAR_TOLERANCE_HOURS = 24.5;

export interface Supply {
  readonly failuresPerYear: number;
  readonly hoursPerYear: number;
  readonly intervals: { readonly failuresPerYear: Interval; readonly hoursPerYear: Interval };
}

/** The supply's interruptions at one source, or undefined if none are given. */
export function supplyAt(source: Id, { supply, supplyBus }: FeederOptions): Supply | undefined {
  if (supply === undefined) {
    if (supplyBus === undefined) return undefined;
    throw new GridbookError(`${CALLER}: supplyBus names a bus of the supply's result. Give supply too.`);
  }
  if (typeof supply !== "object" || supply === null) {
    throw new GridbookError(
      `${CALLER}: supply must be the result of adequacy or loadPointIndices, not ${quote(supply)}.`,
    );
  }
  if (!("buses" in supply)) return yearly(supply);
  const wanted = supplyBus ?? source;
  const row = supply.buses.find(({ id }) => String(id) === String(wanted));
  if (row) return yearly(row);
  throw new GridbookError(
    `${CALLER}: the result of ${supply.study} has no bus ${quote(wanted)}. Name the bus that feeds this grid in supplyBus.`,
  );
}

function yearly(point: SupplyPoint): Supply {
  const { id, lolp = 0, lole, lolf, intervals } = point;
  const rate = lolf ?? point.failuresPerYear;
  const where = id === undefined ? "the supply" : `the supply at bus ${id}`;
  if (rate === undefined) {
    throw new GridbookError(
      `${CALLER}: ${where} has no frequency of interruptions. Give the elements of its grid repairHours, or give supply as { failuresPerYear, hoursPerYear }.`,
    );
  }
  if (lole !== undefined && (point as { loadMW?: number }).loadMW === 0) {
    throw new GridbookError(
      `${CALLER}: ${where} has no load, so adequacy never curtails it. Give it the feeders' load, or use loadPointIndices.`,
    );
  }
  const periodHours = lole && lolp ? lole / lolp : HOURS_PER_YEAR;
  const scale = Math.abs(periodHours - HOURS_PER_YEAR) < YEAR_TOLERANCE_HOURS ? 1 : HOURS_PER_YEAR / periodHours;
  const failuresPerYear = scale * checkNumber(CALLER, "the supply's failuresPerYear", rate, { min: 0 });
  const hoursPerYear =
    scale *
    checkNumber(CALLER, "the supply's hoursPerYear", lole ?? point.hoursPerYear, {
      min: 0,
      max: HOURS_PER_YEAR + YEAR_TOLERANCE_HOURS,
    });
  const scaled = (interval: Interval | undefined, value: number): Interval =>
    interval ? [scale * interval[0], scale * interval[1]] : [value, value];
  return {
    failuresPerYear,
    hoursPerYear,
    intervals: {
      failuresPerYear: scaled(intervals?.lolf, failuresPerYear),
      hoursPerYear: scaled(intervals?.lole, hoursPerYear),
    },
  };
}
