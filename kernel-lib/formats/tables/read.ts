// The readers of CSV files and workbooks.
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import type { Source } from "../source";
import { readCsv } from "./csv";
import { kindNamed, NO_HEADER } from "./header";
import { readRecords, type Records } from "./records";
import { normaliseKey } from "./vocabulary";
import { readWorkbook } from "./xlsx";

export function readCsvTables(source: Source, options: LoadOptions, notes: string[]): Records[] {
  const file = source.text();
  if (file.checkGuess) notes.push(file.checkGuess());
  return readRecords(readCsv(file, options), options, notes) ?? refuse(`${file.path}, line 1`, NO_HEADER);
}

export function readWorkbookTables(source: Source, options: LoadOptions, notes: string[]): Records[] {
  const tables = readWorkbook(source.path, source.bytes(), notes).flatMap((sheet) => {
    const records = readRecords(sheet, options, notes);
    if (!records && kindNamed(normaliseKey(sheet.title))) refuse(sheet.place(sheet.rows[0].number), NO_HEADER);
    if (!records) notes.push(`${sheet.label} has no header of buses, branches or generators, and was left out.`);
    return records ?? [];
  });
  return tables.length > 0 ? tables : refuse(source.path, NO_HEADER);
}
