// A schedule that is far from the load. The slack bus must make up the difference, which overloads the branches around it
// and often leaves the AC power flow with no solution.
import { type Grid, indexOf } from "../../grid/grid";
import { formingUnits, topology } from "../../grid/topology";
import type { Generator } from "../../grid/types";
import { formingSlackBus } from "../../grid/slack";
import { rounded } from "./flow-results";

/** As shares of the load. A surplus is normal up to the losses. */
const FAR = { shortage: 0.05, surplus: 0.1 };

export interface ScheduleGap {
  /** Whether making up the difference takes the slack units outside their range. */
  readonly isBeyondSlack: boolean;
  /** Whether the slack units have a schedule of their own, as an external grid has not. */
  readonly isSlackScheduled: boolean;
  /** The gap and its remedy, in words. */
  readonly message: string;
}

/**
 * The gap of an island, given the rows of its buses and of its units in service. It is undefined if the schedule is near the
 * load, if every unit is at a slack bus, or if the island is dead. `where` names the island, as in "the grid".
 */
export function scheduleGap(
  grid: Grid,
  buses: readonly number[],
  units: readonly number[],
  where: string,
): ScheduleGap | undefined {
  const { unitBus } = topology(grid);
  const forming = formingUnits(grid);
  const slack = formingSlackBus(grid, units);
  const isSlack = (g: number): boolean =>
    unitBus[g] === slack || (forming[g] === 1 && grid.buses[unitBus[g]].type === "reference");
  const slackUnits = units.filter(isSlack);
  if (slack < 0 || slackUnits.length === units.length) return undefined;

  const sum = (rows: readonly number[], value: (unit: Generator) => number): number =>
    rows.reduce((total, g) => total + value(grid.generators[g]), 0);
  const loadMW = buses.reduce((total, i) => total + grid.buses[i].loadMW + (grid.buses[i].shuntMW ?? 0), 0);
  const importMW = importedMW(grid, new Set(buses));
  const scheduledMW = sum(units, ({ mw = 0 }) => mw) + importMW;
  const gapMW = loadMW - scheduledMW;
  if (Math.abs(gapMW) <= Math.abs(loadMW) * (gapMW > 0 ? FAR.shortage : FAR.surplus)) return undefined;

  const slackMW = sum(slackUnits, ({ mw = 0 }) => mw) + gapMW;
  const capacityOf = (rows: readonly number[]): number => sum(rows, ({ maxMW = Infinity }) => maxMW);
  const lackingMW = loadMW - importMW - capacityOf(units);
  const remedy =
    lackingMW > 0
      ? `Even the units' whole capacity is ${rounded(lackingMW)} MW short, so lower the load or add units.`
      : "Share it among the units with distributedSlack: true, or dispatch them first with grid.withDispatch(optimalPowerFlow(grid)).";
  const gap = `${rounded(Math.abs(gapMW))} MW ${gapMW > 0 ? "short of" : "above"}`;
  return {
    isBeyondSlack: slackMW > capacityOf(slackUnits) || slackMW < sum(slackUnits, ({ minMW = 0 }) => minMW),
    isSlackScheduled: slackUnits.every((g) => grid.generators[g].mw),
    message: `The schedule (mw) of ${where} is ${gap} its load of ${rounded(loadMW)} MW, and slack bus ${grid.buses[slack].id} must make up the difference. ${remedy}`,
  };
}

/** What the DC lines are scheduled to bring to some buses. */
function importedMW(grid: Grid, buses: ReadonlySet<number>): number {
  let total = 0;
  for (const { inService, from, to, mw = 0, lossMW = 0, lossFactor = 0 } of grid.dcLines) {
    if (!inService) continue;
    if (buses.has(indexOf("powerFlow", grid, "bus", from))) total -= mw;
    if (buses.has(indexOf("powerFlow", grid, "bus", to))) total += mw - lossMW - lossFactor * mw;
  }
  return total;
}
