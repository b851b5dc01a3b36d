import { LimitError } from "../../core";
import { checkOptions } from "../../core/options";
import { checkGrid, type Grid, indicesOf } from "../../grid/grid";
import { topology } from "../../grid/topology";
import { canvasOf } from "./canvas";
import { type Figure, figure, titled } from "./figure";
import { branchMarks, branchTraces, dcLineTrace } from "./grid/branches";
import { busTraces } from "./grid/buses";
import { colourBar, coloursOf } from "./grid/colours";
import { withFlow } from "./grid/flow";
import { FADED, type Layer } from "./grid/marks";
import { type DrawGridOptions, type Highlight, OPTIONS } from "./grid/options";
import { COLOURS, SIZE } from "./style";

export type { Colouring, DrawGridOptions, Highlight } from "./grid/options";

export const MOST_BUSES = 10_000;
const HIGHLIGHT_COLOURS = [COLOURS.red, COLOURS.green, COLOURS.purple, COLOURS.sky, COLOURS.brown];

function highlights(grid: Grid, { path, cut, highlight = [] }: DrawGridOptions): Layer[] {
  const list: Highlight[] = [
    ...(path ? [{ label: "Path", colour: COLOURS.green, ...path }] : []),
    ...(cut ? [{ label: "Cut", colour: COLOURS.red, dashed: true, ...cut }] : []),
    ...[highlight].flat(),
  ];
  const free = HIGHLIGHT_COLOURS.filter((colour) => !list.some((each) => each.colour === colour));
  return list.map(({ label, colour = free.shift() ?? COLOURS.blue, dashed, buses = [], branches = [] }) => ({
    label,
    colour,
    dash: dashed ? "7px,4px" : "solid",
    width: 3.5,
    buses: indicesOf("drawGrid", grid, "bus", buses),
    branches: indicesOf("drawGrid", grid, "branch", branches),
  }));
}

/**
 * A drawing of the grid: generation as squares, loads as blue discs, parallel branches side by side, one-way branches
 * with arrows. Buses are drawn at their `position` if all have one, and are laid out by their distances otherwise.
 *
 * @example drawGrid(loadGrid("rbts"), { cut: { branches: [5, 8] } })
 * @example drawGrid(grid, { flow: powerFlow(grid) })
 */
export function drawGrid(grid: Grid, given: DrawGridOptions = {}): Figure {
  checkGrid("drawGrid", grid);
  checkOptions("drawGrid", given, OPTIONS);
  const options = given.flow === undefined ? given : withFlow(grid, given, given.flow);
  if (grid.buses.length > MOST_BUSES) {
    throw new LimitError(
      `drawGrid: ${grid.name} has ${grid.buses.length} buses, and a drawing holds ${MOST_BUSES}. Draw a part of it, made with grid.without.`,
    );
  }
  const { from, to, busLive, branchLive } = topology(grid);
  const busesOut = new Set([
    ...indicesOf("drawGrid", grid, "bus", options.out?.buses ?? []),
    ...[...busLive.keys()].filter((i) => !busLive[i]),
  ]);
  const named = new Set(indicesOf("drawGrid", grid, "branch", options.out?.branches ?? []));
  const all = [...from.keys()];
  const branchesOut = all.filter((l) => named.has(l) || !branchLive[l] || busesOut.has(from[l]) || busesOut.has(to[l]));
  const busColours = coloursOf("busColour", grid.buses, options.busColour);
  const branchColours = coloursOf("branchColour", grid.branches, options.branchColour);
  const plain = { dash: "solid", width: all.length > 500 ? 0.7 : 1.5, buses: [] };
  const picked = highlights(grid, options);
  const layers: Layer[] = [
    { ...plain, colour: COLOURS.grey, branches: all },
    ...(branchColours?.groups ?? []).map(({ colour, rows, isAlarm }) => ({
      ...plain,
      colour,
      width: plain.width * (isAlarm ? 3.2 : 1.7),
      branches: rows,
    })),
    { label: "Branch out", colour: FADED, dash: "dot", width: 1.5, buses: [], branches: branchesOut },
    ...picked,
  ];

  const bars = [branchColours, busColours].filter((colours) => colours !== undefined);
  // With several highlights, the legend wraps.
  const margin = { l: 8, r: bars.length > 0 ? 110 : 8, t: options.title ? 40 : 8, b: picked.length > 2 ? 72 : 36 };
  const frame = margin.t + margin.b;
  const canvas = canvasOf(grid, SIZE.width - margin.l - margin.r, options.height && options.height - frame);
  const traces = [
    dcLineTrace(grid, canvas),
    ...branchTraces(grid, canvas, layers, options),
    ...branchMarks(grid, canvas, branchColours, options),
    ...busTraces(grid, canvas, layers, busesOut, busColours, options),
    ...bars.map((colours, place) => colourBar(colours, place, bars.length)),
  ];
  return figure(
    traces.filter(({ x }) => (x as unknown[]).length > 0).map((trace) => ({ type: "scatter", ...trace })),
    {
      title: titled(options.title),
      height: canvas.height + frame,
      margin,
      showlegend: true,
      legend: {
        orientation: "h",
        x: 0.5,
        xanchor: "center",
        y: 0,
        yanchor: "top",
        itemsizing: "constant",
        font: { size: 12 },
      },
      xaxis: { visible: false, range: [0, canvas.width] },
      yaxis: { visible: false, range: [0, canvas.height], scaleanchor: "x" },
    },
  );
}
