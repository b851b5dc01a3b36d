// Splits delimited text into rows, with csv-parse.
import { fileName, stemOf } from "../../core/files";
import { host } from "../../core/host";
import { inFull, LIMITS } from "../limits";
import type { LoadOptions } from "../options";
import { refuse, refuseSize, type TextFile } from "../place";
import { inSteps } from "../progress";
import { firstClockRow } from "../series/header";
import { findHeader } from "./header";
import { HEADER_ROWS, type Row, type Sheet, tidy } from "./sheet";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_CHARACTERS = 200_000;

/** The position of the row that reads best as a header (-1 if none does), and how well it reads. */
export type HeaderFinder = (rows: readonly Row[]) => { index: number; score: number };

const namesOfFile = ({ path }: TextFile): Pick<Sheet, "title" | "label"> => ({
  title: stemOf(path),
  label: fileName(path),
});

/** The first row of a header of elements or of hours. Only the whole table can tell which it is. */
function anyHeader(sheet: Sheet, options: LoadOptions): ReturnType<HeaderFinder> {
  const { index, first, score } = findHeader(sheet.rows, sheet, options);
  const hours = firstClockRow(sheet, options);
  if (hours < 0) return { index: first, score };
  return { index: index < 0 ? hours : Math.min(first, hours), score: Math.max(score, sheet.rows[hours].cells.length) };
}

export function readCsv(
  file: TextFile,
  options: LoadOptions,
  find: HeaderFinder = (rows) => anyHeader({ ...namesOfFile(file), place: () => file.path, rows }, options),
): Sheet {
  const place = (line: number): string => `${file.path}, line ${line}`;
  // The delimiter is the one that gives the best header. Excel's "sep=;" line passes for a title.
  const sample = file.text.slice(0, SAMPLE_CHARACTERS);
  const [best] = DELIMITERS.map((delimiter) => {
    const { rows } = split(sample, delimiter, 1, HEADER_ROWS);
    const { index, score } = find(rows);
    return { delimiter, score, header: rows[index] as Row | undefined };
  }).sort((a, b) => b.score - a.score || (b.header?.cells.length ?? 0) - (a.header?.cells.length ?? 0));
  const { delimiter, header } = best;
  const sheet = { ...namesOfFile(file), place, delimiter };
  if (!header) return { ...sheet, rows: [] };

  const lines = occurrences(file.text, "\n", LIMITS.rows);
  if (lines > LIMITS.rows) refuseSize(file.path, `there are more than ${inFull(LIMITS.rows)} lines, the limit`);
  if (lines + occurrences(file.text, delimiter, LIMITS.values) > LIMITS.values) {
    refuseSize(file.path, `there are more than ${inFull(LIMITS.values)} cells, the limit`);
  }
  let start = 0;
  for (let line = 1; line < header.number; line++) start = file.text.indexOf("\n", start) + 1;
  const { rows, brokenAt } = inSteps(`Reading the lines of ${sheet.label}`, lines, (step) =>
    split(file.text.slice(start), delimiter, header.number, undefined, step),
  );
  if (brokenAt) refuse(place(brokenAt), 'a quote is not closed where its cell ends. Within quotes, write "" for one');
  return { ...sheet, rows };
}

/** How often the character occurs, counting no further than just past `most`. */
function occurrences(text: string, character: string, most: number): number {
  let count = 0;
  for (let at = text.indexOf(character); at >= 0 && count <= most; at = text.indexOf(character, at + 1)) count++;
  return count;
}

/** The rows that are not empty, up to the line of the first that cannot be read. */
function split(
  text: string,
  delimiter: string,
  firstLine: number,
  most?: number,
  step?: () => void,
): { rows: Row[]; brokenAt?: number } {
  const { parse, CsvError } = host().library<typeof import("csv-parse/sync")>("csv-parse/sync");
  const rows: Row[] = [];
  let next = firstLine;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      skip_empty_lines: true,
      ltrim: delimiter !== "\t",
      rtrim: delimiter !== "\t",
      to: most,
      on_record: (record: string[], { lines }) => {
        step?.();
        next = firstLine + lines;
        const cells = record.map(tidy);
        const breaks = record.reduce((sum, cell) => sum + occurrences(cell, "\n", Infinity), 0);
        if (cells.some(Boolean)) rows.push({ number: next - 1 - breaks, cells });
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { rows, brokenAt: next };
  }
  return { rows };
}
