// The readers of CSV files and workbooks.
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { type HourlyTable, readHourly } from "../series/hourly";
import type { Source } from "../source";
import { checkQuotes, readCsv } from "./csv";
import type { Sheet } from "./sheet";
import { readWorkbook } from "./xlsx";

export function readCsvTables(source: Source, options: LoadOptions, notes: string[]): Sheet[] {
  const file = source.text();
  if (file.checkGuess) notes.push(file.checkGuess());
  return [readCsv(file, options)];
}

/** A CSV file that must be a table of hours, for a reader that knows whose its columns are. */
export function readHourlyCsv(source: Source, options: LoadOptions, notes: string[]): HourlyTable {
  const [sheet] = readCsvTables(source, options, notes);
  checkQuotes(sheet);
  const problem = "there is no column of times, such as hour, timestamp, or Year, Month, Day and Period";
  return readHourly(sheet, options, notes) ?? refuse(`${source.path}, line 1`, problem);
}

export function readWorkbookTables(source: Source, _options: LoadOptions, notes: string[]): Sheet[] {
  return readWorkbook(source.path, source.bytes(), notes);
}
