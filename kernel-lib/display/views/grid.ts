import { tablesRead } from "../../formats/reading";
import { type Grid, islands } from "../../grid";
import { hoursOf } from "../../grid/series";
import type { Display } from "../sink";
import { type ColumnOptions, summary, table } from "../table";
import { hasOwnHeadings, readingTables } from "./reading";

/** The headings of the fields whose names do not say their meaning and unit. */
const HEADINGS: Readonly<Record<string, string>> = {
  r: "Resistance (pu)",
  x: "Reactance (pu)",
  b: "Charging (pu)",
  gFrom: "Conductance at from (pu)",
  bFrom: "Susceptance at from (pu)",
  gTo: "Conductance at to (pu)",
  bTo: "Susceptance at to (pu)",
  fromRatedVm: "Rated voltage at from (pu)",
  toRatedVm: "Rated voltage at to (pu)",
  fromVm: "Voltage at from (pu)",
  toVm: "Voltage at to (pu)",
  shift: "Phase shift (°)",
  minAngle: "Min angle (°)",
  maxAngle: "Max angle (°)",
  failuresPerYear: "Failure rate (/yr)",
  repairHours: "Repair time (h)",
};

function columnsOf(rows: readonly object[]): Record<string, ColumnOptions> {
  const fields = new Set<string>();
  for (const row of rows) for (const field of Object.keys(row)) fields.add(field);
  return Object.fromEntries([...fields].map((field) => [field, { label: HEADINGS[field] }]));
}

/** A grid at a glance, with its elements folded away below. */
export function gridView(grid: Grid): Display[] {
  const units = grid.generators.filter(({ inService }) => inService);
  const rated = units.length > 0 && units.every(({ maxMW }) => maxMW !== undefined);
  const totals = {
    Buses: grid.buses.length,
    Branches: grid.branches.length,
    Units: grid.generators.length,
    "DC lines": grid.dcLines.length || undefined,
    "Storage units": grid.storage.length || undefined,
    "Common-mode outages": grid.commonModes.length || undefined,
    Islands: islands(grid).length,
    "Load (MW)": grid.buses.reduce((sum, { loadMW }) => sum + loadMW, 0) || undefined,
    "Capacity (MW)": rated ? units.reduce((sum, { maxMW = 0 }) => sum + maxMW, 0) : undefined,
    "Hours in its series": grid.series && hoursOf(grid.series),
    "First hour": grid.series?.start?.replace("T", " "),
  };
  const read = tablesRead(grid).filter(hasOwnHeadings);
  const lists = Object.entries({
    Buses: grid.buses,
    Branches: grid.branches,
    Units: grid.generators,
    "DC lines": grid.dcLines,
    Storage: grid.storage,
    "Common-mode outages": grid.commonModes,
    "Hourly series": seriesRows(grid),
    [`Notes from reading it (${grid.notes.length})`]: grid.notes.map((note) => ({ note })),
  });
  return [
    summary(totals, { title: grid.name, note: grid.source }),
    ...lists
      .filter(([, rows]) => rows.length > 0)
      .map(([title, rows]) => table<object>(rows, { title, collapsed: true, columns: columnsOf(rows) })),
    ...readingTables(read, true),
  ];
}

/** The range of each series, as shares of its owner's load or capacity. */
function seriesRows({ series = {} }: Grid): object[] {
  const named = (prefix: string, group: Record<string, readonly number[]> = {}): [string, readonly number[]][] =>
    Object.entries(group).map(([id, shares]) => [`${prefix} ${id}`, shares]);
  return [
    ...named("Load of the", series.load && { system: series.load }),
    ...named("Load of area", series.areas),
    ...named("Load at bus", series.buses),
    ...named("Available output of unit", series.generators),
  ].map(([name, shares]) => ({
    series: name,
    lowestShare: shares.reduce((a, b) => Math.min(a, b)),
    meanShare: shares.reduce((a, b) => a + b) / shares.length,
    highestShare: shares.reduce((a, b) => Math.max(a, b)),
  }));
}
