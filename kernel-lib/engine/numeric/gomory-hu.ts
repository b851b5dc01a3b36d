// The edge connectivity of every pair of terminals from one maximum flow for each terminal (Gomory and Hu 1961), by Gusfield's
// method (1990), which contracts nothing. The terminals form a weighted tree, in which
//
//   λ(s, t) = the least weight on the path from s to t
import { MaxFlow } from "./max-flow";

/** An edge of the tree. `weight` edges of the graph, and no fewer, separate its two terminals. */
export interface TreeEdge {
  readonly child: number;
  readonly parent: number;
  readonly weight: number;
}

/** The tree on some distinct vertices of an undirected graph. It gives the values of the minimum cuts, and not the cuts. */
export function gomoryHuTree(
  size: number,
  edges: readonly (readonly [number, number])[],
  terminals: readonly number[],
  report?: (share: number) => void,
): TreeEdge[] {
  const network = new MaxFlow(
    size,
    edges.map(([a]) => a),
    edges.map(([, b]) => b),
  );
  const parents = new Int32Array(terminals.length).fill(terminals[0]);
  return terminals.slice(1).map((child, k) => {
    const parent = parents[k + 1];
    network.residual.fill(1);
    network.sinkCapacity[parent] = Infinity;
    const weight = network.maximise([child]);
    network.sinkCapacity[parent] = 0;
    for (let later = k + 2; later < terminals.length; later++) {
      if (parents[later] === parent && network.reached(terminals[later])) parents[later] = child;
    }
    report?.(k / terminals.length);
    return { child, parent, weight };
  });
}
