// A report as a workbook: a first sheet that lists the others and holds the notes, and then a sheet for each table.
import { SHEET_LIMITS, sheetNames, type WorkbookCell, writeWorkbook } from "../../formats/workbook/write";
import { Figure } from "../figures/figure";
import { Table } from "../table";
import type { Contents } from "./contents";

const fitted = (cell: WorkbookCell): WorkbookCell =>
  typeof cell === "string" && cell.length > SHEET_LIMITS.characters
    ? `${cell.slice(0, SHEET_LIMITS.characters - 1)}…`
    : cell;

export function workbookOf({ title, about, sections }: Contents): Uint8Array {
  const tables = sections.flatMap(({ heading, displays }) =>
    displays
      .filter((display) => display instanceof Table)
      .map((table) => ({ table, wanted: table.title === "Options" ? `${heading} options` : (table.title ?? heading) })),
  );
  const [first, ...names] = sheetNames(["About", ...tables.map(({ wanted }) => wanted)]);
  const index: WorkbookCell[][] = [[title], [], ...about.toCells().slice(1)];
  let sheet = 0;
  for (const { heading, displays } of sections) {
    index.push([], [heading]);
    for (const display of displays) {
      if (display instanceof Table) index.push(["Sheet", names[sheet++], display.title, display.note]);
      else if (display instanceof Figure) index.push(["Figure", `${display} is in the HTML form of the report.`]);
      else index.push(["Note", display.toString()]);
    }
  }
  const sheets = [
    { name: first, rows: index },
    ...tables.map(({ table }, k) => ({ name: names[k], rows: table.toCells() })),
  ];
  return writeWorkbook(sheets.map(({ name, rows }) => ({ name, rows: rows.map((row) => row.map(fitted)) })));
}
