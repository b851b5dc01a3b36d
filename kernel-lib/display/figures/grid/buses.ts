// The buses of a grid's drawing.
import { type Bus, type Grid, sourceBuses } from "../../../grid";
import { escapePlotly } from "../../escape";
import type { Canvas } from "../canvas";
import { COLOURS, INK, type PlotlyObject } from "../style";
import type { Colours } from "./colours";
import { FADED, hoverText, labels, type Layer, shares } from "./marks";
import type { DrawGridOptions } from "./options";

export function busTraces(
  grid: Grid,
  canvas: Canvas,
  layers: Layer[],
  out: Set<number>,
  colours: Colours | undefined,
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
    out.has(i) ? 4 : sources.has(id) ? +(loadMW > 0 && !colours) : loadMW > 0 && !colours ? 2 : 3;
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
      showlegend: colours ? role === 4 : rows.length < n,
      mode: "markers+text",
      marker: {
        line: { width: 0 },
        ...look,
        ...(colours && role !== 4 && { color: rows.map((i) => colours.of(i) ?? COLOURS.grey) }),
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
          [colours?.label ?? "", colours?.values[i], ""],
        ]);
      }),
    };
  });
  return [...rings, ...marks];
}
