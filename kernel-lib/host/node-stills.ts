// Still pictures of figures with no browser: plotly draws into jsdom, and resvg turns the SVG into pixels.
// A map writes its own SVG, which is many times quicker.
import fs from "node:fs";
import { createRequire } from "node:module";
import type { Resvg } from "@resvg/resvg-js";
import type { DOMWindow } from "jsdom";
import { GridbookError } from "../core/errors";
import type { Drawing, Stills } from "../core/host";
import { directSvg } from "../display/figures/figure";
import { merged } from "../display/figures/style";
import { FONT_FAMILY } from "../display/figures/text";
import { measureText } from "./node-text-metrics";

const load = createRequire(__filename);
const NEEDS_CANVAS =
  /^(heatmap|histogram2d|image|surface|parcoords|splom|volume|isosurface|cone|streamtube)$|gl$|3d$|geo$|map|^choropleth/;

interface Plotly {
  newPlot(element: unknown, figure: unknown): Promise<unknown>;
  purge(element: unknown): void;
  Snapshot: { toSVG(element: unknown): string };
}

let page: DOMWindow | undefined;

/** A page with plotly in it. Loading takes over a second, so it happens once, on first use. */
function openPage(): DOMWindow {
  const { JSDOM, VirtualConsole } = load("jsdom") as typeof import("jsdom");
  const { window } = new JSDOM("<body></body>", { runScripts: "outside-only", virtualConsole: new VirtualConsole() });
  Object.assign(window, {
    requestAnimationFrame: () => 0,
    cancelAnimationFrame: () => {},
    structuredClone,
    TextEncoder,
    TextDecoder,
  });
  window.URL.createObjectURL = () => "";
  measureText(window);
  window.eval(fs.readFileSync(load.resolve("plotly.js-dist"), "utf8"));
  return window;
}

function plotlySvg({ data, layout }: Drawing): string {
  const unsupported = data.find(({ type }) => NEEDS_CANVAS.test(String(type)));
  if (unsupported)
    throw new GridbookError(
      `Figure: a ${unsupported.type} trace needs a browser. Save it with the camera button in the notebook.`,
    );
  const window = (page ??= openPage());
  const plotly = window.Plotly as Plotly;
  const element = window.document.body.appendChild(window.document.createElement("div"));
  const still = {
    data: data.filter(({ visible }) => visible !== false),
    layout: merged(layout, { font: { family: FONT_FAMILY } }),
    config: { staticPlot: true },
  };
  try {
    // With no images or MathJax to wait for, plotly has drawn by the time it returns its promise.
    plotly.newPlot(element, window.JSON.parse(JSON.stringify(still))).catch(() => {});
    return plotly.Snapshot.toSVG(element);
  } finally {
    plotly.purge(element);
    element.remove();
  }
}

const toSvg = (drawing: Drawing): string => directSvg(drawing) ?? plotlySvg(drawing);

/** Reads SVG. The fonts come with gridbook, so the pixels are the same on every machine. */
function parse(svg: string, scale = 1): Resvg {
  const resvg = load("@resvg/resvg-js") as typeof import("@resvg/resvg-js");
  const fontFiles = ["", "-Bold"].map((weight) =>
    load.resolve(`dejavu-fonts-ttf/ttf/DejaVuSansCondensed${weight}.ttf`),
  );
  const font = { fontFiles, loadSystemFonts: false, defaultFontFamily: FONT_FAMILY };
  return new resvg.Resvg(svg, { font, fitTo: { mode: "zoom", value: scale }, logLevel: "off" });
}

/** The width of each of the font's digits, at a size of 100. */
const DIGIT_WIDTH = 57.2;
let digitOutlines: string[] | undefined;

/** A number, put together from the font's ten digits, which are set only once. */
function outlineOf(digits: string): string {
  if (!digitOutlines) {
    const texts = [..."0123456789"].map(
      (digit) => `<text font-size="100" font-family="${FONT_FAMILY}">${digit}</text>`,
    );
    const outlined = parse(
      `<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1">${texts.join("")}</svg>`,
    ).toString();
    digitOutlines = [...outlined.matchAll(/ d="([^"]*)"/g)].map(([, d]) => d.replace(/(\.\d)\d+/g, "$1"));
  }
  const outlines = digitOutlines;
  return [...digits]
    .map(
      (digit, k) =>
        `<path transform="translate(${(k - digits.length / 2) * DIGIT_WIDTH})" d="${outlines[Number(digit)]}"/>`,
    )
    .join("");
}

function toPng(drawing: Drawing, scale: number): Uint8Array {
  return parse(directSvg(drawing, outlineOf) ?? plotlySvg(drawing), scale)
    .render()
    .asPng();
}

export const nodeStills: Stills = { svg: toSvg, png: toPng };
