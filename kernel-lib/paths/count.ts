// Counts paths without listing them, on the diagram of Knuth's Simpath (The Art of Computer Programming, 7.1.4).
import { buildNodes, type Machine, OPEN } from "../diagram/build";
import { countAll } from "../diagram/count";
import { planSweep, type Sweep, variablesAlong } from "../diagram/frontier";
import { NO, YES } from "../diagram/nodes";
import { neighbours, stripTrees } from "../diagram/order";
import { budgetOf, type DiagramOptions, orderOf } from "../diagram/solve";
import { checkGrid, type Grid, indexOf } from "../grid/grid";
import { checkOptions } from "../core/options";
import { topology } from "../grid/topology";
import type { Id } from "../grid/types";

const CALLER = "countPaths";

export interface CountPathsOptions extends DiagramOptions {
  readonly from: Id;
  readonly to: Id;
}

/**
 * The number of minimal paths from one bus to another; parallel branches make different paths. Exact; the cost grows
 * with the width of the grid, not with the count.
 *
 * @example countPaths(loadGrid("case118"), { from: 1, to: 118 })
 */
export function countPaths(grid: Grid, options: CountPathsOptions): bigint {
  checkGrid(CALLER, grid);
  checkOptions(CALLER, options, ["from", "to", "order", "maxNodes"]);
  const [from, to] = [options.from, options.to].map((id) => indexOf(CALLER, grid, "bus", id));
  const budget = budgetOf(CALLER, options, "list the shortest paths with minimalPaths (a count has no bounded mode)");
  const variables = variablesAlong(grid, orderOf(CALLER, grid, options));
  const { busLive } = topology(grid);
  if (!busLive[from] || !busLive[to]) return 0n;
  if (from === to) return 1n;
  const { parent } = stripTrees(neighbours(grid), (bus) => bus === from || bus === to);
  const sweep = planSweep(grid, variables, {
    caller: CALLER,
    maxWidth: LAST - SLOT,
    matters: (bus) => parent[bus] < 0,
  });
  const nodes = buildNodes(new PathMachine(sweep, grid, from, to), budget);
  return countAll(nodes, sweep.steps.filter(({ branch }) => branch >= 0).length);
}

// A slot's byte: UNUSED, PASSED, or where the piece of path that ends here has its other end: START, FINISH, or SLOT
// plus a slot. LAST is added if the piece cannot be walked from this end.
const UNUSED = 0;
const PASSED = 1;
const START = 2;
const FINISH = 3;
const SLOT = 4;
const LAST = 128;

/** YES when the branches in service are exactly one path. */
class PathMachine implements Machine {
  readonly state: Int32Array;
  /** A byte for each slot, and one more that is 1 once the path is whole. */
  private readonly ends: Uint8Array;
  private readonly twoWay: boolean[];

  constructor(
    readonly sweep: Sweep,
    grid: Grid,
    private readonly from: number,
    private readonly to: number,
  ) {
    this.state = new Int32Array(Math.ceil((sweep.width + 1) / 4));
    this.ends = new Uint8Array(this.state.buffer);
    this.twoWay = sweep.steps.map(({ branch }) => branch >= 0 && !grid.branches[branch].directed);
  }

  advance(step: number, up: boolean): number {
    const { ends } = this;
    const { steps, width } = this.sweep;
    const { branch, a, b, entering, leaving } = steps[step];
    for (let i = 0; i < entering.length; i++) {
      const { bus, slot } = entering[i];
      if (bus === this.from) ends[slot] = START + LAST;
      if (bus === this.to) ends[slot] = FINISH;
    }
    if (up && branch >= 0 && (ends[width] || !this.join(a, b, this.twoWay[step]))) return NO;
    for (let i = 0; i < leaving.length; i++) {
      if (ends[leaving[i]] > PASSED) return NO;
      ends[leaving[i]] = UNUSED;
    }
    return step < steps.length - 1 ? OPEN : ends[width] ? YES : NO;
  }

  /** Joins the pieces that end at two slots. False if the result cannot be part of a path. */
  private join(a: number, b: number, twoWay: boolean): boolean {
    const { ends } = this;
    if (ends[a] === PASSED || ends[b] === PASSED) return false;
    const farA = ends[a] === UNUSED ? SLOT + a : ends[a] & ~LAST;
    const farB = ends[b] === UNUSED ? SLOT + b : ends[b] & ~LAST;
    if (farA === SLOT + b) return false;
    const forwards = this.walkable(farA) && this.walkable(SLOT + b);
    const backwards = twoWay && this.walkable(farB) && this.walkable(SLOT + a);
    if (!forwards && !backwards) return false;
    ends[a] = ends[b] = PASSED;
    if (farA >= SLOT) ends[farA - SLOT] = farB + (forwards ? 0 : LAST);
    if (farB >= SLOT) ends[farB - SLOT] = farA + (backwards ? 0 : LAST);
    if (farA >= SLOT || farB >= SLOT) return true;
    for (let slot = 0; slot < this.sweep.width; slot++) {
      if (ends[slot] > PASSED) return false;
      ends[slot] = UNUSED;
    }
    ends[this.sweep.width] = 1;
    return true;
  }

  private walkable(end: number): boolean {
    return end < SLOT ? end === START : this.ends[end - SLOT] < LAST;
  }
}
