// The symbols on a map. Each has its outline in SVG, and the plotly marker that has the same outline.
import { type Point, pathOf, polar, rounded, TURN } from "./plane";

export type Shape = "circle" | "square" | "diamond" | "arrow" | "stroke";

export interface Glyph {
  readonly at: Point;
  readonly shape: Shape;
  readonly size: number;
  /** Without it, the symbol is hollow. */
  readonly fill?: string;
  readonly stroke?: string;
  readonly strokeWidth?: number;
  /** The direction in which it points. */
  readonly heading?: number;
  /** How far behind `at` it is drawn. This distance stays the same when the reader zooms. */
  readonly behind?: number;
  /** Written on it in white. */
  readonly text?: string;
  /** The lines that show when the pointer is on it. */
  readonly hover?: readonly string[];
}

export const PLOTLY_SYMBOLS: Record<Shape, string> = {
  circle: "circle",
  square: "square",
  diamond: "diamond",
  arrow: "arrow",
  stroke: "line-ns",
};

/** An arrowhead is narrow, so that its tip cannot be mistaken for its corners. */
const ARROW_HALF_ANGLE = TURN / 20;

/** A symbol as SVG path data. An arrowhead has its tip at the point, and any other symbol its centre. */
export function outlineOf(shape: Shape, at: Point, size: number, heading = -TURN / 4): string {
  const radius = size / 2;
  const corners = (reach: number, ...turns: number[]): string =>
    `${pathOf(turns.map((turn) => polar(at, heading + turn * TURN, reach)))}z`;
  if (shape === "square") return corners(Math.SQRT2 * radius, 1 / 8, 3 / 8, 5 / 8, 7 / 8);
  if (shape === "diamond") return corners(1.3 * radius, 0, 1 / 4, 1 / 2, 3 / 4);
  if (shape === "stroke") return corners(1.4 * radius, 0, 1 / 2);
  if (shape === "arrow") {
    return `${pathOf([at, polar(at, heading + ARROW_HALF_ANGLE, -size), polar(at, heading - ARROW_HALF_ANGLE, -size)])}z`;
  }
  const r = rounded(radius);
  return `M${rounded(at[0] - r)} ${rounded(at[1])}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
}

/** The attributes of a symbol's SVG path. */
export function glyphAttributes(glyph: Glyph): Record<string, number | string | undefined> {
  const { at, shape, size, fill = "none", stroke, strokeWidth, heading, behind } = glyph;
  const d = outlineOf(shape, behind ? polar(at, heading ?? 0, -behind) : at, size, heading);
  return { d, fill, stroke, "stroke-width": stroke && strokeWidth };
}
