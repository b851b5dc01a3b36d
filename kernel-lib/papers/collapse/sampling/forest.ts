// The islands of a grid as its branches return to service one by one: a union-find forest whose joins can be undone.
import { topology } from "../../../grid/topology";
import type { CollapseProblem } from "../criterion";

/** The fields of a bus's record. PARENT is minus the island's size at a root, which also holds the island's sums. */
const [PARENT, NET, GENERATION, FIELDS] = [0, 1, 2, 4];

/** It starts with every branch out. Branches are numbered by their place in the problem's `rows`. */
export class IslandForest {
  /** The number of joins made, to pass to `undo` later. */
  joins = 0;
  /** The generation in islands that are not sustained. */
  private lost = 0;
  private readonly buses: Int32Array;
  private readonly ends: Int32Array;
  /** For each join: the root that was hung below another, its PARENT before, and the generation lost before. */
  private readonly history: Int32Array;
  private readonly tolerance: number;
  private readonly fatalLoss: number;

  constructor({ grid, rows, balance: { weights, tolerance, fatalLoss } }: CollapseProblem) {
    const { from, to } = topology(grid);
    [this.tolerance, this.fatalLoss] = [tolerance, fatalLoss];
    this.ends = Int32Array.from(rows.flatMap((row) => [FIELDS * from[row], FIELDS * to[row]]));
    this.history = new Int32Array(3 * weights.length);
    this.buses = new Int32Array(FIELDS * weights.length);
    weights.forEach((weight, bus) => {
      this.buses.set([-1, weight, Math.max(weight, 0)], FIELDS * bus);
      this.lost += this.lossAt(FIELDS * bus);
    });
  }

  get collapsed(): boolean {
    return this.lost >= this.fatalLoss;
  }

  /** Returns a branch to service. */
  join(branch: number): void {
    const { buses, history } = this;
    let a = this.ends[2 * branch];
    let b = this.ends[2 * branch + 1];
    while (buses[a + PARENT] >= 0) a = buses[a + PARENT];
    while (buses[b + PARENT] >= 0) b = buses[b + PARENT];
    if (a === b) return;
    const root = buses[a + PARENT] <= buses[b + PARENT] ? a : b;
    const child = a + b - root;
    const at = 3 * this.joins++;
    history[at] = child;
    history[at + 1] = buses[child + PARENT];
    history[at + 2] = this.lost;
    const before = this.lossAt(a) + this.lossAt(b);
    buses[root + PARENT] += buses[child + PARENT];
    buses[root + NET] += buses[child + NET];
    buses[root + GENERATION] += buses[child + GENERATION];
    buses[child + PARENT] = root;
    this.lost += this.lossAt(root) - before;
  }

  /** Undoes the latest joins, until this many are left. */
  undo(joins: number): void {
    const { buses, history } = this;
    while (this.joins > joins) {
      const at = 3 * --this.joins;
      const child = history[at];
      const root = buses[child + PARENT];
      buses[child + PARENT] = history[at + 1];
      buses[root + PARENT] -= history[at + 1];
      buses[root + NET] -= buses[child + NET];
      buses[root + GENERATION] -= buses[child + GENERATION];
      this.lost = history[at + 2];
    }
  }

  private lossAt(root: number): number {
    return Math.abs(this.buses[root + NET]) > this.tolerance ? this.buses[root + GENERATION] : 0;
  }
}
