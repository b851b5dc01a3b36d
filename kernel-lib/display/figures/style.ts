// The style that all figures share. A figure cannot know the notebook's theme, so its background is transparent and its colours
// are mid tones that read on white and on black. The series colours can also be told apart by colour-blind readers.

/** Any part of a plotly figure, as plotly.js documents it. */
export type PlotlyObject = Record<string, unknown>;

export const INK = "#747d87";
export const FAINT = "rgba(128,136,146,0.2)";
export const COLOURS = {
  blue: "#2b7bd0",
  orange: "#d97b00",
  green: "#14997a",
  red: "#de3f52",
  purple: "#9467d6",
  sky: "#3fb0d8",
  brown: "#a37550",
  grey: "#87909b",
};
export const SERIES: readonly string[] = Object.values(COLOURS);
export const SIZE = { width: 780, height: 400 };

const axis = {
  gridcolor: FAINT,
  zerolinecolor: FAINT,
  linecolor: INK,
  showline: true,
  ticks: "outside",
  tickcolor: INK,
  automargin: true,
  exponentformat: "power",
  minexponent: 5,
  title: { standoff: 10 },
};

export const BASE_LAYOUT: PlotlyObject = {
  ...SIZE,
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  colorway: SERIES,
  font: { family: "system-ui, Segoe UI, Helvetica, Arial, sans-serif", size: 13, color: INK },
  title: { x: 0.01, xanchor: "left", y: 1, yanchor: "top", pad: { t: 14 }, font: { size: 15, weight: 600 } },
  margin: { l: 64, r: 20, t: 48, b: 52 },
  hovermode: "closest",
  modebar: { bgcolor: "rgba(0,0,0,0)", color: "rgba(128,136,146,0.5)", activecolor: INK },
  xaxis: axis,
  yaxis: axis,
};

/** The default mode bar offers to upload the chart, and with it the user's grid. */
export const CONFIG: PlotlyObject = { showSendToCloud: false, displaylogo: false };

const isObject = (value: unknown): value is PlotlyObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** `base` with `changes` laid over it, at every depth. */
export function merged(base: PlotlyObject, changes: PlotlyObject): PlotlyObject {
  const entries = Object.entries(changes).filter(([, value]) => value !== undefined);
  const over = entries.map(([key, value]) => [
    key,
    isObject(value) && isObject(base[key]) ? merged(base[key], value) : value,
  ]);
  return { ...base, ...Object.fromEntries(over) };
}
