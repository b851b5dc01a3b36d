// The tables of a folder that PyPSA's export_to_csv_folder wrote. loads.csv has a row for each load, and loads-p_set.csv a
// column for each load whose p_set varies, with a row for each snapshot. A value that is PyPSA's default is left out.
import { quote } from "../../core/errors";
import { type CsvTable, readTable } from "../foreign/csv";
import type { Entry } from "../foreign/entry";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import type { Folder } from "../source";

export class Network {
  /** The snapshot at which `at` takes the values that vary. */
  snapshot = 0;
  readonly snapshots: readonly Entry[];
  private readonly tables = new Map<string, CsvTable>();

  constructor(
    readonly folder: Folder,
    private readonly options: LoadOptions,
    private readonly notes: string[],
  ) {
    this.snapshots = this.read("snapshots", undefined)?.entries ?? [];
  }

  /** The files that have been read, without their ending. */
  get opened(): string[] {
    return [...this.tables.keys()];
  }

  /** The components of a list, such as "lines". */
  list(name: string): readonly Entry[] {
    return this.read(name, "name")?.entries ?? [];
  }

  /** The table of an attribute that varies, such as "loads-p_set". */
  varying(list: string, attribute: string): CsvTable | undefined {
    const name = `${list}-${attribute}`;
    if (this.tables.has(name)) return this.tables.get(name);
    const table = this.read(name, undefined);
    if (!table) return undefined;
    const place = `${this.folder.open(`${name}.csv`).path}, line 1`;
    const count = Math.max(1, this.snapshots.length);
    if (table.entries.length !== count) refuse(place, `it has ${table.entries.length} rows, for ${count} snapshots`);
    const known = new Set(this.list(list).map((entry) => entry.text("name")));
    const indexes = Math.max(1, table.headings.indexOf("timestep") + 1);
    const stray = table.headings.slice(indexes).find((heading) => heading && !known.has(heading));
    if (stray !== undefined) refuse(place, `${quote(stray)} is not among the ${list}`);
    // A row is numbered, or in older versions named by its snapshot.
    table.entries.forEach((row, k) => {
      const labels = [String(k), `${k}.0`, ...(this.snapshots[k]?.cells ?? row.cells)];
      if (!labels.includes(row.cells[indexes - 1])) row.refuse("the rows must be in the order of snapshots.csv");
    });
    return table;
  }

  /** A component's value at each snapshot, if it varies. */
  series(list: string, entry: Entry, attribute: string, byDefault: number): number[] | undefined {
    const [rows, name] = [this.varying(list, attribute)?.entries, String(entry.text("name"))];
    return rows?.[0].layout.columns.has(name) ? rows.map((row) => row.number(name, byDefault)) : undefined;
  }

  /** A component's value at the chosen snapshot. */
  at(list: string, entry: Entry, attribute: string, byDefault: number): number {
    const row = this.varying(list, attribute)?.entries[this.snapshot];
    return row?.optional(String(entry.text("name"))) ?? entry.optional(attribute) ?? byDefault;
  }

  private read(name: string, heading: string | undefined): CsvTable | undefined {
    if (!this.tables.has(name) && this.folder.names.includes(`${name}.csv`))
      this.tables.set(
        name,
        readTable(this.folder.open(`${name}.csv`), heading, this.options, this.notes, name.includes("-")),
      );
    return this.tables.get(name);
  }
}

export const isActive = (entry: Entry): boolean => entry.flag("active", true);

/** A component's p_nom or s_nom, or the optimised one if it is extendable and the network has been solved. */
export function nominal(entry: Entry, attribute: string): number {
  const optimised = entry.flag(`${attribute}_extendable`, false) ? entry.optional(`${attribute}_opt`) : undefined;
  return optimised ?? entry.optional(attribute) ?? 0;
}
