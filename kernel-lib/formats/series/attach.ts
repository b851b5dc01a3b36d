// Gives a grid the series of some tables: whose each column is, and whether it is in MW or in shares.
import { GridbookError, quote, someOf } from "../../core/errors";
import type { Grid } from "../../grid/grid";
import { loadSeriesOf, type SeriesInput } from "../../grid/series";
import type { Bus } from "../../grid/types";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import type { ColumnReading, TableReading } from "../reading";
import { wordsOf } from "../tables/kind";
import { askWith, readAs } from "../tables/question";
import { shifted, unitText } from "../tables/units";
import { isoText } from "./dates";
import type { HourlyTable } from "./hourly";
import { type Group, ownersOf, type Target } from "./owners";

/** A series that never passes this could be in shares. */
const LARGEST_SHARE = 1.5;
/** How far each unit's decimal point is from that of MW or of a share. */
const PLACES: Readonly<Record<string, number>> = { kw: -3, kwh: -3, gw: 3, gwh: 3, percent: -2, pct: -2 };

interface Series extends Target {
  readonly table: HourlyTable;
  readonly inMW: boolean;
  values: number[];
}

const peakOf = (values: readonly number[]): number =>
  values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
const rounded = (value: number): number => Number(value.toPrecision(6));
const nameOf = ({ group, key }: Target): string =>
  group === "load" ? "the system's load" : `${{ areas: "area", buses: "bus", generators: "generator" }[group]} ${key}`;

/** The tables cover the same hours: see align.ts. */
export function attachSeries(
  grid: Grid,
  tables: readonly HourlyTable[],
  options: LoadOptions,
  notes: string[],
): { grid: Grid; readings: TableReading[] } {
  const start = tables[0].timeline && isoText(tables[0].timeline.moments[0]);
  const all = new Map<string, Series>();
  const readings = tables.map((table): TableReading => {
    const { targets, evidence } = ownersOf(table, grid, options);
    const peaks = table.columns.map(({ values }) => peakOf(values));
    const inLargeMW = new Set(targets.flatMap((target, j) => (peaks[j] > LARGEST_SHARE ? target?.group : [])));
    const columns = targets.map((target, j): ColumnReading => {
      const { heading, key, values } = table.columns[j];
      const fail = (place: string, problem: string): never =>
        askWith(place, `the column ${quote(heading)} ${problem}`, ...readAs(key, "extra"));
      if (!target) return { heading, field: "extra" };
      const size = sizeOf(grid, target);
      const couldBeShares =
        peaks[j] <= LARGEST_SHARE &&
        (!inLargeMW.has(target.group) || (target.group === "generators" && size > 4 * LARGEST_SHARE));
      const named = /\b(?:pu|shares?|cf|capacity factors?|normali[sz]ed)\b/.test(wordsOf(table.title))
        ? "share"
        : undefined;
      const unit = target.unit ?? (couldBeShares && peaks[j] > 0 ? (options.seriesUnit?.toLowerCase() ?? named) : "mw");
      if (!unit) {
        askWith(
          table.place,
          `the column ${quote(heading)} peaks at ${peaks[j]}, so it could be in MW or in shares of ${rounded(size)} MW`,
          ...(["share", "MW"] as const).map((seriesUnit) => ({ options: { seriesUnit } })),
        );
      }
      const inMW = /^[kmg]wh?$/.test(unit);
      const converted = PLACES[unit] ? values.map((value) => shifted(value, PLACES[unit])) : values;
      const name = nameOf(target);
      const earlier = all.get(name);
      if (earlier) fail(table.place, `is a second series for ${name}, after one in ${earlier.table.label}`);
      const negative = target.group === "generators" ? converted.findIndex((value) => value < 0) : -1;
      if (negative >= 0) fail(table.placeOf(j, negative), "has an available output below 0. Make it 0");
      if (!inMW && size === 0 && peaks[j] > 0)
        fail(table.place, `is in shares, but the grid gives ${name} no MW to take shares of`);
      all.set(name, { ...target, table, inMW, values: converted });
      return { heading, field: `series of ${name}`, unit: inMW ? unitText(unit) : PLACES[unit] ? "%" : "share" };
    });
    const unread = columns.filter(({ field }) => field === "extra").map(({ heading }) => quote(heading));
    if (unread.length > 0) notes.push(`${table.label}: these columns were left out: ${someOf(unread)}.`);
    return {
      file: table.label,
      kind: "hourly series",
      evidence,
      rows: table.hours,
      columns: [...table.timeColumns, ...columns],
    };
  });

  const list = [...all.values()];
  noteSizes(grid, list, notes);
  const used = withoutParts(grid, list, notes);
  const result = [false, true].reduce(
    (sofar, inMW) => {
      const own = used.filter((series) => series.inMW === inMW);
      const group = (name: Group): Record<string, number[]> =>
        Object.fromEntries(own.filter((series) => series.group === name).map(({ key, values }) => [key, values]));
      const input: SeriesInput = {
        unit: inMW ? "MW" : "share",
        start,
        load: group("load")[""],
        areas: group("areas"),
        buses: group("buses"),
        generators: group("generators"),
      };
      try {
        return own.length > 0 ? sofar.withSeries(input) : sofar;
      } catch (error) {
        if (!(error instanceof GridbookError)) throw error;
        const blamed = own.find((series) => error.message.includes(`of ${nameOf(series)},`)) ?? own[0];
        return refuse(blamed.table.place, error.message.replace(/^Grid[.\w]*: |\.$/g, ""));
      }
    },
    withLoadToShare(grid, used),
  );
  return { grid: result, readings };
}

const covers = ({ group, key }: Target, bus: Bus): boolean =>
  group === "load" || (group !== "generators" && String(group === "areas" ? bus.area : bus.id) === key);

/** The load or the capacity that the grid gives a series' owner. */
function sizeOf(grid: Grid, target: Target): number {
  if (target.group === "generators") return grid.generator(target.key).maxMW ?? 0;
  if (target.group === "buses") return grid.bus(target.key).loadMW;
  return grid.buses.reduce((sum, bus) => sum + (covers(target, bus) ? bus.loadMW : 0), 0);
}

/** A grid of one bus, as in a study of generation alone, needs no load of its own. */
function withLoadToShare(grid: Grid, list: readonly Series[]): Grid {
  const load = list.find(({ group, inMW }) => group === "load" && inMW);
  const [bus, other] = grid.buses;
  return load && !other && bus.loadMW === 0 ? grid.changeBus(bus.id, { loadMW: peakOf(load.values) }) : grid;
}

/** A series far from its owner's size is more often a slip in units than a wish. */
function noteSizes(grid: Grid, list: readonly Series[], notes: string[]): void {
  const odd = list.flatMap((series) => {
    const size = sizeOf(grid, series);
    const peak = peakOf(series.values) * (series.inMW ? 1 : size);
    const isOdd =
      series.group === "generators"
        ? peak > 1.001 * size
        : peak > 2 * size || (series.group !== "buses" && peak < size / 4);
    return size > 0 && isOdd ? `${nameOf(series)} (${rounded(peak)} MW against ${rounded(size)} MW)` : [];
  });
  if (odd.length > 0)
    notes.push(
      `Check the units of these series, whose peaks are far from the grid's load or above its capacity: ${someOf(odd)}.`,
    );
}

/** A table's total includes its parts, while a Grid's series of an area or of the system is for the buses that have no other. */
function withoutParts(grid: Grid, list: readonly Series[], notes: string[]): Series[] {
  const byName = new Map(list.map((series) => [nameOf(series), series]));
  const find = (group: Group, key: unknown): Series | undefined => byName.get(nameOf({ group, key: String(key) }));
  const dropped = new Set<Series>();
  for (const total of (["areas", "load"] as const).flatMap((group) =>
    list.filter((series) => series.group === group),
  )) {
    const buses = grid.buses.filter((bus) => covers(total, bus));
    const partOf = (bus: Bus): Series | undefined =>
      find("buses", bus.id) ?? (total.group === "load" ? find("areas", bus.area) : undefined);
    const older = grid.series && {
      ...grid.series,
      ...(total.group === "load" ? { load: undefined } : { load: undefined, areas: {} }),
    };
    const rest = buses.filter((bus) => !partOf(bus));
    if (total.inMW && rest.some((bus) => loadSeriesOf(older, bus)))
      notes.push(`${total.table.label}: ${nameOf(total)} is shared among the buses that had no series of their own.`);
    if (rest.length === buses.length) continue;
    if (!rest.some(({ loadMW }) => loadMW)) {
      notes.push(
        `${total.table.label}: ${nameOf(total)} was left out, since all its buses have a series of their own or of their area.`,
      );
      dropped.add(total);
    } else if (total.inMW) {
      const parts = new Set(buses.flatMap((bus) => partOf(bus) ?? []));
      for (const part of parts) {
        const scale = part.inMW ? 1 : buses.reduce((sum, bus) => sum + (partOf(bus) === part ? bus.loadMW : 0), 0);
        total.values = total.values.map((value, hour) => value - scale * part.values[hour]);
      }
      notes.push(
        `${total.table.label}: ${nameOf(total)} was taken to include that of ${someOf([...parts].map(nameOf))}. Its other buses share the rest.`,
      );
    }
  }
  return list.filter((series) => !dropped.has(series));
}
