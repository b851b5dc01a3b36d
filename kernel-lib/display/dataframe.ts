// Tables to and from danfojs.
import { danfo, type DataFrame } from "./danfo";
import { plainText } from "../core/format";

type Cell = number | string | boolean | null;

/** danfojs guesses that a column of 1e-7 and 2e-9 holds integers, so each column's type is stated. */
function typed(values: readonly unknown[]): { dtype: string; cells: Cell[] } {
  const given = values.filter((value) => value !== undefined && value !== null);
  const exact = (value: unknown): boolean =>
    typeof value === "number" || (typeof value === "bigint" && Number.isSafeInteger(Number(value)));
  if (given.every(exact)) {
    const cells = values.map((value) => Number(value ?? NaN));
    return { dtype: cells.every((value) => value === (value | 0)) ? "int32" : "float32", cells };
  }
  if (values.every((value) => typeof value === "boolean")) return { dtype: "boolean", cells: [...values] };
  return { dtype: "string", cells: values.map((value) => plainText(value)) };
}

/** Numbers stay doubles, whatever the type's name says. Lists, and counts too large for a double, become text. */
export function toDataFrame(columns: string[], rows: readonly (readonly unknown[])[]): DataFrame {
  const data = columns.map((_, j) => typed(rows.map((row) => row[j])));
  const values = rows.map((_, i) => data.map(({ cells }) => cells[i]));
  return new (danfo().DataFrame)(values, { columns, dtypes: data.map(({ dtype }) => dtype) });
}

/** The rows of a danfojs DataFrame or Series, or undefined for any other value. It never loads danfojs. */
export function dataFrameRows(value: object): { columns: string[]; rows: object[] } | undefined {
  if (!("$isSeries" in value && "values" in value)) return undefined;
  const frame = value as unknown as { $isSeries: boolean; columns: string[]; index: Cell[]; values: (Cell | Cell[])[] };
  const labelled = frame.$isSeries || frame.index.some((label) => typeof label === "string");
  const columns = labelled ? ["", ...frame.columns] : frame.columns;
  const rows = frame.values.map((row, i) => {
    const cells = [...(labelled ? [frame.index[i]] : []), ...(Array.isArray(row) ? row : [row])];
    return Object.fromEntries(cells.map((cell, j) => [columns[j], cell]));
  });
  return { columns, rows };
}
