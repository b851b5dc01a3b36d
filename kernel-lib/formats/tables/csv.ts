// Splits delimited text into rows, with csv-parse.
import { fileName, stemOf } from "../../core/files";
import { host } from "../../core/host";
import { inFull, LIMITS } from "../limits";
import type { LoadOptions } from "../options";
import { refuse, refuseSize, type TextFile } from "../place";
import { findHeader, HEADER_ROWS } from "./header";
import { type Row, type Sheet, tidy } from "./sheet";

const DELIMITERS = [",", ";", "\t", "|"];
const SAMPLE_CHARACTERS = 100_000;

/** The position of the row that reads best as a header (-1 if none does), and how well it reads. */
export type HeaderFinder = (rows: readonly Row[]) => { index: number; score: number };

export function readCsv(
  file: TextFile,
  options: LoadOptions,
  find: HeaderFinder = (rows) => findHeader(rows, options.columns),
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
  const sheet = { title: stemOf(file.path), label: fileName(file.path), place, delimiter };
  if (!header) return { ...sheet, rows: [] };

  const lines = occurrences(file.text, "\n", LIMITS.rows);
  if (lines > LIMITS.rows) refuseSize(file.path, `there are more than ${inFull(LIMITS.rows)} lines, the limit`);
  if (lines + occurrences(file.text, delimiter, LIMITS.values) > LIMITS.values) {
    refuseSize(file.path, `there are more than ${inFull(LIMITS.values)} cells, the limit`);
  }
  let start = 0;
  for (let line = 1; line < header.number; line++) start = file.text.indexOf("\n", start) + 1;
  const { rows, brokenAt } = split(file.text.slice(start), delimiter, header.number);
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
function split(text: string, delimiter: string, firstLine: number, most?: number): { rows: Row[]; brokenAt?: number } {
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
