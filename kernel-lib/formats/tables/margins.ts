// The rows of a table that are not data: comments, rules, totals and footnotes.
import { quote } from "../../core/errors";
import type { TableKind } from "./headings";
import { type Cell, isFilled, isNumeric, type Row, textOf } from "./sheet";
import { meaningOfHeading } from "./vocabulary";

export const isTotalWord = (cell: Cell | undefined): boolean =>
  /^(?:grand |sub|system )?(?:totals?|sum)(?: (?:load|demand|generation|capacity|length|[pq]|[mk]w|[mk]var)\b.*)?:?$/i.test(
    textOf(cell),
  );

/** Whether text reads as a remark under a table, and not as an id. */
export const isFootnote = (text: string): boolean =>
  /^(?:[*†]|(?:sources?|notes?|table|base|all values|data from)\b.|end(?: of .*)?$)|[:=]|(?:\S+ ){4}/i.test(text);

/** A comment, a rule of dashes, or the header over again. */
export function isDecoration({ cells }: Row, headings: readonly string[]): boolean {
  const first = textOf(cells[0]);
  if (/^# \D/.test(first) || (/^#(?!\d)/.test(first) && cells.filter(isFilled).length === 1)) return true;
  if (cells.every((cell) => typeof cell === "string" && /^[-=_:+` ]*$/.test(cell))) return true;
  return headings.every((heading, j) => cells[j] === heading);
}

/** Removes the totals, labels and footnotes under the last row that names an element. */
export function dropFooter(rows: Row[], kind: TableKind, names: readonly string[], say: (note: string) => void): void {
  const fields = names.map((name) => meaningOfHeading(kind, name)?.field ?? "");
  const positions = (pattern: RegExp): number[] => [...fields.keys()].filter((j) => pattern.test(fields[j]));
  const [ends, keys] = [
    positions(/^(?:from|to|bus)$/),
    positions(/^(?:from|to|bus|id|index|name|generator|branch|branches.*|generators.*)$/),
  ];
  const isTotal = ({ cells }: Row): boolean => {
    const isElement =
      ends.length > 0 &&
      ends.every((j) => textOf(cells[j]) !== "") &&
      !(ends.length === 1 && isTotalWord(cells[ends[0]]));
    return isTotalWord(cells.find(isFilled)) && !isElement;
  };
  const isKeyless = ({ cells }: Row): boolean => keys.length > 0 && keys.every((j) => textOf(cells[j]) === "");
  const isLabel = (row: Row): boolean => {
    const filled = row.cells.filter(isFilled).map(textOf);
    if (isKeyless(row)) return !isNumeric(filled[0]) && filled.length <= 2;
    // A bus needs nothing but its id, so a footnote under buses is told by the branches: see buses.ts.
    return kind !== "bus" && filled.length === 1 && fields.length > 1 && isFootnote(filled[0]);
  };
  let start = rows.length;
  while (start > 1 && (isTotal(rows[start - 1]) || isLabel(rows[start - 1]) || isKeyless(rows[start - 1]))) start--;
  // A row of numbers with no label above it may be an element that has lost its buses.
  while (start < rows.length && !isTotal(rows[start]) && !isLabel(rows[start])) start++;
  if (kind === "bus") {
    const total = rows.findLastIndex((row, k) => k > 0 && k >= rows.length - 10 && isTotal(row));
    if (total > 0 && rows.slice(total + 1, start).every(({ cells }) => cells.filter(isFilled).length === 1))
      start = Math.min(start, total);
  }
  const footer = rows.splice(start);
  if (footer.length === 1 && isTotal(footer[0])) say("the last row is a total, and was left out");
  else if (footer.length > 0) {
    const first = quote(textOf(footer[0].cells.find(isFilled)));
    say(`the rows from ${first} on are a total or a footnote, and were left out`);
  }
}
