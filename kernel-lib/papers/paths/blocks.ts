// The blocks (biconnected components) of a graph, by one depth-first search (Hopcroft and Tarjan 1973). Two vertices share a
// block exactly when no third vertex separates them. Blocks meet at cut vertices, and a bridge is a block of its own.

/** An undirected edge, by its two vertices. */
export type Edge = readonly [number, number];

export interface Blocks {
  /** The vertex from which the search reached each vertex's connected component. */
  readonly root: Int32Array;
  /** Each vertex's block on the way to its root, or -1 at a root. A block's number is lower than that of the next one on the way. */
  readonly blockOf: Int32Array;
  /** Each block's vertex that is nearest to the root. It is the block's only vertex with another `blockOf`. */
  readonly head: number[];
}

/** The blocks of a graph. The search starts from the vertex `first`. */
export function findBlocks(size: number, edges: readonly Edge[], first = 0): Blocks {
  const unexplored = adjacencyLists(size, edges);
  const [root, blockOf] = [0, 1].map(() => new Int32Array(size).fill(-1));
  // By vertex: its place in the search, and the earliest place that an edge from its subtree reaches.
  const [place, earliest] = [0, 1].map(() => new Int32Array(size));
  const head: number[] = [];
  let reached = 0;
  for (const start of [first, ...root.keys()]) {
    if (root[start] >= 0) continue;
    const [path, unassigned]: number[][] = [[], []];
    const visit = (vertex: number): void => {
      root[vertex] = start;
      place[vertex] = earliest[vertex] = reached++;
      path.push(vertex);
      unassigned.push(vertex);
    };
    for (visit(start); ;) {
      const vertex = path[path.length - 1];
      const far = unexplored[vertex].pop();
      if (far !== undefined) {
        if (root[far] < 0) visit(far);
        else earliest[vertex] = Math.min(earliest[vertex], place[far]);
        continue;
      }
      if (path.pop() === start) break;
      const parent = path[path.length - 1];
      earliest[parent] = Math.min(earliest[parent], earliest[vertex]);
      if (earliest[vertex] < place[parent]) continue;
      while (blockOf[vertex] < 0) blockOf[unassigned.pop() as number] = head.length;
      head.push(parent);
    }
  }
  return { root, blockOf, head };
}

/** The block that holds two different vertices, or -1 if there is none. */
export function sharedBlock({ blockOf, head }: Blocks, a: number, b: number): number {
  if (blockOf[a] >= 0 && (blockOf[a] === blockOf[b] || head[blockOf[a]] === b)) return blockOf[a];
  return blockOf[b] >= 0 && head[blockOf[b]] === a ? blockOf[b] : -1;
}

/** Each vertex's neighbours, once for each edge. */
export function adjacencyLists(size: number, edges: readonly Edge[]): number[][] {
  const lists = Array.from({ length: size }, (): number[] => []);
  for (const [a, b] of edges) {
    lists[a].push(b);
    lists[b].push(a);
  }
  return lists;
}
