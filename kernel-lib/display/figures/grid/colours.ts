// Turns a measure into colours and a colour bar. The colours are mid tones, which read on white and on black.
import { GridbookError, quote } from "../../../core/errors";
import { checkChoice, checkOptions } from "../../../core/options";
import { titled } from "../figure";
import type { PlotlyObject } from "../style";
import type { Colouring } from "./options";

type Scale = NonNullable<Colouring<never>["scale"]>;

/** Each scale's bands, from low to high. A plotly line has one colour, so the branches of one band share a trace. */
export const BANDS: Record<Scale, readonly string[]> = {
  rising: [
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
  ],
  diverging: ["#c62f45", "#d6564d", "#cf7d58", "#b0917a", "#87909b", "#6c97b8", "#4a8fd0", "#3574d0", "#5356c8"],
  loading: [
    "#8fa9c4",
    "#74a2c4",
    "#559ec0",
    "#359db0",
    "#22a08f",
    "#56a65e",
    "#93a433",
    "#c49b10",
    "#e08a00",
    "#ea6f14",
    "#de2f45",
    "#c2187e",
  ],
};
/** On the loading scale, this band and those above it are overloads. */
const FIRST_OVERLOAD_BAND = 10;

export interface Colours {
  readonly label: string;
  readonly scale: Scale;
  readonly range: readonly [number, number];
  /** By row. A value that is not finite is undefined. */
  readonly values: readonly (number | undefined)[];
  of(row: number): string | undefined;
  /** The rows of each colour, from low to high. */
  readonly groups: readonly { readonly colour: string; readonly rows: number[]; readonly isAlarm: boolean }[];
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
    Math.max(0, Math.min(bands.length - 1, Math.ceil((bands.length * (value - low)) / (high - low) - 1e-4) - 1));
  const band = values.map((value) => (value === undefined ? -1 : bandOf(value)));
  return {
    label: colouring.label ?? "",
    scale,
    range: [low, high],
    values,
    of: (row) => bands[band[row]],
    groups: bands.map((colour, b) => ({
      colour,
      rows: [...band.keys()].filter((row) => band[row] === b),
      isAlarm: scale === "loading" && b >= FIRST_OVERLOAD_BAND,
    })),
  };
}

/** A trace that shows only its colour bar, as number `place` of `count` bars stacked at the right. */
export function colourBar({ label, scale, range }: Colours, place: number, count: number): PlotlyObject {
  const bands = BANDS[scale];
  const colorscale = bands.flatMap((colour, b) => [b, b + 1].map((edge) => [edge / bands.length, colour]));
  const colorbar = {
    title: { ...titled(label), side: "right", font: { size: 12 } },
    tickfont: { size: 11 },
    thickness: 12,
    outlinewidth: 0,
    len: 1 / count,
    y: 1 - place / count,
    yanchor: "top",
  };
  return {
    mode: "markers",
    x: [null],
    y: [null],
    marker: { color: [range[0]], cmin: range[0], cmax: range[1], colorscale, showscale: true, colorbar },
    hoverinfo: "skip",
    showlegend: false,
  };
}
