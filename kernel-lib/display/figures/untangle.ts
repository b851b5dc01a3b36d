// A drawing misleads when a branch runs through a bus that it does not touch. This nudges buses out of the way.
import { seededRandom } from "../../engine/numeric/random";
import type { Point, Spring } from "./geometry";

/** Distances are in branch lengths, and penalties are on the scale of the springs' stress. */
const DEFAULTS = { rounds: 60, busGap: 0.62, branchGap: 0.38, crowding: 14, crossing: 0.5 };

type Link = readonly [a: number, b: number];

/** Which side of the line from p to q the point r is on. */
function side(p: Point, q: Point, r: Point): number {
  return (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
}

function distanceBetween(p: Point, q: Point): number {
  return Math.sqrt((p[0] - q[0]) ** 2 + (p[1] - q[1]) ** 2);
}

function crowding(distance: number, gap: number): number {
  return distance < gap ? DEFAULTS.crowding * (1 - distance / gap) ** 2 : 0;
}

/** The penalty for a bus at r beside the branch from p to q. */
function branchPenalty(p: Point, q: Point, r: Point): number {
  const dx = q[0] - p[0];
  const dy = q[1] - p[1];
  const along = (r[0] - p[0]) * dx + (r[1] - p[1]) * dy;
  const square = dx * dx + dy * dy;
  return along > 0 && along < square ? crowding(Math.abs(side(p, q, r)) / Math.sqrt(square), DEFAULTS.branchGap) : 0;
}

/** Tries random moves of one bus at a time, ever smaller, and keeps those that make the drawing clearer. */
export function untangle(start: readonly Point[], links: readonly Link[], springs: readonly Spring[]): Point[] {
  const points = [...start];
  const random = seededRandom(1);
  const ownSprings = points.map((_, i) => springs.filter(({ a, b }) => a === i || b === i));
  const neighbours = points.map((_, i) => links.filter((link) => link.includes(i)).map(([a, b]) => a + b - i));

  const cost = (i: number, at: Point): number => {
    let total = 0;
    for (const { a, b, distance, weight } of ownSprings[i]) {
      const other = a + b - i;
      const length = distanceBetween(at, points[other]);
      total += weight * (length - distance) ** 2 + crowding(length, DEFAULTS.busGap);
      for (const end of neighbours[i]) if (end !== other) total += branchPenalty(at, points[end], points[other]);
    }
    for (const link of links) {
      if (link[0] === i || link[1] === i) continue;
      const p = points[link[0]];
      const q = points[link[1]];
      total += branchPenalty(p, q, at);
      for (const end of neighbours[i]) {
        const far = points[end];
        if (side(p, q, at) * side(p, q, far) < 0 && side(at, far, p) * side(at, far, q) < 0) total += DEFAULTS.crossing;
      }
    }
    return total;
  };

  for (let round = 0; round < DEFAULTS.rounds; round++) {
    const reach = 3 * (1 - round / DEFAULTS.rounds) ** 2 + 0.1;
    points.forEach((_, i) => {
      let best = cost(i, points[i]);
      for (let attempt = 0; attempt < 4; attempt++) {
        const moved: Point = [points[i][0] + reach * (random() - 0.5), points[i][1] + reach * (random() - 0.5)];
        const value = cost(i, moved);
        if (value < best) [best, points[i]] = [value, moved];
      }
    });
  }
  return points;
}
