// Reads a table of hourly values: wide, with a column for each series, or long, with a column that names the series.
import { quote } from "../../core/errors";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import type { ColumnReading } from "../reading";
import { cellReader } from "../tables/cells";
import { renamed } from "../tables/stated";
import { isFilled, type Row, type Sheet, textOf } from "../tables/sheet";
import { normaliseKey, PLAIN } from "../tables/units";
import { type Clock, readTimes } from "./clock";
import { HOUR, isoText } from "./dates";
import { findSeriesHeader, keyNoun, type SeriesHeader } from "./header";
import { checkSteps, type Steps } from "./steps";

export interface HourlyColumn {
  /** As the file has it. In a long table it is the cell that names the series. */
  readonly heading: string;
  /** The heading after the `columns` option. */
  readonly name: string;
  /** The numbers as they stand, with no unit applied. */
  readonly values: number[];
  /** The unit in a row under the heading, or "%" if the cells are percentages. */
  readonly unit?: string;
}

export interface HourlyTable {
  readonly label: string;
  readonly title: string;
  /** The header's place, and that of one hour of one column. */
  readonly place: string;
  readonly placeOf: (column: number, hour: number) => string;
  /** When the first hour begins, if the table has dates: "2020-01-01T00:00". */
  readonly start?: string;
  /** Without dates, how many hours the first row comes after the start of the count. */
  readonly skipped?: number;
  readonly hours: number;
  readonly columns: readonly HourlyColumn[];
  /** The headings of a long table's column of names, and of the one column of values that a table may have. */
  readonly key?: string;
  readonly quantity?: string;
  readonly timeColumns: readonly ColumnReading[];
}

const NUMBER = { field: "an hourly value", units: PLAIN, unit: "" };

/** The sheet's series, or undefined if it is not a table of hours. Steps shorter than an hour are averaged. */
export function readHourly(sheet: Sheet, options: LoadOptions, notes: string[]): HourlyTable | undefined {
  const header = findSeriesHeader(sheet, options);
  if (!header) return undefined;
  const { index, clock, key, values, byDay } = header;
  const typed = sheet.rows[index].cells.map(textOf);
  const names = renamed(typed, sheet, options);
  const place = sheet.place(sheet.rows[index].number);
  const said = new Set<string>();
  const say = (note: string): unknown => said.add(`${sheet.label}: ${note}.`);
  const { rows, units } = dataRows(sheet, header, typed, say);
  if (rows.length === 0) refuse(place, "there are no rows under this header");

  const fail = (row: number, problem: string): never => refuse(sheet.place(rows[row].number), problem);
  const { minutes, dated } = readTimes(clock, names, rows, { order: options.dates, fail, say });
  const { read, remarks } = cellReader(sheet, rows, typed, values, options);
  const percent = new Set<number>();
  const valueAt = (row: number, j: number): number => {
    const cell = rows[row].cells[j] ?? "";
    const isPercent = textOf(cell).endsWith("%") && !(typeof cell === "object" && "problem" in cell);
    if (isPercent) percent.add(j);
    const value = cell === "" ? undefined : read(rows[row], j, NUMBER, isPercent ? textOf(cell).slice(0, -1) : cell);
    if (Number.isFinite(value)) return value as number;
    return fail(row, `the column ${quote(typed[j])} has no number for this hour. Fill the gap`);
  };

  const groups = new Map<string, number[]>();
  rows.forEach(({ cells }, row) => {
    const name = key === undefined ? "" : textOf(cells[key]) || fail(row, `the column ${quote(typed[key])} is empty`);
    if (!groups.get(name)?.push(row)) groups.set(name, [row]);
  });
  const columns: HourlyColumn[] = [];
  const rowsOf: ((hour: number) => number)[] = [];
  let span: { name: string; first: number; hours: number } | undefined;
  for (const [name, own] of groups) {
    // In a table with a row for each day, each cell is one hour.
    const width = byDay ? values.length : 1;
    const rowOf = (position: number): number => own[Math.floor(position / width)];
    const times = Array.from({ length: own.length * width }, (_, k) => minutes[rowOf(k)] + (k % width) * HOUR);
    const steps = checkSteps(times, { dated, say, fail: (position, problem) => fail(rowOf(position), problem) });
    const hours = times.length / steps.perHour;
    span ??= { name, first: steps.first, hours };
    if (steps.first !== span.first || hours !== span.hours) {
      const problem = `the ${hours} hours of ${quote(name)} are not the ${span.hours} hours of ${quote(span.name)}`;
      fail(own[steps.first === span.first ? own.length - 1 : 0], `${problem}. Give every series the same hours`);
    }
    for (const j of byDay ? values.slice(0, 1) : values) {
      const list = hourlyMeans(steps, (k) => valueAt(rowOf(k), byDay ? values[k % width] : j));
      if (percent.has(j) && !rows.every(({ cells }) => /%$|^0$/.test(textOf(cells[j])))) {
        refuse(place, `only some cells of the column ${quote(typed[j])} are percentages. Write them all alike`);
      }
      rowsOf.push((hour) => rowOf(steps.order[hour * steps.perHour]));
      const heading = name || (byDay ? "value" : typed[j]);
      const unit = percent.has(j) ? "%" : textOf(units?.cells[j]) || undefined;
      columns.push({
        heading,
        name: name || byDay ? renamed([heading], sheet, options)[0] : names[j],
        values: list,
        unit,
      });
    }
  }
  remarks().forEach(say);
  notes.push(...said);
  const { first, hours } = span as NonNullable<typeof span>;
  return {
    label: sheet.label,
    title: sheet.title,
    place,
    placeOf: (column, hour) => sheet.place(rows[rowsOf[column](hour)].number),
    ...(dated ? { start: isoText(first) } : { skipped: first / HOUR }),
    hours,
    columns,
    ...(key !== undefined && { key: keyNoun(names[key]), quantity: byDay ? undefined : names[values[0]] }),
    timeColumns: Object.entries(clock).map(([part, j]) => ({
      heading: typed[j],
      field: part === "time" ? "index" : part,
    })),
  };
}

/** The rows of values, without a row of units above them, comments among them, or totals and footnotes below. */
function dataRows(
  sheet: Sheet,
  { index, clock, hasUnits }: SeriesHeader,
  typed: readonly string[],
  say: (note: string) => unknown,
): { rows: Row[]; units?: Row } {
  const rows = sheet.rows
    .slice(index + (hasUnits ? 2 : 1))
    .filter(({ cells }) => !/^#(?!N\/A)/.test(textOf(cells[0])) && !typed.every((heading, j) => cells[j] === heading));
  while (rows.length > 0 && isFooter(rows[rows.length - 1], clock)) {
    say(`the row ${quote(textOf(rows.pop()?.cells.find(isFilled)))} under the table was left out`);
  }
  const long = sheet.delimiter && rows.find(({ cells }) => cells.slice(typed.length).some(isFilled));
  if (long) {
    const advice = `Put quotes round any cell that holds a ${quote(sheet.delimiter)}, such as a decimal comma`;
    refuse(sheet.place(long.number), `the row has more cells than the header's ${typed.length}. ${advice}`);
  }
  return { rows, units: hasUnits ? sheet.rows[index + 1] : undefined };
}

function isFooter({ cells }: Row, clock: Clock): boolean {
  const words = textOf(cells.find(isFilled));
  if (/^(?:total|sum|mean|average|max|min|peak|source|note)/.test(normaliseKey(words))) {
    return Object.values(clock).every((j) => !/^\d/.test(textOf(cells[j])));
  }
  return cells.filter(isFilled).length === 1 && /^\D+ \D/.test(words);
}

function hourlyMeans({ order, perHour }: Steps, valueAt: (position: number) => number): number[] {
  return Array.from({ length: order.length / perHour }, (_, hour) => {
    let sum = 0;
    for (let k = 0; k < perHour; k++) sum += valueAt(order[hour * perHour + k]);
    return sum / perHour;
  });
}
