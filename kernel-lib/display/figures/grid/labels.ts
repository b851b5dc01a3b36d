// The text on a map: the labels of buses and branches, and a callout for each of the worst violations.
import { departures } from "../geometry";
import { boxAround, LabelRoom } from "../label-room";
import { bearing, opening, type Point, polar } from "../plane";
import { CALLOUT, type Callout, type Glyph, type Texts } from "../sketch";
import { textWidth } from "../text";
import { ringSize } from "./buses";
import { ALARM } from "./colours";
import type { Violation } from "./flow";
import { labels, type Part, type Plan } from "./marks";

/** Of each kind, only this many violations are labelled, the worst. */
const MOST_CALLOUTS = 10;
const MOST_NUMBERED_BRANCHES = 15;
const CALLOUT_GAPS = [10, 22, 40, 65, 95, 130, 170];
/** The shares of the way along a branch at which its label may stand. */
const ALONG = [0.5, 0.4, 0.6, 0.3, 0.7];

/** `symbols` are those on the branches, which no label should cover. */
export function labelPart(plan: Plan, symbols: readonly Glyph[]): Part & { callouts: Callout[] } {
  const { grid, options, buses, circuits, violations, width, height } = plan;
  const branchLabels = labels(grid.branches, options.branchLabels ?? grid.branches.length <= MOST_NUMBERED_BRANCHES);
  const busLabels = plan.isNumbered ? [] : plan.busLabels;
  const violationCount = violations.branches.size + violations.buses.size;
  if (violationCount === 0 && ![...busLabels, ...branchLabels].some(Boolean))
    return { marks: [], key: [], callouts: [] };

  const ringColours = new Map(plan.highlights.flatMap((layer) => layer.buses.map((row) => [row, layer.colour])));
  const reach = plan.radii.map((radius, row) =>
    ringColours.has(row) || violations.buses.has(row) ? ringSize(radius) / 2 + 1 : radius,
  );
  const room = new LabelRoom({ left: 0, top: 0, right: width, bottom: height });
  // What recedes may be covered, so that a callout stays near the thing that it is about.
  circuits.forEach(({ route, middle }, row) => {
    if (!plan.recedes) room.addRoute(route);
    else if (violations.branches.has(row)) room.take(boxAround(middle, Math.min(40, circuits[row].length + 6)));
  });
  buses.forEach(
    (at, row) => (!plan.recedes || violations.buses.has(row)) && room.take(boxAround(at, 1.8 * reach[row])),
  );
  for (const { at, heading = 0, behind = 0, shape, size } of symbols) {
    room.take(boxAround(polar(at, heading, shape === "arrow" ? -size / 2 : -behind), 0.7 * size));
  }

  const size = buses.length <= 15 ? 13 : busLabels.filter(Boolean).length <= 60 ? 11 : 9.5;
  const write = (text: string, size: number, anchors: Point[], gap: number, side: number): Point => {
    const request = { width: textWidth(text, size), height: size, anchors, gaps: [gap, gap + 6], side };
    const { centre, box } = room.find(request);
    room.take(box);
    return centre;
  };
  const angles = departures(buses.length, plan.links, circuits);
  const busTexts: Texts["texts"] = busLabels.flatMap((text, row) => {
    if (!text) return [];
    const at = write(text, size, [buses[row]], reach[row] + 3, opening(angles[row]).middle);
    return [{ at, text, colour: ringColours.get(row) }];
  });
  const branchTexts: Texts["texts"] = branchLabels.flatMap((text, row) =>
    text ? [{ at: write(text, 12, ALONG.map(circuits[row].at), 5, circuits[row].side), text }] : [],
  );

  const callout = ({ text }: Violation, point: Point, clearance: number, side: number): Callout => {
    const { centre, box } = room.find({
      width: textWidth(text, CALLOUT.size) + CALLOUT.padding + 4,
      height: CALLOUT.height + 3,
      anchors: [point],
      gaps: CALLOUT_GAPS.map((gap) => gap + clearance),
      side: plan.recedes ? bearing([width / 2, height / 2], point) : side,
    });
    room.take(box);
    room.addRoute([point, centre]);
    return { at: polar(point, bearing(point, centre), clearance), centre, text, colour: ALARM };
  };
  const worst = (found: ReadonlyMap<number, Violation>): [number, Violation][] =>
    [...found].sort(([, a], [, b]) => b.excess - a.excess).slice(0, MOST_CALLOUTS);
  const callouts = [
    ...worst(violations.branches).map(([row, violation]) =>
      callout(violation, circuits[row].middle, 0, circuits[row].side),
    ),
    ...worst(violations.buses).map(([row, violation]) =>
      callout(violation, buses[row], reach[row] - 1, opening(angles[row]).middle),
    ),
  ];
  return {
    marks: [
      { texts: busTexts, size },
      { texts: branchTexts, size: 12 },
    ],
    key: callouts.length < violationCount ? [{ label: `The worst ${callouts.length} are labelled` }] : [],
    callouts,
  };
}
