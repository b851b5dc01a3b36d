// What the user has said of a table, in the options `columns` and `tables`, and how a question suggests saying it.
import { quote } from "../../core/errors";
import type { LoadOptions, TableKindName } from "../options";
import type { Sheet } from "./sheet";
import { normaliseKey } from "./units";

type Named = Pick<Sheet, "title" | "label">;

const isCalled = ({ title, label }: Named, name: string): boolean =>
  [title, label].some((own) => own.toLowerCase() === name.trim().toLowerCase());

/** The kind that the `tables` option gives a file or a sheet. */
export function statedKind(sheet: Named, { tables = {} }: LoadOptions): TableKindName | undefined {
  return Object.entries(tables).find(([name]) => isCalled(sheet, name))?.[1];
}

/** Headings as they are to be read. An entry such as "lines.csv: B" is for one table, and "column 1" has no heading. */
export function renamed(headings: readonly string[], sheet: Named, { columns }: LoadOptions): string[] {
  if (!columns) return [...headings];
  const keyOf = (heading: string): string => normaliseKey(heading) || heading;
  const entries = Object.entries(columns);
  const byKey = new Map(entries.map(([heading, name]) => [keyOf(heading), name]));
  for (const [heading, name] of entries) {
    const colon = heading.indexOf(":");
    if (colon > 0 && isCalled(sheet, heading.slice(0, colon))) byKey.set(keyOf(heading.slice(colon + 1)), name);
  }
  return headings.map((heading, j) => byKey.get(keyOf(heading || `column ${j + 1}`)) ?? heading);
}

/** The `columns` entries that would settle a question, one for each way to read the column. */
export const columnAdvice = (heading: string, ...names: string[]): string =>
  names.map((name) => `{ columns: { ${JSON.stringify(heading)}: ${JSON.stringify(name)} } }`).join(" or ");

/** The `tables` entries that would settle a question, one for each kind that the table could be. */
export const kindAdvice = ({ title, label }: Named, ...kinds: TableKindName[]): string =>
  kinds
    .map((kind) => `{ tables: { ${JSON.stringify(label.includes('"') ? title : label)}: ${quote(kind)} } }`)
    .join(" or ");
