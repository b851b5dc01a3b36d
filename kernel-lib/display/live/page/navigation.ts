// Moving about the map, with the pointer or the keyboard: the view, the cursor and its tooltip.
import { html, set, svg } from "./dom";
import { boxAround } from "../../figures/label-room";
import type { Point } from "../../figures/plane";
import { itemAt, layOut, type Layout, neighbour } from "./geometry";
import type { GridMap, Picture } from "./map";
import type { Scene } from "./protocol";

/** What the map's owner decides. */
export interface Guide {
  picture(): Omit<Picture, "layout">;
  /** Whether the present tool can use an item. */
  accepts(item: number): boolean;
  /** The tooltip's lines: a title, some facts, and what a click would do. */
  describe(item: number): string[];
  /** The bus that a two-step tool starts from, or -1. */
  origin(): number;
  choose(item: number): void;
}

export interface Navigation {
  readonly element: HTMLElement;
  /** Draws the guide's picture afresh. */
  redraw(): void;
  /** Updates only the outlines and the tooltip. */
  point(): void;
  /** Zooms in on an item, and puts the keyboard's cursor on it. */
  visit(item: number): void;
}

export function navigation(scene: Scene, map: GridMap, guide: Guide): Navigation {
  const MOST_ZOOM = 60;
  const DRAG_PIXELS = 4;
  const ARROWS = new Map<string, Point>([
    ["ArrowLeft", [-1, 0]],
    ["ArrowRight", [1, 0]],
    ["ArrowUp", [0, -1]],
    ["ArrowDown", [0, 1]],
  ]);
  const height = Math.round(Math.min(660, 380 + 24 * Math.sqrt(scene.positions.length)));
  const canvas = svg(
    "svg",
    {
      height,
      tabindex: 0,
      role: "application",
      "aria-label": `Map of ${scene.name}. Arrow keys move, Page Up and Page Down visit every element, and Enter chooses.`,
    },
    map.world,
  );
  const tooltip = html("div", { class: "gb-tooltip", role: "status", hidden: true });
  let [width, zoom, cursor] = [640, 1, -1];
  let pan: Point = [0, 0];
  let pointer: Point | undefined;
  let layout: Layout = { places: [], spacing: 0, bounds: boxAround([0, 0], 0) };
  let drag: { start: Point; pan: Point; moved: boolean } | undefined;

  const onScreen = ([x, y]: Point): Point => [x + pan[0] + width / 2, y + pan[1] + height / 2];
  function inWorld({ clientX, clientY }: MouseEvent): Point {
    const { left, top } = canvas.getBoundingClientRect();
    return [clientX - left - width / 2 - pan[0], clientY - top - height / 2 - pan[1]];
  }

  function point(): void {
    const place = layout.places[cursor];
    const [left, top] = onScreen([0, 0]);
    set(map.world, { transform: `translate(${left} ${top})` });
    set(canvas, { class: drag?.moved ? "gb-dragging" : place ? "gb-pointing" : undefined });
    map.mark("cursor", place);
    map.mark("origin", layout.places[guide.origin()], place?.point ?? pointer);
    tooltip.hidden = !place;
    if (!place) return;
    const lines = guide.describe(cursor);
    if (tooltip.textContent !== lines.join("")) tooltip.replaceChildren(...lines.map((line) => html("div", {}, line)));
    const [x, y] = onScreen(pointer ?? place.point);
    const [wide, tall] = [tooltip.offsetWidth, tooltip.offsetHeight];
    tooltip.style.left = `${Math.max(0, x + 20 + wide > width ? x - 20 - wide : x + 20)}px`;
    tooltip.style.top = `${Math.max(0, y + 16 + tall > height ? y - 16 - tall : y + 16)}px`;
  }

  function redraw(): void {
    const picture = guide.picture();
    layout = layOut(scene, picture.items, [width, height], zoom);
    if (cursor >= picture.items.length) cursor = -1;
    map.draw({ ...picture, layout });
    point();
  }

  let waiting = 0;
  /** Zooms about a point of the world, which stays where it is on the screen. */
  function zoomBy(factor: number, [x, y]: Point = layout.places[cursor]?.point ?? [-pan[0], -pan[1]]): void {
    const next = Math.max(1, Math.min(MOST_ZOOM, zoom * factor));
    pan = next === 1 ? [0, 0] : [pan[0] + x * (1 - next / zoom), pan[1] + y * (1 - next / zoom)];
    zoom = next;
    waiting ||= requestAnimationFrame(() => ((waiting = 0), redraw()));
  }

  /** Puts the cursor on an item, and brings that into view. */
  function moveTo(item: number, centre = false): void {
    [cursor, pointer] = [item, undefined];
    if (item < 0) return point();
    const place = layout.places[item].point;
    const [x, y] = onScreen(place);
    if (centre || x < 0 || x > width || y < 0 || y > height) pan = [-place[0], -place[1]];
    point();
  }

  function hover(event: MouseEvent): void {
    pointer = inWorld(event);
    cursor = itemAt(layout, pointer, guide.accepts);
    point();
  }

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    drag = { start: [event.clientX, event.clientY], pan, moved: false };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = (event) => {
    if (!drag) return hover(event);
    const [dx, dy] = [event.clientX - drag.start[0], event.clientY - drag.start[1]];
    drag.moved ||= Math.hypot(dx, dy) > DRAG_PIXELS;
    if (drag.moved) [pan, cursor] = [[drag.pan[0] + dx, drag.pan[1] + dy], -1];
    point();
  };
  canvas.onpointerup = (event) => {
    const isClick = drag?.moved === false;
    drag = undefined;
    hover(event);
    if (isClick && cursor >= 0) guide.choose(cursor);
  };
  canvas.onpointercancel = () => (drag = undefined);
  canvas.onpointerleave = canvas.onblur = () => moveTo(-1);
  // The notebook would take the focus for the cell.
  canvas.onmousedown = (event) => (event.preventDefault(), canvas.focus({ preventScroll: true }));
  // A plain turn of the wheel scrolls the notebook. A pinch arrives with ctrlKey set.
  canvas.addEventListener(
    "wheel",
    (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomBy(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 120), inWorld(event));
    },
    { passive: false },
  );
  canvas.onkeydown = (event) => {
    const { key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey || (event.shiftKey && key === "Enter")) return;
    const usable = [...layout.places.keys()].filter(guide.accepts);
    const direction = ARROWS.get(key);
    if (direction) moveTo(cursor < 0 ? (usable[0] ?? -1) : neighbour(layout, cursor, direction, guide.accepts));
    else if (key === "PageDown") moveTo(usable.find((item) => item > cursor) ?? usable[0] ?? -1);
    else if (key === "PageUp") moveTo(usable.findLast((item) => item < cursor) ?? usable.at(-1) ?? -1);
    else if (key === "+" || key === "=") zoomBy(1.5);
    else if (key === "-") zoomBy(1 / 1.5);
    else if (key === "0") zoomBy(0);
    else if (key !== "Enter" && key !== " ") return;
    else if (cursor >= 0 && guide.accepts(cursor)) guide.choose(cursor);
    event.preventDefault();
  };

  const zoomButton = (text: string, name: string, factor: number): HTMLElement =>
    Object.assign(html("button", { "aria-label": name, title: name }, text), { onclick: () => zoomBy(factor) });
  const buttons = [
    zoomButton("+", "Zoom in", 1.6),
    zoomButton("−", "Zoom out", 1 / 1.6),
    zoomButton("Fit", "Fit the map", 0),
  ];
  const element = html("div", { class: "gb-map" }, canvas, html("div", { class: "gb-zoom" }, ...buttons), tooltip);
  new ResizeObserver(() => {
    if (element.clientWidth === 0 || element.clientWidth === width) return;
    width = element.clientWidth;
    redraw();
  }).observe(element);

  return {
    element,
    redraw,
    point,
    visit(item) {
      const roomy = 45;
      const isCrowded = layout.spacing < 0.6 * roomy;
      if (isCrowded) zoom = Math.min(MOST_ZOOM, (zoom * roomy) / layout.spacing);
      redraw();
      canvas.focus({ preventScroll: true });
      moveTo(item, zoom > 1);
    },
  };
}
