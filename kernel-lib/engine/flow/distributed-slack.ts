// A distributed slack. An island's imbalance λ is shared among its units by their weights. Each stops at its limit, and the
// rest is shared again among the others. What none of them can take is left to the slack unit.
//
// Each unit's output is thus piecewise linear in λ. Newton's method follows one piece (island-solver.ts), and starts again
// from its answer if that lies on another.
import type { Island } from "./island";
import type { PowerFlowSolver } from "./island-solver";
import type { NetworkData } from "./network";

/** Outputs that differ by less than this, in per unit, lie on the same piece. */
const SAME_OUTPUT_PU = 1e-10;
/** Each new start is nearer by the share of a change that goes to losses, so a few are enough. */
const MOST_STARTS = 20;

/** The units of an island that share its imbalance. */
export interface Sharers {
  /** The slack unit, and every unit with a weight. */
  readonly units: readonly number[];
  readonly slackUnit: number;
}

/** Shares an imbalance among units. One object serves every island, since each writes only its own units' entries. */
export class Allocation {
  /** By unit: what it adds to its schedule, and its share of a little more imbalance. */
  readonly change: Float64Array;
  readonly share: Float64Array;
  /** By unit: how far it can still move. */
  private readonly room: Float64Array;

  constructor(unitCount: number) {
    this.change = new Float64Array(unitCount);
    this.share = new Float64Array(unitCount);
    this.room = new Float64Array(unitCount);
  }

  /**
   * Returns the part of the imbalance that is left to the slack unit. Units of infinite weight go first, in equal shares.
   * A unit that is scheduled beyond a limit moves no further beyond it.
   */
  allocate(network: NetworkData, weights: Float64Array, { units, slackUnit }: Sharers, imbalance: number): number {
    const { change, share, room } = this;
    const { schedule } = network;
    const sign = imbalance < 0 ? -1 : 1;
    const limit = imbalance < 0 ? network.minOutput : network.maxOutput;
    for (const g of units) {
      change[g] = 0;
      share[g] = 0;
      room[g] = weights[g] > 0 ? sign * (limit[2 * g] - schedule[2 * g]) : 0;
    }
    let left = Math.abs(imbalance);
    for (;;) {
      let unlimited = 0;
      let total = 0;
      for (const g of units) {
        if (room[g] <= 0) continue;
        if (weights[g] === Infinity) unlimited++;
        else total += weights[g];
      }
      if (unlimited + total === 0) break;

      let stopped = 0;
      for (const g of units) {
        if (room[g] <= 0) continue;
        share[g] = unlimited > 0 ? Number(weights[g] === Infinity) / unlimited : weights[g] / total;
        change[g] = sign * share[g] * left;
        if (!(share[g] * left > room[g])) continue;
        change[g] = sign * room[g];
        stopped += room[g];
        share[g] = 0;
        room[g] = 0;
      }
      if (stopped === 0) return 0;
      left -= stopped;
    }
    change[slackUnit] += sign * left;
    share[slackUnit] = 1;
    return sign * left;
  }
}

/** Those of an island's units that share its imbalance, or undefined if none has a weight. */
export function sharersAmong(units: Iterable<number>, weights: Float64Array, slackUnit: number): Sharers | undefined {
  const sharing = [...units].filter((g) => weights[g] > 0);
  if (sharing.length === 0) return undefined;
  return { units: weights[slackUnit] > 0 ? sharing : [...sharing, slackUnit], slackUnit };
}

/** How far a slack unit that makes this much is above both its capacity and its schedule, in per unit. */
export function shortfallAt({ maxOutput, schedule }: NetworkData, slackUnit: number, output: number): number {
  return Math.max(0, output - Math.max(maxOutput[2 * slackUnit], schedule[2 * slackUnit]));
}

/** The distributed slack of the island that a solver is working on. */
export class DistributedIsland {
  /** λ, and the part of it that is left to the slack unit. */
  imbalance = 0;
  leftOver = 0;
  /** The solver's `supply` before any imbalance is shared. */
  private readonly scheduled: Float64Array;

  /** The solver must have the island's schedule. */
  constructor(
    private readonly island: Island,
    private readonly solver: PowerFlowSolver,
    private readonly weights: Float64Array,
    private readonly sharers: Sharers,
    private readonly allocation: Allocation,
  ) {
    this.scheduled = solver.supply.slice();
    solver.distribute(island, island.network.unitBus[sharers.slackUnit]);
    this.moveTo(island.total(island.load, 0) + island.total(island.network.shunt, 0) - island.total(solver.supply, 0));
  }

  /** Gives the solver the outputs at this imbalance, and their slopes. */
  moveTo(imbalance: number): void {
    const { network } = this.island;
    const { supply, participation } = this.solver;
    const { change, share } = this.allocation;
    this.imbalance = imbalance;
    this.leftOver = this.allocation.allocate(network, this.weights, this.sharers, imbalance);
    this.solver.distributedPower = 0;
    for (const g of this.sharers.units) {
      const i = network.unitBus[g];
      supply[2 * i] = this.scheduled[2 * i];
      participation[i] = 0;
    }
    for (const g of this.sharers.units) {
      const i = network.unitBus[g];
      supply[2 * i] += change[g];
      participation[i] += share[g];
    }
  }

  /** Calls `solveOnePiece` until its answer lies on the piece that it followed. False if it does not converge. */
  solve(solveOnePiece: () => boolean): boolean {
    const { units } = this.sharers;
    const { change, share } = this.allocation;
    for (let start = 0; start < MOST_STARTS && solveOnePiece(); start++) {
      const added = this.solver.distributedPower;
      const found = units.map((g) => change[g] + share[g] * added);
      this.moveTo(this.imbalance + added);
      if (units.every((g, k) => Math.abs(change[g] - found[k]) < SAME_OUTPUT_PU)) return true;
    }
    return false;
  }
}
