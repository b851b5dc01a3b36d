// A map as a list of plain marks, in pixels with y downwards. It becomes a plotly figure for the notebook
// (sketch-plotly.ts), and is written as SVG for the still picture (sketch-svg.ts), which so needs no plotly.
import type { Point } from "./plane";
import type { Glyph } from "./shapes";
import { TITLE } from "./text";

export type { Glyph };

export interface Lines {
  readonly name?: string;
  readonly routes: readonly (readonly Point[])[];
  readonly colour: string;
  readonly width: number;
  /** The lengths of the dashes and gaps. */
  readonly dash?: readonly number[];
  readonly opacity?: number;
}

export interface Glyphs {
  readonly name?: string;
  readonly glyphs: readonly Glyph[];
  readonly textSize?: number;
  readonly opacity?: number;
}

export interface Texts {
  readonly texts: readonly { readonly at: Point; readonly text: string; readonly colour?: string }[];
  readonly size: number;
  /** Whether each text starts at its point. Otherwise it is centred there. */
  readonly starts?: boolean;
}

export type Mark = Lines | Glyphs | Texts;

export function isBlank(mark: Mark): boolean {
  return ("routes" in mark ? mark.routes : "glyphs" in mark ? mark.glyphs : mark.texts).length === 0;
}

/** White text on a coloured ground, with a line to the point that it is about. */
export interface Callout {
  readonly at: Point;
  readonly centre: Point;
  readonly text: string;
  readonly colour: string;
}

/** A part of the picture, whose marks are placed from its own top left corner. */
export interface Panel {
  readonly height: number;
  readonly marks: readonly Mark[];
}

export interface Sketch {
  /** The panels' width. */
  readonly width: number;
  readonly title: readonly string[];
  readonly map: Panel;
  readonly callouts: readonly Callout[];
  /** Under the map. */
  readonly key: Panel;
  /** For the still picture alone: the slider under the key, with its caption and the position of its knob from 0. */
  readonly slider?: { readonly caption: string; readonly position: number; readonly count: number };
}

export const MARGIN = 8;
export const CALLOUT = { size: 11, height: 17, padding: 3 };

/** The height above the map. */
export function headroomOf({ title }: Pick<Sketch, "title">): number {
  return title.length > 0 ? Math.round(20 + TITLE.line * title.length) : MARGIN;
}
