// Compares a paper's printed value with ours, at the printed precision.
import { formatNumber } from "../../core/format";

/**
 * - "matches": our value, rounded to the printed precision, equals the paper's.
 * - "erratum": the paper's own data contradicts it, and ours is the corrected value.
 * - "differs": it does not match; the note has the amount and the likely reason.
 * - "input not published": the paper withholds an input; the note names our stand-in.
 */
export type Verdict = "matches" | "erratum" | "differs" | "input not published";

export const VERDICTS: readonly Verdict[] = ["matches", "erratum", "differs", "input not published"];

/**
 * What a printed value can show. Only a test counts in our favour.
 *
 * - "test": a distinct result that played no part in setting up our calculation, and could have come out otherwise.
 * - "input": the paper's data, or a count or total of it. Agreement shows only that we have the same grid.
 * - "fitted": it was used to recover an input or to choose a reading, so agreement is by construction.
 * - "repeat": a result that the paper also prints elsewhere, where it is counted.
 * - "arithmetic": it follows from the paper's other printed values, or from counting alone.
 * - "conclusion": the paper states it in words, or reads it from a figure, so the threshold that decides it is ours.
 */
export type Role = "test" | "input" | "fitted" | "repeat" | "arithmetic" | "conclusion";

/** One printed value, with our value and the verdict. */
export interface ScoreboardEntry {
  /** The table, equation or section that prints it. */
  readonly where: string;
  /** Which value it is there. */
  readonly item: string;
  /** The paper's value, with the digits that it prints. */
  readonly printed: string;
  /** Ours, to one more digit. */
  readonly computed: string;
  readonly verdict: Verdict;
  readonly role: Role;
  /** The reason for the verdict or the role, where one is needed. */
  readonly note: string;
}

export interface Comparison {
  readonly where: string;
  readonly item: string;
  /** As printed, in text, so that "0.80" keeps its precision. "2.4e11" has two significant digits. */
  readonly printed: string;
  /** A number is compared at the printed precision; text must be the same. */
  readonly computed: number | bigint | string;
  /** Whether the paper truncates some values where it should round them. */
  readonly truncates?: boolean;
  /** What the paper's own data implies, and how. It is an erratum only if ours agrees with `corrected`. */
  readonly erratum?: { readonly corrected: string; readonly why: string };
  /** The likely reason, if the values differ. */
  readonly reason?: string;
  /** What we used in place of an input that the paper withholds. */
  readonly standIn?: string;
  /** The parameter or reading that this value was used to recover. */
  readonly fitted?: string;
  /** "fitted" if there is such a parameter, and otherwise "test" by default. */
  readonly role?: Role;
  /** Names a result that the paper may print more than once. See `compareAll`. */
  readonly result?: string;
}

const NUMBER = /^-?\d+(?:\.(\d*))?(?:e([+-]?\d+))?$/i;

/** The value of a printed number's last digit: 0.01 for "0.80", and 1e10 for "2.4e11". */
function lastPlace(printed: string): number | undefined {
  const parts = NUMBER.exec(printed);
  return parts ? 10 ** (Number(parts[2] ?? 0) - (parts[1]?.length ?? 0)) : undefined;
}

function agreement(printed: string, computed: Comparison["computed"]): "rounded" | "truncated" | undefined {
  const place = lastPlace(printed);
  if (typeof computed === "string" || place === undefined) return String(computed) === printed ? "rounded" : undefined;
  const excess = (Number(computed) - Number(printed)) / place;
  // The allowance is for binary arithmetic on a value that lies exactly half way.
  if (Math.abs(excess) <= 0.5 + 1e-6) return "rounded";
  const beyond = excess * Math.sign(Number(computed));
  return beyond > 0 && beyond < 1 - 1e-6 ? "truncated" : undefined;
}

/** Our value as text, to one more digit than the paper's. */
function formatComputed(printed: string, computed: Comparison["computed"]): string {
  const parts = NUMBER.exec(printed);
  if (typeof computed !== "number") return String(computed);
  if (!parts || Number.isInteger(computed)) return formatNumber(computed);
  const decimals = (parts[1]?.length ?? 0) + 1;
  return parts[2] === undefined ? computed.toFixed(decimals) : computed.toExponential(decimals);
}

/** The scoreboard's entry for one printed value. */
export function compare(comparison: Comparison): ScoreboardEntry {
  const { where, item, printed, computed, truncates, erratum, reason, standIn, fitted } = comparison;
  const role = comparison.role ?? (fitted ? "fitted" : "test");
  const agrees = (value: string): boolean => {
    const how = agreement(value, computed);
    return how === "rounded" || (how === "truncated" && truncates === true);
  };
  const entry = (verdict: Verdict, ...notes: (string | false | undefined)[]): ScoreboardEntry => {
    const note = [...notes, fitted && `Fitted: ${fitted}`].filter(Boolean).join(" ");
    return { where, item, printed, computed: formatComputed(printed, computed), verdict, role, note };
  };
  if (standIn) return entry("input not published", `Stand-in: ${standIn}`);
  if (agrees(printed))
    return entry(
      "matches",
      agreement(printed, computed) === "truncated" && "The paper truncates this value instead of rounding it.",
    );
  if (erratum && agrees(erratum.corrected)) return entry("erratum", erratum.why);
  const gap = typeof computed === "string" ? NaN : Number(computed) - Number(printed);
  return entry(
    "differs",
    Number.isFinite(gap) && `By ${gap > 0 ? "+" : ""}${formatNumber(Number(gap.toPrecision(2)))}.`,
    reason,
  );
}

/** The entry with one more sentence in its note. */
export function withNote(entry: ScoreboardEntry, note: string): ScoreboardEntry {
  return { ...entry, note: `${entry.note} ${note}`.trim() };
}

/**
 * The entries for a paper's values. Of those that name the same `result`, one keeps its role and the rest are repeats. That
 * one is the first that was fitted, or else the first that matches, or else the first.
 */
export function compareAll(comparisons: readonly Comparison[]): ScoreboardEntry[] {
  const entries = comparisons.map(compare);
  return entries.map((entry, i) => {
    const { result } = comparisons[i];
    if (result === undefined) return entry;
    const same = entries.filter((_, j) => comparisons[j].result === result);
    const counted =
      same.find(({ role }) => role === "fitted") ?? same.find(({ verdict }) => verdict === "matches") ?? same[0];
    if (counted === entry) return entry;
    const repeat = compare({ ...comparisons[i], fitted: undefined, role: "repeat" });
    return withNote(repeat, `It is counted under ${counted.where}: ${counted.item}.`);
  });
}
