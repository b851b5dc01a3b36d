// Which of a file's tables and columns went into the grid, for `gridReading`.
import type { Grid } from "../../grid/grid";
import { fieldsRead, type TableReading, tablesRead, withReading } from "../reading";
import type { Entry, Layout } from "./entry";

export class Usage {
  private readonly tables = new Map<Layout, { entries: Set<Entry>; lists: Set<string> }>();

  /** Records that an entry was read, and the grid's list that it gave an element to, if any. */
  count(entry: Entry, list?: string): void {
    const table = this.tables.get(entry.layout) ?? { entries: new Set(), lists: new Set() };
    this.tables.set(entry.layout, table);
    table.entries.add(entry);
    if (list) table.lists.add(list);
  }

  /** A table that gave no element of its own added to the buses' loads and shunts. */
  readings(): TableReading[] {
    return [...this.tables].flatMap(([{ origin, columns, asked, key }, { entries, lists }]) => {
      if (!origin) return [];
      const kind = [...lists].join(" and ") || "loads and shunts";
      const headings = (origin.headings ?? [...columns.keys()]).filter(Boolean);
      const fieldOf = (heading: string): string => (asked?.has(key?.(heading) ?? heading) ? kind : "not read");
      const { file, evidence } = origin;
      return {
        file,
        kind,
        evidence,
        rows: entries.size,
        columns: headings.map((heading) => ({ heading, field: fieldOf(heading) })),
      };
    });
  }
}

/** Gives a grid the reading of the one that it was made from, and that of the series that were added to it. */
export function withSeriesReading(grid: Grid, before: Grid, file: string): Grid {
  const series = fieldsRead(grid, file, "the folder's layout").filter(({ kind }) => kind === "hourly series");
  return withReading(grid, [...tablesRead(before), ...series]);
}
