// Minimum cut sets between two buses, by max-flow. By Menger's theorem,
//
//   the lowest order of a cut set = the maximum flow, with capacity 1 on what can fail and ∞ on what cannot.
//
// So that a bus can fail like a branch, it is split into an entry node and an exit node with one arc between them.
import type { Grid } from "../../grid/grid";
import { MaxFlow } from "../../engine/numeric/max-flow";
import { type ElementSet, hopsFrom } from "./hops";

/** The elements that a cut set may hold. The two terminal buses never fail. */
export type CutKind = "branch" | "bus" | "mixed";
export const CUT_KINDS: readonly CutKind[] = ["branch", "bus", "mixed"];

const entryOf = (bus: number): number => 2 * bus;
const exitOf = (bus: number): number => 2 * bus + 1;

/** Finds cut sets as lists of arcs. Arc i is bus i, and an arc for each direction of each branch follows the buses. */
export class Separator {
  private readonly network: MaxFlow;
  private readonly tails: number[];
  private readonly heads: number[];
  /** The row of the branch behind each arc that follows the buses. */
  private readonly branchOf: number[];
  /** The residual capacities before any flow. */
  private readonly capacity: Float64Array;

  constructor(
    private readonly grid: Grid,
    kind: CutKind,
  ) {
    const buses = [...grid.buses.keys()];
    const hops = hopsFrom(grid).flat();
    this.tails = [...buses.map(entryOf), ...hops.map(({ tail }) => exitOf(tail))];
    this.heads = [...buses.map(exitOf), ...hops.map(({ head }) => entryOf(head))];
    this.branchOf = hops.map(({ branch }) => branch);
    this.network = new MaxFlow(2 * buses.length, this.tails, this.heads);
    const canFail = (arc: number): boolean => kind !== (arc < buses.length ? "branch" : "bus");
    this.capacity = this.network.residual.map((_, r) => (r & 1 ? 0 : canFail(r >> 1) ? 1 : Infinity));
  }

  /** A minimum cut set between two buses that holds every `included` arc and no `excluded` one, if there is one. */
  minimumCut(
    source: number,
    sink: number,
    included: readonly number[] = [],
    excluded: readonly number[] = [],
  ): number[] | undefined {
    const { network, tails, heads } = this;
    const [sourceSide, sinkSide] = this.sides(source, sink, included);
    network.residual.set(this.capacity);
    for (const arc of excluded) network.residual[2 * arc] = Infinity;
    network.sinkCapacity.fill(0);
    for (const node of sinkSide) network.sinkCapacity[node] = Infinity;
    if (network.maximise(sourceSide) === Infinity) return undefined;
    const cut: number[] = [];
    for (let arc = 0; arc < tails.length; arc++)
      if (network.reached(tails[arc]) && !network.reached(heads[arc])) cut.push(arc);
    return cut;
  }

  /**
   * Whether, with these arcs out, the source still reaches each one and each one still reaches the sink. A cut set is
   * minimal exactly when this holds.
   */
  allNeeded(source: number, sink: number, arcs: readonly number[]): boolean {
    const { network } = this;
    const { residual } = network;
    const sides = this.sides(source, sink, arcs);
    network.sinkCapacity.fill(0);
    // Search forwards from the source, and then backwards from the sink. Neither search may enter the other side.
    return sides.every((nodes, backwards) => {
      for (let r = 0; r < residual.length; r++) residual[r] = +((r & 1) === backwards);
      for (const arc of arcs) residual[2 * arc + backwards] = 0;
      for (const node of sides[1 - backwards]) network.blockEntry(node);
      network.search([nodes[0]]);
      return nodes.every((node) => network.reached(node));
    });
  }

  /** A cut set's buses and branches by id, in the grid's order. */
  elements(arcs: readonly number[]): ElementSet {
    const { buses, branches } = this.grid;
    const rows = arcs.filter((arc) => arc >= buses.length).map((arc) => this.branchOf[arc - buses.length]);
    return {
      buses: arcs.filter((arc) => arc < buses.length).map((i) => buses[i].id),
      branches: [...new Set(rows)].sort((a, b) => a - b).map((l) => branches[l].id),
    };
  }

  /** The nodes that must lie on the source's side, and on the sink's side, of a cut that holds these arcs. */
  private sides(source: number, sink: number, arcs: readonly number[]): [number[], number[]] {
    return [
      [exitOf(source), ...arcs.map((arc) => this.tails[arc])],
      [entryOf(sink), ...arcs.map((arc) => this.heads[arc])],
    ];
  }
}
