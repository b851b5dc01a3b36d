// Reactive limits. A bus that regulates its voltage ends in one of three states:
//
//   V = set point   and   least ≤ Q ≤ most      a PV bus
//   Q = most        and   V ≤ set point         a PQ bus at its upper limit
//   Q = least       and   V ≥ set point         a PQ bus at its lower limit
//
// After each solution, every bus that breaks the inequality of its state is switched, and the flow is solved again.
import type { PowerFlowSolver } from "./island-solver";

/** An output violates a limit when it passes it by more than this, in per unit. */
export const LIMIT_TOLERANCE_PU = 1e-6;
/** A limited bus regulates again when its voltage is this far on the wrong side of its set point. */
const SET_POINT_TOLERANCE_PU = 1e-8;

/**
 * The guard against cycling. Once a bus has gone back to PV this often, buses are switched one at a time in a fixed order
 * (Murty's rule for complementarity problems). One that has gone back `MOST_RETURNS` times stays at its limit.
 */
const RETURNS_BEFORE_SINGLE_SWITCHES = 2;
const MOST_RETURNS = 6;
/** How often a round of switches that leads to no normal solution is tried again with half as many. */
const MOST_RETREATS = 6;

export const REGULATING = 0;
export const AT_MOST = 1;
export const AT_LEAST = -1;

/** By bus: the range of its reactive generation, its voltage set point, and which of the three states it is in. */
export class ReactiveLimits {
  readonly least: Float64Array;
  readonly most: Float64Array;
  readonly setPoint: Float64Array;
  readonly side: Int8Array;

  constructor(size: number) {
    this.least = new Float64Array(size);
    this.most = new Float64Array(size);
    this.setPoint = new Float64Array(size);
    this.side = new Int8Array(size);
  }

  copy({ least, most, setPoint, side }: ReactiveLimits): this {
    this.least.set(least);
    this.most.set(most);
    this.setPoint.set(setPoint);
    this.side.set(side);
    return this;
  }

  /** Makes bus i a PV bus with these limits. */
  regulate(i: number, least: number, most: number, setPoint: number): void {
    this.least[i] = least;
    this.most[i] = most;
    this.setPoint[i] = setPoint;
    this.side[i] = REGULATING;
  }

  /** The state that bus i should be in, given its reactive generation and its voltage. */
  sideCalledFor(i: number, q: number, vm: number): number {
    const side = this.side[i];
    if (side === REGULATING) {
      if (q > this.most[i] + LIMIT_TOLERANCE_PU) return AT_MOST;
      return q < this.least[i] - LIMIT_TOLERANCE_PU ? AT_LEAST : REGULATING;
    }
    // A bus with no range is at both limits, so any voltage suits it.
    const hasRange = this.most[i] - this.least[i] > LIMIT_TOLERANCE_PU;
    return hasRange && side * (vm - this.setPoint[i]) > SET_POINT_TOLERANCE_PU ? REGULATING : side;
  }

  /** The reactive generation of a bus that is at a limit. */
  limitOf(i: number): number {
    return this.side[i] === AT_MOST ? this.most[i] : this.least[i];
  }
}

/** The power flow of an island, which has just been solved. */
export interface Resolver {
  readonly solver: PowerFlowSolver;
  /** Solves it again from where it stands. False if it does not converge. */
  solve(): boolean;
  isNormal(): boolean;
  /** Returns a function that goes back to the present solution. */
  save(): () => void;
}

interface Switch {
  readonly bus: number;
  readonly side: number;
  /** How far the bus is beyond its limit. A return to PV counts as infinite, since it can only help. */
  readonly excess: number;
}

/**
 * Switches the `buses` until each is in a state that suits it. With `oneWay`, which is MATPOWER's rule, none goes back to PV.
 * Returns the buses that the guard against cycling left at a limit, or undefined if the flow no longer has a solution.
 */
export function enforceLimits(
  limits: ReactiveLimits,
  buses: readonly number[],
  flow: Resolver,
  oneWay: boolean,
): number[] | undefined {
  const returns = new Map<number, number>();
  const isStuck = ({ bus, side }: Switch): boolean => side === REGULATING && returns.get(bus) === MOST_RETURNS;
  let oneAtATime = false;
  let retreats = 0;
  for (;;) {
    const called = switchesCalledFor(limits, buses, flow.solver).filter(({ side }) => !oneWay || side !== REGULATING);
    let switches = called.filter((each) => !isStuck(each));
    if (switches.length === 0) return called.map(({ bus }) => bus);
    switches = oneAtATime ? switches.slice(0, 1) : switches.sort((a, b) => b.excess - a.excess || a.bus - b.bus);

    const restore = flow.save();
    const sides = limits.side.slice();
    for (;;) {
      for (const { bus, side } of switches) switchBus(limits, flow.solver, bus, side);
      // Units that work against one another pass opposite limits together, and to limit both may collapse the voltage.
      const areOpposed = [AT_MOST, AT_LEAST].every((side) => buses.some((i) => limits.side[i] === side));
      const mayRetreat = !oneWay && areOpposed && switches.length > 1 && retreats < MOST_RETREATS;
      const solved = flow.solve();
      if (!mayRetreat && !solved) return undefined;
      if (!mayRetreat || (solved && flow.isNormal())) break;
      retreats++;
      restore();
      limits.side.set(sides);
      switches = switches.slice(0, Math.ceil(switches.length / 2));
    }
    for (const { bus, side } of switches) {
      if (side !== REGULATING) continue;
      const count = (returns.get(bus) ?? 0) + 1;
      returns.set(bus, count);
      if (count >= RETURNS_BEFORE_SINGLE_SWITCHES) oneAtATime = true;
    }
  }
}

function switchesCalledFor(limits: ReactiveLimits, buses: readonly number[], solver: PowerFlowSolver): Switch[] {
  const switches: Switch[] = [];
  for (const bus of buses) {
    const q = solver.demand[2 * bus + 1];
    const side = limits.sideCalledFor(bus, q, solver.state[2 * bus + 1]);
    if (side === limits.side[bus]) continue;
    const excess = side === REGULATING ? Infinity : Math.max(q - limits.most[bus], limits.least[bus] - q);
    switches.push({ bus, side, excess });
  }
  return switches;
}

function switchBus(limits: ReactiveLimits, { slackPv, state, supply }: PowerFlowSolver, i: number, side: number): void {
  limits.side[i] = side;
  slackPv[2 * i + 1] = side === REGULATING ? 1 : 0;
  if (side === REGULATING) state[2 * i + 1] = limits.setPoint[i];
  else supply[2 * i + 1] = limits.limitOf(i);
}
