// Finds room for labels among a map's lines, symbols and other labels.
import { type Point, TURN } from "./plane";

/** What is drawn is filed in square cells of this many pixels, so that a label looks only at what is near. */
const CELL = 48;
/** What it costs a label to cover a symbol or a label, to cross a line, and to take each later choice of place. */
const COST = { cover: 100, cross: 10, choice: 0.1 };
/** The directions to try, in sixteenths of a turn from the one that is preferred. */
const DIRECTIONS = [0, 8, 1, -1, 2, -2, 7, -7, 6, -6, 3, -3, 5, -5, 4, -4];

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Request {
  readonly width: number;
  readonly height: number;
  /** The points that the label may stand beside, the best first. */
  readonly anchors: readonly Point[];
  /** How far from an anchor it may stand, the best first. */
  readonly gaps: readonly number[];
  /** The direction that it prefers. */
  readonly side: number;
}

export interface Placed {
  readonly centre: Point;
  readonly box: Box;
  /** Whether it lies on a symbol or on another label, for want of room. */
  readonly covers: boolean;
}

export function boxAround(centre: Point, width: number, height = width): Box {
  const [x, y] = centre;
  return { left: x - width / 2, top: y - height / 2, right: x + width / 2, bottom: y + height / 2 };
}

const overlap = (a: Box, b: Box): boolean =>
  a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** A box, or the straight line from `from` to `to` with the box that holds it. */
interface Obstacle extends Box {
  readonly line?: { readonly from: Point; readonly to: Point };
}

/** Whether a line has corners of a box on both of its sides. */
function divides(from: Point, to: Point, box: Box): boolean {
  const dx = to[0] - from[0];
  const dy = to[1] - from[1];
  const toCentre = dx * ((box.top + box.bottom) / 2 - from[1]) - dy * ((box.left + box.right) / 2 - from[0]);
  return 2 * Math.abs(toCentre) < Math.abs(dx) * (box.bottom - box.top) + Math.abs(dy) * (box.right - box.left);
}

export class LabelRoom {
  private readonly cells = new Map<number, Obstacle[]>();

  /** With `bounds`, labels stay inside them. */
  constructor(private readonly bounds?: Box) {}

  private keysOf({ left, top, right, bottom }: Box): number[] {
    const keys: number[] = [];
    for (let x = Math.floor(left / CELL); x * CELL <= right; x++) {
      for (let y = Math.floor(top / CELL); y * CELL <= bottom; y++) keys.push(x * 4096 + y);
    }
    return keys;
  }

  /** Takes the room of a symbol or a label. */
  take(obstacle: Obstacle): void {
    for (const key of this.keysOf(obstacle)) if (!this.cells.get(key)?.push(obstacle)) this.cells.set(key, [obstacle]);
  }

  /** Notes a line, which labels keep off where they can. */
  addRoute(route: readonly Point[]): void {
    for (let k = 1; k < route.length; k++) {
      const line = { from: route[k - 1], to: route[k] };
      const [[x, y], [dx, dy]] = [line.from, [line.to[0] - line.from[0], line.to[1] - line.from[1]]];
      const pieces = Math.ceil(Math.hypot(dx, dy) / CELL);
      for (let piece = 0.5; piece < pieces; piece++) {
        const middle: Point = [x + (piece * dx) / pieces, y + (piece * dy) / pieces];
        const { left, top, right, bottom } = boxAround(middle, Math.abs(dx) / pieces, Math.abs(dy) / pieces);
        this.take({ left, top, right, bottom, line });
      }
    }
  }

  /** What a label costs in a box. The count stops at `enough`. */
  private costOf(box: Box, enough: number): number {
    const { left, top, right, bottom } = this.bounds ?? box;
    if (box.left < left || box.top < top || box.right > right || box.bottom > bottom) return 1000 * COST.cover;
    const met = new Set<object>();
    let cost = 0;
    for (const key of this.keysOf(box)) {
      for (const obstacle of this.cells.get(key) ?? []) {
        const { line } = obstacle;
        if (!overlap(box, obstacle) || (line && !divides(line.from, line.to, box)) || met.has(line ?? obstacle))
          continue;
        met.add(line ?? obstacle);
        cost += line ? COST.cross : COST.cover;
        if (cost >= enough) return cost;
      }
    }
    return cost;
  }

  /** The clearest place for a label. It is not taken until `take` is called. */
  find({ width, height, anchors, gaps, side }: Request): Placed {
    let best = { centre: anchors[0], cost: Infinity };
    let choice = 0;
    search: for (const gap of gaps) {
      for (const anchor of anchors) {
        for (const direction of DIRECTIONS) {
          const handicap = COST.choice * choice++;
          if (handicap >= best.cost) break search;
          const angle = side + (direction * TURN) / 16;
          const [dx, dy] = [Math.cos(angle), Math.sin(angle)];
          // The box's nearest corner or edge is then `gap` from the anchor, measured in that direction.
          const reach = gap + (Math.abs(dx) * width + Math.abs(dy) * height) / 2;
          const centre: Point = [anchor[0] + reach * dx, anchor[1] + reach * dy];
          const cost = handicap + this.costOf(boxAround(centre, width, height), best.cost - handicap);
          if (cost < best.cost) best = { centre, cost };
        }
      }
    }
    return { centre: best.centre, box: boxAround(best.centre, width, height), covers: best.cost >= COST.cover };
  }
}
