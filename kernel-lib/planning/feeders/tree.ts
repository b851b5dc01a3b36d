// A radially operated network as a tree of nodes, cut into zones by its devices.
//
// Every energised bus is a node, and so is every branch between two of them, since a fault can lie between its two devices.
// Nodes are numbered in depth-first order, so those downstream of node v are v to end[v] − 1. A zone is a part of the tree that
// no device divides, and goes by its head, which is its node nearest to the source.
import { GridbookError } from "../../core/errors";
import { describe } from "../../grid/elements";
import type { Grid } from "../../grid/grid";
import { topology } from "../../grid/topology";
import type { Branch, Device } from "../../grid/types";

const CALLER = "feederReliability";

export class FeederTree {
  /** The number of nodes. */
  size = 0;
  /** By bus: its node, or -1 if no source reaches it. */
  readonly nodeOfBus: Int32Array;
  /** By node: its bus's row or its branch's row, with -1 for the other. */
  readonly bus: Int32Array;
  readonly branch: Int32Array;
  /** By node: the next node upstream, or -1 at a source, and the end of the nodes downstream. */
  readonly parent: Int32Array;
  readonly end: Int32Array;
  /** By node: the device between it and its parent, how long that takes to operate, and its chance of failing to clear. */
  readonly device: (Device | undefined)[] = [];
  readonly switchingHours: Float64Array;
  readonly failureToClear: Float64Array;
  /** By node: the head of its zone, and the node behind the nearest breaker or fuse upstream, or else the source. */
  readonly zone: Int32Array;
  readonly protectedHead: Int32Array;

  /** `sources` are rows of buses. */
  constructor(
    readonly grid: Grid,
    sources: readonly number[],
    readonly defaultHours: number,
  ) {
    const { start, branch, neighbour, from } = topology(grid);
    const branches = [...grid.branches];
    const most = grid.buses.length + branches.length;
    this.nodeOfBus = new Int32Array(grid.buses.length).fill(-1);
    const integers = (): Int32Array => new Int32Array(most).fill(-1);
    [this.bus, this.branch, this.parent, this.end] = [integers(), integers(), integers(), integers()];
    [this.zone, this.protectedHead] = [integers(), integers()];
    [this.switchingHours, this.failureToClear] = [new Float64Array(most), new Float64Array(most)];

    const isSource = new Set(sources);
    const reached = new Set(sources);
    for (const source of isSource) {
      // Each entry is a bus to visit, the branch that leads to it, and the node that the branch leaves.
      const waiting: [bus: number, branch: number, node: number][] = [[source, -1, -1]];
      for (let next; (next = waiting.pop());) {
        const [bus, l, upstream] = next;
        let node: number;
        if (l < 0) node = this.add(-1);
        else {
          const line = this.add(upstream, branches[l], from[l] === bus ? "to" : "from");
          this.branch[line] = l;
          node = this.add(line, branches[l], from[l] === bus ? "from" : "to");
        }
        this.bus[node] = bus;
        this.nodeOfBus[bus] = node;
        for (let slot = start[bus + 1] - 1; slot >= start[bus]; slot--) {
          const far = neighbour[slot];
          if (branch[slot] === l || (isSource.has(bus) && isSource.has(far))) continue;
          if (reached.has(far))
            refuseLoop(grid, branch[slot], isSource.has(far) && far !== source ? [source, far] : []);
          reached.add(far);
          waiting.push([far, branch[slot], node]);
        }
      }
    }
    for (let v = this.size - 1; v >= 0; v--) {
      if (this.parent[v] >= 0) this.end[this.parent[v]] = Math.max(this.end[this.parent[v]], this.end[v]);
    }
  }

  /** Whether a node is at or downstream of another. */
  isBelow(node: number, head: number): boolean {
    return node >= head && node < this.end[head];
  }

  /** By node: the sum of some values, by bus, over the buses at and downstream of it. */
  downstreamSums(byBus: ArrayLike<number>): Float64Array {
    const sums = new Float64Array(this.size);
    for (let v = this.size - 1; v >= 0; v--) {
      if (this.bus[v] >= 0) sums[v] += byBus[this.bus[v]];
      if (this.parent[v] >= 0) sums[this.parent[v]] += sums[v];
    }
    return sums;
  }

  /** Adds a node, with the device at one end of a branch between it and its parent. */
  private add(parent: number, branch?: Branch, side?: "from" | "to"): number {
    const node = this.size++;
    const isFrom = side === "from";
    const device = isFrom ? branch?.fromDevice : branch?.toDevice;
    const clears = device === "breaker" || device === "fuse";
    this.parent[node] = parent;
    this.end[node] = node + 1;
    this.device[node] = device;
    this.switchingHours[node] = (isFrom ? branch?.fromSwitchingHours : branch?.toSwitchingHours) ?? this.defaultHours;
    this.failureToClear[node] = clears ? ((isFrom ? branch?.fromFailureToClear : branch?.toFailureToClear) ?? 0) : 0;
    this.zone[node] = device || parent < 0 ? node : this.zone[parent];
    this.protectedHead[node] = clears || parent < 0 ? node : this.protectedHead[parent];
    return node;
  }
}

function refuseLoop(grid: Grid, branch: number, sources: readonly number[]): never {
  const name = describe("branch", grid.branches[branch]);
  const problem =
    sources.length > 0
      ? `${name} closes a path between the sources at buses ${sources.map((i) => grid.buses[i].id).join(" and ")}`
      : `${name} closes a loop`;
  throw new GridbookError(
    `${CALLER}: ${problem}, and a feeder must be operated radially. Open a branch there, with { inService: false, tie: true }. If that part of the grid is the meshed supply, list all its buses in sources.`,
  );
}
