// Components in groups that fail independently: identical parallel circuits, the units at one station, and all others
// singly. A group's level is the capacity that it has in service, so states that differ only in which circuit or unit
// is out are evaluated once.
import { indicesOf } from "../../../grid/grid";
import { formingUnits, topology } from "../../../grid/topology";
import type { Problem } from "../problem";
import { type Component, failureRate } from "../system/components";
import type { StateSpace } from "./states";

/** A station that would have more levels than this is split into several groups. */
const MAX_LEVELS = 512;
/** Fields that cannot tell two circuits or units apart within one state. */
const NOT_ELECTRICAL = {
  id: undefined,
  name: undefined,
  extra: undefined,
  cost: undefined,
  mw: undefined,
  mvar: undefined,
};

export interface Level {
  /** The capacity in service, in whole milliwatts, or thousand-millionths of a circuit. */
  readonly value: number;
  probability: number;
  /** By member: its state in one of the ways to this level, and the probability of this level with it down. */
  readonly states: readonly number[];
  readonly down: number[];
  /** By the value of another level: the expected transitions to it, an hour. */
  readonly flows: Map<number, number>;
}

export interface OutageGroup {
  /** Places in the system's components. */
  readonly members: readonly number[];
  /** The most probable first. */
  readonly levels: readonly Level[];
}

const EMPTY: OutageGroup = {
  members: [],
  levels: [{ value: 0, probability: 1, states: [], down: [], flows: new Map() }],
};

const valueOf = (available: number): number => Math.round(available * 1e9);

function withMember({ members, levels }: OutageGroup, component: Component, place: number): OutageGroup {
  const values = component.available.map(valueOf);
  const merged = new Map<number, Level>();
  for (const old of levels) {
    component.probability.forEach((chance, state) => {
      const [value, probability] = [old.value + values[state], old.probability * chance];
      if (probability === 0) return;
      const states = [...old.states, state];
      const level = merged.get(value) ?? { value, probability: 0, states, down: states.map(() => 0), flows: new Map() };
      merged.set(value, level);
      const addFlow = (to: number, flow: number): unknown =>
        to !== value && level.flows.set(to, (level.flows.get(to) ?? 0) + flow);
      level.probability += probability;
      old.down.forEach((down, member) => (level.down[member] += down * chance));
      for (const [to, flow] of old.flows) addFlow(to + values[state], flow * chance);
      if (state === 0)
        return values.forEach((other, j) => addFlow(old.value + other, probability * failureRate(component, j)));
      level.down[members.length] += probability;
      addFlow(old.value + values[0], probability * (component.repairRate ?? 0));
    });
  }
  return {
    members: [...members, place],
    levels: [...merged.values()].sort((a, b) => b.probability - a.probability || a.value - b.value),
  };
}

/** A name for each component. Those with the same name can stand in for one another. */
function namesOf({ grid, system, rule }: Problem): string[] {
  const inMode = (kind: "branch" | "generator"): Set<number> =>
    new Set(
      grid.commonModes.flatMap((mode) =>
        indicesOf("adequacy", grid, kind, (kind === "branch" ? mode.branches : mode.generators) ?? []),
      ),
    );
  const inModes = { branch: inMode("branch"), generator: inMode("generator") };
  return system.components.map(({ kind, row, probability }, place) => {
    if (kind !== "branch" && kind !== "generator") return `${place}`;
    const element = (kind === "branch" ? grid.branches : grid.generators)[row];
    const hasSeries = kind === "generator" && system.period.outputShare[row];
    const isTied = "tripGroup" in element && element.tripGroup;
    if (hasSeries || isTied || element.maintenance?.length || inModes[kind].has(row)) return `${place}`;
    if (kind === "generator" && rule.model !== "ac") {
      const isFollower = rule.model !== "generation" && !formingUnits(grid)[row];
      return `${isFollower ? "followers" : "station"} ${topology(grid).unitBus[row]}`;
    }
    if ("from" in element && rule.model !== "ac") {
      const { from, to, directed, ratingMVA, x, tap, shift, minAngle, maxAngle } = element;
      return JSON.stringify([from, to, directed, ratingMVA, x, tap, shift, minAngle, maxAngle, probability]);
    }
    // In the AC model a derated unit still gives reactive power, so equal capacities are not the same state.
    if ("states" in element) return `${place}`;
    return JSON.stringify(Object.entries({ ...element, ...NOT_ELECTRICAL }).sort());
  });
}

export class OutageGroups {
  readonly groups: OutageGroup[];
  readonly space: StateSpace;
  private readonly states: Uint16Array;
  private readonly current: Int32Array;

  constructor(private readonly problem: Problem) {
    const { components, firstUnit } = problem.system;
    const groups: OutageGroup[] = (this.groups = []);
    const open = new Map<string, number>();
    namesOf(problem).forEach((name, place) => {
      const index = open.get(name) ?? -1;
      const longer = index >= 0 ? withMember(groups[index], components[place], place) : undefined;
      if (longer && longer.levels.length <= MAX_LEVELS) groups[index] = longer;
      else open.set(name, groups.push(withMember(EMPTY, components[place], place)) - 1);
    });
    this.space = {
      groups: groups.map(({ levels }) => levels.map(({ probability }) => probability)),
      networkGroups: groups.filter(({ members }) => members[0] < firstUnit).length,
    };
    this.states = new Uint16Array(components.length);
    this.current = new Int32Array(groups.length).fill(-1);
  }

  /** By level of a group: the other levels that it can go to, and at what rate an hour. */
  transitions(group: number): { to: number; rate: number }[][] {
    const { levels } = this.groups[group];
    const place = new Map(levels.map(({ value }, level) => [value, level]));
    return levels.map(({ flows, probability }) =>
      [...flows].flatMap(([value, flow]) => {
        const to = place.get(value);
        return to === undefined ? [] : [{ to, rate: flow / probability }];
      }),
    );
  }

  /** A group's level, from each of its members' states. */
  levelOf(group: number, stateOf: (component: number) => number): number {
    const { members, levels } = this.groups[group];
    let value = 0;
    for (const k of members) value += valueOf(this.problem.system.components[k].available[stateOf(k)]);
    return levels.findIndex((level) => level.value === value);
  }

  /** Each component's state, for a level of each group. The array is reused. */
  statesAt(levels: Int32Array): Uint16Array {
    const { groups, states, current } = this;
    for (let g = 0; g < groups.length; g++) {
      if (current[g] === levels[g]) continue;
      const { members } = groups[g];
      const level = groups[g].levels[(current[g] = levels[g])];
      for (let m = 0; m < members.length; m++) states[members[m]] = level.states[m];
    }
    return states;
  }
}
