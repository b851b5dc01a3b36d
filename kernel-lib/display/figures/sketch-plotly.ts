// Turns a sketch into plotly's traces and layout, for a figure that answers the pointer and zooms.
import { escapePlotly } from "../escape";
import { type Point, rounded, TURN } from "./plane";
import { PLOTLY_SYMBOLS } from "./shapes";
import { CALLOUT, type Callout, type Glyph, type Glyphs, headroomOf, MARGIN, type Mark, type Sketch } from "./sketch";
import { INK, type PlotlyObject } from "./style";

const CLEAR = "rgba(0,0,0,0)";

function coordinates(points: readonly (Point | undefined)[]): PlotlyObject {
  return {
    x: points.map((point) => (point ? rounded(point[0]) : null)),
    y: points.map((point) => (point ? rounded(point[1]) : null)),
  };
}

/** One value for a whole trace if all agree, which keeps a saved notebook small. */
function oneOrEach<T>(values: T[]): T | T[] {
  return values.every((value) => value === values[0]) ? values[0] : values;
}

/** plotly's angles are degrees clockwise from straight up. */
function angleOf({ heading }: Glyph): number {
  return heading === undefined ? 0 : (Math.round((360 * heading) / TURN) + 90 + 720) % 360;
}

function glyphTrace({ glyphs, textSize }: Glyphs): PlotlyObject {
  const each = <T>(value: (glyph: Glyph) => T): T | T[] => oneOrEach(glyphs.map(value));
  const marker = {
    symbol: each(({ shape }) => PLOTLY_SYMBOLS[shape]),
    size: each(({ size }) => rounded(size)),
    color: each(({ fill }) => fill ?? CLEAR),
    line: { color: each(({ stroke }) => stroke ?? CLEAR), width: each(({ strokeWidth = 0 }) => strokeWidth) },
    opacity: 1,
    ...(glyphs.some(({ heading }) => heading !== undefined) && {
      angle: each(angleOf),
      standoff: each(({ behind = 0 }) => rounded(behind)),
    }),
  };
  const written = glyphs.some(({ text }) => text) && {
    mode: "markers+text",
    text: glyphs.map(({ text = "" }) => escapePlotly(text)),
    textfont: { size: textSize, color: "white" },
  };
  const hovered = glyphs.some(({ hover }) => hover) && {
    hoverinfo: "text",
    hovertext: glyphs.map(({ hover = [] }) => hover.map(escapePlotly).join("<br>")),
  };
  return { ...coordinates(glyphs.map(({ at }) => at)), mode: "markers", marker, ...written, ...hovered };
}

function traceOf(mark: Mark): PlotlyObject {
  const common = { type: "scatter", hoverinfo: "skip", showlegend: false };
  if ("texts" in mark) {
    return {
      ...common,
      ...coordinates(mark.texts.map(({ at }) => at)),
      mode: "text",
      text: mark.texts.map(({ text }) => escapePlotly(text)),
      textposition: mark.starts ? "middle right" : "middle center",
      textfont: { size: mark.size, color: oneOrEach(mark.texts.map(({ colour }) => colour ?? INK)) },
    };
  }
  const named = { ...common, name: escapePlotly(mark.name ?? ""), opacity: mark.opacity ?? 1 };
  if ("glyphs" in mark) return { ...named, ...glyphTrace(mark) };
  const dash = mark.dash?.map((length) => `${length}px`).join() ?? "solid";
  return {
    ...named,
    ...coordinates(mark.routes.flatMap((route) => [...route, undefined])),
    mode: "lines",
    line: { color: mark.colour, width: mark.width, dash },
  };
}

function annotationOf({ at, centre, text, colour }: Callout): PlotlyObject {
  return {
    x: rounded(at[0]),
    y: rounded(at[1]),
    ax: rounded(centre[0] - at[0]),
    ay: rounded(centre[1] - at[1]),
    text: escapePlotly(text),
    font: { size: CALLOUT.size, color: "white" },
    bgcolor: colour,
    arrowcolor: colour,
    arrowwidth: 1,
    arrowhead: 0,
  };
}

export function sketchTraces({ map, key }: Sketch): PlotlyObject[] {
  const keyTraces = key.marks.map((mark) => ({ ...traceOf(mark), xaxis: "x2", yaxis: "y2" }));
  return [...map.marks.map(traceOf), ...keyTraces];
}

/** The key has axes of its own, so that it stays put while the map is zoomed. */
export function sketchLayout(sketch: Sketch): PlotlyObject {
  const { width, title, map, key, callouts } = sketch;
  const keyShare = key.height / (key.height + map.height);
  const fixed = { visible: false, fixedrange: true };
  return {
    title: title.length > 0 ? { text: title.map(escapePlotly).join("<br>") } : undefined,
    height: headroomOf(sketch) + map.height + key.height + MARGIN,
    margin: { l: MARGIN, r: MARGIN, t: headroomOf(sketch), b: MARGIN },
    annotations: callouts.map(annotationOf),
    // Only traces that the user adds are listed in plotly's own legend.
    legend: { x: 1, xanchor: "right", y: 1 },
    xaxis: { visible: false, range: [0, width] },
    yaxis: { visible: false, range: [map.height, 0], domain: [keyShare, 1], scaleanchor: "x" },
    xaxis2: { ...fixed, range: [0, width], anchor: "y2" },
    yaxis2: { ...fixed, range: [key.height, 0], domain: [0, keyShare], anchor: "x2" },
  };
}
