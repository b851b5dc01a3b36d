// The readers of CSV files and workbooks.
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { type HourlyTable, readHourly } from "../series/hourly";
import type { Source } from "../source";
import { readCsv } from "./csv";
import { NO_HEADER } from "./header";
import { kindNamed } from "./kind";
import { readRecords, type Records } from "./records";
import type { Sheet } from "./sheet";
import { readWorkbook } from "./xlsx";

function csvSheet(source: Source, options: LoadOptions, notes: string[]): Sheet {
  const file = source.text();
  if (file.checkGuess) notes.push(file.checkGuess());
  return readCsv(file, options);
}

export function readCsvTables(source: Source, options: LoadOptions, notes: string[]): Records[] {
  return readRecords(csvSheet(source, options, notes), options, notes) ?? refuse(`${source.path}, line 1`, NO_HEADER);
}

/** A CSV file that must be a table of hours, for a reader that knows whose its columns are. */
export function readHourlyCsv(source: Source, options: LoadOptions, notes: string[]): HourlyTable {
  const problem = "there is no column of times, such as hour, timestamp, or Year, Month, Day and Period";
  return readHourly(csvSheet(source, options, notes), options, notes) ?? refuse(`${source.path}, line 1`, problem);
}

export function readWorkbookTables(source: Source, options: LoadOptions, notes: string[]): Records[] {
  const tables = readWorkbook(source.path, source.bytes(), notes).flatMap((sheet) => {
    const records = readRecords(sheet, options, notes);
    if (!records && kindNamed(sheet.title)) refuse(sheet.place(sheet.rows[0].number), NO_HEADER);
    if (!records) notes.push(`${sheet.label} has no header of buses, branches or generators, and was left out.`);
    return records ?? [];
  });
  return tables.length > 0 ? tables : refuse(source.path, NO_HEADER);
}
