// How a map tells voltage levels apart: the higher the level, the wider its lines.
import type { Branch, Bus, Grid } from "../../../grid";
import { topology } from "../../../grid/topology";
import { COLOURS } from "../style";

const WIDTHS = { lowest: 1.4, highest: 3.3 };
/** From the highest level down. The lowest is grey. */
const HUES = [COLOURS.purple, COLOURS.green, COLOURS.brown];

export interface Level {
  /** "230 kV", or "115 to 138 kV" where levels are drawn alike. */
  readonly label: string;
  /** In pixels, on a small grid. */
  readonly width: number;
  /** For a map on which colour means nothing else. */
  readonly colour: string;
}

export interface Levels {
  /** From the highest down. It is empty unless the grid has several. */
  readonly levels: readonly Level[];
  /** By bus row, its place in `levels`, or -1. */
  readonly ofBus: readonly number[];
}

/**
 * The eye tells only four widths apart. Beyond those, near levels with few lines are drawn alike, by Ward's rule on the
 * logarithm of the voltage. So is a level with no lines of its own, such as a unit's terminals.
 */
export function levelsOf(grid: Grid): Levels {
  const { buses } = grid;
  const { from, to } = topology(grid);
  const lineCounts = new Map(buses.map(({ baseKV = 0 }) => [baseKV, 0]));
  from.forEach((bus, row) => {
    const { baseKV = 0 } = buses[bus];
    if (baseKV === buses[to[row]].baseKV) lineCounts.set(baseKV, (lineCounts.get(baseKV) ?? 0) + 1);
  });
  const groups = [...lineCounts]
    .filter(([kV]) => kV > 0)
    .sort(([a], [b]) => b - a)
    .map(([kV, lines]) => ({ high: kV, low: kV, lines }));
  if (groups.length < 2) return { levels: [], ofBus: buses.map(() => -1) };
  while (groups.length > 2) {
    const isTooMany = groups.length > HUES.length + 1;
    const costs = groups.slice(1).map((lower, k) => {
      const higher = groups[k];
      if (!isTooMany && higher.lines > 0 && lower.lines > 0) return Infinity;
      return Math.log(higher.high / lower.low) ** 2 / (1 / (higher.lines + 0.1) + 1 / (lower.lines + 0.1));
    });
    const k = costs.indexOf(Math.min(...costs));
    if (costs[k] === Infinity) break;
    groups.splice(k, 2, { high: groups[k].high, low: groups[k + 1].low, lines: groups[k].lines + groups[k + 1].lines });
  }
  const last = groups.length - 1;
  const written = (kV: number): number => Number(kV.toPrecision(4));
  return {
    levels: groups.map(({ high, low }, k) => ({
      label: `${high === low ? "" : `${written(low)} to `}${written(high)} kV`,
      width: WIDTHS.highest - (k / last) * (WIDTHS.highest - WIDTHS.lowest),
      colour: k === last ? COLOURS.grey : HUES[k],
    })),
    ofBus: buses.map(({ baseKV = 0 }) => groups.findIndex(({ high, low }) => baseKV >= low && baseKV <= high)),
  };
}

export function isTransformer({ tap, shift }: Branch, from: Bus, to: Bus): boolean {
  const changesLevel = Boolean(from.baseKV && to.baseKV) && from.baseKV !== to.baseKV;
  return changesLevel || Boolean(shift) || (Boolean(tap) && tap !== 1);
}
