// Shows that a value worked out by hand equals another, and fails if it does not.
import { GridbookError } from "../core/errors";
import { formatNumber } from "../core/format";
import { checkNumber, checkOptions } from "../core/options";
import { type Note, note } from "./formula";

const DEFAULTS = { tolerance: 1e-9 };
/** Numbers this close are equal whatever their size, since one of them may be an exact 0. */
const ROUNDING = 1e-15;
const FEW: Record<number, string> = { 1: "the value agrees", 2: "both values agree" };

type Leaf = readonly [path: string, value: unknown];

/** The single values inside lists and records, each with the path that leads to it. */
export function leaves(value: unknown, path = ""): Leaf[] {
  if (typeof value !== "object" || value === null) return [[path, value]];
  if (Symbol.iterator in value)
    return [...(value as Iterable<unknown>)].flatMap((item, i) => leaves(item, `${path}[${i}]`));
  return Object.entries(value).flatMap(([key, item]) => leaves(item, `${path}.${key}`));
}

export const isNumeric = (value: unknown): boolean => typeof value === "number" || typeof value === "bigint";
const shown = (value: unknown): string => (typeof value === "string" ? JSON.stringify(value) : String(value));

/**
 * Checks a result against the expected one: numbers, text, or lists and objects of them. It returns a line that says that
 * they agree, and throws if they do not. Numbers may differ by `tolerance` (1e-9) times the largest that is expected.
 *
 * @example String(checkEqual("Two lines in parallel", 1 - 0.1 ** 2, 0.99)) // "✓ Two lines in parallel: both give 0.99."
 */
export function checkEqual(
  what: string,
  found: unknown,
  expected: unknown,
  options: {
    /** How far numbers may differ, as a share of the largest expected one. The default is 1e-9. */
    readonly tolerance?: number;
  } = {},
): Note {
  checkOptions("checkEqual", options, ["tolerance"]);
  const tolerance = checkNumber("checkEqual", "tolerance", options.tolerance ?? DEFAULTS.tolerance, { min: 0 });
  const [ours, theirs] = [new Map(leaves(found)), new Map(leaves(expected))];
  const sizes = [...theirs.values()].filter(isNumeric).map((value) => Math.abs(Number(value)));
  const allowed = ROUNDING + tolerance * sizes.filter(Number.isFinite).reduce((most, size) => Math.max(most, size), 0);
  for (const path of new Set([...ours.keys(), ...theirs.keys()])) {
    const [a, b] = [ours.get(path), theirs.get(path)];
    const isClose =
      isNumeric(a) &&
      isNumeric(b) &&
      typeof a + typeof b !== "bigintbigint" &&
      Math.abs(Number(a) - Number(b)) <= allowed;
    if (isClose || (a === b && a !== undefined)) continue;
    throw new GridbookError(
      `checkEqual: ${what}: found ${shown(a)}${path && ` at ${path}`}, and expected ${shown(b)}.`,
    );
  }
  if (!theirs.has(""))
    return note(`✓ ${what}: ${FEW[theirs.size] ?? `all ${formatNumber(theirs.size)} values agree`}.`);
  const [a, b] = [found, expected].map((value) => (typeof value === "number" ? formatNumber(value) : shown(value)));
  return note(a === b ? `✓ ${what}: both give ${a}.` : `✓ ${what}: ${a} and ${b} agree within the tolerance.`);
}
