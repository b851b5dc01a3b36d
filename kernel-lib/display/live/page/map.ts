// Draws the grid in SVG. Each item keeps its elements, and a new frame changes only the attributes that differ.
import { deviceGlyph, OPEN_POINT, windings } from "../../figures/branch-symbols";
import { type Circuit, MOST_NAMED } from "../../figures/geometry";
import { BANDS } from "../../figures/grid/colours";
import { clamp, pathOf, type Point, polar, rounded, TURN } from "../../figures/plane";
import { glyphAttributes, outlineOf } from "../../figures/shapes";
import type { Glyph } from "../../figures/sketch";
import { COLOURS } from "../../figures/style";
import { html, set, svg } from "./dom";
import type { Layout, Place } from "./geometry";
import { labels } from "./labels";
import { type Colouring, legendEntries } from "./legend";
import type { Item, Reading, Scene } from "./protocol";

export interface Picture {
  readonly items: readonly Item[];
  readonly readings: readonly Reading[];
  readonly layout: Layout;
  readonly colouring: Colouring;
}

export interface GridMap {
  /** Everything that moves when the map is dragged. */
  readonly world: SVGElement;
  readonly legend: HTMLElement;
  draw(picture: Picture): void;
  /** Outlines an item, or nothing for -1. With `towards`, a dashed line runs from it to that point. */
  mark(name: "cursor" | "origin", place: Place | undefined, towards?: Point): void;
}

/** The spacing, in pixels, from which there is room for each kind of symbol. */
const ROOM = { arrow: 22, transformer: 10, breaker: 10, fuse: 10, switch: 40 };
const ISLANDS = [COLOURS.purple, COLOURS.green, COLOURS.orange, COLOURS.sky, COLOURS.brown];

const disc = (point: Point, radius: number): string => outlineOf("circle", point, 2 * radius);
const cross = (point: Point, size: number): string =>
  [1, 3].map((eighths) => outlineOf("stroke", point, size, (eighths * TURN) / 8)).join("");

/** An arrowhead about a circuit's middle, or past the symbol that stands there. `sign` is 1 from its from bus. */
function arrow({ at, middleShare, length, heading }: Circuit, sign: number, size: number, isPast: boolean): string {
  if (length < size + (isPast ? size + 50 : 20)) return "";
  const direction = heading + (sign < 0 ? TURN / 2 : 0);
  const centre = at(middleShare + (isPast ? (sign * (10 + size / 2)) / length : 0));
  return outlineOf("arrow", polar(centre, direction, size / 2), size, direction);
}

/** Shades every island but the main one. */
function islandHalos({ items, readings, layout: { places } }: Picture): SVGElement[] {
  const shapes = new Map<number, string>();
  items.forEach(({ kind, at }, k) => {
    const { island } = readings[at[0]];
    const isOpen = readings[k].state === "out" || readings[k].state === "open";
    if (!island || isOpen || at.some((bus) => readings[bus].island !== island)) return;
    const { point, route } = places[k];
    shapes.set(island, (shapes.get(island) ?? "") + pathOf(kind === "bus" ? [point, point] : route));
  });
  const width = rounded(3 * (places[0]?.radius ?? 0) + 12);
  return [...shapes].map(([island, d]) =>
    svg("path", { d, stroke: ISLANDS[(island - 1) % ISLANDS.length], "stroke-width": width }),
  );
}

/** The transformers, devices and open points that there is room for, and the kinds among them. */
function branchSymbols({ items, readings, layout: { places, spacing } }: Picture): {
  glyphs: Glyph[];
  kinds: Set<string>;
} {
  const [glyphs, kinds] = [[] as Glyph[], new Set<string>()];
  const scale = clamp(spacing / 40, 0.8, 1.25);
  items.forEach(({ at, transformer, devices = [] }, k) => {
    const [{ circuit, point }, { state, alarm }] = [places[k], readings[k]];
    if (!circuit) return;
    if (state === "open") glyphs.push({ ...OPEN_POINT, at: point });
    else if (transformer && state !== "out" && spacing >= ROOM.transformer) {
      const rings = windings(circuit.heading, 8 * scale, alarm ? COLOURS.red : COLOURS.grey);
      glyphs.push(...rings.map((look) => ({ ...look, at: point })));
      kinds.add("transformer");
    }
    devices.forEach((device, end) => {
      if (!device || spacing < ROOM[device]) return;
      glyphs.push(deviceGlyph(device, circuit, end, places[at[end]].radius, scale));
      kinds.add(device);
    });
  });
  return { glyphs, kinds };
}

/** `change` is the change in its flow, as a share of the largest. */
function colourOf({ loading, alarm, state }: Reading, colouring: Colouring, change: number): string | undefined {
  if (state) return undefined;
  if (colouring === "change") {
    const steps = Math.round(4 * Math.sqrt(Math.abs(change)));
    return steps === 0 ? undefined : BANDS.diverging[4 - Math.sign(change) * steps];
  }
  if (loading === undefined) return undefined;
  return BANDS.loading[alarm ? (loading > 110 ? 11 : 10) : Math.min(9, Math.floor(loading / 10))];
}

function fill(layer: SVGElement, elements: readonly SVGElement[]): void {
  layer.replaceChildren();
  for (const element of elements) layer.append(element);
}

export function map(scene: Scene): GridMap {
  const names = ["halos", "marks", "links", "symbols", "nodes", "labels"];
  const [halos, marks, links, symbols, nodes, texts] = names.map((name) => svg("g", { class: `gb-${name}` }));
  const world = svg("g", {}, halos, links, symbols, marks, nodes, texts);
  const outlines = { cursor: marks.appendChild(svg("path")), origin: marks.appendChild(svg("path")) };
  const band = marks.appendChild(svg("path", { class: "gb-band" }));
  const legend = html("div", { class: "gb-legend" });
  const drawn: { group: SVGElement; line: SVGElement; symbol: SVGElement }[] = [];
  const largestFlow = scene.items.reduce(
    (most, { at }, k) => Math.max(most, at.length > 1 ? Math.abs(scene.base[k].mw ?? 0) : 0),
    0,
  );

  function drawNode({ items, layout }: Picture, k: number): void {
    const { point, radius, route } = layout.places[k];
    const [[x, y], r] = [point.map(rounded), rounded(0.55 * radius)];
    const isUnit = items[k].kind === "generator";
    const wave = isUnit && r >= 2.5 ? `M${x - r} ${y}q${r / 2} ${-r} ${r} 0t${r} 0` : "";
    set(drawn[k].symbol, { d: disc(point, radius) + wave, "stroke-width": rounded(Math.min(1.6, radius / 4)) });
    if (isUnit) set(drawn[k].line, { d: pathOf(route) });
  }

  /** A line's width shows its voltage level, or its flow in a grid that has only one level. */
  function drawLink({ items, readings, layout }: Picture, k: number, circuit: Circuit): void {
    const [{ at, directed, transformer }, { state, mw, alarm }] = [items[k], readings[k]];
    const weight = clamp(layout.spacing / 30, 0.5, 1);
    const share = Math.min(1.5, Math.sqrt(Math.abs(mw ?? 0) / (largestFlow || Infinity)));
    const byLevel = Math.min(...at.map((bus) => scene.levels[items[bus].level ?? -1]?.width ?? Infinity));
    const byFlow = mw === undefined ? 2.2 : 1.3 + 3.2 * share;
    const width = rounded(weight * (byLevel < Infinity ? byLevel : byFlow) + (alarm ? 2 : 0));
    const sign = mw === undefined ? Number(directed ?? 0) : Math.sign(mw);
    const size = clamp(layout.spacing / 12, 4, 8) + 3 * share + 1.7 * width;
    const pointer = sign !== 0 && layout.spacing >= ROOM.arrow ? arrow(circuit, sign, size, transformer === true) : "";
    set(drawn[k].line, { d: pathOf(circuit.route), "stroke-width": width });
    set(drawn[k].symbol, { d: state === "out" ? cross(circuit.middle, 6 + 6 * weight) : pointer });
  }

  function draw(picture: Picture): void {
    const { items, readings, layout, colouring } = picture;
    const changes = items.map(({ at }, k) =>
      at.length > 1 && readings[k].mw !== undefined ? Math.abs(readings[k].mw) - Math.abs(scene.base[k]?.mw ?? 0) : 0,
    );
    const largestChange = changes.reduce((most, change) => Math.max(most, Math.abs(change)), 0);

    for (const { group } of drawn.splice(items.length)) group.remove();
    items.forEach(({ kind, at }, k) => {
      if (!drawn[k]) {
        const [line, symbol] = [svg("path", { class: "gb-line" }), svg("path", { class: "gb-symbol" })];
        const group = svg("g", { "data-item": k }, kind !== "bus" && line, symbol);
        drawn[k] = { group: (at.length > 1 ? links : nodes).appendChild(group), line, symbol };
      }
      const [{ circuit }, { state, mw, alarm }] = [layout.places[k], readings[k]];
      const flags = [
        kind,
        state,
        alarm && "violated",
        kind === "bus" && mw && "loaded",
        k >= scene.items.length && "new",
      ];
      set(drawn[k].group, {
        class: flags.flatMap((flag) => (flag ? `gb-${flag}` : [])).join(" "),
        color: circuit && colourOf(readings[k], colouring, changes[k] / (largestChange || 1)),
      });
      if (circuit) drawLink(picture, k, circuit);
      else drawNode(picture, k);
    });

    const { glyphs, kinds } = branchSymbols(picture);
    const isCrowded = scene.positions.length > MOST_NAMED && layout.spacing < ROOM.arrow;
    set(world, { class: isCrowded && colouring === "loading" && readings.some(({ alarm }) => alarm) && "gb-receding" });
    fill(halos, islandHalos(picture));
    fill(
      symbols,
      glyphs.map((glyph) => svg("path", glyphAttributes(glyph))),
    );
    fill(texts, labels(items, readings, layout));
    legend.replaceChildren(...legendEntries(scene, { items, readings, colouring, largestChange, symbols: kinds }));
  }

  return {
    world,
    legend,
    draw,
    mark(name, place, towards) {
      set(outlines[name], { d: place && (place.radius > 0 ? disc(place.point, place.radius) : pathOf(place.route)) });
      if (name === "origin") set(band, { d: place && towards && pathOf([place.point, towards]) });
    },
  };
}
