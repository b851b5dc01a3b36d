// The symbolic half of a sparse factorisation: a fill-reducing order, and where every entry and update goes.
import { GridbookError } from "../../core/errors";
import { startTask, type Task } from "../../core/progress";

/** The most updates that a factorisation may need. Their index takes 4 bytes each. */
const MOST_UPDATES = 2e8;
/** An ordering reports its progress from this many edges up. */
const MANY_EDGES = 3000;

/**
 * The pattern of the factors of a matrix whose own pattern is an undirected graph. It depends on no value, so one
 * pattern serves every matrix with those entries or fewer. Entry k below the diagonal mirrors entry k above it.
 */
export interface Pattern {
  readonly size: number;
  /** The nodes, in the order in which they are eliminated. */
  readonly order: Int32Array;
  /** Each node's place in that order. */
  readonly place: Int32Array;
  /** The entries start[p] to start[p + 1] - 1 join the node in place p to the later nodes `other`. */
  readonly start: Int32Array;
  readonly other: Int32Array;
  /** For each pivot and each pair i < j of its entries, in that order, the entry that joins their two nodes. */
  readonly target: Int32Array;
}

/** Minimum-degree ordering (Tinney and Walker 1967). Returns each node with its neighbours when it is eliminated. */
function minimumDegree(
  size: number,
  from: Int32Array,
  to: Int32Array,
  last: readonly number[],
  task?: Task,
): [node: number, later: number[]][] {
  const neighbours = Array.from({ length: size }, () => new Set<number>());
  from.forEach((a, edge) => {
    if (a === to[edge]) return;
    neighbours[a].add(to[edge]);
    neighbours[to[edge]].add(a);
  });
  // A node joins a new bucket whenever its degree changes, and its stale entries are skipped.
  const byDegree: number[][] = [];
  const penalty = new Int32Array(size);
  for (const node of last) penalty[node] = size;
  const degreeOf = (node: number): number => neighbours[node].size + penalty[node];
  const enqueue = (node: number): number => (byDegree[degreeOf(node)] ??= []).push(node);
  for (let node = size - 1; node >= 0; node--) enqueue(node);
  const eliminated = new Uint8Array(size);
  const steps: [number, number[]][] = [];
  for (let degree = 0, updates = 0; steps.length < size;) {
    const node = byDegree[degree]?.pop();
    if (node === undefined) degree++;
    if (node === undefined || eliminated[node] || degreeOf(node) !== degree) continue;
    const later = [...neighbours[node]];
    // The later nodes become a clique, whose own elimination is still to come.
    const count = later.length;
    updates += (count * (count - 1)) / 2;
    if (updates + (count * (count - 1) * (count - 2)) / 6 > MOST_UPDATES) {
      throw new GridbookError(
        `This network of ${size} buses is too large or too densely meshed to factorise: it needs over ${MOST_UPDATES / 1e6} million updates. Check its branches' buses, or study a part of it.`,
      );
    }
    if (count > 100 || steps.length % 1024 === 0) task?.report(steps.length);
    eliminated[node] = 1;
    steps.push([node, later]);
    for (const a of later) {
      neighbours[a].delete(node);
      for (const b of later) if (a !== b) neighbours[a].add(b);
      enqueue(a);
      degree = Math.min(degree, degreeOf(a));
    }
  }
  return steps;
}

/** The pattern for a graph with these edges. Parallel edges and self-loops are allowed. The `last` nodes come after all others. */
export function analyse(size: number, from: Int32Array, to: Int32Array, last: readonly number[] = []): Pattern {
  const task = from.length >= MANY_EDGES ? startTask("Ordering the buses", size) : undefined;
  try {
    return patternOf(size, minimumDegree(size, from, to, last, task));
  } finally {
    task?.finish();
  }
}

function patternOf(size: number, steps: [node: number, later: number[]][]): Pattern {
  const order = Int32Array.from(steps, ([node]) => node);
  const place = new Int32Array(size);
  const start = new Int32Array(size + 1);
  let pairs = 0;
  steps.forEach(([node, later], p) => {
    place[node] = p;
    start[p + 1] = start[p] + later.length;
    pairs += (later.length * (later.length - 1)) / 2;
  });
  const other = Int32Array.from(steps.flatMap(([, later]) => later.sort((a, b) => place[a] - place[b])));
  const target = new Int32Array(pairs);
  for (let p = 0, next = 0; p < size; p++) {
    for (let i = start[p]; i < start[p + 1]; i++) {
      for (let j = i + 1, entry = start[place[other[i]]]; j < start[p + 1]; j++) {
        while (other[entry] !== other[j]) entry++;
        target[next++] = entry;
      }
    }
  }
  return { size, order, place, start, other, target };
}

/** The entry that joins two different nodes, or -1 if the pattern has none. Neighbours in the graph always have one. */
export function entryOf({ place, start, other }: Pattern, a: number, b: number): number {
  const p = Math.min(place[a], place[b]);
  const later = p === place[a] ? b : a;
  for (let entry = start[p]; entry < start[p + 1]; entry++) if (other[entry] === later) return entry;
  return -1;
}
