// What a contingency does to generation: how much is lost, which units make it up, and whether they have the capacity.
import { shortfallAt } from "../../engine/flow/distributed-slack";
import type { Network } from "../../engine/flow/network";
import type { Solved } from "./solved-flow";
import type { OutageState } from "./post-outage-topology";
import type { OutOfRange, Pickup } from "./types";

const MOST_PICKUPS = 5;
/** Less than this, in per unit, is the solvers' error. */
const NOTICEABLE_PU = 1e-5;

/** Whether any of the units makes more than its capacity. Unless one does, only an island that a DC line feeds can be short. */
export function isAnyOver({ maxOutput, grid }: Network, { outputMW }: Solved, units: readonly number[]): boolean {
  for (const g of units) if (outputMW[g] > grid.baseMVA * maxOutput[2 * g]) return true;
  return false;
}

/**
 * For each island that needs more than its units, or the DC line that feeds it, can give: its slack bus's row, and the MW
 * lacking. If the slack `isDistributed`, units that have no share in it can give no more than their schedule.
 */
export function shortfalls(
  network: Network,
  { outputMW, feeds }: Solved,
  state: OutageState,
  isDistributed: boolean,
): readonly [number, number][] {
  const { unitBus, maxOutput, grid } = network;
  const { label, slackUnits } = state.islands;
  const { baseMVA } = grid;
  const lacking = state.islands.sizes.map(() => 0);
  for (let g = 0; g < outputMW.length; g++) {
    if (state.unitUp[g]) lacking[label[unitBus[g]]] += outputMW[g] - baseMVA * maxOutput[2 * g];
  }
  const found = feeds.filter(([, mw]) => mw > NOTICEABLE_PU * baseMVA);
  for (const g of slackUnits) {
    const island = label[unitBus[g]];
    const leftOver = isDistributed ? baseMVA * shortfallAt(network, g, outputMW[g] / baseMVA) : 0;
    const mw = Math.max(lacking[island], leftOver);
    if (mw > NOTICEABLE_PU * baseMVA) found.push([unitBus[g], mw]);
    lacking[island] = 0;
  }
  return found;
}

/**
 * The output of the units that are taken out, and the fall in output of each island that has split off. Of the parts into
 * which an island splits, the one with the most buses is the main one.
 */
export function lostGeneration({ unitBus }: Network, before: Solved, after: Solved, state: OutageState): number {
  const { islands, intact, lostUnits, unitUp } = state;
  if (islands === intact) return 0;
  let lostMW = 0;
  for (const g of lostUnits) lostMW += Math.max(0, before.outputMW[g]);
  if (islands.slackUnits.length < 2 && islands.darkened.length === 0) return lostMW;
  const { sizes, parents } = islands;
  const [fall, main] = [sizes.map(() => 0), intact.sizes.map(() => -1)];
  sizes.forEach((buses, island) => {
    if (main[parents[island]] < 0 || buses > sizes[main[parents[island]]]) main[parents[island]] = island;
  });
  for (let g = 0; g < unitBus.length; g++) {
    if (unitUp[g]) fall[islands.label[unitBus[g]]] += before.outputMW[g] - after.outputMW[g];
  }
  return fall.reduce((sum, mw, island) => sum + (main[parents[island]] === island ? 0 : Math.max(0, mw)), lostMW);
}

/** The largest changes in output among those of `units` that are left. */
export function pickupOf(
  { grid, maxOutput, unitBus }: Network,
  before: Solved,
  after: Solved,
  state: OutageState,
  units: readonly number[],
): Pickup[] {
  const noticeable = NOTICEABLE_PU * grid.baseMVA;
  const [was, now] = [before.outputMW, after.outputMW];
  const found: Pickup[] = [];
  let least = noticeable;
  for (const g of units) {
    const mw = now[g] - was[g];
    if (!(Math.abs(mw) > least) || !state.unitUp[g] || after.vm[unitBus[g]] === 0) continue;
    const overCapacity = now[g] > grid.baseMVA * maxOutput[2 * g] + noticeable;
    let place = found.length;
    while (place > 0 && Math.abs(found[place - 1].mw) < Math.abs(mw)) place--;
    found.splice(place, 0, { generator: grid.generators[g].id, mw, overCapacity });
    if (found.length > MOST_PICKUPS) found.pop();
    if (found.length === MOST_PICKUPS) least = Math.abs(found[MOST_PICKUPS - 1].mw);
  }
  return found;
}

/** The slack units that are outside their range, the furthest first. No other unit is ever moved beyond a limit. */
export function outOfRangeOf(network: Network, { outputMW }: Solved, { islands }: OutageState): OutOfRange[] {
  const found: OutOfRange[] = [];
  for (const g of islands.slackUnits) {
    const beyond = outOfRangeAt(network, g, outputMW[g]);
    if (beyond) found.push(beyond);
  }
  return found.length < 2 ? found : found.sort(furthestFirst);
}

/** Undefined if a unit can make this much. */
export function outOfRangeAt({ grid, minOutput, maxOutput }: Network, g: number, mw: number): OutOfRange | undefined {
  const output = mw / grid.baseMVA;
  const isAbove = output > maxOutput[2 * g] + NOTICEABLE_PU;
  if (!isAbove && !(output < minOutput[2 * g] - NOTICEABLE_PU)) return undefined;
  const { id, minMW = 0, maxMW = Infinity } = grid.generators[g];
  return { generator: id, mw, limitMW: isAbove ? maxMW : minMW };
}

export const furthestFirst = (a: OutOfRange, b: OutOfRange): number =>
  Math.abs(b.mw - b.limitMW) - Math.abs(a.mw - a.limitMW);
