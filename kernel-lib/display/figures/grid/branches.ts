// The lines of a grid's drawing.
import type { Grid } from "../../../grid";
import { describe } from "../../../grid/elements";
import { indexOf } from "../../../grid/grid";
import { escapePlotly } from "../../escape";
import type { Canvas } from "../canvas";
import { COLOURS, INK, type PlotlyObject } from "../style";
import type { Colours } from "./colours";
import { hoverText, labels, type Layer, shares } from "./marks";
import type { DrawGridOptions } from "./options";

const MOST_ARROWS = 500;

/** One trace for each layer and width, since a plotly line has a single style. */
export function branchTraces(grid: Grid, canvas: Canvas, layers: Layer[], options: DrawGridOptions): PlotlyObject[] {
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

/** The middle of each branch carries its hover text and its label, and an arrow for its flow, or if it is one-way. */
export function branchMarks(
  grid: Grid,
  canvas: Canvas,
  colours: Colours | undefined,
  options: DrawGridOptions,
): PlotlyObject[] {
  const text = labels(grid.branches, options.branchLabels ?? grid.branches.length <= 15);
  const middles = canvas.middles;
  const at = (points: readonly (readonly number[])[]): PlotlyObject => ({
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    showlegend: false,
  });
  const flows = grid.branches.map(options.arrows ?? (({ directed }) => +directed)).map((flow) => flow || 0);
  const sizes = shares(flows, (flow) => flow);
  // On a large grid, arrows on the smallest flows would hide the rest.
  const arrows = [...flows.keys()].filter((l) => sizes[l] > (flows.length > MOST_ARROWS ? 0.15 : 1e-6));
  const written = text.flatMap((label, l) => (label ? [l] : []));
  return [
    {
      ...at(middles.map(({ point }) => point)),
      mode: "markers",
      marker: { color: INK, opacity: 0 },
      hoverinfo: "text",
      hovertext: grid.branches.map((branch, l) =>
        hoverText(describe("branch", branch), branch.name, [
          ["rating", branch.ratingMVA, "MVA"],
          ["flow", options.arrows && flows[l], options.flow ? "MW" : ""],
          [colours?.label ?? "", colours?.values[l], ""],
        ]),
      ),
    },
    {
      ...at(arrows.map((l) => middles[l].point)),
      mode: "markers",
      marker: {
        symbol: "triangle-up",
        size: options.arrows
          ? arrows.map((l) => Math.round((flows.length > MOST_ARROWS ? 3 : 7) + 7 * Math.sqrt(sizes[l])))
          : 11,
        color: colours ? arrows.map((l) => colours.of(l) ?? COLOURS.grey) : COLOURS.grey,
        angle: arrows.map((l) => middles[l].bearing + (flows[l] < 0 ? 180 : 0)),
        opacity: 1,
        line: { width: 0 },
      },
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

/** The DC lines in service, as straight dashed lines. */
export function dcLineTrace(grid: Grid, canvas: Canvas): PlotlyObject {
  const points = grid.dcLines
    .filter(({ inService }) => inService)
    .flatMap(({ from, to }) => [
      ...[from, to].map((id) => canvas.buses[indexOf("drawGrid", grid, "bus", id)]),
      [null, null],
    ]);
  return {
    mode: "lines",
    name: "DC line",
    x: points.map(([x]) => x),
    y: points.map(([, y]) => y),
    line: { color: COLOURS.purple, width: 2, dash: "10px,3px,2px,3px" },
    hoverinfo: "skip",
  };
}
