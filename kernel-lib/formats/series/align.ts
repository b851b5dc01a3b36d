// Pairs the hours of several tables: by instant where they have offsets from UTC, and otherwise as they are written.
import type { Grid } from "../../grid/grid";
import { hoursOf } from "../../grid/series";
import type { LoadOptions } from "../options";
import { wordsOf } from "../tables/kind";
import { askWith, type Remedy } from "../tables/question";
import { HOUR, isoText, momentOf, offsetsIn, zoneText } from "./dates";
import type { HourlyTable } from "./hourly";
import type { Timeline } from "./timeline";

type Span = Pick<HourlyTable, "label" | "hours" | "timeline" | "skipped">;

const hourly = (first: number, length: number): number[] => Array.from({ length }, (_, hour) => first + hour * HOUR);

function spanOf({ series }: Grid, timeZone: string | undefined): Span | undefined {
  if (!series) return undefined;
  const hours = hoursOf(series);
  const moments = series.start === undefined ? undefined : hourly(momentOf(series.start), hours);
  const offset = moments && timeZone ? offsetsIn(timeZone, moments.slice(0, 1))[0] : undefined;
  return { label: "the grid's own series", hours, timeline: moments && { moments, written: moments, offset } };
}

/** The tables over the same hours, all on one clock, and the timeline of those hours. */
export function alignSeries(
  base: Grid | undefined,
  tables: readonly HourlyTable[],
  { overlap, timeZone }: LoadOptions,
  notes: string[],
): { tables: readonly HourlyTable[]; timeline?: Timeline } {
  const own = base && spanOf(base, timeZone);
  // Days are those of the load, so its clock comes first.
  const isLoad = ({ title, columns }: HourlyTable): boolean =>
    [title, ...columns.slice(0, 3).map(({ name }) => name)].some((text) => /\b(?:load|demand)/.test(wordsOf(text)));
  const spans: Span[] = [...(own ? [own] : []), ...tables.filter(isLoad), ...tables.filter((table) => !isLoad(table))];
  if (tables.length === 0) return { tables, timeline: own?.timeline };
  const [dated, counted] = [spans.find(({ timeline }) => timeline), spans.find(({ skipped }) => skipped !== undefined)];
  const zoned = spans.find(({ timeline }) => timeline?.offset !== undefined);
  const offset = zoned?.timeline?.offset;
  const zero = dated?.timeline?.moments[0] ?? 0;

  /** A table's hours on the common clock. One with no dates starts with those that have them. */
  const momentsOf = ({ timeline, hours, skipped }: Span): readonly number[] => {
    if (timeline) return timeline.moments.map((moment) => moment + ((offset ?? 0) - (timeline.offset ?? offset ?? 0)));
    const first = skipped === undefined ? 0 : skipped - (counted?.skipped ?? 0);
    return hourly(0, hours).map((_, hour) => dated?.timeline?.moments[first + hour] ?? zero + (first + hour) * HOUR);
  };
  const all = new Map(spans.map((span) => [span, momentsOf(span)]));
  const leader = dated ?? spans[0];
  const wanted = all.get(leader) as readonly number[];
  const sets = [...all.values()].map((moments) => new Set(moments));
  const common = wanted.filter((moment) => sets.every((set) => set.has(moment)));
  const canCut = common.length > 0 && (!own || common.length === own.hours);

  if (!overlap || !canCut) {
    for (const table of tables) {
      const moments = all.get(table) as readonly number[];
      const other = table === leader ? spans[0] : leader;
      const theirs = all.get(other) as readonly number[];
      const hour = moments.findIndex((moment, k) => k < theirs.length && moment !== theirs[k]);
      if (hour < 0 && moments.length === theirs.length) continue;
      const isMixed = zoned && spans.some(({ timeline }) => timeline && timeline.offset === undefined);
      const remedies: Remedy[] = [
        ...(isMixed
          ? [...new Set([offset as number, 0])].map((each) => ({ options: { timeZone: zoneText(each) } }))
          : []),
        ...(canCut ? [{ options: { overlap: true } }] : []),
      ];
      const leap = Math.abs(table.hours - other.hours) === 24 ? ". One may be of a leap year" : "";
      const problem =
        hour < 0
          ? `this table has ${table.hours} hours, and ${other.label} has ${other.hours}${leap}`
          : !table.timeline
            ? `this table does not start at the hour at which ${counted?.label} does`
            : `this table ${hour === 0 ? "starts" : "goes on"} at ${isoText(moments[hour])}, and ${other.label} at ` +
              `${isoText(theirs[hour])}${offset === undefined ? "" : `, both in ${zoneText(offset)}`}`;
      const advice = `Give all the series the same hours${canCut ? `, or keep the ${common.length} that they share` : ""}`;
      const place = table.placeOf(0, hour < 0 ? Math.min(other.hours, table.hours - 1) : hour);
      askWith(place, `${problem}. ${advice}`, ...remedies);
    }
  }

  if (spans.some(({ hours }) => hours > common.length))
    notes.push(`The series were cut to the ${common.length} hours that all have, as the option overlap asks.`);
  if (dated && counted) notes.push(`${counted.label} has no dates, and was taken to start with ${dated.label}.`);
  for (const { label, timeline } of spans) {
    if (!timeline || offset === undefined || timeline.offset === offset) continue;
    const clock = `the clock of ${zoned?.label}, ${zoneText(offset)}`;
    if (timeline.offset !== undefined) notes.push(`The times of ${label} were put on ${clock}.`);
    else notes.push(`No offset from UTC is given in ${label}, so its times were taken to be on ${clock}.`);
  }
  const kept = new Set(common);
  const cut = (span: Span, values: readonly number[]): number[] => {
    const moments = all.get(span) as readonly number[];
    return values.filter((_, hour) => kept.has(moments[hour]));
  };
  const timeline = dated?.timeline && { moments: common, written: cut(dated, dated.timeline.written), offset };
  const aligned = tables.map((table): HourlyTable => {
    const first = (all.get(table) as readonly number[]).indexOf(common[0]);
    return {
      ...table,
      timeline,
      hours: common.length,
      columns: table.columns.map((column) => ({ ...column, values: cut(table, column.values) })),
      placeOf: (column, hour) => table.placeOf(column, first + hour),
    };
  });
  return { tables: aligned, timeline };
}
