// Writes sheets of text and numbers as an .xlsx workbook, with SheetJS.
import type { CellObject, WorkSheet } from "@e965/xlsx";
import { LimitError, quote } from "../../core/errors";
import { host } from "../../core/host";
import { inFull } from "../limits";

/** Text stays text, whatever it starts with. A spreadsheet has no infinity and no NaN, so those are written as text. */
export type WorkbookCell = string | number | boolean | null | undefined;

export interface WorkbookSheet {
  /** Any text. It is shortened, and made distinct from the other sheets' names, as spreadsheets require. */
  readonly name: string;
  readonly rows: readonly (readonly WorkbookCell[])[];
}

/** The most that a spreadsheet holds. */
export const SHEET_LIMITS = { rows: 2 ** 20, columns: 2 ** 14, characters: 32_767, name: 31 } as const;

/** A column is as wide as the text in its first rows, within these numbers of characters. */
const WIDTH = { rows: 50, least: 10, most: 60 };

/** The names that `writeWorkbook` gives to sheets that ask for these. */
export function sheetNames(wanted: readonly string[]): string[] {
  // Excel keeps the name "History" for itself.
  const taken = new Set(["history"]);
  return wanted.map((name) => {
    const plain = name.replace(/[\\/?*[\]:\p{Cc}]|_(?=x[\da-f]{4}_)/giu, " ").replace(/ +/g, " ");
    for (let copy = 1; ; copy++) {
      const suffix = copy === 1 ? "" : ` (${copy})`;
      const stem = plain.slice(0, SHEET_LIMITS.name - suffix.length).replace(/^[' ]+|[' ]+$|\p{Cs}/gu, "");
      const candidate = (stem || "Sheet") + suffix;
      if (taken.has(candidate.toLowerCase())) continue;
      taken.add(candidate.toLowerCase());
      return candidate;
    }
  });
}

/** The bytes of a workbook. A sheet or a text that is too large for a spreadsheet is refused with a LimitError. */
export function writeWorkbook(sheets: readonly WorkbookSheet[]): Uint8Array {
  const { utils, write } = host().library<typeof import("@e965/xlsx")>("@e965/xlsx");
  const all = sheets.length > 0 ? sheets : [{ name: "", rows: [] }];
  const names = sheetNames(all.map(({ name }) => name));
  // A sheet may be called "constructor".
  const book = { SheetNames: names, Sheets: Object.create(null) as Record<string, WorkSheet> };
  all.forEach(({ rows }, k) => {
    const tooMany = (what: keyof typeof SHEET_LIMITS, where = ""): never => {
      const most = `${inFull(SHEET_LIMITS[what])} ${what}`;
      throw new LimitError(`The sheet ${quote(names[k])} has more than ${most}${where}, which no spreadsheet holds.`);
    };
    const width = rows.reduce((most, row) => Math.max(most, row.length), 1);
    if (rows.length > SHEET_LIMITS.rows) tooMany("rows");
    if (width > SHEET_LIMITS.columns) tooMany("columns");
    const data = rows.map((row, r) =>
      row.map((value) => {
        const cell = cellOf(value);
        const isTooLong = typeof cell?.v === "string" && cell.v.length > SHEET_LIMITS.characters;
        return isTooLong ? tooMany("characters", ` in a cell of row ${r + 1}`) : cell;
      }),
    );
    book.Sheets[names[k]] = {
      "!data": data as CellObject[][],
      "!ref": utils.encode_range({ r: 0, c: 0 }, { r: Math.max(0, rows.length - 1), c: width - 1 }),
      "!cols": Array.from({ length: width }, (_, j) => ({ wch: columnWidth(rows, j) })),
    };
  });
  const options = { type: "array", bookType: "xlsx", compression: true, bookSST: true } as const;
  return new Uint8Array(write(book, options) as ArrayBuffer);
}

function cellOf(value: WorkbookCell): CellObject | undefined {
  if (value === undefined || value === null || value === "") return undefined;
  if (typeof value === "boolean") return { t: "b", v: value };
  if (typeof value === "number" && Number.isFinite(value)) return { t: "n", v: value };
  // In a workbook's XML, _x0041_ stands for "A", so text that looks like that needs its underscore escaped.
  return { t: "s", v: String(value).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_") };
}

function columnWidth(rows: WorkbookSheet["rows"], j: number): number {
  // A row of one cell is a title or a note, which runs on over its empty neighbours.
  const texts = rows
    .slice(0, WIDTH.rows)
    .flatMap((row) => (row.length > 1 && typeof row[j] === "string" ? row[j] : []));
  return Math.min(WIDTH.most, Math.max(WIDTH.least, ...texts.map((text) => text.length + 2)));
}
