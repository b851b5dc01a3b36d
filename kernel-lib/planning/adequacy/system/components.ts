// The elements that fail at random, each as an independent Markov process. State 0 is the best. Every other state j is
// entered from state 0 and repaired back to it, so with repair rate μ and probabilities p,
//
//   rate(j → 0) = μ        rate(0 → j) = μ p_j / p_0
import { keyOf } from "../../../engine/numeric/random";
import { type Grid, listOf } from "../../../grid/grid";
import { HOURS_PER_YEAR, type Odds, oddsOf, ratesOf, requireOdds } from "../../../grid/outages";
import { statesOf } from "../../../grid/states";
import { liveLines, topology } from "../../../grid/topology";
import type { Generator, Kind, ReliabilityData } from "../../../grid/types";

export interface Component {
  readonly kind: Exclude<Kind, "storage">;
  /** Its position in the grid's list of that kind. */
  readonly row: number;
  /** By state: a unit's MW, and for anything else 1 in service and 0 out. A common mode is "out" while it acts. */
  readonly available: readonly number[];
  /** By state. All are positive, so an element that is always out has that one state. */
  readonly probability: readonly number[];
  /** μ, an hour. It is undefined if the data gives a probability only. */
  readonly repairRate: number | undefined;
}

/** The rate, an hour, at which a component goes from state 0 to another. */
export const failureRate = ({ probability, repairRate = 0 }: Component, state: number): number =>
  (repairRate * probability[state]) / probability[0];

/** The probability of every state but the best. */
export const outageProbability = ({ probability }: Component): number =>
  probability.reduce((total, each, state) => total + (state > 0 ? each : 0), 0);

function repairRateOf(element: ReliabilityData, probability: readonly number[]): number | undefined {
  if (probability.length === 1) return 0;
  const hours = ratesOf(element)?.repairHours || element.repairHours;
  if (hours) return 1 / hours;
  const down = probability.slice(1).reduce((a, b) => a + b);
  return element.failuresPerYear ? ((element.failuresPerYear / HOURS_PER_YEAR) * probability[0]) / down : undefined;
}

function twoStates(kind: Component["kind"], row: number, element: ReliabilityData, odds?: Odds, full = 1): Component[] {
  if (!odds?.down) return [];
  const [available, probability] =
    odds.up > 0
      ? [
          [full, 0],
          [odds.up, odds.down],
        ]
      : [[0], [1]];
  return [{ kind, row, available, probability, repairRate: repairRateOf(element, probability) }];
}

/** A unit of capacity `mw` as a component, or nothing if it always has all of it. */
export function unitComponent(caller: string, unit: Generator, row: number, mw: number): Component | undefined {
  const states = unit.states?.length ? statesOf(unit) : undefined;
  if (!states) return twoStates("generator", row, unit, requireOdds(caller, "generator", unit), mw)[0];
  const available = states.map(({ availableMW }) => Math.min(availableMW, mw));
  const probability = states.map((state) => state.probability);
  if (states.length === 1 && available[0] === mw) return undefined;
  return { kind: "generator", row, available, probability, repairRate: repairRateOf(unit, probability) };
}

/** The buses, branches and DC lines that can fail. `uniform` replaces every branch's own odds. */
export function networkComponents(caller: string, grid: Grid, uniform: Odds | undefined): Component[] {
  const { busLive } = topology(grid);
  const buses = grid.buses.flatMap((bus, row) => {
    if (!busLive[row]) return [];
    const hasRate = (bus.failuresPerYear ?? bus.repairHours) !== undefined;
    return twoStates("bus", row, bus, hasRate ? requireOdds(caller, "bus", bus) : oddsOf(bus));
  });
  const branches = liveLines(grid).flatMap((row) => {
    const branch = grid.branches[row];
    return twoStates("branch", row, branch, uniform ?? requireOdds(caller, "branch", branch));
  });
  const dcLines = grid.dcLines.flatMap((line, row) => {
    if (!line.inService) return [];
    const hasRate = (line.failuresPerYear ?? line.repairHours) !== undefined;
    return twoStates("dcLine", row, line, hasRate ? requireOdds(caller, "dcLine", line) : oddsOf(line));
  });
  return [...buses, ...branches, ...dcLines];
}

/** The common-mode outages. Without a network, those of branches alone are left out. */
export function commonModeComponents(caller: string, grid: Grid, hasNetwork: boolean): Component[] {
  return grid.commonModes.flatMap((mode, row) =>
    mode.generators?.length || (hasNetwork && mode.branches?.length)
      ? twoStates("commonMode", row, mode, requireOdds(caller, "commonMode", mode))
      : [],
  );
}

/** The element that a component stands for. */
export const elementOf = (grid: Grid, { kind, row }: Component): ReturnType<typeof listOf<Kind>>[number] =>
  listOf<Kind>(grid, kind)[row];

/** The key of a component's random numbers. It is the same in every grid that has the element. */
export const componentKey = (grid: Grid, component: Component): number =>
  keyOf(`${component.kind} ${elementOf(grid, component).id}`);
