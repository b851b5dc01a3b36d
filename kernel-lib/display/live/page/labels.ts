// The text on the map. More is written as zooming makes room, and a label that would cover another is left out.
import { svg } from "./dom";
import type { Layout, Place } from "./geometry";
import type { Item, Reading } from "./protocol";
import { label } from "./words";

export function labels({
  items,
  readings,
  layout: { places, spacing },
}: {
  items: readonly Item[];
  readings: readonly Reading[];
  layout: Layout;
}): SVGElement[] {
  /** The spacing, in pixels, from which ids and values are written. */
  const ROOM = { ids: 30, values: 80 };
  const PIXELS = { letter: 6.4, line: 13, cell: 5 };
  /** By an id's length, the size of the letters that fit in a bus of radius 1. */
  const ID_SIZES = [1.3, 1.3, 1.15, 0.92, 0.72];
  if (spacing < ROOM.ids) return [];

  const covered = new Set<number>();
  /** Takes a box, unless part of it is taken already. */
  function claim(left: number, top: number, width: number, height: number): boolean {
    const cells: number[] = [];
    for (let x = Math.round(left / PIXELS.cell); x < (left + width) / PIXELS.cell - 0.5; x++)
      for (let y = Math.round(top / PIXELS.cell); y < (top + height) / PIXELS.cell - 0.5; y++)
        cells.push(x * 2 ** 20 + y);
    if (cells.some((cell) => covered.has(cell))) return false;
    for (const cell of cells) covered.add(cell);
    return true;
  }

  /** Lines of text just outside a place, on its free side. */
  function beside(text: string, { point, radius, side }: Place, isAlarm: boolean): SVGElement[] {
    const [dx, dy, gap] = [Math.cos(side), Math.sin(side), radius > 0 ? radius + 6 : 11];
    const lines = Math.abs(dx) > 0.4 ? text.split("\n") : [text.replace("\n", " · ")];
    const [anchor, behind] = dx > 0.4 ? ["start", 0] : dx < -0.4 ? ["end", 1] : ["middle", 0.5];
    const [width, height] = [
      PIXELS.letter * Math.max(...lines.map(({ length }) => length)),
      PIXELS.line * lines.length,
    ];
    const [x, top] = [point[0] + dx * gap, point[1] + dy * (gap + height / 2) - height / 2];
    if (!claim(x - behind * width, top, width, height)) return [];
    const style = { x, "text-anchor": anchor, class: isAlarm && "gb-alarm" };
    return lines.map((line, k) => svg("text", { ...style, y: top + PIXELS.line * (k + 0.5) }, line));
  }

  const isLost = (k: number): boolean => readings[k].state === "out" || readings[k].state === "dead";
  const isAlarm = (k: number): boolean => isLost(k) || (items[k].kind !== "bus" && readings[k].alarm !== undefined);
  const fits = (k: number): boolean =>
    items[k].kind === "bus" && items[k].id.length <= (places[k].radius >= 13 ? 4 : 3);
  const inside = items.flatMap(({ id }, k) => {
    const {
      point: [x, y],
      radius,
    } = places[k];
    const isFree = radius > 0 && claim(x - 0.7 * radius, y - 0.7 * radius, 1.4 * radius, 1.4 * radius);
    if (!isFree || !fits(k)) return [];
    const size = Math.min(13, radius * ID_SIZES[id.length]);
    return svg("text", { x, y, "font-size": size, class: `gb-id${isLost(k) ? " gb-hollow" : ""}` }, id);
  });
  const urgentFirst = [...items.keys()].sort((a, b) => Number(isAlarm(b)) - Number(isAlarm(a)));
  const outside = urgentFirst.flatMap((k) => {
    const name = items[k].kind === "bus" && !fits(k) ? items[k].id.replace(/(?<=^.{18}).{2,}/su, "…") : "";
    const text = [name, spacing >= ROOM.values ? label(items[k], readings[k]) : ""].filter(Boolean).join("\n");
    return text ? beside(text, places[k], isAlarm(k)) : [];
  });
  return [...inside, ...outside];
}
