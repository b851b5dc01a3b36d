// Compares a notebook's stored outputs with fresh ones, allowing for what may differ from one machine to another.
// Progress bars and widgets are already gone from both: see `settle` in notebook.ts.
import { joined, type Notebook } from "./notebook";

/** Engines round Math.sin and its like differently, and a solver may then stop one step sooner or later. */
const RELATIVE = 1e-6;
/** Two numbers that are both smaller than this are taken for rounding residue, such as a solver's last mismatch. */
const RESIDUE = 1e-9;
const NUMBER = /(-?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?(?:e[+-]?\d+)?)/;
/** How much text is quoted on each side of a difference, in numbers and the words between them. */
const CONTEXT = 3;

function isClose(a: number, b: number, allowance = 0): boolean {
  const size = Math.max(Math.abs(a), Math.abs(b));
  return size < RESIDUE || Math.abs(a - b) <= allowance + RELATIVE * size;
}

/** The worth of a printed number's last digit, which rounding may tip. A whole number must be exact. */
function lastDigit(printed: string): number {
  const [, decimals, exponent = "0"] = /\.(\d+)(?:e(.+))?$/.exec(printed) ?? [];
  return decimals ? 10 ** (Number(exponent) - decimals.length) : 0;
}

/** Text as words and numbers in turn, without the padding of columns or the content of embedded pictures. */
const piecesOf = (text: string): string[] =>
  text
    .replace(/;base64,[\w+/=]+/g, "")
    .replace(/\s+/g, " ")
    .split(NUMBER);

function textDifference(stored: string, fresh: string): string | undefined {
  const [a, b] = [piecesOf(stored), piecesOf(fresh)];
  const valueOf = (printed: string): number => Number(printed.replaceAll(",", ""));
  for (let i = 0; i < Math.max(a.length, b.length); i++) {
    if (a[i] === b[i]) continue;
    const areNumbers = i % 2 === 1 && i < a.length && i < b.length;
    if (areNumbers && isClose(valueOf(a[i]), valueOf(b[i]), Math.min(lastDigit(a[i]), lastDigit(b[i])))) continue;
    const around = (pieces: string[]): string => pieces.slice(Math.max(0, i - CONTEXT), i + CONTEXT + 1).join("");
    return `"${around(a).slice(0, 300)}" is stored, and a fresh run gives "${around(b).slice(0, 300)}"`;
  }
  return undefined;
}

function difference(stored: unknown, fresh: unknown, key = ""): string | undefined {
  if (stored === fresh) return undefined;
  if (stored === undefined || fresh === undefined) return `${key} is ${stored === undefined ? "not" : "only"} stored`;
  // A still picture is drawn from its figure's data, which is compared. Its pixels depend on the machine.
  if (key.startsWith("image/")) return undefined;
  if (/^text(\/|$)/.test(key) && typeof stored !== "number") return textDifference(joined(stored), joined(fresh));
  if (typeof stored === "string" && typeof fresh === "string") return textDifference(stored, fresh);
  if (typeof stored === "number" && typeof fresh === "number" && isClose(stored, fresh)) return undefined;
  if (typeof stored !== "object" || typeof fresh !== "object" || !stored || !fresh)
    return `${key}: ${JSON.stringify(stored)} is stored, and a fresh run gives ${JSON.stringify(fresh)}`;
  for (const field of new Set([...Object.keys(stored), ...Object.keys(fresh)])) {
    const name = Array.isArray(stored) ? `${key}[${field}]` : field;
    const found = difference(Reflect.get(stored, field), Reflect.get(fresh, field), name);
    if (found) return found;
  }
  return undefined;
}

/** A sentence for each cell whose stored outputs are out of date. */
export function staleOutputs(stored: Notebook, fresh: Notebook): string[] {
  return stored.cells.flatMap(({ outputs }, i) => {
    const found = difference(outputs, fresh.cells[i].outputs, "outputs");
    return found ? `Cell ${i + 1}: ${found}.` : [];
  });
}
