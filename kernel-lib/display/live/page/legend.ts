// The key under the explorer's map.
import { DEVICES, type Look, OPEN_POINT, windings } from "../../figures/branch-symbols";
import { BANDS } from "../../figures/grid/colours";
import { glyphAttributes } from "../../figures/shapes";
import { html, svg } from "./dom";
import type { Item, Reading, Scene } from "./protocol";
import { megawatts } from "./words";

export type Colouring = "loading" | "change";

function ramp(low: string, colours: readonly string[], high: string): HTMLElement {
  const bands = colours.map((colour) => html("i", { style: `background:${colour}` }));
  return html("span", {}, low, html("span", { class: "gb-ramp" }, ...bands), high);
}

const dot = (className: string, text: string): HTMLElement =>
  html("span", {}, html("i", { class: `gb-key ${className}` }), text);

function line(text: string, width: number, looks: readonly Look[] = [], dash?: string): HTMLElement {
  const stroke = svg("path", { d: "M0 7H24", stroke: "currentColor", "stroke-width": width, "stroke-dasharray": dash });
  const symbols = looks.map((look) => svg("path", glyphAttributes({ ...look, at: [12, 7] })));
  return html("span", {}, svg("svg", { width: 24, height: 14, class: "gb-sample" }, stroke, ...symbols), text);
}

export interface Shown {
  readonly items: readonly Item[];
  readonly readings: readonly Reading[];
  readonly colouring: Colouring;
  /** The change in flow at the ends of the colour scale, in MW. */
  readonly largestChange: number;
  /** The kinds of symbol that there is room for: "transformer", and the devices. */
  readonly symbols: ReadonlySet<string>;
}

export function legendEntries(
  scene: Scene,
  { items, readings, colouring, largestChange, symbols }: Shown,
): HTMLElement[] {
  const change = megawatts(largestChange);
  const entries = [
    colouring === "loading" && ramp("0", BANDS.loading, "120% of rating"),
    colouring === "change" && largestChange > 0 && ramp(`−${change}`, BANDS.diverging.toReversed(), `+${change}`),
    items.some(({ kind }) => kind === "generator") && dot("gb-generator", "Unit"),
    items.some(({ kind }, k) => kind === "bus" && readings[k].mw) && dot("gb-loaded", "Bus with load"),
    readings.some(({ alarm }) => alarm) && dot("gb-violated", "Beyond a limit"),
    items.some(({ kind }, k) => kind === "bus" && readings[k].state === "dead") && dot("gb-hollow", "No supply"),
    readings.some(({ island }) => island) && dot("gb-island", "Island"),
    ...scene.levels.map(({ label, width }) => line(label, width)),
    items.some(({ kind }) => kind === "dcLine") && line("DC line", 2, [], "10 3 2 3"),
    readings.some(({ state }) => state === "open") && line("Open tie", 1.3, [OPEN_POINT], "6 3"),
    symbols.has("transformer") && line("Transformer", 1.5, windings(0, 8, "currentColor")),
    ...Object.entries(DEVICES).map(([device, { label, look }]) => symbols.has(device) && line(label, 1.5, [look])),
  ];
  return entries.filter((entry) => entry !== false);
}
