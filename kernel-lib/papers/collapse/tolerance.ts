// Reads the power imbalance that an island survives, which is d in Jia and Zhao (2008).
import { GridbookError, quote } from "../../core/errors";
import { checkNumber, inRange } from "../../core/options";
import { tidy } from "./weights";

const DEFAULT_PERCENT = 3;
export const TOLERANCE_OPTIONS = ["toleranceMW", "tolerancePercent", "tolerance"] as const;

/** Give at most one of these. */
export interface ToleranceOptions {
  /** The power imbalance d that an island survives, in MW. */
  readonly toleranceMW?: number;
  /** The same imbalance as a percentage of the total generation: 3 by default. */
  readonly tolerancePercent?: number;
  /** A number is the same as `toleranceMW`, and text such as "3%" is the same as `tolerancePercent`. */
  readonly tolerance?: number | `${number}%`;
}

/** The tolerance in MW, from whichever option gives it. */
export function toleranceOf(caller: string, options: ToleranceOptions, generationMW: number): number {
  const given = TOLERANCE_OPTIONS.filter((name) => options[name] !== undefined);
  if (given.length > 1) throw new GridbookError(`${caller}: give only one of ${given.join(" and ")}.`);
  const { toleranceMW, tolerancePercent = DEFAULT_PERCENT, tolerance } = options;
  const ofGeneration = (percent: number): number => tidy((percent / 100) * generationMW);
  if (toleranceMW !== undefined) return checkNumber(caller, "toleranceMW", toleranceMW, { min: 0 });
  if (tolerance === undefined || tolerance === null)
    return ofGeneration(checkNumber(caller, "tolerancePercent", tolerancePercent, { min: 0 }));
  if (inRange(tolerance, { min: 0 })) return tolerance;
  const percent =
    typeof tolerance === "string" && /^\d*\.?\d+(e[+-]?\d+)? ?%$/.test(tolerance) ? parseFloat(tolerance) : NaN;
  if (Number.isFinite(percent)) return ofGeneration(percent);
  throw new GridbookError(
    `${caller}: tolerance must be MW, such as 9, or a share of generation, such as "3%", and not negative, not ${quote(tolerance)}.`,
  );
}
