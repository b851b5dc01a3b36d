// Measures of a grid, and how they are set beside those of the base grid.
import { formatNumber, labelOf } from "../../../core/format";
import { type Collected, uncertaintyNote } from "../../../core/notes";
import { numbersOf } from "../../../planning/whatif/variants";
import type { Row } from "../page/protocol";

export interface Measure {
  readonly label: string;
  readonly value: number | undefined;
  /** By default about five significant digits. */
  readonly decimals?: number;
  readonly alarm?: boolean;
  /** Whether its interval is wider than its last digit. */
  readonly approximate?: boolean;
}

export interface Measured {
  readonly measures: Measure[];
  /** What the measures assume. */
  readonly basis: string[];
  /** The intervals of the measures, and of the studies that they came from. */
  readonly uncertainty: string[];
  readonly notes: string[];
}

export const UNMEASURED: Measured = { measures: [], basis: [], uncertainty: [], notes: [] };

interface Uncertain {
  /** Only the explorer's own measures have this. */
  readonly basis?: unknown;
  readonly intervalKind?: string;
  readonly intervals?: Readonly<Record<string, readonly [number, number] | undefined>>;
}

/** Just below 1, the shortfall is what matters, and `formatNumber` keeps its digits. */
function short(value: number, digits = 5): string {
  const size = Math.abs(value);
  if (size >= 10 ** digits && size < 1e15) return formatNumber(value, 0);
  return formatNumber(size > 0.9 && size < 1 ? value : Number(value.toPrecision(digits)));
}

/** What a `measure` function returned. It keeps the notes and the intervals of every study that it ran. */
export function measuredFrom({ value: result, notes, uncertainty }: Collected<unknown>): Measured {
  const { basis, intervalKind, intervals } = Object(result) as Uncertain;
  const ranges: string[] = [];
  const measures = Object.entries(numbersOf(result)).map(([name, value]): Measure => {
    const range = intervals?.[name];
    const [low, high] = Array.isArray(range) ? range.map((end) => short(end)) : [];
    const sure = intervalKind === "confidence" ? ", with 95% confidence" : "";
    if (low !== high) ranges.push(`${labelOf(name)} lies between ${low} and ${high}${sure}.`);
    return { label: labelOf(name), value, approximate: low !== high };
  });
  const others = uncertainty.filter((text) => text !== uncertaintyNote(Object(result)));
  return { measures, basis: Array.isArray(basis) ? basis.map(String) : [], uncertainty: [...ranges, ...others], notes };
}

export function textOf({ value, decimals, approximate }: Partial<Measure> = {}): string {
  if (value === undefined || Number.isNaN(value)) return "n/a";
  return (approximate ? "≈" : "") + (decimals === undefined ? short(value) : formatNumber(value, decimals));
}

function changeOf(before: Measure | undefined, after: Measure | undefined): string {
  const change = (after?.value ?? NaN) - (before?.value ?? NaN);
  if (!change || textOf(before) === textOf(after)) return "";
  const size =
    after?.decimals === undefined ? short(Math.abs(change), 3) : formatNumber(Math.abs(change), after.decimals);
  return `${change > 0 ? "+" : "−"}${size}`;
}

/** A row for each measure that either grid has. */
export function compare(base: readonly Measure[], now: readonly Measure[]): Row[] {
  return [...new Set([...base, ...now].map(({ label }) => label))].map((label) => {
    const [before, after] = [base, now].map((list) => list.find((measure) => measure.label === label));
    return { label, base: textOf(before), now: textOf(after), change: changeOf(before, after), alarm: after?.alarm };
  });
}
