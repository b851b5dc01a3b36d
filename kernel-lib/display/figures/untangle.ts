// A drawing misleads when a branch runs through a bus that it does not touch. This nudges buses out of the way.
import { seededRandom } from "../../engine/numeric/random";
import type { Neighbours } from "./plane";

/** Distances are in branch lengths, and penalties are on the scale of the stress. `visits` limits rounds times buses. */
const DEFAULTS = { rounds: 60, visits: 3000, moves: 5, busGap: 0.62, branchGap: 0.38, crowding: 14, crossing: 0.5 };

function crowding(distance: number, gap: number): number {
  const overlap = 1 - distance / gap;
  return overlap > 0 ? DEFAULTS.crowding * overlap * overlap : 0;
}

/**
 * Tries random moves of one `movable` bus at a time, ever smaller, and keeps those that make the drawing clearer. `strain`
 * says how far a bus is from where it belongs.
 */
export function untangle(
  { x, y }: { x: Float64Array; y: Float64Array },
  neighbours: Neighbours,
  movable: readonly number[],
  strain: (bus: number) => number,
): void {
  const n = x.length;
  const random = seededRandom(1);
  const links = Int32Array.from(neighbours.flatMap((ends, a) => ends.flatMap((b) => (a < b ? [a, b] : []))));
  // Only the buses and links near the bus that moves can crowd it or cross its branches.
  const [nearBuses, nearLinks] = [new Int32Array(n), new Int32Array(links.length)];
  let [busCount, linkEnd] = [0, 0];

  function gather(i: number, reach: number): void {
    let left = x[i] - reach;
    let right = x[i] + reach;
    let bottom = y[i] - reach;
    let top = y[i] + reach;
    for (const end of neighbours[i]) {
      left = Math.min(left, x[end] - DEFAULTS.branchGap);
      right = Math.max(right, x[end] + DEFAULTS.branchGap);
      bottom = Math.min(bottom, y[end] - DEFAULTS.branchGap);
      top = Math.max(top, y[end] + DEFAULTS.branchGap);
    }
    busCount = linkEnd = 0;
    for (let b = 0; b < n; b++) {
      if (b !== i && x[b] > left && x[b] < right && y[b] > bottom && y[b] < top) nearBuses[busCount++] = b;
    }
    for (let k = 0; k < links.length; k += 2) {
      const p = links[k];
      const q = links[k + 1];
      if (p === i || q === i || (x[p] < left && x[q] < left) || (x[p] > right && x[q] > right)) continue;
      if ((y[p] < bottom && y[q] < bottom) || (y[p] > top && y[q] > top)) continue;
      nearLinks[linkEnd++] = p;
      nearLinks[linkEnd++] = q;
    }
  }

  /** Which side of the line from bus p to bus q the bus r is on, times the line's length. */
  const side = (p: number, q: number, r: number): number =>
    (x[q] - x[p]) * (y[r] - y[p]) - (y[q] - y[p]) * (x[r] - x[p]);

  /** The penalty for bus r beside the branch from p to q. */
  function branchPenalty(p: number, q: number, r: number): number {
    const dx = x[q] - x[p];
    const dy = y[q] - y[p];
    const along = (x[r] - x[p]) * dx + (y[r] - y[p]) * dy;
    const square = dx * dx + dy * dy;
    return along > 0 && along < square ? crowding(Math.abs(side(p, q, r)) / Math.sqrt(square), DEFAULTS.branchGap) : 0;
  }

  function tangle(i: number): number {
    const ends = neighbours[i];
    let total = 0;
    for (let k = 0; k < busCount; k++) {
      const other = nearBuses[k];
      total += crowding(Math.sqrt((x[i] - x[other]) ** 2 + (y[i] - y[other]) ** 2), DEFAULTS.busGap);
    }
    for (let k = 0; k < linkEnd; k += 2) total += branchPenalty(nearLinks[k], nearLinks[k + 1], i);
    for (let e = 0; e < ends.length; e++) {
      const end = ends[e];
      for (let k = 0; k < busCount; k++) if (nearBuses[k] !== end) total += branchPenalty(i, end, nearBuses[k]);
      for (let k = 0; k < linkEnd; k += 2) {
        const p = nearLinks[k];
        const q = nearLinks[k + 1];
        if (side(p, q, i) * side(p, q, end) < 0 && side(i, end, p) * side(i, end, q) < 0) total += DEFAULTS.crossing;
      }
    }
    return total;
  }

  function improve(i: number, reach: number): void {
    gather(i, reach + DEFAULTS.busGap);
    const startX = x[i];
    const startY = y[i];
    let bestX = startX;
    let bestY = startY;
    let best = strain(i) + tangle(i);
    for (let move = 0; move < DEFAULTS.moves; move++) {
      x[i] = startX + reach * (2 * random() - 1);
      y[i] = startY + reach * (2 * random() - 1);
      let cost = strain(i);
      if (cost < best) cost += tangle(i);
      if (cost >= best) continue;
      best = cost;
      bestX = x[i];
      bestY = y[i];
    }
    x[i] = bestX;
    y[i] = bestY;
  }

  const rounds = Math.min(DEFAULTS.rounds, Math.ceil(DEFAULTS.visits / movable.length));
  for (let round = 0; round < rounds; round++) {
    for (const bus of movable) improve(bus, 1.5 * (1 - round / rounds) ** 2 + 0.08);
  }
}
