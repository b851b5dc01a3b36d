// A tree decomposition of a graph, in the form that dynamic programming needs: a binary tree whose leaves are the graph's
// elements, and whose every other node joins two parts into one. With ∂A the vertices that part A shares with the rest,
//
//   bag of a join    ∂A ∪ ∂B
//   cost of a join   s(|∂A|) s(|∂B|), roughly, where s(k) estimates the states of a boundary of k vertices
//
// A minimum-degree elimination gives the first tree. It begins with the vertices of one or two neighbours, which are the
// dangling, series and parallel reductions. Simulated annealing then rotates the tree of the meshed core that is left:
//
//   ((A, B), C)  →  ((A, C), B)           which changes one boundary, to (∂A ∪ ∂C) ∩ (∂B ∪ ∂ of the whole)
import TinyQueue from "tinyqueue";
import { seededRandom } from "./random";

/** Parts are numbered with the elements first, and then the joins. Each join comes after its two parts, and the last is the root. */
export interface TreeDecomposition {
  readonly joins: readonly (readonly [left: number, right: number])[];
  /** Each part's boundary. An element's is all of its vertices. */
  readonly boundaries: readonly (readonly number[])[];
  /** Each join's estimated cost, in pairs of states. */
  readonly costs: readonly number[];
}

export interface DecompositionProblem {
  /** Each element's distinct vertices. There must be at least one element. */
  readonly elements: readonly (readonly number[])[];
  /** Vertices from this number up stay on the boundary of every part that holds them. */
  readonly firstPermanent: number;
  /** The meshed core is eliminated in rising order of this number, so that one block is finished before the next. */
  readonly stage: ArrayLike<number>;
  /** Vertices that only double the states of a boundary. Each counts as half a vertex. */
  readonly light: ReadonlySet<number>;
  /** Called now and then, with the share of the search that is done. */
  readonly report?: (share: number) => void;
}

/** The search gives up on a first tree with a boundary wider than this. */
const WIDEST = 31;
/** s(k) is the Bell number, since a well-meshed part can connect its boundary in every way. It is listed by half vertices. */
const STATES = Float64Array.from(
  bellNumbers(WIDEST + 1).flatMap((count, k, all) => [count, Math.sqrt(count * (all[k + 1] ?? count))]),
);
/** Storing a state, and unpacking it for the next join, costs as much as this many pairs. */
const PAIRS_PER_STATE = 8;
const joinCost = (a: number, b: number): number => (STATES[a] + PAIRS_PER_STATE) * (STATES[b] + PAIRS_PER_STATE);
/**
 * Each round cools from `hottest` to `coldest`, which are inverse temperatures. Rounds go on until they have taken about half as
 * long as the best tree would, or until `patience` of them have left it above a `hopeless` cost.
 */
const ANNEALING = {
  sweeps: 600,
  hottest: 0.2,
  coldest: 8,
  mostRounds: 60,
  pairsPerMove: 6,
  patience: 3,
  hopeless: 1e13,
};

/** A cheap tree decomposition, or undefined if the graph is far too densely meshed. The same graph always gives the same one. */
export function treeDecomposition(problem: DecompositionProblem): TreeDecomposition | undefined {
  const first = eliminate(problem);
  if (!first) return undefined;
  const { tree, core } = first;
  const { sweeps, hottest, coldest, mostRounds, pairsPerMove, patience, hopeless } = ANNEALING;
  const random = seededRandom(1);
  let best = tree.copy();
  for (let round = 0; round < mostRounds; round++) {
    const cost = best.cost(core);
    const worthwhile = cost / (sweeps * core.length * pairsPerMove);
    if (!(worthwhile > round + 0.5) || (round >= patience && cost > hopeless)) break;
    problem.report?.(round / Math.min(mostRounds, worthwhile));
    for (let sweep = 0; sweep < sweeps; sweep++) {
      const coldness = hottest * (coldest / hottest) ** (sweep / sweeps);
      for (const node of core) tree.tryRotation(node, coldness, random());
    }
    if (tree.cost(core) < cost) best = tree.copy();
  }
  return best.inOrder(problem.elements);
}

/** A binary tree of parts that can be rotated. */
class JoinTree {
  size = 0;
  /** Node n's parts are 2n and 2n + 1 here. */
  private readonly children: Int32Array;
  private readonly width: Uint8Array;
  /** The size of each boundary in half vertices. */
  private readonly halves: Uint8Array;
  private readonly vertices: Int32Array;
  /** 1 for a join that rotations may take apart. */
  readonly movable: Uint8Array;
  private readonly mark: Int32Array;
  private readonly candidate = new Int32Array(2 * WIDEST);
  private stamp = 0;

  /** `weight` is each vertex's size in halves. */
  constructor(
    nodes: number,
    private readonly weight: Uint8Array,
  ) {
    this.children = new Int32Array(2 * nodes);
    this.width = new Uint8Array(nodes);
    this.halves = new Uint8Array(nodes);
    this.vertices = new Int32Array(nodes * WIDEST);
    this.movable = new Uint8Array(nodes);
    this.mark = new Int32Array(weight.length);
  }

  add(boundary: readonly number[], left = -1, right = -1): number {
    this.children.set([left, right], 2 * this.size);
    this.vertices.set(boundary, this.size * WIDEST);
    this.width[this.size] = boundary.length;
    this.halves[this.size] = boundary.reduce((sum, vertex) => sum + this.weight[vertex], 0);
    return this.size++;
  }

  boundary(node: number): number[] {
    return Array.from(this.vertices.subarray(node * WIDEST, node * WIDEST + this.width[node]));
  }

  copy(): JoinTree {
    const copy = new JoinTree(this.width.length, this.weight);
    copy.size = this.size;
    for (const field of ["children", "width", "halves", "vertices", "movable"] as const) copy[field].set(this[field]);
    return copy;
  }

  cost(joins: readonly number[]): number {
    const { children, halves } = this;
    return joins.reduce((sum, n) => sum + joinCost(halves[children[2 * n]], halves[children[2 * n + 1]]), 0);
  }

  /** Tries one of the four rotations at a join, and keeps it by the Metropolis rule on the logarithm of the cost. */
  tryRotation(whole: number, coldness: number, chance: number): void {
    const { children, width, halves, weight, vertices, mark, candidate, movable } = this;
    const choice = Math.floor(4 * chance);
    const side = 2 * whole + (choice & 1);
    const innerAt = movable[children[side]] ? side : side ^ 1;
    const inner = children[innerAt];
    if (!movable[inner]) return;
    const bAt = 2 * inner + (choice >> 1);
    const a = children[bAt ^ 1];
    const b = children[bAt];
    const c = children[innerAt ^ 1];
    const stamp = ++this.stamp;
    for (let i = b * WIDEST, end = i + width[b]; i < end; i++) mark[vertices[i]] = stamp;
    for (let i = whole * WIDEST, end = i + width[whole]; i < end; i++) mark[vertices[i]] = stamp;
    let count = 0;
    for (let part = a, turn = 0; turn < 2; turn++, part = c) {
      for (let i = part * WIDEST, end = i + width[part]; i < end; i++) {
        if (mark[vertices[i]] === stamp) mark[(candidate[count++] = vertices[i])] = 0;
      }
    }
    if (count > WIDEST) return;
    let size = 0;
    for (let i = 0; i < count; i++) size += weight[candidate[i]];
    const before = joinCost(halves[a], halves[b]) + joinCost(halves[inner], halves[c]);
    const after = joinCost(halves[a], halves[c]) + joinCost(size, halves[b]);
    if (after > before && 4 * chance - choice >= Math.exp(coldness * Math.log(before / after))) return;
    children[bAt] = c;
    children[innerAt ^ 1] = b;
    width[inner] = count;
    halves[inner] = size;
    for (let i = 0; i < count; i++) vertices[inner * WIDEST + i] = candidate[i];
  }

  /** The tree with its joins numbered from the leaves up. */
  inOrder(elements: DecompositionProblem["elements"]): TreeDecomposition {
    const { children } = this;
    const leaves = elements.length;
    const downwards = this.size > leaves ? [this.size - 1] : [];
    for (const n of downwards) downwards.push(...children.subarray(2 * n, 2 * n + 2).filter((part) => part >= leaves));
    const order = [...Array(leaves).keys(), ...downwards.reverse()];
    const place = new Int32Array(this.size);
    order.forEach((node, k) => (place[node] = k));
    const widerFirst = (a: number, b: number): [number, number] =>
      this.halves[a] >= this.halves[b] ? [place[a], place[b]] : [place[b], place[a]];
    return {
      joins: order.slice(leaves).map((n) => widerFirst(children[2 * n], children[2 * n + 1])),
      boundaries: order.map((node) => elements[node] ?? this.boundary(node)),
      costs: order.slice(leaves).map((n) => this.cost([n])),
    };
  }
}

/** Joins the parts at each vertex in turn, fewest neighbours first. `core` lists the joins that are not reductions. */
function eliminate({
  elements,
  firstPermanent,
  light,
  stage,
}: DecompositionProblem): { tree: JoinTree; core: number[] } | undefined {
  const vertexCount = elements.flat().reduce((count, vertex) => Math.max(count, vertex + 1), firstPermanent);
  const tree = new JoinTree(
    2 * elements.length,
    new Uint8Array(vertexCount).map((_, vertex) => (light.has(vertex) ? 1 : 2)),
  );
  const partsAt = Array.from({ length: firstPermanent }, () => new Set<number>());
  const open = new Map<number, readonly number[]>();
  const ordinary = (part: number): number[] => open.get(part)!.filter((vertex) => vertex < firstPermanent);
  const core: number[] = [];
  const add = (boundary: readonly number[], left?: number, right?: number): number => {
    const part = tree.add(boundary, left, right);
    open.set(part, boundary);
    for (const vertex of ordinary(part)) partsAt[vertex].add(part);
    return part;
  };
  const join = (left: number, right: number, reduction: boolean): number => {
    const bag = new Set([...open.get(left)!, ...open.get(right)!]);
    for (const part of [left, right]) {
      for (const vertex of ordinary(part)) partsAt[vertex].delete(part);
      open.delete(part);
    }
    const part = add(
      [...bag].filter((vertex) => vertex >= firstPermanent || partsAt[vertex].size > 0),
      left,
      right,
    );
    if (!reduction) tree.movable[(core[core.length] = part)] = 1;
    return part;
  };
  const joinAll = (parts: number[], reduction: boolean): void => {
    parts
      .sort((a, b) => open.get(a)!.length - open.get(b)!.length)
      .reduce((left, right) => join(left, right, reduction));
  };
  const neighbours = (vertex: number): number[] =>
    [...new Set([...partsAt[vertex]].flatMap(ordinary))].filter((other) => other !== vertex);

  const uses = new Int32Array(vertexCount);
  for (const vertex of elements.flat()) uses[vertex]++;
  for (const element of elements) add(element.filter((vertex) => vertex >= firstPermanent || uses[vertex] > 1));
  const degree = partsAt.map((_, vertex) => neighbours(vertex).length);
  const turn = ([count, vertex]: [number, number]): number => (count > 2 ? stage[vertex] : -1);
  const queue = new TinyQueue<[degree: number, vertex: number]>(
    [],
    (a, b) => turn(a) - turn(b) || a[0] - b[0] || a[1] - b[1],
  );
  degree.forEach((count, vertex) => queue.push([count, vertex]));
  let reducing = true;
  for (let next; (next = queue.pop());) {
    const [count, vertex] = next;
    if (count !== degree[vertex] || partsAt[vertex].size === 0) continue;
    if (count + 1 + vertexCount - firstPermanent > WIDEST) return undefined;
    if (reducing && count > 2) {
      reducing = false;
      for (const parts of nestedParts([...open.keys()], ordinary)) joinAll(parts, true);
    }
    const near = neighbours(vertex);
    degree[vertex] = -1;
    if (partsAt[vertex].size > 0) joinAll([...partsAt[vertex]], reducing);
    for (const other of near) if (degree[other] >= 0) queue.push([(degree[other] = neighbours(other).length), other]);
  }
  joinAll([...open.keys()], true);
  return { tree, core };
}

/** Groups the parts of one or two vertices that are in parallel. A part of one vertex goes with a part that holds it. */
function nestedParts(parts: readonly number[], verticesOf: (part: number) => number[]): Set<number[]> {
  const groups = new Map<string, number[]>();
  for (const part of [...parts].sort((a, b) => verticesOf(b).length - verticesOf(a).length)) {
    const vertices = verticesOf(part).sort((a, b) => a - b);
    const group = groups.get(vertices.join()) ?? [];
    group.push(part);
    for (const key of [vertices.join(), ...vertices.map(String)]) if (!groups.has(key)) groups.set(key, group);
  }
  return new Set(groups.values());
}

/** The number of partitions of a set of k things, for k up to `most`, by Bell's triangle. */
function bellNumbers(most: number): number[] {
  let row = [1];
  return Array.from({ length: most + 1 }, () => {
    const above = row;
    row = [above[above.length - 1]];
    above.forEach((entry, i) => row.push(row[i] + entry));
    return above[0];
  });
}
