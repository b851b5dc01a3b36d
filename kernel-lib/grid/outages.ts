// Reads the probabilities that a study needs from its options or from the grid's own data.
import { describe } from "./elements";
import { GridbookError } from "../core/errors";
import { checkNumber, PROBABILITY } from "../core/options";
import type { Branch, Bus, ElementKind, Generator, ReliabilityData } from "./types";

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
export function requireOdds(caller: string, kind: ElementKind, element: Bus | Branch | Generator): Odds {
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
