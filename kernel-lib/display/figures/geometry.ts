// Where a map's buses and branches lie, in pixels with y downwards. The figures and the explorer both draw from this.
import { bearing, distance, distanceToRoute, type Link, type Point, polar, TURN } from "./plane";
import { remembering } from "./remember";
import { spread } from "./spread";

/** Up to this many buses, a map names each one. */
export const MOST_NAMED = 150;
const PIXELS = {
  betweenParallels: 22,
  loop: 16,
  tallest: 800,
  shortBranch: 26,
  lowest: 120,
  clearance: 8,
  shortestToShift: 56,
};
const STEPS_IN_A_CURVE = 12;

/** A bus's radius by the number of buses: with its id written inside it, and without. */
const RADII = [
  { buses: 15, numbered: 13, plain: 8 },
  { buses: 60, numbered: 10.5, plain: 6.5 },
  { buses: MOST_NAMED, numbered: 8.5, plain: 5 },
  { buses: 500, numbered: 3.2, plain: 3.2 },
  { buses: 2500, numbered: 1.9, plain: 1.9 },
  { buses: Infinity, numbered: 1.2, plain: 1.2 },
];

/** Whether these labels are few and short enough to be written inside the buses. */
export function fitInside(labels: readonly string[]): boolean {
  return labels.length <= MOST_NAMED && labels.every((label) => label.length <= 3);
}

export function busRadius(count: number, isNumbered: boolean): number {
  const radii = RADII.find(({ buses }) => count <= buses) ?? RADII[0];
  return isNumbered ? radii.numbered : radii.plain;
}

export interface Room {
  readonly width: number;
  /** By default it follows the grid's shape, and a small grid gets a small picture. */
  readonly height?: number;
  /** The margin around the outermost buses' centres, at the sides and above and below. */
  readonly padding: Point;
  readonly radius: number;
  /** The links that carry a symbol, and so need more length. */
  readonly roomy: ReadonlySet<number>;
}

const spreads = remembering<Point[]>(8);

/** The positions, scaled alike in both directions to fit the room, and then moved apart where they crowd. */
export function placeBuses(
  positions: readonly Point[],
  links: readonly Link[],
  room: Room,
): { buses: Point[]; height: number } {
  const { width, padding, radius } = room;
  const [[middleX, spanX], [middleY, spanY]] = [0, 1].map((axis) => {
    const values = positions.map((position) => position[axis]);
    const [least, most] = values.length > 0 ? [Math.min(...values), Math.max(...values)] : [0, 0];
    return [(least + most) / 2, most - least];
  });
  const usual = 200 + 48 * Math.sqrt(positions.length);
  // A diagram with many short branches gets the height that those need, so that spreading does not bend it.
  const lengths = links.map(([from, to]) => distance(positions[from], positions[to])).filter((length) => length > 0);
  const short = lengths.sort((a, b) => a - b)[Math.floor(lengths.length / 5)] ?? Infinity;
  const needed = 2 * padding[1] + ((2 * radius + PIXELS.shortBranch) * spanY) / short;
  const tallest = room.height ?? Math.min(PIXELS.tallest, Math.max(usual, needed));
  const [inWidth, inHeight] = [width, tallest].map((side, axis) => Math.max(1, side - 2 * padding[axis]));
  const scale = spanX + spanY > 0 ? Math.min(inWidth / spanX, inHeight / spanY) : 0;
  // Buses that all stand at one place, or in one row, need height to spread into.
  const lowest = Math.min(tallest, Math.max(PIXELS.lowest, 2 * padding[1] + 3 * radius * Math.sqrt(positions.length)));
  const height = room.height ?? Math.round(Math.max(lowest, spanY * scale + 2 * padding[1]));
  const fitted = positions.map(([x, y]): Point => [
    width / 2 + (x - middleX) * scale,
    height / 2 - (y - middleY) * scale,
  ]);
  const key = [width, height, radius, [...room.roomy], links, fitted].join(" ");
  return { buses: spreads(key, () => spread(fitted, links, { ...room, height })), height };
}

/** How a branch is drawn. */
export interface Circuit {
  /** From its from bus to its to bus. */
  readonly route: readonly Point[];
  /** Where its symbol or arrow goes, and how far along that is. It is half way, unless another branch crosses there. */
  readonly middle: Point;
  readonly middleShare: number;
  /** The direction from its from bus to its to bus. */
  readonly heading: number;
  /** The direction in which a label is clear of the circuits beside it. */
  readonly side: number;
  readonly length: number;
  /** The point at a share of the way along it. */
  at(share: number): Point;
}

function circuit(from: Point, to: Point, index: number, count: number): Circuit {
  const length = distance(from, to);
  const heading = bearing(from, to);
  // The normal points up, or right for an upright branch, whichever way the branch runs.
  const runsRight = to[0] > from[0] || (to[0] === from[0] && to[1] > from[1]);
  const normal = heading + (runsRight ? -TURN : TURN) / 4;
  const bow = ((count - 1) / 2 - index) * Math.min(PIXELS.betweenParallels, length / Math.max(4, count));
  const ring = PIXELS.loop + 5 * index;
  const at = (share: number): Point => {
    if (length === 0) return polar([from[0], from[1] - ring], TURN * (share + 0.25), ring);
    return polar(polar(from, heading, share * length), normal, 4 * share * (1 - share) * bow);
  };
  const isStraight = bow === 0 && length > 0;
  const route = isStraight
    ? [from, to]
    : Array.from({ length: STEPS_IN_A_CURVE + 1 }, (_, k) => at(k / STEPS_IN_A_CURVE));
  const side = length === 0 ? -TURN / 4 : bow < 0 ? normal + TURN / 2 : normal;
  return { route, middle: at(0.5), middleShare: 0.5, heading, side, length, at };
}

/** A straight circuit whose middle has been moved off any other that passes there, if it is long enough for that. */
function withClearMiddle(own: Circuit, all: readonly Circuit[]): Circuit {
  if (own.route.length > 2 || own.length < PIXELS.shortestToShift) return own;
  const near = all.filter(
    (other) => other !== own && distance(other.middle, own.middle) < (other.length + own.length) / 2,
  );
  const isClear = (point: Point): boolean =>
    near.every(({ route }) => distanceToRoute(point, route) > PIXELS.clearance);
  const middleShare = [0.5, 0.62, 0.38, 0.7, 0.3].find((share) => isClear(own.at(share))) ?? 0.5;
  return { ...own, middle: own.at(middleShare), middleShare };
}

/** Each link's line. Links that share their ends bow apart, and one from a bus to itself is a small ring. */
export function circuitsOf(buses: readonly Point[], links: readonly Link[]): Circuit[] {
  const pairs = links.map(([from, to]) => Math.min(from, to) * buses.length + Math.max(from, to));
  const counts = new Map<number, number>();
  const indices = pairs.map((pair) => {
    const earlier = counts.get(pair) ?? 0;
    counts.set(pair, earlier + 1);
    return earlier;
  });
  const circuits = links.map(([from, to], k) => circuit(buses[from], buses[to], indices[k], counts.get(pairs[k]) ?? 1));
  return buses.length <= MOST_NAMED ? circuits.map((own) => withClearMiddle(own, circuits)) : circuits;
}

/** A circuit's route from its from bus to its middle, and from there on. */
export function halvesOf({ route, middle }: Pick<Circuit, "route" | "middle">): [Point[], Point[]] {
  const half = Math.floor(route.length / 2);
  return [
    [...route.slice(0, half), middle],
    [middle, ...route.slice(-half)],
  ];
}

/** By bus, the directions in which its circuits leave it. */
export function departures(busCount: number, links: readonly Link[], circuits: readonly Circuit[]): number[][] {
  const angles = Array.from({ length: busCount }, (): number[] => []);
  links.forEach(([from, to], k) => {
    const { route } = circuits[k];
    angles[from].push(bearing(route[0], route[1]));
    angles[to].push(bearing(route[route.length - 1], route[route.length - 2]));
  });
  return angles;
}
