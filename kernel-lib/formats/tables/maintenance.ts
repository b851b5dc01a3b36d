// Tables of planned outages, whose dates are put on the clock of the grid's series.
import type { Maintenance } from "../../grid/types";
import { calendarOf } from "../../grid/series";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { DAY, isoText, offsetsIn, readMoments, readStamp, startOfYear } from "../series/dates";
import { hourAt, type Timeline } from "../series/timeline";
import { askWith } from "./question";
import type { Cell } from "./sheet";
import { ask, columnOf, type Table } from "./table";
import { appender, locator, type Owners } from "./unit-data";

/** Days and weeks count from 1, and hours from 0. Dates follow the `timeline`, where the grid's series have one. */
export function addMaintenance(
  tables: readonly Table[],
  owners: Owners,
  timeline: Timeline | undefined,
  options: LoadOptions,
): void {
  const append = appender<Maintenance>("maintenance");
  const { firstHourOf } = calendarOf(timeline && isoText(timeline.moments[0]), Infinity);
  const afterDays = (days: number): number => (days < 0 ? days : firstHourOf(days));
  for (const table of tables) {
    const locate = locator(table, owners);
    const dated = hoursOfDates(table, timeline, options);
    if (["endDay", "endWeek"].some((field) => columnOf(table, field)))
      table.say("each outage includes its last day or week");
    let isRounded = false;
    table.items.forEach((item, row) => {
      const numbers = item as Record<string, number | undefined>;
      const { startHour, startDay = NaN, startWeek = NaN, endDay = NaN, endWeek = NaN, hours = NaN } = numbers;
      const starts = [startHour, afterDays(startDay - 1), afterDays(7 * (startWeek - 1)), dated.get(item.startDate)];
      const first = starts.find(Number.isFinite);
      const ends = [(first as number) + hours, afterDays(endDay), afterDays(7 * endWeek), dated.get(item.endDate)];
      const end = ends.find(Number.isFinite);
      if (first === undefined || end === undefined) {
        refuse(table.place(row), 'a planned outage needs a start, and an end or a column such as "duration (hours)"');
      }
      if (end <= Math.max(first, 0))
        refuse(table.place(row), "this outage ends before it starts, or before the first hour");
      // An outage that began before the dated period counts from its first hour.
      const from = Math.floor(item.startDate === undefined ? first : Math.max(first, 0));
      const to = Math.ceil(Number(end.toFixed(6)));
      isRounded ||= !Number.isInteger(first) || to !== Number(end.toFixed(6));
      const kind = item.generator === undefined && columnOf(table, "branch") ? "branch" : "generator";
      append(owners[kind], locate(kind, item[kind], row), { startHour: from, hours: to - from }, () =>
        table.place(row),
      );
    });
    if (isRounded) table.say("outages take whole hours, so each covers every hour that it touches");
  }
}

/** The hour of the period at each of a table's dates. An end that has no time of day includes that day. */
function hoursOfDates(table: Table, series: Timeline | undefined, options: LoadOptions): Map<unknown, number> {
  const entries = table.items.flatMap((item, row) =>
    ["startDate", "endDate"].flatMap((field) =>
      item[field] ? { row, field, date: item[field] as { cell: Cell } } : [],
    ),
  );
  if (entries.length === 0) return new Map();
  const [column, { field, date }] = [columnOf(table, entries[0].field), entries[0]];
  if (column && !readStamp(date.cell, true)?.date) {
    const readings = field === "startDate" ? ["start hour", "start day", "start week"] : ["end day", "end week"];
    ask(table, column, "holds no dates, and does not say what it counts", ...readings);
  }
  const { written, offsets } = readMoments(
    entries.map((entry) => entry.date.cell),
    {
      order: options.dates,
      fail: (k, problem, ...remedies) => askWith(table.place(entries[k].row), problem, ...remedies),
      say: table.say,
    },
  );
  const zero = startOfYear(written.reduce((a, b) => Math.min(a, b)));
  const offset = options.timeZone ? offsetsIn(options.timeZone, [zero])[0] : offsets.find((each) => each !== undefined);
  const timeline = series ?? { moments: [zero], written: [zero], offset };
  const start = isoText(timeline.moments[0]).replace("T", " ");
  table.say(`its dates were counted from ${start}, as hour 0. An end with no time includes that day`);
  if (timeline.offset === undefined && offsets.some((each) => each !== undefined))
    table.say(
      "the series have no offset from UTC, so these times were taken as written. To convert them, give timeZone",
    );
  return new Map(
    entries.map((entry, k) => {
      const isWholeDay =
        entry.field === "endDate" && !readStamp(entry.date.cell, true)?.minutes && !/:/.test(String(entry.date.cell));
      const time = written[k] + (isWholeDay ? DAY : 0);
      const ahead = offsets[k] ?? (options.timeZone ? offsetsIn(options.timeZone, [time])[0] : undefined);
      return [entry.date, hourAt(timeline, time, ahead)];
    }),
  );
}
