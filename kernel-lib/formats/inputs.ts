// Makes one grid of the inputs of loadGrid or parseGrid: at most one whole grid, and any number of tables.
import type { Grid } from "../grid/grid";
import type { LoadOptions } from "./options";
import { refuse } from "./place";
import type { FileReader } from "./readers";
import type { Source } from "./source";
import { combineTables } from "./tables/combine";
import type { Records } from "./tables/records";

const DEFAULTS = { baseMVA: 100 };

/** An input that is yet to be read. `label` names it in messages. */
export type Input = { readonly label: string } & ({ readonly grid: () => Grid } | { readonly tables: () => Records[] });

export function fileInput(source: Source, reader: FileReader, options: LoadOptions, notes: string[]): Input {
  return "readGrid" in reader
    ? { label: source.path, grid: () => reader.readGrid(source, options, notes) }
    : { label: source.path, tables: () => reader.readTables(source, options, notes) };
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
  const tables = inputs.flatMap((input) => ("tables" in input ? input.tables() : []));
  if (base && inputs.length === 1) {
    return name === base.name && notes.length === 0 ? base : base.with({ name, notes: [...base.notes, ...notes] });
  }
  return combineTables(tables, { place: inputs.map(({ label }) => label).join(", "), name, baseMVA, base, notes });
}
