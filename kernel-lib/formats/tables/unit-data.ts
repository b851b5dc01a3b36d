// Tables that refer to units and branches by id: derated states, planned maintenance and common-mode outages.
import { quote, someOf } from "../../core/errors";
import { NOUNS } from "../../grid/elements";
import type { Maintenance, UnitState } from "../../grid/types";
import type { Draft } from "../assemble";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { dateOf, DAY, HOUR, isoText, midnightOf, readMoments, readStamp } from "../series/dates";
import type { Listing } from "./amend";
import { finder } from "./ids";
import type { Cell } from "./sheet";
import { ask, columnOf, type Table } from "./table";

type Owner = "branch" | "generator";
export type Owners = Readonly<Record<Owner, Listing>>;

/** Finds the position of the element that a row names, or refuses the row. */
function locator(table: Table, owners: Owners): (kind: Owner, id: unknown, row: number) => number {
  const finders = { branch: finder(owners.branch.items), generator: finder(owners.generator.items) };
  return (kind, id, row) => {
    const [one, many] = NOUNS[kind];
    const known = (): string =>
      someOf(owners[kind].items.map((item) => item.id)) || "not given. Load this table with its grid";
    if (id === undefined) refuse(table.place(row), `the row does not say which ${one} it describes`);
    return finders[kind](id) ?? refuse(table.place(row), `there is no ${one} ${quote(id)}. The ${many} are ${known()}`);
  };
}

/** Adds an entry to an element's list. The first entry that the tables give replaces the list that it had. */
function appender<T>(field: string): (listing: Listing, at: number, entry: T, place: () => string) => void {
  const own = new Set<unknown>();
  return ({ items, places }, at, entry, place) => {
    if (!own.has(items[at][field])) own.add((items[at] = { ...items[at], [field]: [] })[field]);
    (items[at][field] as T[]).push(entry);
    places[at] = place;
  };
}

export function addStates(tables: readonly Table[], owners: Owners): void {
  const append = appender<UnitState>("states");
  for (const table of tables) {
    const locate = locator(table, owners);
    table.items.forEach((item, row) => {
      const at = locate("generator", item.generator, row);
      const availableMW = (item.availableMW ??
        (owners.generator.items[at].maxMW as number) - (item.lostMW as number)) as number;
      if (Number.isNaN(availableMW) || item.probability === undefined)
        refuse(table.place(row), "a state needs its available capacity and its probability");
      append(owners.generator, at, { availableMW, probability: item.probability as number }, () => table.place(row));
    });
  }
}

/** Days and weeks count from 1, and hours from 0. Dates count from `start`, where the grid's series have one. */
export function addMaintenance(
  tables: readonly Table[],
  owners: Owners,
  start: string | undefined,
  { dates }: LoadOptions,
): void {
  const append = appender<Maintenance>("maintenance");
  for (const table of tables) {
    const locate = locator(table, owners);
    const dated = hoursOfDates(table, start, dates);
    if (["endDay", "endWeek"].some((field) => columnOf(table, field)))
      table.say("each outage includes its last day or week");
    table.items.forEach((item, row) => {
      const {
        startHour,
        startDay = NaN,
        startWeek = NaN,
        endDay = NaN,
        endWeek = NaN,
        hours,
      } = item as Record<string, number | undefined>;
      const first = [startHour, 24 * (startDay - 1), 168 * (startWeek - 1), dated.get(item.startDate)].find(
        Number.isFinite,
      );
      const end = [(first as number) + (hours as number), 24 * endDay, 168 * endWeek, dated.get(item.endDate)].find(
        Number.isFinite,
      );
      if (first === undefined || end === undefined) {
        refuse(table.place(row), 'a planned outage needs a start, and an end or a column such as "duration (hours)"');
      }
      if (end <= Math.max(first, 0))
        refuse(table.place(row), "this outage ends before it starts, or before the first hour");
      // An outage that began before the dated period counts from its first hour.
      const from = item.startDate === undefined ? first : Math.max(first, 0);
      const kind = item.generator === undefined && columnOf(table, "branch") ? "branch" : "generator";
      append(owners[kind], locate(kind, item[kind], row), { startHour: from, hours: end - from }, () =>
        table.place(row),
      );
    });
  }
}

/** The hour of the period at each of a table's dates. An end that has no time of day includes that day. */
function hoursOfDates(table: Table, start: string | undefined, order: LoadOptions["dates"]): Map<unknown, number> {
  const entries = table.items.flatMap((item, row) =>
    ["startDate", "endDate"].flatMap((field) =>
      item[field] ? { row, field, date: item[field] as { cell: Cell } } : [],
    ),
  );
  if (entries.length === 0) return new Map();
  const [column, { field, date }] = [columnOf(table, entries[0].field), entries[0]];
  if (column && !readStamp(date.cell)?.date) {
    const readings = field === "startDate" ? ["start hour", "start day", "start week"] : ["end day", "end week"];
    ask(table, column, "holds no dates, and does not say what it counts", ...readings);
  }
  const fail = (k: number, problem: string): never => refuse(table.place(entries[k].row), problem);
  const moments = readMoments(
    entries.map((entry) => entry.date.cell),
    { order, fail, say: table.say },
  );
  const year = dateOf(moments.reduce((a, b) => Math.min(a, b))).getUTCFullYear();
  const zero = start ? Date.parse(`${start}Z`) / 60_000 : midnightOf(year, 1, 1);
  table.say(
    `its dates were counted from ${isoText(zero).replace("T", " ")}, as hour 0. An end with no time includes that day`,
  );
  return new Map(
    entries.map((entry, k) => {
      const isWholeDay =
        entry.field === "endDate" && !readStamp(entry.date.cell)?.minutes && !/:/.test(String(entry.date.cell));
      return [entry.date, (moments[k] + (isWholeDay ? DAY : 0) - zero) / HOUR];
    }),
  );
}

/** Turns each row's lists into ids. Rows that share an id are one outage, with a member in each. */
export function listMembers(table: Table, owners: Owners): Table {
  const locate = locator(table, owners);
  const finders = { branch: finder(owners.branch.items), generator: finder(owners.generator.items) };
  const outages = new Map<unknown, { row: number; outage: Draft }>();
  table.items.forEach((item, row) => {
    const key = item.id ?? item.name ?? Symbol();
    const { outage } = outages.get(key) ?? (outages.set(key, { row, outage: {} }).get(key) as { outage: Draft });
    for (const [field, value] of Object.entries(item)) {
      const list = /^(?:branches|generators)/.exec(field)?.[0];
      if (!list) {
        if (field !== "extra" && (outage[field] ?? value) !== value)
          refuse(table.place(row), `this row gives the outage ${quote(key)} another ${field} than its first row does`);
        outage[field] ??= value;
        continue;
      }
      const kind = list === "branches" ? "branch" : "generator";
      const split = (text: string, marks: RegExp): string[] =>
        finders[kind](text) === undefined ? text.split(marks).filter(Boolean) : [text];
      const names = split(String(value), /\s*(?:[;,|+&[\]]|\band\b)\s*/).flatMap((part) => split(part, /\s+/));
      const ids = names.map((name) => owners[kind].items[locate(kind, name, row)].id);
      outage[list] = [...new Set([...((outage[list] ?? []) as unknown[]), ...ids])];
    }
  });
  const merged = [...outages.values()];
  return { ...table, items: merged.map(({ outage }) => outage), place: (row) => table.place(merged[row]?.row ?? -1) };
}
