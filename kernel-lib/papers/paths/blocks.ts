// The blocks (biconnected components) of a graph, from the search of grid/depth-first.ts. Two vertices share a
// block exactly when no third vertex separates them. Blocks meet at cut vertices, and a bridge is a block of its own.
import { adjacency, depthFirst } from "../../grid/depth-first";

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
  const [from, to] = [0, 1].map((end) => Int32Array.from(edges, (edge) => edge[end]));
  const graph = adjacency(size, from, to, new Uint8Array(edges.length).fill(1));
  const { order, place, parent, earliest } = depthFirst(graph, [first]);
  const [root, blockOf] = [0, 1].map(() => new Int32Array(size).fill(-1));
  const head: number[] = [];
  // Blocks are numbered from the end of the search, so that each comes before those on its way to the root.
  for (const vertex of order.toReversed()) {
    if (parent[vertex] < 0 || earliest[vertex] < place[parent[vertex]]) continue;
    blockOf[vertex] = head.length;
    head.push(parent[vertex]);
  }
  for (const vertex of order) {
    root[vertex] = parent[vertex] < 0 ? vertex : root[parent[vertex]];
    if (parent[vertex] >= 0 && blockOf[vertex] < 0) blockOf[vertex] = blockOf[parent[vertex]];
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
