// Turns a measure into colours. The colours are mid tones, which read on white and on black.
import { GridbookError, quote } from "../../../core/errors";
import { checkChoice, checkOptions } from "../../../core/options";
import type { Colouring } from "./options";

type Scale = NonNullable<Colouring<never>["scale"]>;

/** Red is kept for what is beyond a limit. */
export const ALARM = "#d92b42";
const RISING = [
  "#5d5fc4",
  "#4775d0",
  "#2f8bca",
  "#1d9bb0",
  "#1da58b",
  "#4daa5c",
  "#8aa634",
  "#b89a14",
  "#dc8500",
  "#e8631c",
];
const CALM = ["#a3b2c2", "#92a9c3", "#81a0c4", "#7097c5", "#5f8dc5", "#4f83c4", "#4178c1", "#376cbb", "#3360b3"];

/** Each scale's bands, from low to high. A plotly line has one colour, so the branches of one band share a trace. */
export const BANDS: Record<Scale, readonly string[]> = {
  rising: RISING,
  falling: RISING.toReversed(),
  calm: CALM,
  voltage: ["#8f6f3c", "#987e52", "#9a8a6b", "#938f84", "#87909b", "#6f959c", "#569696", "#3c9089", "#268678"],
  diverging: ["#c62f45", "#d6564d", "#cf7d58", "#b0917a", "#87909b", "#6c97b8", "#4a8fd0", "#3574d0", "#5356c8"],
  loading: [...CALM, "#dd9a1b", ALARM, "#b5177a"],
};
/** On the loading scale, this band and those above it are overloads. */
const FIRST_OVERLOAD_BAND = 10;
/** A value may pass a band's edge by this share of the band. On the loading scale it is a millionth of the rating. */
const EDGE = 1e-5;

export interface Colours {
  readonly label: string;
  readonly range: readonly [number, number];
  /** By row. A value that is not finite is undefined. */
  readonly values: readonly (number | undefined)[];
  of(row: number): string | undefined;
  readonly bands: readonly string[];
  /** Whether a row is an overload on the loading scale. */
  isAlarm(row: number): boolean;
}

/** The colours of some elements, or undefined if no measure is given or no element has a value. */
export function coloursOf<T>(
  option: string,
  elements: readonly T[],
  given: Colouring<T> | Colouring<T>["value"] | undefined,
): Colours | undefined {
  if (given === undefined) return undefined;
  const caller = `drawGrid: ${option}`;
  const colouring = typeof given === "function" ? { value: given } : given;
  checkOptions(caller, colouring, ["value", "label", "range", "scale"]);
  if (typeof colouring.value !== "function") {
    throw new GridbookError(`${caller}: value must be a function of the element, not ${quote(colouring.value)}.`);
  }
  const scale = checkChoice(caller, "scale", colouring.scale ?? "rising", Object.keys(BANDS) as Scale[]);
  const values = elements
    .map((element) => colouring.value(element))
    .map((value) => (Number.isFinite(value) ? value : undefined));
  const known = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  if (known.length === 0) return undefined;
  const [least, most] = [known[0], known[known.length - 1]];
  // Values that differ only by rounding get one colour.
  const margin = most - least > 1e-6 * Math.abs(most) ? 0 : Math.abs(most) / 10 || 1;
  const [low, high] = colouring.range ?? [least - margin, most + margin];
  if (!(low < high)) throw new GridbookError(`${caller}: range must be [low, high], with low below high.`);

  const bands = BANDS[scale];
  // A value on the edge of two bands takes the lower, so that a branch at exactly its rating is not overloaded.
  const bandOf = (value: number): number =>
    Math.max(0, Math.min(bands.length - 1, Math.ceil((bands.length * (value - low)) / (high - low) - EDGE) - 1));
  const band = values.map((value) => (value === undefined ? -1 : bandOf(value)));
  return {
    label: colouring.label ?? "",
    range: [low, high],
    values,
    of: (row) => bands[band[row]],
    bands,
    isAlarm: (row) => scale === "loading" && band[row] >= FIRST_OVERLOAD_BAND,
  };
}
