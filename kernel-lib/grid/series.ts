// A grid's hourly series: their checks, their conversion from MW, and the series that each element follows.
import { DateTime } from "luxon";
import { GridbookError, quote } from "../core/errors";
import { checkChoice, checkOptions } from "../core/options";
import { isRecord } from "./fields";
import type { Bus, Generator, TimeSeries } from "./types";

/** Hourly values as `Grid.withSeries` takes them. */
export interface SeriesInput {
  /** "MW" (the default), or "share" for shares of each bus's `loadMW` and each unit's `maxMW`. */
  readonly unit?: "MW" | "share";
  /** When the first hour begins, in local time with no clock changes: "2020-01-01T00:00". */
  readonly start?: string;
  /** The total load of the buses that have no series of their own or of their area. They share it by `loadMW`. */
  readonly load?: ArrayLike<number>;
  /** By area, the total load of its buses that have no series of their own. */
  readonly areas?: Readonly<Record<string, ArrayLike<number>>>;
  /** Load by bus id. */
  readonly buses?: Readonly<Record<string, ArrayLike<number>>>;
  /** Available output by unit id. */
  readonly generators?: Readonly<Record<string, ArrayLike<number>>>;
}

interface Owners {
  readonly buses: readonly Bus[];
  readonly generators: readonly Generator[];
}

type Hourly = readonly number[];

const GROUPS = ["areas", "buses", "generators"] as const;
const NOUN = { areas: "area", buses: "bus", generators: "generator" };
/** Values in MW that never pass this, on an element many times as large, are more likely to be shares. */
const LARGEST_SHARE = 1.5;

const HOURS_PER_DAY = 24;

/** A series' clock never changes, so UTC stands in for it. */
const clockTime = (text: string): DateTime => DateTime.fromISO(text, { zone: "utc", locale: "en-US" });

const checkedHours = new WeakSet<object>();

function ownersOf({ buses, generators }: Owners): Record<(typeof GROUPS)[number], Set<string>> {
  return {
    areas: new Set(buses.flatMap(({ area }) => (area === undefined ? [] : String(area)))),
    buses: new Set(buses.map(({ id }) => String(id))),
    generators: new Set(generators.map(({ id }) => String(id))),
  };
}

function checkHourly(label: string, values: ArrayLike<number>): Hourly {
  if (checkedHours.has(values)) return values as Hourly;
  if (!(Array.isArray(values) || ArrayBuffer.isView(values)) || !(values.length > 0)) {
    throw new GridbookError(`Grid: the series of ${label} must be a list of hourly values, not ${quote(values)}.`);
  }
  const list = Array.from(values);
  const isOutput = label.startsWith(NOUN.generators);
  const bad = list.findIndex((value) => !Number.isFinite(value) || (isOutput && value < 0));
  if (bad >= 0) {
    throw new GridbookError(
      `Grid: the series of ${label} has ${quote(list[bad])} at position ${bad}. Give every hour a number${isOutput ? " of at least 0" : ""}.`,
    );
  }
  checkedHours.add(Object.freeze(list));
  return list;
}

function checkStart(start: unknown): string {
  const [, day, hour = "00"] = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d):00(?::00)?)?$/.exec(String(start)) ?? [];
  const text = `${day}T${hour}:00`;
  if (+hour < HOURS_PER_DAY && clockTime(text).isValid) return text;
  throw new GridbookError(`Grid: a series starts on the hour, as in "2020-01-01T00:00", not at ${quote(start)}.`);
}

/** Checked, frozen series of one length, each of which belongs to something in the grid. With none, it is undefined. */
export function checkSeries(series: Omit<SeriesInput, "unit"> | undefined, grid: Owners): TimeSeries | undefined {
  if (series === undefined) return undefined;
  checkOptions("Grid: series", series, ["start", "load", ...GROUPS]);
  let first: { label: string; hours: number } | undefined;
  const check = (label: string, values: ArrayLike<number>): Hourly => {
    const list = checkHourly(label, values);
    first ??= { label, hours: list.length };
    if (list.length === first.hours) return list;
    throw new GridbookError(
      `Grid: the series of ${label} has ${list.length} hours, and that of ${first.label} has ${first.hours}. Give all the same hours.`,
    );
  };
  const result: Record<string, unknown> = {};
  if (series.start !== undefined) result.start = checkStart(series.start);
  if (series.load !== undefined) result.load = check("the load", series.load);
  const owners = ownersOf(grid);
  for (const group of GROUPS) {
    const given = series[group] ?? {};
    if (!isRecord(given))
      throw new GridbookError(`Grid: series.${group} must be an object of lists, not ${quote(given)}.`);
    const entries = Object.entries(given).map(([key, values]) => {
      if (owners[group].has(key)) return [key, check(`${NOUN[group]} ${key}`, values)];
      throw new GridbookError(
        `Grid: there is a series for ${NOUN[group]} ${quote(key)}, which the grid does not have.`,
      );
    });
    if (entries.length > 0) result[group] = Object.freeze(Object.fromEntries(entries));
  }
  return first && Object.freeze(result);
}

/** The series of the areas, buses and units that a grid still has. */
export function remainingSeries(series: TimeSeries, grid: Owners): TimeSeries {
  const owners = ownersOf(grid);
  const kept = GROUPS.map((group) => [
    group,
    Object.fromEntries(Object.entries(series[group] ?? {}).filter(([key]) => owners[group].has(key))),
  ]);
  return { ...series, ...Object.fromEntries(kept) };
}

const own = (group: TimeSeries["buses"], key: unknown): Hourly | undefined =>
  group && Object.hasOwn(group, String(key)) ? group[String(key)] : undefined;

/** The hourly shares of its `loadMW` that a bus follows, or undefined if its load is constant. */
export function loadSeriesOf(series: TimeSeries | undefined, bus: Bus): Hourly | undefined {
  return own(series?.buses, bus.id) ?? own(series?.areas, bus.area) ?? series?.load;
}

/** The hourly shares of its `maxMW` that a unit has available, or undefined if it always has all of it. */
export function outputSeriesOf(series: TimeSeries | undefined, unit: Generator): Hourly | undefined {
  return own(series?.generators, unit.id);
}

/** The number of hours that the series cover. */
export function hoursOf(series: TimeSeries): number {
  return (series.load ?? GROUPS.flatMap((group) => Object.values(series[group] ?? {}))[0]).length;
}

/** The calendar days that a period touches. Its first and last days may be parts of days. */
export interface Calendar {
  readonly days: number;
  /** The day, from 0, that a time is in. Times are in hours from the start of the period, and need not be whole. */
  readonly dayOf: (time: number) => number;
  /** The period's first hour on a day. For the day after the last, it is the end of the period. */
  readonly firstHourOf: (day: number) => number;
}

/** The calendar of a period that begins at a series' `start`, or at midnight if it has none. */
export function calendarOf(start: string | undefined, hours: number): Calendar {
  const sinceMidnight = start === undefined ? 0 : clockTime(start).hour;
  return {
    days: Math.ceil((sinceMidnight + hours) / HOURS_PER_DAY),
    dayOf: (time) => Math.floor((sinceMidnight + time) / HOURS_PER_DAY),
    firstHourOf: (day) => Math.min(hours, Math.max(0, day * HOURS_PER_DAY - sinceMidnight)),
  };
}

/**
 * The parts of a grid once it has these series too. A bus with no `loadMW`, or a unit with no `maxMW`, takes its series'
 * peak as that value.
 */
export function addSeries(
  grid: Owners & { readonly series?: TimeSeries },
  input: SeriesInput,
): Owners & { series: TimeSeries } {
  const caller = "Grid.withSeries";
  checkOptions(caller, input, ["unit", "start", "load", ...GROUPS]);
  const { unit, ...lists } = input;
  const inMW = checkChoice(caller, "unit", unit ?? "MW", ["MW", "share"]) === "MW";
  const added = checkSeries(lists, grid) ?? {};
  const old = grid.series ?? {};
  const start = lists.start === undefined ? old.start : checkStart(lists.start);
  if (old.start && start !== old.start) {
    throw new GridbookError(
      `${caller}: these series start at ${start}, and the grid's own at ${old.start}. Give all the same hours.`,
    );
  }
  const groups = GROUPS.map((group) => [group, { ...old[group], ...added[group] }]);
  const series = { start, load: added.load ?? old.load, ...Object.fromEntries(groups) };
  if (!inMW) return { buses: grid.buses, generators: grid.generators, series };

  const peak = (values: Hourly): number =>
    values.reduce((most, value) => (Math.abs(value) > Math.abs(most) ? value : most));
  const buses = grid.buses.map((bus) => {
    const values = own(added.buses, bus.id);
    return values && bus.loadMW === 0 ? { ...bus, loadMW: peak(values) } : bus;
  });
  const generators = grid.generators.map((each) => {
    const values = own(added.generators, each.id);
    return values && !(each.maxMW && each.maxMW < Infinity) ? { ...each, maxMW: peak(values) } : each;
  });
  const baseMW = new Map<Hourly | undefined, number>();
  const count = (values: Hourly | undefined, mw: number): unknown => baseMW.set(values, (baseMW.get(values) ?? 0) + mw);
  // One list may be given for several elements, so each use gets a copy that tells it apart.
  if (added.load) series.load = [...added.load];
  for (const group of GROUPS)
    for (const [key, values] of Object.entries(added[group] ?? {})) series[group][key] = [...values];
  for (const bus of buses) count(loadSeriesOf(series, bus), bus.loadMW);
  for (const each of generators) count(outputSeriesOf(series, each), each.maxMW ?? 0);

  const shares = (label: string, values: Hourly): number[] => {
    const [base, most] = [baseMW.get(values) ?? 0, Math.abs(peak(values))];
    if (base === 0 && most > 0) {
      throw new GridbookError(
        `${caller}: no bus with a load follows the series of ${label}, so it cannot be shared out. Give its buses a loadMW.`,
      );
    }
    if (unit === undefined && most > 0 && most <= LARGEST_SHARE && Math.abs(base) > 4 * LARGEST_SHARE) {
      throw new GridbookError(
        `${caller}: the series of ${label} peaks at ${most}, against ${base} MW in the grid. Say which it is, with unit: "share" or unit: "MW".`,
      );
    }
    return values.map((value) => value && value / base);
  };
  if (added.load) series.load = shares("the load", series.load);
  for (const group of GROUPS) {
    for (const key of Object.keys(added[group] ?? {}))
      series[group][key] = shares(`${NOUN[group]} ${key}`, series[group][key]);
  }
  return { buses, generators, series };
}
