// Turns a sheet's rows into records of buses, branches or generators.
import { quote, someOf } from "../../core/errors";
import type { ElementKind } from "../../grid/types";
import { type Draft, KINDS } from "../assemble";
import { LIMITS } from "../limits";
import type { LoadOptions } from "../options";
import { refuse, refuseSize } from "../place";
import { type CellContext, readCell, readExtra } from "./cells";
import { type Column, findHeader, isUnitsRow, kindNamed, readColumns, tableKind } from "./header";
import { evidentMark } from "./numbers";
import { type Cell, type Row, type Sheet, textOf } from "./sheet";
import { meaningOf, normaliseKey } from "./vocabulary";

/** The rows of one kind of element in one table. */
export interface Records {
  readonly kind: ElementKind;
  readonly label: string;
  /** The fields that some row gives. */
  readonly fields: ReadonlySet<string>;
  readonly items: Draft[];
  /** The place of a record, or with -1 that of the header. */
  readonly place: (row: number) => string;
}

const KIND_HEADINGS = ["element", "kind", "component", "type"];
const isFilled = (cell: Cell): boolean => cell !== "";
const isTotalWord = (cell: Cell | undefined): boolean => /^(?:grand |sub)?(?:totals?|sum):?$/i.test(textOf(cell));
const kindIn = ({ cells }: Row, j: number): ElementKind | undefined => kindNamed(normaliseKey(textOf(cells[j])));

/** The sheet's records, or undefined if it has no header. */
export function readRecords(sheet: Sheet, options: LoadOptions, notes: string[]): Records[] | undefined {
  const { index } = findHeader(sheet.rows, options.columns);
  if (index < 0) return undefined;
  const header = sheet.rows[index];
  const place = sheet.place(header.number);
  const headings = header.cells.slice(0, header.cells.findLastIndex(isFilled) + 1).map(textOf);
  if (headings.length > LIMITS.columns) refuseSize(place, `there are more than ${LIMITS.columns} columns, the limit`);
  const rows = sheet.rows.slice(index + 1).filter((row) => !isDecoration(row, headings));

  const dropTotal = (own: Row[]): void => {
    notes.push(`${sheet.label}: the last row is a total, and was left out.`);
    own.pop();
  };
  const build = (kind: ElementKind, own: Row[], skipped = -1): Records => {
    const units = own.length > 0 && isUnitsRow(kind, headings, own[0], options.columns) ? own.shift() : undefined;
    const columns = readColumns(kind, place, headings, units?.cells.map(textOf) ?? [], options.columns);
    const last = own.at(-1);
    if (last && isTotal(last, columns)) dropTotal(own);
    const items = readRows(sheet, own, columns, skipped, options, notes);
    const fields = new Set<string>();
    for (const item of items) for (const field in item) fields.add(field);
    return { kind, label: sheet.label, fields, items, place: (row) => sheet.place((own[row] ?? header).number) };
  };

  const kindColumn = headings.findIndex((heading, j) => namesKinds(heading, rows, j));
  if (kindColumn < 0) {
    const kind = tableKind(sheet, place, headings, options.columns);
    const stray = kind === "branch" && rows.find(hasOnlyABus(headings));
    if (!stray) return [build(kind, rows)];
    const advice = 'For a table of several kinds, add a column "element" that says branch, bus or generator';
    refuse(sheet.place(stray.number), `this row has a bus, but the table lists branches. ${advice}`);
  }
  if (isTotalWord(rows.at(-1)?.cells[kindColumn])) dropTotal(rows);
  const odd = rows.find((row) => !kindIn(row, kindColumn));
  if (odd) refuse(sheet.place(odd.number), `${quote(textOf(odd.cells[kindColumn]))} is not branch, bus or generator`);
  return KINDS.flatMap((kind) => {
    const own = rows.filter((row) => kindIn(row, kindColumn) === kind);
    return own.length > 0 ? build(kind, own, kindColumn) : [];
  });
}

/** Whether a column says which kind of element each row is. One of "line", "cable" and "transformer" does not. */
function namesKinds(heading: string, rows: readonly Row[], j: number): boolean {
  if (!KIND_HEADINGS.includes(normaliseKey(heading))) return false;
  const kinds = new Set(rows.map((row) => kindIn(row, j)));
  const hasOthers = kinds.delete(undefined);
  return kinds.size > 1 || (kinds.size === 1 && !hasOthers && normaliseKey(heading) !== "type");
}

/** Detects the row of a bus or a generator in a table of branches, where its id would be taken for a branch's. */
function hasOnlyABus(headings: readonly string[]): (row: Row) => boolean {
  const bus = headings.findIndex((heading) => meaningOf("generator", normaliseKey(heading))?.field === "bus");
  const from = headings.findIndex((heading) => meaningOf("branch", normaliseKey(heading))?.field === "from");
  return ({ cells }) => from >= 0 && textOf(cells[bus]) !== "" && textOf(cells[from]) === "";
}

/** A comment, a rule of dashes, or the header over again. */
function isDecoration({ cells }: Row, headings: readonly string[]): boolean {
  const first = textOf(cells[0]);
  if (/^# \D/.test(first) || (/^#(?!\d)/.test(first) && cells.filter(isFilled).length === 1)) return true;
  if (cells.every((cell) => typeof cell === "string" && /^[-=_:+` ]*$/.test(cell))) return true;
  return headings.every((heading, j) => cells[j] === heading);
}

function isTotal({ cells }: Row, columns: readonly Column[]): boolean {
  const ends = columns.flatMap(({ meaning }, j) =>
    ["from", "to", "bus"].includes(meaning?.field ?? "") ? [cells[j]] : [],
  );
  const isElement =
    ends.length > 0 && ends.every((cell) => textOf(cell) !== "") && !(ends.length === 1 && isTotalWord(ends[0]));
  return isTotalWord(cells.find(isFilled)) && !isElement;
}

function* numericCells(rows: readonly Row[], columns: readonly Column[]): Iterable<string> {
  const numeric = [...columns.keys()].filter((j) => columns[j].meaning?.units);
  for (const { cells } of rows) for (const j of numeric) if (typeof cells[j] === "string") yield cells[j] as string;
}

function readRows(
  sheet: Sheet,
  rows: readonly Row[],
  columns: readonly Column[],
  skipped: number,
  { decimal }: LoadOptions,
  notes: string[],
): Draft[] {
  const evident = decimal ?? evidentMark(numericCells(rows, columns));
  const mark = evident === "both" ? undefined : evident;
  const remarks = new Map<string, string>();
  let [row, j] = [rows[0], 0];
  const currentCell = (): string => `${quote(textOf(row.cells[j]))} in the column ${quote(columns[j].heading)}`;
  const context: CellContext = {
    // Where commas separate the cells, 1.250 has a decimal point, unless some number has a comma in it.
    mark:
      mark ??
      (!evident && sheet.delimiter === "," && ![...numericCells(rows, columns)].some((cell) => cell.includes(","))
        ? "."
        : undefined),
    stated: decimal !== undefined,
    fail: (problem) => refuse(sheet.place(row.number), `${currentCell()} ${problem}`),
    remark: (reading) => {
      const key = `${j} ${/\d/.test(reading)}`;
      if (!remarks.has(key)) remarks.set(key, `${currentCell()}, and any like it, was read as ${reading}`);
    },
  };
  const extraNames = columns.map(({ heading }, k) =>
    heading && columns.findIndex((column) => column.heading === heading) === k
      ? heading
      : `${heading} column ${k + 1}`.trim(),
  );
  const unread = new Set<string>();
  const short: number[] = [];

  const items = rows.map((current) => {
    row = current;
    const item: Draft = {};
    const extra: [string, number | string][] = [];
    if (sheet.delimiter && row.cells.length < columns.length) short.push(row.number);
    for (j = 0; j < row.cells.length; j++) {
      const cell = row.cells[j];
      if (cell === "" || j === skipped) continue;
      if (j >= columns.length && sheet.delimiter) {
        const advice = `Put quotes round any cell that holds a ${quote(sheet.delimiter)}, such as a decimal comma`;
        refuse(sheet.place(row.number), `the row has more cells than the header's ${columns.length}. ${advice}`);
      }
      const meaning = columns[j]?.meaning;
      if (meaning) {
        const value = readCell(cell, meaning, context);
        if (value !== undefined) item[meaning.field] = value;
      } else {
        const name = extraNames[j] ?? `column ${j + 1}`;
        unread.add(name);
        extra.push([name, readExtra(cell, context.mark)]);
      }
    }
    if (extra.length > 0) item.extra = Object.fromEntries(extra);
    return item;
  });

  const say = (note: string): number => notes.push(`${sheet.label}: ${note}.`);
  if (unread.size > 0)
    say(`no study reads these columns, kept in each element's extra: ${someOf([...unread].map(quote), 16)}`);
  if (short.length > 0)
    say(`these lines have fewer cells than the header, so their last cells were taken as empty: ${someOf(short)}`);
  remarks.forEach((remark) => say(remark));
  return items;
}
