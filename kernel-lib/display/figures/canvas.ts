// The geometry of a grid's drawing, in pixels.
import type { Grid } from "../../grid";
import { topology } from "../../grid/topology";
import type { Point } from "./geometry";
import { busPositions } from "./layout";

const PIXELS = { padding: 34, betweenParallels: 20, loop: 16 };
const SIDES = [
  "middle right",
  "top right",
  "top center",
  "top left",
  "middle left",
  "bottom left",
  "bottom center",
  "bottom right",
];

export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly buses: readonly Point[];
  /** Each branch's line, from its from bus to its to bus. */
  readonly routes: readonly (readonly Point[])[];
  /** Each branch's middle, its compass bearing there, and the side on which a label is clear of it. */
  readonly middles: readonly { readonly point: Point; readonly bearing: number; readonly side: string }[];
}

const rounded = ([x, y]: Point): Point => [Math.round(x * 10) / 10, Math.round(y * 10) / 10];

/** The positions, scaled alike in both directions to fit. Without a height, small grids get a small picture. */
function fit(points: readonly Point[], width: number, height?: number): { buses: Point[]; height: number } {
  const [[left, spanX], [bottom, spanY]] = [0, 1].map((axis) => {
    const values = points.map((point) => point[axis]).sort((a, b) => a - b);
    return [values[0] ?? 0, (values.at(-1) ?? 0) - (values[0] ?? 0)];
  });
  const room = (height ?? Math.min(720, 200 + 48 * Math.sqrt(points.length))) - 2 * PIXELS.padding;
  const scale = spanX + spanY > 0 ? Math.min((width - 2 * PIXELS.padding) / spanX, room / spanY) : 1;
  const tall = height ?? Math.max(120, Math.round(spanY * scale + 2 * PIXELS.padding));
  const buses = points.map(([x, y]) =>
    rounded([width / 2 + (x - left - spanX / 2) * scale, tall / 2 + (y - bottom - spanY / 2) * scale]),
  );
  return { buses, height: tall };
}

const steps = (count: number): number[] => Array.from({ length: count + 1 }, (_, i) => i / count);

/** Lays the grid out. Branches that share their ends bow apart, and a branch from a bus to itself is a small ring. */
export function canvasOf(grid: Grid, width: number, wantedHeight?: number): Canvas {
  const { buses, height } = fit(busPositions(grid), width, wantedHeight);
  const { from, to } = topology(grid);
  const pairOf = (l: number): number => Math.min(from[l], to[l]) * buses.length + Math.max(from[l], to[l]);
  const circuits = new Map<number, number>();
  const place = Array.from(from, (_, l) => {
    const earlier = circuits.get(pairOf(l)) ?? 0;
    circuits.set(pairOf(l), earlier + 1);
    return earlier;
  });

  const shapes = place.map((index, l) => {
    const [[x0, y0], [x1, y1]] = [buses[from[l]], buses[to[l]]];
    const length = Math.hypot(x1 - x0, y1 - y0);
    // The normal points up, or right for an upright branch, whichever way the branch runs.
    const sign = Math.sign(x1 - x0) || Math.sign(y0 - y1);
    const [nx, ny] = length > 0 ? [(sign * (y0 - y1)) / length, (sign * (x1 - x0)) / length] : [0, 1];
    const bow = (((circuits.get(pairOf(l)) ?? 1) - 1) / 2 - index) * Math.min(PIXELS.betweenParallels, length / 4);
    const radius = PIXELS.loop + 4 * index;
    const at = (t: number): Point =>
      length === 0
        ? rounded([x0 + radius * Math.sin(2 * Math.PI * t), y0 + radius * (1 - Math.cos(2 * Math.PI * t))])
        : rounded([x0 + t * (x1 - x0) + 4 * t * (1 - t) * bow * nx, y0 + t * (y1 - y0) + 4 * t * (1 - t) * bow * ny]);
    const outward = Math.atan2(ny, nx) + (bow < 0 ? Math.PI : 0);
    const side = SIDES[(Math.round(outward / (Math.PI / 4)) + 8) % 8];
    const bearing = Math.round((Math.atan2(x1 - x0, y1 - y0) * 180) / Math.PI);
    return { route: steps(bow === 0 && length > 0 ? 1 : 12).map(at), middle: { point: at(0.5), bearing, side } };
  });
  return {
    width,
    height,
    buses,
    routes: shapes.map(({ route }) => route),
    middles: shapes.map(({ middle }) => middle),
  };
}
