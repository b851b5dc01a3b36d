// Points and directions on a drawing. Angles are radians, from the x axis towards the y axis.

export type Point = readonly [x: number, y: number];
/** The rows of the two buses that a branch joins. */
export type Link = readonly [from: number, to: number];

export const TURN = 2 * Math.PI;

export const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
export const distance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
export const bearing = (a: Point, b: Point): number => Math.atan2(b[1] - a[1], b[0] - a[0]);
/** A tenth of a pixel is as fine as a drawing needs. */
export const rounded = (value: number): number => Math.round(10 * value) / 10;

export function polar(from: Point, angle: number, length: number): Point {
  return [from[0] + length * Math.cos(angle), from[1] + length * Math.sin(angle)];
}

export function distanceToRoute(point: Point, route: readonly Point[]): number {
  let least = Infinity;
  for (let k = 1; k < route.length; k++) {
    const x = point[0] - route[k - 1][0];
    const y = point[1] - route[k - 1][1];
    const dx = route[k][0] - route[k - 1][0];
    const dy = route[k][1] - route[k - 1][1];
    const along = clamp((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0, 1);
    least = Math.min(least, Math.sqrt((x - along * dx) ** 2 + (y - along * dy) ** 2));
  }
  return least;
}

/** By bus, the other buses that it is joined to. */
export type Neighbours = readonly (readonly number[])[];

export function neighboursOf(count: number, links: readonly Link[]): Neighbours {
  const sets = Array.from({ length: count }, () => new Set<number>());
  for (const [a, b] of links) {
    if (a === b) continue;
    sets[a].add(b);
    sets[b].add(a);
  }
  return sets.map((set) => [...set]);
}

/** The widest opening between some directions. With none, it is all round, and its middle is upwards on a screen. */
export function opening(angles: readonly number[]): { middle: number; width: number } {
  const sorted = angles.map((angle) => ((angle % TURN) + TURN) % TURN).sort((a, b) => a - b);
  const gaps = sorted.map((angle, k) => {
    const width = (sorted[k + 1] ?? sorted[0] + TURN) - angle;
    return { middle: angle + width / 2, width };
  });
  return gaps.sort((a, b) => b.width - a.width)[0] ?? { middle: -TURN / 4, width: TURN };
}

/** A route as SVG path data. */
export function pathOf(route: readonly Point[]): string {
  return route.map((point, k) => `${k > 0 ? "L" : "M"}${rounded(point[0])} ${rounded(point[1])}`).join("");
}
