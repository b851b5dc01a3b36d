// A beam search for an order of a connected graph's vertices with a narrow frontier (a path decomposition). It
// minimises an estimate of the size of the OBDD:
//
//   cost = Σ growth^width(k),   where width(k) is the number of frontier vertices once k vertices are placed

const DEFAULTS = {
  /** A diagram's level grows by about this factor for each further bus on the frontier. */
  growth: 3,
  /** How many more steps a partial order is expected to stay as wide as it is. */
  horizon: 12,
  /** The widest beam. */
  beam: 256,
  /** A search may always try `always` placements of a vertex, because its result is cached, and never over `most`. */
  placements: { always: 5000, most: 100_000 },
  starts: 6,
};

type Graph = readonly (readonly number[])[];

/** The vertices placed so far, as a list linked from the last to the first. */
interface Trail {
  readonly vertex: number;
  readonly before: Trail | undefined;
}

interface PartialOrder {
  readonly trail: Trail | undefined;
  /** A bit for each vertex placed, and a hash of that set. */
  readonly placed: Int32Array;
  readonly key: number;
  /** The placed vertices that have a neighbour still to place. */
  readonly frontier: readonly number[];
  readonly cost: number;
}

interface Move {
  readonly from: PartialOrder;
  readonly vertex: number;
  readonly key: number;
  readonly cost: number;
  readonly score: number;
}

/** The vertices in the cheapest order found. The beam widens for as long as that costs less than the diagram would. */
export function narrowOrder(graph: Graph): number[] {
  if (graph.length <= 3) return [...graph.keys()];
  const starts = remoteVertices(graph, graph.length > 5000 ? 2 : DEFAULTS.starts);
  let best = { order: [0], cost: Infinity };
  for (let beam = 1; beam <= DEFAULTS.beam; beam *= 4) {
    const placements = beam * graph.length;
    const worthwhile = placements <= DEFAULTS.placements.always || 20 * placements * starts.length < best.cost;
    if (beam > 1 && !(worthwhile && placements <= DEFAULTS.placements.most)) break;
    const found = starts.map((start) => ({ start, ...beamSearch(graph, start, beam) })).sort((a, b) => a.cost - b.cost);
    if (found[0].cost < best.cost || beam === 1) best = found[0];
    // The last vertex of a good order is a good start for the next search. Wider beams try fewer starts.
    const next = [best.order[graph.length - 1], ...found.map(({ start }) => start)];
    starts.splice(0, starts.length, ...[...new Set(next)].slice(0, Math.max(3, starts.length - 1)));
  }
  return best.order;
}

/** Some vertices that lie far from one another. */
function remoteVertices(graph: Graph, count: number): number[] {
  const distance = new Int32Array(graph.length);
  const farthest = (sources: readonly number[]): number => {
    const queue = [...sources];
    distance.fill(-1);
    for (const vertex of queue) distance[vertex] = 0;
    for (const vertex of queue) {
      for (const far of graph[vertex]) {
        if (distance[far] >= 0) continue;
        distance[far] = distance[vertex] + 1;
        queue.push(far);
      }
    }
    return queue[queue.length - 1];
  };
  const found = [farthest([0])];
  while (found.length < Math.min(count, graph.length)) found.push(farthest(found));
  return found;
}

const has = (set: Int32Array, vertex: number): boolean => (set[vertex >>> 5] & (1 << vertex)) !== 0;
/** The estimated size of a level. Beyond a width of 40 it grows more slowly, so that sums stay finite. */
const levelCost = (width: number): number =>
  width < 40 ? DEFAULTS.growth ** width : DEFAULTS.growth ** 40 * (width / 40) ** 40;

function keyOf(vertex: number): number {
  const mixed = Math.imul(vertex + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) >>> 2;
}

function beamSearch(graph: Graph, start: number, width: number): { order: number[]; cost: number } {
  const empty = { trail: undefined, placed: new Int32Array((graph.length + 31) >>> 5), key: 0, frontier: [], cost: 0 };
  let beam = [place(graph, { from: empty, vertex: start, key: keyOf(start), cost: 0, score: 0 })];
  const closes = new Int32Array(graph.length).fill(-1);
  for (let left = graph.length - 1; left > 0; left--) {
    const moves = new Map<number, Move>();
    for (const partial of beam) {
      for (const move of movesFrom(graph, partial, Math.min(left - 1, DEFAULTS.horizon), closes)) {
        if (move.score < (moves.get(move.key)?.score ?? Infinity)) moves.set(move.key, move);
      }
    }
    beam = [...moves.values()]
      .sort((a, b) => a.score - b.score)
      .slice(0, width)
      .map((move) => place(graph, move));
  }
  const order: number[] = [];
  for (let trail = beam[0].trail; trail; trail = trail.before) order.push(trail.vertex);
  return { order: order.reverse(), cost: beam[0].cost };
}

/**
 * The candidates for the next vertex: every neighbour of the frontier, or only the best of those that do not widen it,
 * since such a move is never worse. `closes` is scratch space, which is -1 throughout between calls. It counts the
 * frontier vertices whose last unplaced neighbour is each candidate.
 */
function movesFrom(graph: Graph, from: PartialOrder, horizon: number, closes: Int32Array): Move[] {
  const { placed, frontier } = from;
  const next: number[] = [];
  for (const vertex of frontier) {
    let open = 0;
    let last = 0;
    for (const far of graph[vertex]) {
      if (has(placed, far)) continue;
      if (closes[far] < 0) next.push(far);
      closes[far] = Math.max(closes[far], 0);
      open++;
      last = far;
    }
    if (open === 1) closes[last]++;
  }
  const moves: Move[] = [];
  let free: Move | undefined;
  for (const vertex of next) {
    let open = 0;
    let fresh = 0;
    for (const far of graph[vertex]) {
      if (has(placed, far)) continue;
      open++;
      if (closes[far] < 0) fresh++;
    }
    const width = frontier.length - closes[vertex] + Math.min(open, 1);
    const cost = from.cost + levelCost(width);
    // The number of unplaced neighbours of the frontier predicts its width over the next steps.
    const score = cost + horizon * levelCost((width + next.length - 1 + fresh) / 2);
    const move = { from, vertex, key: from.key ^ keyOf(vertex), cost, score };
    if (width <= frontier.length && !(free && free.score <= score)) free = move;
    moves.push(move);
  }
  for (const vertex of next) closes[vertex] = -1;
  return free ? [free] : moves;
}

function place(graph: Graph, { from, vertex, key, cost }: Move): PartialOrder {
  const placed = from.placed.slice();
  placed[vertex >>> 5] |= 1 << vertex;
  const frontier = [...from.frontier, vertex].filter((near) => graph[near].some((far) => !has(placed, far)));
  return { trail: { vertex, before: from.trail }, placed, key, frontier, cost };
}
