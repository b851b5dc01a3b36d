// Where each item lies on the map, in pixels about its centre. Buses and branches lie as in a figure. Zooming spreads
// the buses apart, and symbols grow only as room allows.
import { busRadius, type Circuit, circuitsOf, departures, fitInside, placeBuses } from "../../figures/geometry";
import {
  bearing,
  clamp,
  distance,
  distanceToRoute,
  type Link,
  opening,
  type Point,
  polar,
  TURN,
} from "../../figures/plane";
import { type Box, boxAround } from "../../figures/label-room";
import type { Item, Scene } from "./protocol";

export interface Place {
  /** A bus's or unit's centre, or a branch's middle. */
  readonly point: Point;
  /** A bus's or unit's radius, and 0 for a branch. */
  readonly radius: number;
  /** A branch's line, or a unit's stem. */
  readonly route: readonly Point[];
  /** The direction, in radians, in which a label is clear of the rest. */
  readonly side: number;
  readonly circuit?: Circuit;
}

export interface Layout {
  readonly places: readonly Place[];
  /** The typical distance between neighbouring buses, which says how much detail there is room for. */
  readonly spacing: number;
  /** The whole map at this zoom. */
  readonly bounds: Box;
}

/** How near the pointer must come to an item, in pixels. */
const REACH = 9;
/** The border that is left to the units of the outermost buses. */
const EDGE = 18;
const LARGEST_RADIUS = 14;

/** The median distance from a point to the nearest other one, over a sample of the points. */
function nearestNeighbour(points: readonly Point[]): number {
  const sample = points.filter((_, k) => k % Math.ceil(points.length / 150) === 0);
  const gaps = sample.map((a) => points.reduce((least, b) => Math.min(least, distance(a, b) || Infinity), Infinity));
  return gaps.sort((a, b) => a - b)[gaps.length >> 1] ?? Infinity;
}

const isLink = ({ at }: Item): boolean => at.length > 1;
const linkOf = ({ at }: Item): Link => [at[0], at[1]];

/** The buses' places and their radius. No edit moves them. */
function busesOf(scene: Scene, size: Point, zoom: number): { buses: Point[]; radius: number } {
  const count = scene.positions.length;
  const radius = busRadius(count, fitInside(scene.items.slice(0, count).map(({ id }) => id)));
  const links = scene.items.filter(isLink);
  const roomy = new Set([...links.keys()].filter((k) => links[k].roomy));
  const padding: Point = count <= 40 ? [66, 44] : [14, 12];
  const [width, height] = size.map((side) => Math.max(EDGE, side - 2 * EDGE));
  const { buses } = placeBuses(scene.positions, links.map(linkOf), { width, height, padding, radius, roomy });
  return {
    buses: buses.map(([x, y]) => [(x - width / 2) * zoom, (y - height / 2) * zoom]),
    radius: Math.min(LARGEST_RADIUS, radius * zoom ** 0.8),
  };
}

/** A bus's units, fanned out in the widest opening. They shrink if they would otherwise reach its neighbours. */
function fan(bus: Point, radius: number, count: number, taken: readonly number[], spacing: number): Place[] {
  const { middle, width } = opening(taken);
  const arc = Math.min(0.75 * width, 0.5 * TURN);
  const size = clamp((0.5 * spacing * arc) / (2.3 * count), Math.min(2, 0.7 * radius), Math.max(0.56 * radius, 1.4));
  const pitch = 2.3 * size;
  const stem = Math.max(radius + 1.9 * size, (count * pitch) / arc);
  return Array.from({ length: count }, (_, k) => {
    const side = middle + ((k - (count - 1) / 2) * pitch) / stem;
    const route = [polar(bus, side, radius), polar(bus, side, stem - size)];
    return { point: polar(bus, side, stem), radius: size, route, side };
  });
}

/** Lays the items out so that at a zoom of 1 they fill the size. */
export function layOut(scene: Scene, items: readonly Item[], size: Point, zoom: number): Layout {
  const { buses, radius } = busesOf(scene, size, zoom);
  const spacing = Math.min(200 * zoom, 1.2 * nearestNeighbour(buses));
  const places = new Array<Place>(items.length);

  const linkItems = [...items.keys()].filter((item) => isLink(items[item]));
  const links = linkItems.map((item) => linkOf(items[item]));
  const circuits = circuitsOf(buses, links);
  circuits.forEach((circuit, k) => {
    places[linkItems[k]] = { point: circuit.middle, radius: 0, route: circuit.route, side: circuit.side, circuit };
  });

  const unitsAt = buses.map((): number[] => []);
  items.forEach(({ kind, at }, item) => kind === "generator" && unitsAt[at[0]].push(item));
  // A bus's units keep clear of its branches and its close neighbours, and its label takes the next widest opening.
  departures(buses.length, links, circuits).forEach((taken, bus) => {
    const [point, units] = [buses[bus], unitsAt[bus]];
    if (units.length > 0) {
      const near = buses.filter((other) => other !== point && distance(point, other) < 4.3 * radius);
      taken.push(...near.map((other) => bearing(point, other)));
      fan(point, radius, units.length, taken, spacing).forEach((place, k) => {
        places[units[k]] = place;
        taken.push(place.side);
      });
    }
    places[bus] = { point, radius, route: [], side: opening(taken).middle };
  });
  return { places, spacing, bounds: boxAround([0, 0], size[0] * zoom, size[1] * zoom) };
}

function cheapest({ places }: Layout, cost: (place: Place, item: number) => number): number {
  const costs = places.map(cost);
  const least = costs.reduce((a, b) => Math.min(a, b), Infinity);
  return least < Infinity ? costs.indexOf(least) : -1;
}

/** The item under a point, or -1. Buses and units win over the branches that pass beneath them. */
export function itemAt(layout: Layout, point: Point, accepts: (item: number) => boolean): number {
  return cheapest(layout, (place, item) => {
    if (!accepts(item)) return Infinity;
    const gap = place.radius > 0 ? distance(point, place.point) - place.radius : distanceToRoute(point, place.route);
    return gap > REACH ? Infinity : gap - (place.radius > 0 ? 1 : 0);
  });
}

/** The nearest item in a direction, or the same item if there is none. */
export function neighbour(layout: Layout, start: number, [dx, dy]: Point, accepts: (item: number) => boolean): number {
  const [x0, y0] = layout.places[start].point;
  const found = cheapest(layout, ({ point: [x, y] }, item) => {
    const [ahead, aside] = [(x - x0) * dx + (y - y0) * dy, Math.abs((x - x0) * dy - (y - y0) * dx)];
    return ahead > 0.5 && aside < 3 * ahead && accepts(item) ? ahead + 2 * aside : Infinity;
  });
  return found < 0 ? start : found;
}
