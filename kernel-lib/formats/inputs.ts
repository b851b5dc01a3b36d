// Makes one grid of the inputs of loadGrid or parseGrid: at most one whole grid, and any number of tables.
import { someOf } from "../core/errors";
import { fileName } from "../core/files";
import { ALL_KINDS, NOUNS } from "../grid/elements";
import { type Grid, listOf } from "../grid/grid";
import { hasContradictoryRates } from "../grid/outages";
import { LIMITS } from "./limits";
import type { LoadOptions } from "./options";
import { refuse, refuseSize } from "./place";
import type { FileReader } from "./readers";
import { fieldsRead, hasReading, type TableReading, tablesRead, withReading } from "./reading";
import { attachSeries } from "./series/attach";
import type { Source } from "./source";
import { combineTables } from "./tables/combine";
import type { Records } from "./tables/records";
import { readingOf } from "./tables/table";

const DEFAULTS = { baseMVA: 100 };

/** An input that is yet to be read. `label` names it in messages. */
export type Input = { readonly label: string } & (
  { readonly grid: () => Grid } | { readonly tables: (baseMVA: number) => Records[] }
);

/** The input of a reader of whole grids. If the reader does not say how it read them, the fields that it gave are listed. */
export function gridInput(path: string, evidence: string, read: () => Grid): Input {
  const grid = (): Grid => {
    const result = read();
    return hasReading(result) ? result : withReading(result, () => fieldsRead(result, fileName(path), evidence));
  };
  return { label: path, grid };
}

export function fileInput(source: Source, reader: FileReader, options: LoadOptions, notes: string[]): Input {
  return "readGrid" in reader
    ? gridInput(source.path, `the ${reader.format} format`, () => reader.readGrid(source, options, notes))
    : { label: source.path, tables: (baseMVA) => reader.readTables(source, { ...options, baseMVA }, notes) };
}

/** `defaultName` names a grid that is made from tables alone. `notes` is the list that the inputs' readers add to. */
export function readInputs(
  inputs: readonly Input[],
  defaultName: () => string,
  options: LoadOptions,
  notes: string[],
): Grid {
  const [whole, another] = inputs.filter((input) => "grid" in input);
  if (another) refuse(another.label, `this and ${whole.label} are both whole grids. Load one, with any tables`);

  const base = whole?.grid();
  const baseMVA = base?.baseMVA ?? options.baseMVA ?? DEFAULTS.baseMVA;
  if (baseMVA !== (options.baseMVA ?? baseMVA)) {
    refuse(whole.label, `its base is ${baseMVA} MVA. The option baseMVA is for grids made from tables alone`);
  }
  const name = options.name ?? base?.name ?? defaultName();
  const place = inputs.map(({ label }) => label).join(", ");
  const records = inputs.flatMap((input) => ("tables" in input ? input.tables(baseMVA) : []));
  if (records.length > LIMITS.tables) refuseSize(place, `there are more than ${LIMITS.tables} tables, the limit`);
  const tables = records.filter((each) => each.kind !== "series");
  const series = records.filter((each) => each.kind === "series");
  const start = base?.series?.start ?? series.find((each) => each.start)?.start;

  let grid = tables.length > 0 ? combineTables(tables, { place, name, baseMVA, base, start, options, notes }) : base;
  if (!grid) {
    const advice = 'Load it with its grid, as in loadGrid(["rts79", "load.csv"])';
    refuse(
      series[0]?.place ?? place,
      series.length > 0 ? `this is a table of hours. ${advice}` : "there is no table to read",
    );
  }
  const readings: TableReading[] = tables.map(readingOf);
  if (series.length > 0) {
    const attached = attachSeries(grid, series, options, notes);
    grid = attached.grid;
    readings.push(...attached.readings);
  }
  const all = [...grid.notes, ...notes, ...contradictions(grid, grid.notes)];
  if (name !== grid.name || all.length > grid.notes.length) grid = grid.with({ name, notes: all });
  return grid === base ? grid : withReading(grid, () => [...(base ? tablesRead(base) : []), ...readings]);
}

/** The note on elements whose probability is not the one that their rates give, unless the grid has it already. */
function contradictions(grid: Grid, known: readonly string[]): string[] {
  const places = ALL_KINDS.flatMap((kind) => {
    const ids = listOf(grid, kind).flatMap((element) => (hasContradictoryRates(element) ? element.id : []));
    return ids.length > 0 ? `${NOUNS[kind][+(ids.length > 1)]} ${someOf(ids)}` : [];
  });
  const note =
    `The stated probability contradicts the failure rate and repair time of ${places.join(" and of ")}. ` +
    "The probability and the repair time are used.";
  return places.length === 0 || known.includes(note) ? [] : [note];
}
