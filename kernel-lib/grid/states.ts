// The states of a multi-state (derated) unit.
import { oddsOf } from "./outages";
import type { Generator, UnitState } from "./types";

/** Published probabilities are rounded, so a list that adds up to within this of 1 is complete. */
const ROUNDING = 1e-5;

const total = (states: readonly UnitState[]): number => states.reduce((sum, { probability }) => sum + probability, 0);

/** Whether a unit's own list says how often it is fully out, so that its outage probability is not needed. */
export function listsFullOutage(states: readonly UnitState[]): boolean {
  return total(states) > 1 - ROUNDING || states.some(({ availableMW }) => availableMW === 0);
}

/** A unit's listed states with its full outage, where the list leaves that to its outage probability. */
function listedStates(unit: Generator): UnitState[] {
  const { states = [] } = unit;
  return listsFullOutage(states) ? [...states] : [...states, { availableMW: 0, probability: oddsOf(unit)?.down ?? 0 }];
}

/**
 * Every state of a unit that has a probability, from the highest output down. They add up to 1. It is undefined if the unit
 * has no capacity, or neither states nor reliability data.
 *
 * @example statesOf({ ...grid.generator(33), states: [{ availableMW: 175, probability: 0.02 }] }).map((state) => state.probability) // [0.90, 0.02, 0.08]
 */
export function statesOf(unit: Generator): UnitState[] | undefined {
  const { maxMW } = unit;
  if (maxMW === undefined || !(unit.states?.length || oddsOf(unit))) return undefined;
  const listed = listedStates(unit);
  const sum = total(listed);
  const isComplete = sum > 1 || total(unit.states ?? []) > 1 - ROUNDING;
  const byOutput = new Map(isComplete ? [] : [[maxMW, 1 - sum]]);
  for (const { availableMW, probability } of listed) {
    byOutput.set(availableMW, (byOutput.get(availableMW) ?? 0) + probability / (isComplete ? sum : 1));
  }
  return [...byOutput]
    .map(([availableMW, probability]) => ({ availableMW, probability }))
    .filter(({ probability }) => probability > 0)
    .sort((a, b) => b.availableMW - a.availableMW);
}

/** What makes a unit's states or capability curve impossible, if anything does. */
export function unitProblem(unit: Generator): string | undefined {
  const { states, maxMW, capability } = unit;
  if (capability && capability.mw[0] === capability.mw[1])
    return "its capability curve needs two different values of mw";
  if (!states?.length) return undefined;
  if (maxMW === undefined) return "it has states but no maxMW. Give its full capacity";
  const above = states.find(({ availableMW }) => availableMW > maxMW);
  if (above) return `a state has ${above.availableMW} MW available, which is more than maxMW ${maxMW}`;
  const sum = total(listedStates(unit));
  if (sum <= 1 + ROUNDING) return undefined;
  const what = listsFullOutage(states)
    ? "its states' probabilities"
    : "its states' probabilities and its outage probability";
  return `${what} add up to ${Number(sum.toPrecision(9))}, which is more than 1`;
}
