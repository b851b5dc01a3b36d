import type { Topology } from "../../grid/topology";

/** The bridges of a grid, which are the branches whose outage splits an island, and what lies beyond each. */
export interface Bridges {
  /** The buses in the order of the search. Those beyond a bridge are consecutive, and the first is the bridge's own end. */
  readonly order: Int32Array;
  /** By branch: where those buses start in `order`, and how many they are. That is 0 for a branch that is no bridge. */
  readonly first: Int32Array;
  readonly beyond: Int32Array;
}

/**
 * One depth-first search finds them all (Tarjan 1974): a branch of the search tree is a bridge if no other branch leads from
 * below it to above it. An island that has one of the `roots` is searched from there.
 */
export function findBridges({ from, busLive, start, branch, neighbour }: Topology, roots: readonly number[]): Bridges {
  const size = busLive.length;
  const [first, beyond] = [0, 1].map(() => new Int32Array(from.length));
  // By bus: its place in the order, from 1, and the earliest place that its subtree reaches.
  const [order, place, earliest, arrivedBy, stack] = [0, 1, 2, 3, 4].map(() => new Int32Array(size));
  const nextSlot = start.slice();
  let reached = 0;
  const visit = (bus: number, by: number): number => {
    order[reached] = bus;
    place[bus] = earliest[bus] = ++reached;
    arrivedBy[bus] = by;
    return bus;
  };
  for (let k = 0; reached < size; k++) {
    const root = k < roots.length ? roots[k] : k - roots.length;
    if (place[root]) continue;
    stack[0] = visit(root, -1);
    for (let top = 0; top >= 0;) {
      const bus = stack[top];
      if (nextSlot[bus] < start[bus + 1]) {
        const slot = nextSlot[bus]++;
        const far = neighbour[slot];
        if (!place[far]) stack[++top] = visit(far, branch[slot]);
        else if (branch[slot] !== arrivedBy[bus]) earliest[bus] = Math.min(earliest[bus], place[far]);
      } else if (--top >= 0) {
        earliest[stack[top]] = Math.min(earliest[stack[top]], earliest[bus]);
        if (earliest[bus] < place[bus]) continue;
        first[arrivedBy[bus]] = place[bus] - 1;
        beyond[arrivedBy[bus]] = reached - place[bus] + 1;
      }
    }
  }
  return { order, first, beyond };
}
