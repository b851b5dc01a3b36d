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
 * What a printed value can show.
 *
 * - "test": it played no part in setting up our calculation, so agreement counts for us.
 * - "fitted": it was used to recover an input or to choose a reading, so agreement is by construction.
 * - "arithmetic": it only redoes the paper's arithmetic on its own printed values.
 */
export type Role = "test" | "fitted" | "arithmetic";

/** One printed value, with our value and the verdict. */
export interface ScoreboardEntry {
  /** The table, equation or section that prints it. */
  readonly where: string;
  readonly item: string;
  readonly printed: string;
  readonly computed: string;
  readonly verdict: Verdict;
  readonly role: Role;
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
  /** The parameter or reading that was recovered by fitting, if the value rests on one. */
  readonly fitted?: string;
  /** "test" by default. */
  readonly role?: Role;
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
  const { where, item, printed, computed, truncates, erratum, reason, standIn, fitted, role = "test" } = comparison;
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
