import { type Branch, type Bus, type Grid, type Selection, sourceBuses } from "../../grid";
import { LimitError } from "../../core";
import { describe } from "../../grid/elements";
import { checkGrid, indicesOf } from "../../grid/grid";
import { checkOptions } from "../../core/options";
import { topology } from "../../grid/topology";
import { escapePlotly } from "../escape";
import { formatNumber } from "../../core/format";
import { type Canvas, canvasOf } from "./canvas";
import { type Figure, figure, titled } from "./figure";
import { COLOURS, INK, type PlotlyObject, SIZE } from "./style";

const MOST_BUSES = 10_000;

/** Buses and branches to pick out in one colour. */
export interface Highlight extends Pick<Selection, "buses" | "branches"> {
  /** Its name in the legend. */
  readonly label?: string;
  /** A CSS colour. By default each highlight gets the next of the default colours. */
  readonly colour?: string;
  readonly dashed?: boolean;
}

export interface DrawGridOptions {
  readonly title?: string;
  /** A path, as `minimalPaths` gives it: drawn in green. */
  readonly path?: Highlight;
  /** A cut, as `minimalCuts` gives it: dashed, in red. */
  readonly cut?: Highlight;
  /** Anything else to pick out. Where highlights overlap, the later shows. */
  readonly highlight?: Highlight | readonly Highlight[];
  /** Elements to draw faded, as if out of service. */
  readonly out?: Pick<Selection, "buses" | "branches">;
  /** A measure that sets the area of each bus's marker. */
  readonly busSize?: (bus: Bus) => number;
  /** A measure that sets the width of each branch's line. */
  readonly branchWidth?: (branch: Branch) => number;
  /** Whether to write the buses' ids, as is done up to 150 buses, or the text for each. */
  readonly busLabels?: boolean | ((bus: Bus) => number | string | undefined);
  /** Whether to write the branches' ids, as is done up to 15 branches, or the text for each. */
  readonly branchLabels?: boolean | ((branch: Branch) => number | string | undefined);
  /** In pixels. By default it follows the grid's shape. */
  readonly height?: number;
}

const OPTIONS = [
  "title",
  "path",
  "cut",
  "highlight",
  "out",
  "busSize",
  "branchWidth",
  "busLabels",
  "branchLabels",
  "height",
];
const HIGHLIGHT_COLOURS = [COLOURS.red, COLOURS.green, COLOURS.purple, COLOURS.sky, COLOURS.brown];
const FADED = "rgba(135,144,155,0.45)";

/** A highlight, with its elements as row numbers in the grid's lists. */
interface Layer {
  readonly label?: string;
  readonly colour: string;
  readonly dash: string;
  readonly width: number;
  readonly buses: readonly number[];
  readonly branches: readonly number[];
}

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

/** Each element's measure as a share of the largest. */
function shares<T>(elements: readonly T[], measure: (element: T) => number): number[] {
  const values = elements
    .map((element) => Math.abs(measure(element)))
    .map((value) => (Number.isFinite(value) ? value : 0));
  const largest = values.reduce((most, value) => Math.max(most, value), 0) || 1;
  return values.map((value) => value / largest);
}

function labels<T extends Bus | Branch>(elements: readonly T[], choice: boolean | ((element: T) => unknown)): string[] {
  return elements.map((element) =>
    String((typeof choice === "function" ? choice(element) : choice ? element.id : "") ?? ""),
  );
}

function hoverText(heading: string, name: string | undefined, facts: [string, number | undefined, string][]): string {
  const known = facts.flatMap(([what, value, unit]) => (value ? [`${what} ${formatNumber(value)} ${unit}`] : []));
  return [name ? `${heading}: ${name}` : heading, ...known].map(escapePlotly).join("<br>");
}

/** One trace for each layer and width, since a plotly line has a single style. */
function branchTraces(grid: Grid, canvas: Canvas, layers: Layer[], options: DrawGridOptions): PlotlyObject[] {
  const top = new Map(layers.flatMap((layer) => layer.branches.map((l) => [l, layer] as const)));
  const widths =
    options.branchWidth && shares(grid.branches, options.branchWidth).map((share) => 1 + Math.round(12 * share) / 2);
  return layers.flatMap((layer) => {
    const own = layer.branches.filter((l) => top.get(l) === layer);
    const widthOf = (l: number): number => widths?.[l] ?? layer.width;
    return [...new Set(own.map(widthOf))].map((width, i) => {
      const points = own.filter((l) => widthOf(l) === width).flatMap((l) => [...canvas.routes[l], [null, null]]);
      return {
        mode: "lines",
        x: points.map(([x]) => x),
        y: points.map(([, y]) => y),
        line: { color: layer.colour, width, dash: layer.dash },
        hoverinfo: "skip",
        name: escapePlotly(layer.label ?? ""),
        showlegend: i === 0 && layer.label !== undefined,
      };
    });
  });
}

/** The middle of each branch carries its hover text and its label, and an arrow if it is one-way. */
function branchMarks(grid: Grid, canvas: Canvas, options: DrawGridOptions): PlotlyObject[] {
  const text = labels(grid.branches, options.branchLabels ?? grid.branches.length <= 15);
  const middles = canvas.middles;
  const at = (points: readonly (readonly number[])[]): PlotlyObject => ({
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    showlegend: false,
  });
  const arrows = grid.branches.flatMap(({ directed }, l) => (directed ? [middles[l]] : []));
  const written = text.flatMap((label, l) => (label ? [l] : []));
  return [
    {
      ...at(middles.map(({ point }) => point)),
      mode: "markers",
      marker: { color: INK, opacity: 0 },
      hoverinfo: "text",
      hovertext: grid.branches.map((branch) =>
        hoverText(describe("branch", branch), branch.name, [["rating", branch.ratingMVA, "MVA"]]),
      ),
    },
    {
      ...at(arrows.map(({ point }) => point)),
      mode: "markers",
      marker: { symbol: "triangle-up", size: 11, color: COLOURS.grey, angle: arrows.map(({ bearing }) => bearing) },
      hoverinfo: "skip",
    },
    {
      ...at(written.map((l) => middles[l].point)),
      // An invisible marker keeps the text clear of the line.
      mode: "markers+text",
      marker: { size: 9, opacity: 0 },
      text: written.map((l) => escapePlotly(text[l])),
      textposition: written.map((l) => middles[l].side),
      textfont: { size: 12 },
      hoverinfo: "skip",
    },
  ];
}

function busTraces(
  grid: Grid,
  canvas: Canvas,
  layers: Layer[],
  out: Set<number>,
  options: DrawGridOptions,
): PlotlyObject[] {
  const n = grid.buses.length;
  const text = labels(grid.buses, options.busLabels ?? n <= 150);
  const inside = !options.busSize && n <= 150 && text.every((label) => label.length <= 3);
  const usual = n <= 15 ? 26 : n <= 60 ? 21 : n <= 150 ? 16 : n <= 500 ? 7 : 4;
  const sizes = options.busSize
    ? shares(grid.buses, options.busSize).map((share) => Math.round(5 + 1.2 * usual * Math.sqrt(share)))
    : undefined;
  const sizeOf = (i: number): number => sizes?.[i] ?? (inside ? usual : Math.min(usual, 16));
  const sources = new Set(sourceBuses(grid));
  const capacity = new Map<Bus["id"], number>();
  for (const { bus, maxMW = 0, inService } of grid.generators)
    capacity.set(bus, (capacity.get(bus) ?? 0) + (inService ? maxMW : 0));

  const roles = [
    { name: "Generation", symbol: "square", color: COLOURS.orange },
    {
      name: "Generation and load",
      symbol: "square",
      color: COLOURS.orange,
      line: { color: COLOURS.blue, width: n > 150 ? 1 : 2.5 },
    },
    { name: "Load", symbol: "circle", color: COLOURS.blue },
    { name: "Other bus", symbol: "circle", color: COLOURS.grey },
    { name: "Bus out", symbol: "circle", color: FADED },
  ];
  const roleOf = ({ id, loadMW }: Bus, i: number): number =>
    out.has(i) ? 4 : sources.has(id) ? +(loadMW > 0) : loadMW > 0 ? 2 : 3;
  const at = (rows: readonly number[]): PlotlyObject => ({
    x: rows.map((i) => canvas.buses[i][0]),
    y: rows.map((i) => canvas.buses[i][1]),
  });
  const rings = layers.map(({ label, colour, buses, branches }) => ({
    ...at(buses),
    mode: "markers+text",
    text: buses.map((i) => (inside ? "" : escapePlotly(text[i]))),
    textposition: "top center",
    textfont: { size: 12, color: colour, weight: 600 },
    marker: {
      symbol: "circle-open",
      color: colour,
      opacity: 1,
      size: buses.map((i) => Math.round(1.25 * sizeOf(i) + 7)),
      line: { width: 3 },
    },
    hoverinfo: "skip",
    name: escapePlotly(label ?? ""),
    showlegend: label !== undefined && branches.length === 0,
  }));
  // A label beside a ringed bus is written by the ring, which would otherwise cover it.
  const ringed = new Set(inside ? [] : layers.flatMap(({ buses }) => buses));
  const marks = roles.map(({ name, ...look }, role) => {
    const rows = grid.buses.flatMap((bus, i) => (roleOf(bus, i) === role ? [i] : []));
    return {
      ...at(rows),
      name,
      showlegend: rows.length < n,
      mode: "markers+text",
      marker: {
        line: { width: 0 },
        ...look,
        opacity: 1,
        size: rows.map((i) => sizeOf(i) * (look.symbol === "square" ? 0.9 : 1)),
      },
      text: rows.map((i) => (ringed.has(i) ? "" : escapePlotly(text[i]))),
      textposition: inside ? "middle center" : "top center",
      textfont: { size: n <= 15 ? 13 : n <= 60 ? 11 : 8.5, color: inside ? "white" : INK },
      cliponaxis: false,
      hoverinfo: "text",
      hovertext: rows.map((i) => {
        const { id, name, loadMW } = grid.buses[i];
        return hoverText(`bus ${id}`, name, [
          ["load", loadMW, "MW"],
          ["capacity", capacity.get(id), "MW"],
        ]);
      }),
    };
  });
  return [...rings, ...marks];
}

/**
 * A drawing of the grid: generation as squares, loads as blue discs, parallel branches side by side, one-way branches
 * with arrows. Buses are drawn at their `position` if all have one, and are laid out by their distances otherwise.
 *
 * @example drawGrid(loadGrid("rbts"), { cut: { branches: [5, 8] } })
 */
export function drawGrid(grid: Grid, options: DrawGridOptions = {}): Figure {
  checkGrid("drawGrid", grid);
  checkOptions("drawGrid", options, OPTIONS);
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
  const layers: Layer[] = [
    { colour: COLOURS.grey, dash: "solid", width: all.length > 500 ? 0.7 : 1.5, buses: [], branches: all },
    { label: "Branch out", colour: FADED, dash: "dot", width: 1.5, buses: [], branches: branchesOut },
    ...highlights(grid, options),
  ];

  // With several highlights, the legend wraps.
  const margin = { l: 8, r: 8, t: options.title ? 40 : 8, b: layers.length > 4 ? 72 : 36 };
  const frame = margin.t + margin.b;
  const canvas = canvasOf(grid, SIZE.width - margin.l - margin.r, options.height && options.height - frame);
  const traces = [
    ...branchTraces(grid, canvas, layers, options),
    ...branchMarks(grid, canvas, options),
    ...busTraces(grid, canvas, layers, busesOut, options),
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
