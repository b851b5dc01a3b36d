// Numbers as people type them: 0,95  1 250.5  95%  12 MW  −3  (3)  ∞.

export type DecimalMark = "." | ",";

/** A number's parts, before its decimal mark is settled. */
export interface Numeral {
  readonly sign: 1 | -1;
  /** Digits and marks. */
  readonly body: string;
  readonly exponent: string;
  /** Whatever follows the number. */
  readonly unit: string;
}

const NUMERAL = /^([+-]?) ?[$€£]?(\d[\d.,' ]*|[.,]\d+)(e[+-]?\d+)? ?(-?)([^\d]*)$/i;
const INFINITY = /^([+-]?)(?:inf|infinity|∞|unlimited)$/i;
const SPELLINGS = {
  ".": /^(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+)(?:\.\d*)?$/,
  ",": /^(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?$/,
};

export function splitNumeral(cell: string): Numeral | undefined {
  if (cell.length > 100) return undefined;
  const text = cell
    .normalize("NFKC")
    .replace(/[−–]/g, "-")
    .replaceAll("’", "'")
    .replace(/^\((.*)\)$/, "-$1");
  const infinite = INFINITY.exec(text);
  if (infinite) return { sign: infinite[1] === "-" ? -1 : 1, body: "1", exponent: "e999", unit: "" };
  const [, sign, body, exponent = "", trailing, unit] = NUMERAL.exec(text) ?? [];
  if (body === undefined || (trailing && (sign || unit))) return undefined;
  return { sign: sign === "-" || trailing ? -1 : 1, body: body.trimEnd(), exponent, unit };
}

/** The number's value if the mark is its decimal mark, or undefined if it cannot be. */
export function valueWith({ sign, body, exponent }: Numeral, mark: DecimalMark): number | undefined {
  if (!SPELLINGS[mark].test(body)) return undefined;
  const digits = mark === "." ? body.replace(/[,' ]/g, "") : body.replace(/[.' ]/g, "").replace(",", ".");
  return sign * Number(digits + exponent) + 0;
}

/** The one decimal mark that these cells show. 0,95 shows a comma, while 1,250 and 7 show nothing. */
export function evidentMark(cells: Iterable<string>): DecimalMark | "both" | undefined {
  let found: DecimalMark | undefined;
  for (const cell of cells) {
    if (!cell.includes(",") && (found === "." || !cell.includes("."))) continue;
    const numeral = splitNumeral(cell);
    const marks = numeral ? ([".", ","] as const).filter((mark) => SPELLINGS[mark].test(numeral.body)) : [];
    if (marks.length !== 1) continue;
    if (found && found !== marks[0]) return "both";
    found = marks[0];
  }
  return found;
}
