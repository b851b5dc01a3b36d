// The lines of a grid's drawing, and the arrows on them.
import { describe } from "../../../grid/elements";
import { OPEN_POINT } from "../branch-symbols";
import { halvesOf, MOST_NAMED } from "../geometry";
import { type Point, polar, rounded } from "../plane";
import type { Glyph, Lines } from "../sketch";
import { COLOURS } from "../style";
import { ALARM } from "./colours";
import type { KeyEntry } from "./key";
import { type Level, levelsOf } from "./levels";
import { FADED, hoverLines, type Part, type Plan, RECEDING, shares } from "./marks";

type Style = Omit<Lines, "routes">;

const WIDTHS = { plain: 1.5, coloured: 2.2, highlight: 3.5, overloadExtra: 2 };
const OUT: Style = { name: "Branch out", colour: FADED, width: 1.5, dash: [3, 3] };
const TIE: Style = { name: "Open tie", colour: COLOURS.grey, width: 1.3, dash: [6, 3] };
const DC_LINE: Style = { name: "DC line", colour: COLOURS.sky, width: 2, dash: [10, 3, 2, 3] };
const DASHED = [7, 4];
/** On a large grid, arrows on flows below this share of the largest would hide the rest. */
const LEAST_SHARE_WITH_ARROW = 0.2;

/** The lines of a large grid are thinner, and so are those of high voltage among highlights, which must stand out. */
function thinned({ buses, highlights }: Plan, width: number): number {
  const weight = buses.length > 500 ? 0.55 : buses.length > 250 ? 0.8 : 1;
  const hasHighlight = highlights.some(({ branches }) => branches.length > 0);
  return rounded(weight * (hasHighlight ? width ** 0.7 : width));
}

/** Gives a branch's style at one voltage level, and its rank. Lines of higher rank are drawn over the others. */
function styler(plan: Plan): (row: number, level: Level | undefined) => { style: Style; rank: number } {
  const { grid, options, highlights, branchColours, busColours } = plan;
  const picked = new Map(highlights.flatMap((layer) => layer.branches.map((row) => [row, layer] as const)));
  const sized = options.branchWidth && shares(grid.branches, options.branchWidth);
  const colourIsFree = !branchColours && !busColours && highlights.length === 0;
  const usual = branchColours ? WIDTHS.coloured : WIDTHS.plain;
  return (row, level) => {
    const own = sized && 1 + Math.round(12 * sized[row]) / 2;
    const layer = picked.get(row);
    if (layer) {
      const { label: name, colour, dashed } = layer;
      const style = { name, colour, width: own ?? WIDTHS.highlight, dash: dashed ? DASHED : undefined };
      return { style, rank: 100 + highlights.indexOf(layer) };
    }
    if (plan.openTies.has(row)) return { style: TIE, rank: -2 };
    if (plan.branchesOut.has(row)) return { style: OUT, rank: -2 };
    const colour = branchColours?.of(row) ?? (colourIsFree ? level?.colour : undefined) ?? COLOURS.grey;
    const width = thinned(plan, level?.width ?? usual);
    const rank = branchColours ? branchColours.bands.indexOf(colour) : width;
    if (branchColours?.isAlarm(row)) return { style: { colour, width: own ?? width + WIDTHS.overloadExtra }, rank };
    return { style: { colour, width: own ?? width, opacity: plan.recedes ? RECEDING : undefined }, rank };
  };
}

/** An arrowhead for each flow, or else for each one-way branch. */
function arrowsOf(plan: Plan, flows: readonly number[], styles: readonly Style[]): Glyph[] {
  const { circuits, radii, links, options } = plan;
  const isLarge = plan.buses.length > MOST_NAMED;
  return shares(flows, (flow) => flow).flatMap((share, row): Glyph[] => {
    const isWanted = !isLarge || (share > LEAST_SHARE_WITH_ARROW && !plan.recedes);
    if (share < 1e-6 || !isWanted) return [];
    const { length, heading, at, middleShare } = circuits[row];
    const free = length - radii[links[row][0]] - radii[links[row][1]];
    const least = plan.buses.length > 60 ? 6 : 9;
    const size = Math.min(options.arrows ? least + 3 * Math.sqrt(share) + 1.7 * styles[row].width : 14, 0.8 * free);
    const isShared = plan.transformers.has(row) || plan.openTies.has(row);
    // A transformer's symbol has the middle, so its arrow needs room downstream of that.
    if (size < 7 || (isShared && free < 2 * size + 20)) return [];
    const sign = Math.sign(flows[row]);
    const centre = at(middleShare + (isShared ? (sign * (10 + size / 2)) / length : 0));
    const direction = heading + (sign < 0 ? Math.PI : 0);
    const tip = polar(centre, direction, size / 2);
    return [{ at: tip, shape: "arrow", size, heading: direction, fill: styles[row].colour }];
  });
}

/** An unseen symbol at each branch's middle, which answers the pointer. */
function hoversOf({ grid, options, circuits, branchColours }: Plan, flows: readonly number[]): Glyph[] {
  return grid.branches.map((branch, row) => {
    const facts = hoverLines(describe("branch", branch), branch.name, [
      ["rating", branch.ratingMVA || undefined, "MVA"],
      ["flow", (options.arrows && flows[row]) || undefined, options.flow ? "MW" : ""],
      [branchColours?.label ?? "", branchColours?.values[row], ""],
    ]);
    if (branch.fromDevice) facts.push(`${branch.fromDevice} at bus ${branch.from}`);
    if (branch.toDevice) facts.push(`${branch.toDevice} at bus ${branch.to}`);
    return { at: circuits[row].middle, shape: "circle", size: 6, hover: facts };
  });
}

/** The lines, with the arrowheads apart, since labels must keep off those. `styles` has each branch's, by row. */
export function branchPart(plan: Plan): Part & { arrows: Glyph[]; styles: Style[] } {
  const { grid, options, links, circuits } = plan;
  const { levels, ofBus } = levelsOf(grid);
  const styleOf = styler(plan);
  const groups = new Map<string, { style: Style; rank: number; routes: (readonly Point[])[] }>();
  const add = ({ style, rank }: { style: Style; rank: number }, route: readonly Point[]): void => {
    const key = `${rank} ${style.name} ${style.colour} ${style.width}`;
    if (!groups.get(key)?.routes.push(route)) groups.set(key, { style, rank, routes: [route] });
  };
  const styles = grid.branches.map((_, row) => {
    const [near, far] = links[row].map((bus) => styleOf(row, levels[ofBus[bus]]));
    // Each half of a transformer is drawn as its own bus's level.
    if (near.style.width === far.style.width && near.style.colour === far.style.colour) add(near, circuits[row].route);
    else halvesOf(circuits[row]).forEach((half, end) => add(end === 0 ? near : far, half));
    return near.style.width < far.style.width ? near.style : far.style;
  });
  grid.dcLines.forEach(({ inService }, k) =>
    add({ style: inService ? DC_LINE : OUT, rank: -2 }, circuits[grid.branches.length + k].route),
  );
  const lines = [...groups.values()].sort((a, b) => a.rank - b.rank).map(({ style, routes }) => ({ ...style, routes }));
  const flows = grid.branches.map(options.arrows ?? (({ directed }) => +directed)).map((flow) => flow || 0);
  const arrows = arrowsOf(plan, flows, styles);

  const colourIsFree = !plan.branchColours && !plan.busColours && plan.highlights.length === 0;
  const named = new Map(lines.flatMap((line) => (line.name ? [[line.name, line] as const] : [])));
  const overloads = plan.violations.branches.size;
  const key: KeyEntry[] = [
    ...(options.branchWidth ? [] : levels).map(({ label, width, colour }) => ({
      label,
      line: { colour: colourIsFree ? colour : COLOURS.grey, width: thinned(plan, width) },
    })),
    ...[...named].map(([label, { colour, width, dash }]) => ({
      label,
      line: { colour, width: Math.min(width, WIDTHS.highlight), dash },
      glyphs: label === TIE.name ? [OPEN_POINT] : [],
    })),
    ...(overloads > 0
      ? [{ label: `Overloaded (${overloads})`, line: { colour: ALARM, width: WIDTHS.highlight } }]
      : []),
  ];
  return {
    marks: [...lines, { glyphs: hoversOf(plan, flows) }, { name: "Arrows", glyphs: arrows }],
    key,
    arrows,
    styles,
  };
}
