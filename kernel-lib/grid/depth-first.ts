// The depth-first search that finds a graph's bridges (Tarjan 1974) and its blocks (Hopcroft and Tarjan 1973). The edge by which
// it reaches a vertex is a bridge if no other edge leads out of that vertex's subtree. The vertex starts a new block if no edge
// leads from its subtree to above its parent.

/** Vertex i's edges, either way round, fill slots start[i] to start[i + 1] - 1. Each slot has its edge and its far vertex. */
export interface Adjacency {
  readonly start: Int32Array;
  readonly branch: Int32Array;
  readonly neighbour: Int32Array;
}

/** All but `order` are by vertex. */
export interface SearchTree {
  /** The vertices in the order in which they were reached. Those of a subtree are consecutive. */
  readonly order: Int32Array;
  /** Its place in that order, and the number of vertices in its subtree. */
  readonly place: Int32Array;
  readonly descendants: Int32Array;
  /** The vertex and the edge by which it was reached, or -1 at a root. */
  readonly parent: Int32Array;
  readonly arrivedBy: Int32Array;
  /** The earliest place that its subtree holds, or reaches by an edge outside the tree. */
  readonly earliest: Int32Array;
}

/** Searches the whole graph. A connected component that has one of the `roots` is searched from the first of them. */
export function depthFirst({ start, branch, neighbour }: Adjacency, roots: readonly number[]): SearchTree {
  const size = start.length - 1;
  const [order, place, descendants, parent, arrivedBy, earliest] = Array.from({ length: 6 }, () =>
    new Int32Array(size).fill(-1),
  );
  const nextSlot = start.slice();
  let reached = 0;
  const visit = (vertex: number): void => {
    order[reached] = vertex;
    place[vertex] = reached;
    earliest[vertex] = reached;
    reached++;
  };
  for (let k = 0; reached < size; k++) {
    let vertex = k < roots.length ? roots[k] : k - roots.length;
    if (place[vertex] >= 0) continue;
    visit(vertex);
    while (vertex >= 0) {
      if (nextSlot[vertex] === start[vertex + 1]) {
        const above = parent[vertex];
        descendants[vertex] = reached - place[vertex];
        if (above >= 0) earliest[above] = Math.min(earliest[above], earliest[vertex]);
        vertex = above;
        continue;
      }
      const slot = nextSlot[vertex]++;
      const far = neighbour[slot];
      if (place[far] < 0) {
        visit(far);
        parent[far] = vertex;
        arrivedBy[far] = branch[slot];
        vertex = far;
      } else if (branch[slot] !== arrivedBy[vertex]) earliest[vertex] = Math.min(earliest[vertex], place[far]);
    }
  }
  return { order, place, descendants, parent, arrivedBy, earliest };
}

/** The adjacency of the edges that are marked in `isLive`, without self-loops. */
export function adjacency(size: number, from: Int32Array, to: Int32Array, isLive: Uint8Array): Adjacency {
  // Each vertex's entry counts its slots, then marks their end, and reaches their start as they are filled backwards.
  const start = new Int32Array(size + 1);
  for (let l = 0; l < from.length; l++) {
    if (!isLive[l] || from[l] === to[l]) continue;
    start[from[l]]++;
    start[to[l]]++;
  }
  for (let i = 1; i <= size; i++) start[i] += start[i - 1];
  const branch = new Int32Array(start[size]);
  const neighbour = new Int32Array(start[size]);
  for (let l = from.length - 1; l >= 0; l--) {
    if (!isLive[l] || from[l] === to[l]) continue;
    const fromSlot = --start[from[l]];
    const toSlot = --start[to[l]];
    branch[fromSlot] = l;
    branch[toSlot] = l;
    neighbour[fromSlot] = to[l];
    neighbour[toSlot] = from[l];
  }
  return { start, branch, neighbour };
}
