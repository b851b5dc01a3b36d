// Writes a sketch as SVG.
import { pathOf, type Point, rounded } from "./plane";
import { glyphAttributes } from "./shapes";
import { CALLOUT, type Callout, type Glyph, headroomOf, MARGIN, type Mark, type Sketch } from "./sketch";
import { FAINT, INK } from "./style";
import { FONT_FAMILY, textWidth, TITLE } from "./text";

const SLIDER_HEIGHT = 56;
/** How far the baseline is below the middle of a line of digits, in ems. */
const BASELINE = 0.35;

/** Text for XML, without the characters that XML forbids. */
function escapeXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function element(tag: string, attributes: Record<string, number | string | undefined>, content = ""): string {
  let text = `<${tag}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) text += ` ${name}="${typeof value === "string" ? escapeXml(value) : value}"`;
  }
  return `${text}>${content}</${tag}>`;
}

/** Text whose middle is level with a point. */
function label([x, y]: Point, text: string, size: number, fill?: string): string {
  return element("text", { x: rounded(x), y: rounded(y + BASELINE * size), "font-size": size, fill }, escapeXml(text));
}

const centred = (content: string): string => element("g", { "text-anchor": "middle" }, content);

const glyphSvg = (glyph: Glyph): string => (glyph.fill || glyph.stroke ? element("path", glyphAttributes(glyph)) : "");

/** Gives a number's outline as SVG, centred on the origin with its baseline there, in a font of size 100. */
export type Outliner = (digits: string) => string;

/** A bus's own label. Setting each as text would take most of the time of a PNG. */
function busLabel(at: Point, text: string, size: number, outliner: Outliner | undefined): string {
  if (!outliner || !/^\d+$/.test(text)) return label(at, text, size, "white");
  const transform = `translate(${rounded(at[0])} ${rounded(at[1] + BASELINE * size)}) scale(${size / 100})`;
  return element("g", { transform, fill: "white" }, outliner(text));
}

function markSvg(mark: Mark, outliner?: Outliner): string {
  if ("routes" in mark) {
    const { routes, colour, width, dash, opacity } = mark;
    const style = {
      stroke: colour,
      "stroke-width": width,
      "stroke-dasharray": dash?.join(),
      "stroke-opacity": opacity,
    };
    return element("path", { d: routes.map(pathOf).join(""), fill: "none", ...style });
  }
  if ("glyphs" in mark) {
    const { glyphs, opacity, textSize = 12 } = mark;
    const texts = glyphs.map(({ at, text }) => (text ? busLabel(at, text, textSize, outliner) : ""));
    const style = { "fill-opacity": opacity, "stroke-opacity": opacity };
    return element("g", style, glyphs.map(glyphSvg).join("")) + centred(texts.join(""));
  }
  const texts = mark.texts.map(({ at, text, colour }) => label(at, text, mark.size, colour)).join("");
  return mark.starts ? texts : centred(texts);
}

function calloutsSvg(callouts: readonly Callout[]): string {
  const leaders = callouts.map(({ at, centre, colour }) =>
    element("path", { d: pathOf([at, centre]), stroke: colour }),
  );
  const boxes = callouts.map(({ centre, text, colour }) => {
    const [width, height] = [rounded(textWidth(text, CALLOUT.size) + CALLOUT.padding), CALLOUT.height];
    const [x, y] = [rounded(centre[0] - width / 2), rounded(centre[1] - height / 2)];
    return element("rect", { x, y, width, height, rx: 2, fill: colour }) + label(centre, text, CALLOUT.size, "white");
  });
  return leaders.join("") + centred(boxes.join(""));
}

/** JupyterLab shows the still picture until the pointer enters it, so that must show that there is a slider to move. */
function sliderSvg({ caption, position, count }: NonNullable<Sketch["slider"]>, width: number): string {
  const [y, knob] = [40, 9];
  const x = knob + ((width - 2 * knob) * position) / Math.max(1, count - 1);
  const rail = element("rect", {
    y: y - 2.5,
    width,
    height: 5,
    rx: 2.5,
    fill: FAINT,
    stroke: INK,
    "stroke-width": 0.5,
  });
  const handle = glyphSvg({ at: [x, y], shape: "circle", size: 2 * knob, fill: "white", stroke: INK, strokeWidth: 1 });
  return label([0, 18], caption, 13) + rail + handle;
}

/** Without a background, the picture is transparent. */
export function sketchSvg(sketch: Sketch, background?: string, outliner?: Outliner): string {
  const { title, map, key, callouts, slider } = sketch;
  const top = headroomOf(sketch);
  const bottom = top + map.height + key.height;
  const [width, height] = [sketch.width + 2 * MARGIN, bottom + MARGIN + (slider ? SLIDER_HEIGHT : 0)];
  const from = (y: number, content: string): string =>
    element("g", { transform: `translate(${MARGIN} ${y})` }, content);
  const heading = title.map((line, k) => label([MARGIN, 20 + k * TITLE.line], line, TITLE.size));
  const parts = [
    background ? element("rect", { width, height, fill: background }) : "",
    element("g", { "font-weight": 600 }, heading.join("")),
    from(top, map.marks.map((mark) => markSvg(mark, outliner)).join("") + calloutsSvg(callouts)),
    from(top + map.height, key.marks.map((mark) => markSvg(mark)).join("")),
    slider ? from(bottom, sliderSvg(slider, sketch.width)) : "",
  ];
  const frame = { xmlns: "http://www.w3.org/2000/svg", width, height, viewBox: `0 0 ${width} ${height}` };
  const font = `${FONT_FAMILY}, Segoe UI, Helvetica, Arial, sans-serif`;
  return element("svg", { ...frame, "font-family": font, fill: INK }, parts.join(""));
}
