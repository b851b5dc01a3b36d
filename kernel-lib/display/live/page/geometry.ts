// Where each item lies on the map, in pixels. Zooming spreads the buses apart, and symbols grow only as room allows.
import type { Item, Scene } from "./protocol";

export type Point = readonly [x: number, y: number];

export interface Place {
  /** A bus's or unit's centre, or a branch's middle. */
  readonly point: Point;
  /** A bus's or unit's radius, and 0 for a branch. */
  readonly radius: number;
  /** A branch's line, or a unit's stem. */
  readonly route: readonly Point[];
  /** The direction, in radians, in which a label is clear of the rest. */
  readonly side: number;
}

export interface Layout {
  readonly places: readonly Place[];
  /** The typical distance between neighbouring buses, which says how much detail there is room for. */
  readonly spacing: number;
}

export interface Geometry {
  /** Lays the items out so that at a zoom of 1 they fill the size, about the origin. */
  layOut(scene: Scene, items: readonly Item[], size: Point, zoom: number): Layout;
  /** The item under a point, or -1. Buses and units win over the branches that pass beneath them. */
  itemAt(layout: Layout, point: Point, accepts: (item: number) => boolean): number;
  /** The nearest item in a direction, or the same item if there is none. */
  neighbour(layout: Layout, item: number, direction: Point, accepts: (item: number) => boolean): number;
}

export function geometry(): Geometry {
  const TURN = 2 * Math.PI;
  const REACH = 9;
  const clamp = (value: number, least: number, most: number): number => Math.max(least, Math.min(most, value));
  const distance = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);
  const bearing = (a: Point, b: Point): number => Math.atan2(b[1] - a[1], b[0] - a[0]);
  const polar = ([x, y]: Point, angle: number, length: number): Point => [
    x + length * Math.cos(angle),
    y + length * Math.sin(angle),
  ];

  function fit(positions: Scene["positions"], [width, height]: Point, zoom: number): Point[] {
    const [[x0, spanX], [y0, spanY]] = [0, 1].map((axis) => {
      const values = positions.map((position) => position[axis]);
      const [least, most] = [Math.min(...values), Math.max(...values)];
      return [(least + most) / 2, most - least || 1e-9];
    });
    const padding = positions.length <= 40 ? 64 : 26;
    const [fitX, fitY] = [(width - 2.6 * padding) / spanX, (height - 2 * padding) / spanY].map((each) =>
      Math.max(each, 1e-9),
    );
    // A diagram may be stretched somewhat to use the room.
    const [scaleX, scaleY] = [Math.min(fitX, 1.5 * fitY), Math.min(fitY, 1.5 * fitX)];
    return positions.map(([x, y]) => [(x - x0) * scaleX * zoom, (y0 - y) * scaleY * zoom]);
  }

  /** The median distance from a point to the nearest other one, over a sample of the points. */
  function nearestNeighbour(points: readonly Point[]): number {
    const sample = points.filter((_, k) => k % Math.ceil(points.length / 150) === 0);
    const gaps = sample.map((a) => points.reduce((least, b) => Math.min(least, distance(a, b) || Infinity), Infinity));
    return gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? Infinity;
  }

  /** Circuit `index` of `count` between two points. They bow apart, and a branch from a bus to itself is a ring. */
  function circuit(a: Point, b: Point, index: number, count: number): Place {
    const length = distance(a, b);
    const normal = bearing(a, b) + (b[0] > a[0] || (b[0] === a[0] && b[1] > a[1]) ? -TURN : TURN) / 4;
    const bow = ((count - 1) / 2 - index) * Math.min(30, length / 4);
    const ring = 16 + 5 * index;
    const at = (t: number): Point =>
      length === 0
        ? polar([a[0], a[1] - ring], TURN * (t + 0.25), ring)
        : polar([a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])], normal, 4 * t * (1 - t) * bow);
    const steps = bow === 0 && length > 0 ? 1 : 14;
    const route = Array.from({ length: steps + 1 }, (_, k) => at(k / steps));
    return { point: at(0.5), radius: 0, route, side: bow < 0 ? normal + TURN / 2 : normal };
  }

  /** The widest opening between some directions. */
  function opening(angles: readonly number[]): { middle: number; width: number } {
    const sorted = angles.map((angle) => ((angle % TURN) + TURN) % TURN).sort((a, b) => a - b);
    const gaps = sorted.map((angle, k) => {
      const width = (sorted[k + 1] ?? sorted[0] + TURN) - angle;
      return { middle: angle + width / 2, width };
    });
    return gaps.sort((a, b) => b.width - a.width)[0] ?? { middle: -TURN / 4, width: TURN };
  }

  function distanceToRoute([x, y]: Point, route: readonly Point[]): number {
    let least = Infinity;
    for (let k = 1; k < route.length; k++) {
      const [[x0, y0], [x1, y1]] = [route[k - 1], route[k]];
      const t = clamp(((x - x0) * (x1 - x0) + (y - y0) * (y1 - y0)) / ((x1 - x0) ** 2 + (y1 - y0) ** 2 || 1), 0, 1);
      least = Math.min(least, Math.hypot(x0 + t * (x1 - x0) - x, y0 + t * (y1 - y0) - y));
    }
    return least;
  }

  function cheapest({ places }: Layout, cost: (place: Place, item: number) => number): number {
    const costs = places.map(cost);
    const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
    return least < Infinity ? costs.indexOf(least) : -1;
  }

  return {
    layOut(scene, items, size, zoom) {
      const buses = fit(scene.positions, size, zoom);
      const lengths = scene.items
        .filter(({ at }) => at.length > 1)
        .map(({ at }) => distance(buses[at[0]], buses[at[1]]));
      const typical = lengths.sort((a, b) => a - b)[lengths.length >> 1] || 120;
      // A large grid's branches cross, so its buses lie closer together than their length suggests.
      const spacing = Math.min(typical, 1.45 * nearestNeighbour(buses));
      const radius = clamp(0.21 * spacing, 1.8, 15);
      const unitRadius = clamp(0.56 * radius, 1.4, 9);

      const groups = new Map<string, number[]>();
      items.forEach(({ kind, at }, item) => {
        const key = String(at.toSorted());
        if (kind !== "bus") groups.set(key, [...(groups.get(key) ?? []), item]);
      });
      const places = new Array<Place>(items.length);
      const taken = buses.map((): number[] => []);
      for (const members of groups.values()) {
        members.forEach((item, index) => {
          const [from, to] = items[item].at;
          if (to === undefined) return;
          const { route } = (places[item] = circuit(buses[from], buses[to], index, members.length));
          taken[from].push(bearing(route[0], route[1]));
          taken[to].push(bearing(route[route.length - 1], route[route.length - 2]));
        });
      }
      // A bus's units fan out in the widest opening between its branches and its close neighbours, and its label takes the next.
      buses.forEach((point, bus) => {
        const units = groups.get(String(bus)) ?? [];
        if (units.length > 0) {
          const near = buses.filter((other) => other !== point && distance(point, other) < 2 * radius + 4 * unitRadius);
          taken[bus].push(...near.map((other) => bearing(point, other)));
        }
        const { middle, width } = opening(taken[bus]);
        const pitch = 2.3 * unitRadius;
        const stem = Math.max(radius + 1.9 * unitRadius, (units.length * pitch) / Math.min(0.75 * width, 0.5 * TURN));
        units.forEach((item, k) => {
          const side = middle + ((k - (units.length - 1) / 2) * pitch) / stem;
          const route = [polar(point, side, radius), polar(point, side, stem - unitRadius)];
          places[item] = { point: polar(point, side, stem), radius: unitRadius, route, side };
          taken[bus].push(side);
        });
        places[bus] = { point, radius, route: [], side: opening(taken[bus]).middle };
      });
      return { places, spacing };
    },

    itemAt: (layout, point, accepts) =>
      cheapest(layout, (place, item) => {
        if (!accepts(item)) return Infinity;
        const gap =
          place.radius > 0 ? distance(point, place.point) - place.radius : distanceToRoute(point, place.route);
        return gap > REACH ? Infinity : gap - (place.radius > 0 ? 1 : 0);
      }),

    neighbour(layout, start, [dx, dy], accepts) {
      const [x0, y0] = layout.places[start].point;
      const found = cheapest(layout, ({ point: [x, y] }, item) => {
        const [ahead, aside] = [(x - x0) * dx + (y - y0) * dy, Math.abs((x - x0) * dy - (y - y0) * dx)];
        return ahead > 0.5 && aside < 3 * ahead && accepts(item) ? ahead + 2 * aside : Infinity;
      });
      return found < 0 ? start : found;
    },
  };
}
