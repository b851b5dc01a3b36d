import { depthFirst } from "../../grid/depth-first";
import type { Topology } from "../../grid/topology";

/** The bridges of a grid, which are the branches whose outage splits an island, and what lies beyond each. */
export interface Bridges {
  /** The buses in the order of the search. Those beyond a bridge are consecutive, and the first is the bridge's own end. */
  readonly order: Int32Array;
  /** By branch: where those buses start in `order`, and how many they are. That is 0 for a branch that is no bridge. */
  readonly first: Int32Array;
  readonly beyond: Int32Array;
}

/** An island that has one of the `roots` is searched from there, so that bus is beyond no bridge. */
export function findBridges(wiring: Topology, roots: readonly number[]): Bridges {
  const { order, place, descendants, arrivedBy, earliest } = depthFirst(wiring, roots);
  const first = new Int32Array(wiring.from.length);
  const beyond = new Int32Array(wiring.from.length);
  for (let bus = 0; bus < order.length; bus++) {
    if (arrivedBy[bus] < 0 || earliest[bus] < place[bus]) continue;
    first[arrivedBy[bus]] = place[bus];
    beyond[arrivedBy[bus]] = descendants[bus];
  }
  return { order, first, beyond };
}
