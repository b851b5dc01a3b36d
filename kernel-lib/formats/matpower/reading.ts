// How a MATPOWER case was read, table by table.
import { fileName } from "../../core/files";
import { CAPABILITY_COLUMN } from "../../grid/amend";
import type { Grid } from "../../grid/grid";
import { KINDS, PLURAL } from "../assemble";
import { type ColumnReading, fieldsRead, type TableReading, unitOfField } from "../reading";
import { columnName, LABELS, LAYOUTS } from "./columns";

interface Shape {
  /** The number of columns in the tables of buses, branches and units. */
  readonly widths: readonly number[];
  readonly version: 1 | 2;
  /** The case's fields. */
  readonly present: ReadonlySet<string>;
}

export function caseReading(grid: Grid, path: string, { widths, version, present }: Shape): TableReading[] {
  const file = fileName(path);
  const main = KINDS.map((kind, k): TableReading => {
    const layout = LAYOUTS[kind];
    const columns = Array.from({ length: widths[k] }, (_, j): ColumnReading => {
      const column = version === 1 && j >= layout.fewest ? j + layout.inputs - layout.fewest : j;
      const heading = columnName(layout, column);
      const field = layout.fields[column] ?? (CAPABILITY_COLUMN.test(heading) ? "capability" : "extra");
      return { heading, field, unit: unitOfField(field) };
    });
    const lists = Object.entries({ ...LABELS[kind], ...(kind === "generator" && { gencost: "cost" }) })
      .filter(([name]) => present.has(name))
      .map(([name, field]) => ({
        heading: `mpc.${name}`,
        field: name === field || grid.extra?.[name] ? "extra" : field,
      }));
    const evidence = `mpc.${layout.table}, in version ${version} of MATPOWER's format`;
    return { file, kind: PLURAL[kind], evidence, rows: grid[PLURAL[kind]].length, columns: [...columns, ...lists] };
  });
  const others = fieldsRead(grid, file, "mpc.gridbook")
    .filter(({ kind }) => !main.some((table) => table.kind === kind))
    .map((table) => (table.kind === "DC lines" ? { ...table, evidence: "mpc.dcline" } : table));
  return [...main, ...others];
}
