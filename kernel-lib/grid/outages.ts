// Reads the probabilities that a study needs from its options or from the grid's own data.
import { describe } from "./elements";
import { GridbookError } from "../core/errors";
import { checkNumber, PROBABILITY } from "../core/options";
import type { Branch, Bus, ElementKind, Elements, Generator, Kind, ReliabilityData } from "./types";

export const HOURS_PER_YEAR = 8760;

/** The probabilities of being in service and of being out, each to full precision. */
export interface Odds {
  readonly up: number;
  readonly down: number;
}

/** An element's odds, or undefined if it has no reliability data. */
export function oddsOf({
  availability,
  outageProbability,
  failuresPerYear,
  repairHours,
}: ReliabilityData): Odds | undefined {
  if (outageProbability !== undefined) return { up: availability ?? 1 - outageProbability, down: outageProbability };
  if (availability !== undefined) return { up: availability, down: 1 - availability };
  if (failuresPerYear === 0) return { up: 1, down: 0 };
  if (failuresPerYear === undefined || repairHours === undefined) return undefined;
  const hoursOut = failuresPerYear * repairHours;
  return { up: HOURS_PER_YEAR / (HOURS_PER_YEAR + hoursOut), down: hoursOut / (HOURS_PER_YEAR + hoursOut) };
}

/**
 * An element's failure rate and repair time, or undefined if its data implies neither. A stated probability rules: with a
 * repair time it gives the failure rate, and otherwise with a failure rate it gives the repair time.
 *
 * @example ratesOf(loadGrid("rbts").generator(1)) // { failuresPerYear: 6, repairHours: 45.15 }
 */
export function ratesOf(element: ReliabilityData): { failuresPerYear: number; repairHours: number } | undefined {
  const { availability, outageProbability, failuresPerYear, repairHours } = element;
  const odds = oddsOf(element);
  if (!odds || odds.up === 0) return undefined;
  if ((availability ?? outageProbability) === undefined) {
    return { failuresPerYear: failuresPerYear as number, repairHours: repairHours ?? 0 };
  }
  const hoursOut = (HOURS_PER_YEAR * odds.down) / odds.up;
  if (repairHours) return { failuresPerYear: hoursOut / repairHours, repairHours };
  if (failuresPerYear) return { failuresPerYear, repairHours: hoursOut / failuresPerYear };
  return hoursOut === 0 ? { failuresPerYear: 0, repairHours: 0 } : undefined;
}

/** Published probabilities are often rounded to two digits, or taken as λr / 8760. */
const CONTRADICTION = 0.05;

/** Whether an element states a probability that its failure rate and repair time do not give. */
export function hasContradictoryRates(element: ReliabilityData): boolean {
  const { availability, outageProbability, failuresPerYear, repairHours } = element;
  if ((availability ?? outageProbability) === undefined) return false;
  const [stated, implied] = [oddsOf(element), oddsOf({ failuresPerYear, repairHours })];
  if (!stated || !implied) return stated?.down === 0 && Boolean(failuresPerYear);
  return Math.abs(stated.down - implied.down) > CONTRADICTION * Math.max(stated.down, implied.down);
}

/** One number for every branch, in place of the grid's own data. */
export interface OutageOptions {
  /** Every branch's probability of being in service. Without it, the grid's own data is used. */
  readonly availability?: number;
  /** Every branch's probability of being out: the same as `availability`, for values too small to subtract from 1. */
  readonly outageProbability?: number;
}

/** The odds that a study's options give every branch, or undefined if they give none. */
export function uniformOdds(caller: string, { availability, outageProbability }: OutageOptions): Odds | undefined {
  if (availability !== undefined && outageProbability !== undefined) {
    throw new GridbookError(`${caller}: give availability or outageProbability, not both.`);
  }
  if (availability !== undefined) checkNumber(caller, "availability", availability, PROBABILITY);
  if (outageProbability !== undefined) checkNumber(caller, "outageProbability", outageProbability, PROBABILITY);
  return oddsOf({ availability, outageProbability });
}

/** An element's odds, or an error that names it. */
export function requireOdds(caller: string, kind: Kind, element: Elements[Kind]): Odds {
  const odds = oddsOf(element);
  if (odds) return odds;
  const shortcut = kind === "branch" ? `, or pass ${caller} one availability for every branch` : "";
  throw new GridbookError(
    `${caller}: ${describe(kind, element)} has no reliability data. Give it availability, outageProbability, or failuresPerYear with repairHours${shortcut}.`,
  );
}

/** A field that a study cannot do without, or an error that names the field and the element. */
export function requireField<T extends Bus | Branch | Generator, K extends keyof T & string>(
  caller: string,
  kind: ElementKind,
  element: T,
  field: K,
): NonNullable<T[K]> {
  const value = element[field];
  if (value !== undefined && value !== null) return value;
  throw new GridbookError(
    `${caller}: ${describe(kind, element)} has no ${field}, which this study needs. Add it to the grid's data.`,
  );
}
