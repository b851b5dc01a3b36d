// Moves buses apart where they crowd, as those of one substation do, so that each shows with the branches between them.
// A bus that has room stays where it is.
import { clamp, distance, type Link, type Neighbours, neighboursOf, opening, type Point, polar } from "./plane";
import { untangle } from "./untangle";

const DEFAULTS = {
  /** On a larger grid each round costs more, and no branch can be kept clear of every bus. */
  smallGrid: 200,
  rounds: 120,
  roundsOnLargeGrid: 20,
  /** The largest move, in pixels, of a round after which no other is needed. */
  settled: 0.2,
  /** A hub with more branches than this has no opening to turn a spur into. */
  mostAtHub: 12,
  /** In gaps between joined buses: a move that shows real crowding, a move that counts, and the untangling's unit. */
  crowded: 0.7,
  displaced: 0.25,
  untanglingUnit: 1.3,
  /** The cost of straying by that unit while untangling. */
  tether: 0.4,
};
/** The turn between neighbours on a sunflower's spiral, which fills a disc evenly. */
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

interface Box {
  readonly width: number;
  readonly height: number;
  readonly radius: number;
  /** The links that carry a symbol, and so need more length. */
  readonly roomy: ReadonlySet<number>;
}

/** The least distances between any two buses, between two that are joined, and across a symbol. */
function gapsOf({ width, height, radius }: Box, count: number): Record<"bus" | "link" | "roomy", number> {
  // The side of the square that each bus would have, were they spread evenly.
  const side = Math.max(2, Math.sqrt((width * height) / (count || 1)));
  const gap = (share: number, clear: number): number =>
    Math.min(0.8 * side, clamp(share * side, 2 * radius + 3, 2 * radius + clear));
  return {
    bus: gap(0.48, Math.min(15, 1.8 * radius)),
    link: gap(0.62, Math.min(26, 2.9 * radius)),
    roomy: gap(0.8, radius > 8 ? 34 : 26),
  };
}

/** Parts buses that share a point, each a little towards the buses that it is joined to, so that their branches do not cross. */
function partCoincident(x: Float64Array, y: Float64Array, links: readonly Link[], step: number): void {
  const [pullX, pullY] = [new Float64Array(x.length), new Float64Array(x.length)];
  for (const [a, b] of links) {
    const length = Math.hypot(x[b] - x[a], y[b] - y[a]) || 1;
    const [dx, dy] = [(x[b] - x[a]) / length, (y[b] - y[a]) / length];
    pullX[a] += dx;
    pullY[a] += dy;
    pullX[b] -= dx;
    pullY[b] -= dy;
  }
  const places = new Map<string, number[]>();
  for (let i = 0; i < x.length; i++) {
    const place = `${Math.round(4 * x[i])} ${Math.round(4 * y[i])}`;
    if (!places.get(place)?.push(i)) places.set(place, [i]);
  }
  for (const rows of places.values()) {
    if (rows.length === 1) continue;
    rows.forEach((i, k) => {
      const reach = 0.2 * step * Math.sqrt(k + 1);
      const pull = step / (Math.hypot(pullX[i], pullY[i]) + 1) / 2;
      x[i] += reach * Math.cos(k * GOLDEN_ANGLE) + pull * pullX[i];
      y[i] += reach * Math.sin(k * GOLDEN_ANGLE) + pull * pullY[i];
    });
  }
}

/** Pushes two buses to at least a gap apart, and returns how far each moved. */
function separate(x: Float64Array, y: Float64Array, a: number, b: number, gap: number): number {
  const dx = x[b] - x[a] || 1e-6;
  const dy = y[b] - y[a];
  const square = dx * dx + dy * dy;
  if (square >= gap * gap) return 0;
  const length = Math.sqrt(square);
  const move = (gap - length) / 2;
  x[a] -= (move * dx) / length;
  y[a] -= (move * dy) / length;
  x[b] += (move * dx) / length;
  y[b] += (move * dy) / length;
  return move;
}

/** Separates all pairs that are too close. Buses are sorted into square cells, so that only neighbours are compared. */
function separateAll(x: Float64Array, y: Float64Array, gap: number, { width, height }: Box): number {
  const columns = Math.ceil(width / gap) + 3;
  const first = new Int32Array(columns * (Math.ceil(height / gap) + 3)).fill(-1);
  const next = new Int32Array(x.length);
  let moved = 0;
  for (let a = 0; a < x.length; a++) {
    const cell = (Math.floor(clamp(y[a], 0, height) / gap) + 1) * columns + Math.floor(clamp(x[a], 0, width) / gap) + 1;
    for (let row = cell - columns; row <= cell + columns; row += columns) {
      for (let near = row - 1; near <= row + 1; near++) {
        for (let b = first[near]; b >= 0; b = next[b]) moved = Math.max(moved, separate(x, y, a, b, gap));
      }
    }
    next[a] = first[cell];
    first[cell] = a;
  }
  return moved;
}

/** Pushes buses off a branch that passes them, since it would seem to end there. */
function clearBranch(x: Float64Array, y: Float64Array, a: number, b: number, gap: number): number {
  const length = Math.sqrt((x[b] - x[a]) ** 2 + (y[b] - y[a]) ** 2);
  const alongX = (x[b] - x[a]) / length;
  const alongY = (y[b] - y[a]) / length;
  let moved = 0;
  for (let i = 0; i < x.length; i++) {
    const aside = (y[i] - y[a]) * alongX - (x[i] - x[a]) * alongY;
    if (!(Math.abs(aside) < gap) || i === a || i === b) continue;
    const along = (x[i] - x[a]) * alongX + (y[i] - y[a]) * alongY;
    if (along <= 0 || along >= length) continue;
    const move = ((aside < 0 ? -gap : gap) - aside) / 2;
    x[i] -= move * alongY;
    y[i] += move * alongX;
    moved = Math.max(moved, Math.abs(move));
  }
  return moved;
}

/** Turns each spur that is too short to show into the widest opening at the bus that it hangs from. */
function turnSpurs(x: Float64Array, y: Float64Array, neighbours: Neighbours, gap: number): void {
  neighbours.forEach(([hub, ...others], spur) => {
    if (hub === undefined || others.length > 0 || Math.hypot(x[spur] - x[hub], y[spur] - y[hub]) > gap / 2) return;
    const taken = neighbours[hub]
      .filter((bus) => bus !== spur)
      .map((bus) => Math.atan2(y[bus] - y[hub], x[bus] - x[hub]));
    if (taken.length <= DEFAULTS.mostAtHub) [x[spur], y[spur]] = polar([x[hub], y[hub]], opening(taken).middle, gap);
  });
}

/** Pushes until every gap is kept, or the rounds run out. */
function settle(x: Float64Array, y: Float64Array, links: readonly Link[], box: Box): void {
  const { width, height, radius } = box;
  const gaps = gapsOf(box, x.length);
  const isSmall = x.length <= DEFAULTS.smallGrid;
  const edge = radius + 6;
  const pairs = links
    .map(([a, b], k) => ({ a, b, gap: box.roomy.has(k) ? gaps.roomy : gaps.link }))
    .filter(({ a, b }) => a !== b);
  const rounds = isSmall ? DEFAULTS.rounds : DEFAULTS.roundsOnLargeGrid;
  for (let round = 0; round < rounds; round++) {
    let moved = 0;
    // Where not every gap can be kept, the last rounds see only that no two buses touch.
    const isLate = round >= 0.85 * rounds;
    for (const { a, b, gap } of isLate ? [] : pairs) {
      if (isSmall) moved = Math.max(moved, clearBranch(x, y, a, b, radius + Math.min(4, radius / 2)));
      moved = Math.max(moved, separate(x, y, a, b, gap));
    }
    moved = Math.max(moved, separateAll(x, y, isLate ? Math.min(gaps.bus, 2 * radius + 3) : gaps.bus, box));
    for (let i = 0; i < x.length; i++) {
      const insideX = clamp(x[i], edge, width - edge);
      const insideY = clamp(y[i], edge, height - edge);
      moved = Math.max(moved, Math.abs(insideX - x[i]), Math.abs(insideY - y[i]));
      x[i] = insideX;
      y[i] = insideY;
    }
    if (moved < DEFAULTS.settled) break;
  }
}

export function spread(points: readonly Point[], links: readonly Link[], box: Box): Point[] {
  const x = Float64Array.from(points, (point) => point[0]);
  const y = Float64Array.from(points, (point) => point[1]);
  const gaps = gapsOf(box, points.length);
  const neighbours = neighboursOf(points.length, links);
  turnSpurs(x, y, neighbours, gaps.link);
  partCoincident(x, y, links, gaps.bus);
  settle(x, y, links, box);

  // Pushing takes no care of crossings, so the buses that it moved far look for clearer places nearby.
  const moves = points.map((point, i) => distance(point, [x[i], y[i]]) / gaps.link);
  const displaced = [...points.keys()].filter((i) => moves[i] > DEFAULTS.displaced);
  if (moves.some((move) => move > DEFAULTS.crowded) && points.length <= DEFAULTS.smallGrid) {
    const unit = DEFAULTS.untanglingUnit * gaps.link;
    const [u, v] = [x, y].map((values) => values.map((value) => value / unit));
    const strain = (i: number): number => DEFAULTS.tether * ((u[i] - x[i] / unit) ** 2 + (v[i] - y[i] / unit) ** 2);
    untangle({ x: u, y: v }, neighbours, displaced, strain);
    x.set(u.map((value) => value * unit));
    y.set(v.map((value) => value * unit));
    settle(x, y, links, box);
  }
  return Array.from(x, (value, i): Point => [value, y[i]]);
}
