// The branch connectivity λ of every pair of terminals in an undirected graph. "λ(s, t) ≥ k" is an equivalence relation, so
// its classes, for each k, answer for any pair and count the pairs. Islands are the classes for k = 1, and cutting the bridges
// gives those for k = 2. A Gomory-Hu tree of each of those gives the rest.
import { gomoryHuTree, type TreeEdge } from "../../../engine/numeric/gomory-hu";
import { type Blocks, type Edge, findBlocks, sharedBlock } from "../blocks";

export class BranchClasses {
  /** `classes[k - 1]` gives each terminal's class for k. In the last, each terminal is alone. */
  private readonly classes: Int32Array[];

  constructor(edges: readonly Edge[], blocks: Blocks, terminals: readonly number[], report: (share: number) => void) {
    const size = blocks.root.length;
    const edgesIn = new Int32Array(blocks.head.length);
    for (const edge of edges) edgesIn[sharedBlock(blocks, ...edge)]++;
    const meshed = edges.filter((edge) => edgesIn[sharedBlock(blocks, ...edge)] > 1);
    const mesh = findBlocks(size, meshed).root;

    const members = new Map<number, { terminals: number[]; edges: Edge[] }>();
    for (const bus of terminals) members.set(mesh[bus], { terminals: [], edges: [] });
    for (const bus of terminals) members.get(mesh[bus])?.terminals.push(bus);
    for (const edge of meshed) members.get(mesh[edge[0]])?.edges.push(edge);
    let done = 0;
    const tree = [...members.values()].flatMap((part) => {
      const before = (done += part.terminals.length) - part.terminals.length;
      return treeOf(part.edges, part.terminals, (share) =>
        report((before + share * part.terminals.length) / terminals.length),
      );
    });

    this.classes = [blocks.root, mesh];
    for (let k = 3, strong = tree; strong.length > 0; k++) {
      strong = strong.filter(({ weight }) => weight >= k);
      const label = Int32Array.from(mesh.keys());
      // Each parent comes before its children.
      for (const { child, parent } of strong) label[child] = label[parent];
      this.classes.push(label);
    }
  }

  /** λ of two different terminals. */
  between(a: number, b: number): number {
    let k = 0;
    while (this.classes[k][a] === this.classes[k][b]) k++;
    return k;
  }

  /** The number of pairs of a source and another bus that is a sink, for each λ from 0 up. */
  countPairs(sources: readonly number[], sinks: readonly number[]): number[] {
    const atLeast = this.classes.map((label) => {
      const sourcesIn = new Int32Array(label.length);
      for (const bus of sources) sourcesIn[label[bus]]++;
      return sinks.reduce((sum, bus) => sum + sourcesIn[label[bus]], 0);
    });
    // A bus paired with itself is in every class, so it drops out of the differences.
    return atLeast.map((count, k) => (atLeast[k - 1] ?? sources.length * sinks.length) - count);
  }
}

/** The Gomory-Hu tree of one part of the graph, which is numbered afresh so that its flows cost only what its size does. */
function treeOf(edges: readonly Edge[], terminals: readonly number[], report: (share: number) => void): TreeEdge[] {
  if (terminals.length < 2) return [];
  const buses = [...new Set(edges.flat())];
  const place = new Map(buses.map((bus, k) => [bus, k]));
  const at = (bus: number): number => place.get(bus) as number;
  const local = edges.map(([a, b]): Edge => [at(a), at(b)]);
  return gomoryHuTree(buses.length, local, terminals.map(at), report).map(({ child, parent, weight }) => ({
    child: buses[child],
    parent: buses[parent],
    weight,
  }));
}
