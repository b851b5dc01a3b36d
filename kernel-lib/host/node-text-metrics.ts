// jsdom lays nothing out, and plotly places legends, ticks and titles by measuring them. This estimates those sizes.
import type { DOMWindow } from "jsdom";
import { ems } from "../display/figures/text";

type Element = InstanceType<DOMWindow["Element"]>;
type Point = readonly [x: number, y: number];

function textCorners(text: Element): Point[] {
  const spans = Array.from<Element>(text.querySelectorAll("tspan.line"));
  const lines = (spans.length > 0 ? spans : [text]).map((line) => line.textContent ?? "");
  const size = Number(/font-size:\s*([\d.]+)/.exec(text.getAttribute("style") ?? "")?.[1] ?? 12);
  const width = size * Math.max(...lines.map(ems));
  if (width === 0) return [];
  const anchor = text.getAttribute("text-anchor");
  const left = Number(text.getAttribute("x")) - width * (anchor === "middle" ? 0.5 : anchor === "end" ? 1 : 0);
  const top = Number(text.getAttribute("y")) - 0.93 * size;
  const bottom = top + size * (1.17 + 1.3 * (lines.length - 1));
  return [
    [left, top],
    [left + width, top],
    [left, bottom],
    [left + width, bottom],
  ];
}

/** Applies an element's translations and rotations, the only transforms that plotly puts on text it measures. */
function transformed(points: Point[], element: Element): Point[] {
  const steps = [...(element.getAttribute("transform") ?? "").matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight((moved: Point[], [, kind, list]) => {
    const [a = 0, b = 0, c = 0] = list
      .trim()
      .split(/[\s,]+/)
      .map(Number);
    if (kind === "translate") return moved.map(([x, y]): Point => [x + a, y + b]);
    const [cos, sin] = [Math.cos((a * Math.PI) / 180), Math.sin((a * Math.PI) / 180)];
    return moved.map(([x, y]): Point => [b + (x - b) * cos - (y - c) * sin, c + (x - b) * sin + (y - c) * cos]);
  }, points);
}

/** The corners of all text in an element, in the element's own coordinates. */
function corners(element: Element): Point[] {
  if (element.localName === "text") return textCorners(element);
  return Array.from<Element>(element.children).flatMap((child) => transformed(corners(child), child));
}

function box(points: Point[]): Record<"x" | "y" | "left" | "top" | "right" | "bottom" | "width" | "height", number> {
  const [xs, ys] = [0, 1].map((axis) => (points.length > 0 ? points.map((point) => point[axis]) : [0]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return { x: left, y: top, left, top, right, bottom, width: right - left, height: bottom - top };
}

/** Gives a jsdom page's SVG elements the measuring methods that plotly calls. */
export function measureText(window: DOMWindow): void {
  Object.assign(window.SVGElement.prototype, {
    getBBox(this: Element) {
      return box(corners(this));
    },
    getComputedTextLength(this: Element) {
      return box(textCorners(this)).width;
    },
    getBoundingClientRect(this: Element) {
      if (this.localName === "svg") return box([]);
      let points = transformed(corners(this), this);
      for (let parent = this.parentElement; parent; parent = parent.parentElement) points = transformed(points, parent);
      return box(points);
    },
  });
}
