// Draws the grid in SVG. Each item keeps its elements, and a new frame changes only the attributes that differ.
import { html, set, svg } from "./dom";
import type { Layout, Place, Point } from "./geometry";
import type { Item, Reading, Scene } from "./protocol";
import { labels as labelsOf } from "./labels";
import { megawatts } from "./words";

export type Colouring = "loading" | "change";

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

export function map(scene: Scene): GridMap {
  /** The spacing, in pixels, from which there is room for arrows. */
  const ROOM_FOR_ARROWS = 22;
  const ISLANDS = ["#9467d6", "#14997a", "#d97b00", "#3fb0d8", "#a37550"];
  const [halos, marks, links, nodes, labels] = ["halos", "marks", "links", "nodes", "labels"].map((name) =>
    svg("g", { class: `gb-${name}` }),
  );
  const outlines = { cursor: marks.appendChild(svg("path")), origin: marks.appendChild(svg("path")) };
  const band = marks.appendChild(svg("path", { class: "gb-band" }));
  const legend = html("div", { class: "gb-legend" });
  const drawn: { group: SVGElement; line: SVGElement; symbol: SVGElement }[] = [];
  const largestFlow = scene.items.reduce(
    (most, { at }, k) => Math.max(most, at.length > 1 ? Math.abs(scene.base[k].mw ?? 0) : 0),
    0,
  );

  const round = (value: number): number => Math.round(10 * value) / 10;
  const path = (route: readonly Point[]): string =>
    route.map(([x, y], k) => `${k ? "L" : "M"}${round(x)} ${round(y)}`).join("");
  const disc = ([x, y]: Point, radius: number): string => {
    const r = round(radius);
    return `M${round(x - r)} ${round(y)}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0z`;
  };
  const cross = ([x, y]: Point, r: number): string =>
    path([
      [x - r, y - r],
      [x + r, y + r],
    ]) +
    path([
      [x - r, y + r],
      [x + r, y - r],
    ]);

  function arrow({ point: [x, y], route }: Place, length: number): string {
    const [[x0, y0], [x1, y1]] = [route[0], route[route.length - 1]];
    const scale = length / (Math.hypot(x1 - x0, y1 - y0) || Infinity);
    const [dx, dy] = [(x1 - x0) * scale, (y1 - y0) * scale];
    const back = (side: number): Point => [x - 0.7 * dx + 0.75 * side * dy, y - 0.7 * dy - 0.75 * side * dx];
    return `${path([[x + dx, y + dy], back(1), back(-1)])}z`;
  }

  /** Shades every island but the largest. */
  function drawIslands({ items, readings, layout: { places } }: Picture): void {
    const shapes = new Map<number, string>();
    items.forEach(({ kind, at }, k) => {
      const { island } = readings[at[0]];
      if (!island || readings[k].state === "out" || at.some((bus) => readings[bus].island !== island)) return;
      const { point, route } = places[k];
      shapes.set(island, (shapes.get(island) ?? "") + path(kind === "bus" ? [point, point] : route));
    });
    const width = round(3 * (places[0]?.radius ?? 0) + 12);
    halos.replaceChildren(
      ...[...shapes].map(([island, d]) =>
        svg("path", { d, stroke: ISLANDS[(island - 1) % ISLANDS.length], "stroke-width": width }),
      ),
    );
  }

  function drawLegend({ colouring, items, readings }: Picture, largestChange: number): void {
    const ramp = (low: string, colours: readonly string[], high: string): HTMLElement =>
      html(
        "span",
        {},
        low,
        html("span", { class: "gb-ramp" }, ...colours.map((colour) => html("i", { style: `background:${colour}` }))),
        high,
      );
    const key = (className: string, text: string): HTMLElement =>
      html("span", {}, html("i", { class: `gb-key ${className}` }), text);
    const change = megawatts(largestChange);
    const entries = [
      colouring === "loading" && ramp("0", scene.palettes.loading, "120% of rating"),
      colouring === "change" &&
        largestChange > 0 &&
        ramp(`−${change}`, scene.palettes.change.toReversed(), `+${change}`),
      items.some(({ kind }) => kind === "generator") && key("gb-generator", "Unit"),
      items.some(({ kind }, k) => kind === "bus" && readings[k].mw) && key("gb-loaded", "Bus with load"),
      readings.some(({ alarm }) => alarm) && key("gb-violated", "Beyond a limit"),
      readings.some(({ island }) => island) && key("gb-island", "Island"),
    ];
    legend.replaceChildren(...entries.filter((entry) => entry !== false));
  }

  function draw(picture: Picture): void {
    const { items, readings, layout, colouring } = picture;
    const changes = items.map(({ at }, k) =>
      at.length > 1 && readings[k].mw !== undefined ? Math.abs(readings[k].mw) - Math.abs(scene.base[k]?.mw ?? 0) : 0,
    );
    const largestChange = changes.reduce((most, change) => Math.max(most, Math.abs(change)), 0);
    const colourOf = (k: number): string | undefined => {
      const { loading, alarm, state } = readings[k];
      if (state) return undefined;
      if (colouring === "change") {
        const steps = Math.round(4 * Math.sqrt(Math.abs(changes[k]) / (largestChange || 1)));
        return steps === 0 ? undefined : scene.palettes.change[4 - Math.sign(changes[k]) * steps];
      }
      if (loading === undefined) return undefined;
      return scene.palettes.loading[alarm ? (loading > 110 ? 11 : 10) : Math.min(9, Math.floor(loading / 10))];
    };
    const weight = Math.max(0.4, Math.min(1, layout.spacing / 60));

    for (const { group } of drawn.splice(items.length)) group.remove();
    items.forEach(({ kind, at, directed }, k) => {
      if (!drawn[k]) {
        const [line, symbol] = [svg("path", { class: "gb-line" }), svg("path", { class: "gb-symbol" })];
        const group = svg("g", { "data-item": k }, kind !== "bus" && line, symbol);
        drawn[k] = { group: (at.length > 1 ? links : nodes).appendChild(group), line, symbol };
      }
      const { group, line, symbol } = drawn[k];
      const [place, { state, mw, alarm }] = [layout.places[k], readings[k]];
      const flags = [
        kind,
        state,
        alarm && "violated",
        kind === "bus" && mw && "loaded",
        k >= scene.items.length && "new",
      ];
      set(group, { class: flags.flatMap((flag) => (flag ? `gb-${flag}` : [])).join(" ") });
      if (at.length === 1) {
        const [[x, y], r] = [place.point.map(round), round(0.55 * place.radius)];
        const wave = kind === "generator" && r >= 2.5 ? `M${x - r} ${y}q${r / 2} ${-r} ${r} 0t${r} 0` : "";
        set(symbol, {
          d: disc(place.point, place.radius) + wave,
          "stroke-width": round(Math.min(1.6, place.radius / 4)),
        });
        if (kind === "generator") set(line, { d: path(place.route) });
        return;
      }
      const share = Math.min(1.5, Math.sqrt(Math.abs(mw ?? 0) / (largestFlow || Infinity)));
      const width = round(weight * (mw === undefined ? 2.2 : 1.3 + 3.7 * share) + (alarm ? 1 : 0));
      const heading = mw === undefined ? Number(directed ?? 0) : Math.sign(mw);
      const pointer =
        heading !== 0 && layout.spacing >= ROOM_FOR_ARROWS ? arrow(place, heading * (2.5 * weight + 1.25 * width)) : "";
      set(group, { color: colourOf(k) });
      set(line, { d: path(place.route), "stroke-width": width });
      set(symbol, { d: state === "out" ? cross(place.point, 3 + 3 * weight) : pointer });
    });
    drawIslands(picture);
    labels.replaceChildren();
    for (const text of labelsOf(picture)) labels.append(text);
    drawLegend(picture, largestChange);
  }

  return {
    world: svg("g", {}, halos, links, marks, nodes, labels),
    legend,
    draw,
    mark(name, place, towards) {
      set(outlines[name], { d: place && (place.radius > 0 ? disc(place.point, place.radius) : path(place.route)) });
      if (name === "origin") set(band, { d: place && towards && path([place.point, towards]) });
    },
  };
}
