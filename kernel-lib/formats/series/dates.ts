// Dates and times as people write them. A moment is a count of minutes from 1970, on the file's own clock.
import { quote } from "../../core/errors";
import { type Cell, textOf } from "../tables/sheet";

export const [HOUR, DAY] = [60, 1440];

export type DateOrder = "day-first" | "month-first";

/** A date or a time, before the order of its day and month is settled. */
interface Stamp {
  /** The year, and the other two numbers as they were written. */
  readonly date?: readonly [year: number, first: number, second: number];
  /** The order, where the spelling itself shows it. */
  readonly order?: DateOrder;
  readonly minutes?: number;
  /** Minutes ahead of UTC. */
  readonly offset?: number;
}

const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const TIME =
  /(?:^|[T ,_]+)(\d\d?):(\d\d)(?::00(?:\.0+)?)? ?([ap]m)? ?(?:(z|utc|gmt)|(?:utc|gmt)?([+-])(\d\d):?(\d\d)?)?$/i;

/** A month's number from its English name, or 0. */
export const monthNamed = (name: string): number => MONTHS.indexOf(name.slice(0, 3).toLowerCase()) + 1;

function readDate(text: string): Stamp | undefined {
  const fullYear = (year: string): number => (year.length > 2 ? +year : +year + (+year < 70 ? 2000 : 1900));
  let m = /^(\d{4})[-/.](\d\d?)[-/.](\d\d?)$/.exec(text) ?? /^((?:19|20)\d\d)(\d\d)(\d\d)$/.exec(text);
  if (m) return { date: [+m[1], +m[2], +m[3]], order: "month-first" };
  m = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/.exec(text);
  if (m) return { date: [fullYear(m[4]), +m[1], +m[3]], order: m[2] === "." ? "day-first" : undefined };
  m = /^(\d\d?)[- ]([a-z]{3,9})[- ,]+(\d{4}|\d\d)$/i.exec(text);
  if (m) return { date: [fullYear(m[3]), monthNamed(m[2]), +m[1]], order: "month-first" };
  m = /^([a-z]{3,9})\.? (\d\d?),? (\d{4})$/i.exec(text);
  return m ? { date: [+m[3], monthNamed(m[1]), +m[2]], order: "month-first" } : undefined;
}

/** A cell's date, time of day or both, or undefined if it holds neither. */
export function readStamp(cell: Cell | undefined): Stamp | undefined {
  const text = (typeof cell === "object" && "moment" in cell && cell.moment) || textOf(cell);
  if (text.length > 50) return undefined;
  const time = TIME.exec(text);
  if (!time) return readDate(text);
  const [, hour, minute, half, utc, sign, aheadHours, aheadMinutes = 0] = time;
  const date = time.index === 0 ? {} : readDate(text.slice(0, time.index));
  const minutes = (half ? (+hour % 12) + (/p/i.test(half) ? 12 : 0) : +hour) * HOUR + +minute;
  if (!date || minutes > DAY || +minute >= HOUR) return undefined;
  const offset = sign ? (sign === "-" ? -1 : 1) * (+aheadHours * HOUR + +aheadMinutes) : utc ? 0 : undefined;
  return { ...date, minutes, offset };
}

/** The start of a day, or NaN if the calendar has no such day. */
export function midnightOf(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 60_000 : NaN;
}

export const dateOf = (moment: number): Date => new Date(moment * 60_000);

/** "2020-01-01T00:00". */
export const isoText = (moment: number): string => dateOf(moment).toISOString().slice(0, 16);

export interface DateContext {
  readonly order?: DateOrder;
  /** Whether the days are known to follow one another, which tells 1 to 3 January from the first of three months. */
  readonly consecutive?: boolean;
  readonly fail: (row: number, problem: string) => never;
  readonly say: (note: string) => void;
}

/** The moment in each cell of a column. Times with an offset from UTC are all put on the clock of the first. */
export function readMoments(cells: readonly (Cell | undefined)[], context: DateContext): number[] {
  const { fail, say } = context;
  const shown = (row: number): string => quote(textOf(cells[row]));
  const stamps = cells.map((cell, row) => {
    const stamp = readStamp(cell);
    return stamp?.date ? stamp : fail(row, `${shown(row)} is not a date. Write it as 2030-01-31 or 2030-01-31 13:00`);
  });
  const zone = stamps[0].offset;
  const odd = stamps.findIndex(({ offset }) => (offset === undefined) !== (zone === undefined));
  if (odd >= 0) fail(odd, `only one of ${shown(0)} and ${shown(odd)} has an offset from UTC. Give all one, or none`);
  if (stamps.some(({ offset }) => offset !== zone)) say(`all times were put on the clock of the first, ${shown(0)}`);
  const inOrder = (assumed: DateOrder): number[] =>
    stamps.map(({ date, order = assumed, minutes = 0, offset = 0 }) => {
      const [year, first, second] = date as NonNullable<Stamp["date"]>;
      const midnight = order === "day-first" ? midnightOf(year, second, first) : midnightOf(year, first, second);
      return midnight + minutes - offset + (zone ?? 0);
    });
  const orders: DateOrder[] = context.order ? [context.order] : ["day-first", "month-first"];
  const readings = orders.slice(0, stamps.every(({ order }) => order) ? 1 : 2).map(inOrder);
  const firstBad = readings.map((moments) => moments.findIndex(Number.isNaN));
  const possible = readings.filter((_, k) => firstBad[k] < 0);
  if (possible.length === 0) {
    const row = Math.max(...firstBad);
    fail(row, `${shown(row)} is no day of the calendar, if it is written as the dates above it are`);
  }
  const differs = possible.length === 1 ? -1 : possible[0].findIndex((moment, row) => moment !== possible[1][row]);
  if (differs < 0) return possible[0];
  const runs = possible.map((list) =>
    list.every((moment, row) => row === 0 || Math.abs(moment - list[row - 1]) <= DAY),
  );
  if (!context.consecutive || runs[0] === runs[1]) {
    const advice = 'Give the order: { dates: "day-first" } or { dates: "month-first" }';
    fail(differs, `${shown(differs)} could have its day first or its month first. ${advice}`);
  }
  say(`the dates were read ${orders[runs.indexOf(true)]}, since only then do the days follow one another`);
  return possible[runs.indexOf(true)];
}
