// Maximum flow and minimum cut by shortest augmenting paths (Ford and Fulkerson 1956; Edmonds and Karp 1972).
//
//   maximise    Σ t(v)                              the flow that the sinks absorb
//   subject to  0 ≤ f(a) ≤ capacity(a)              for each arc a
//               0 ≤ t(v) ≤ sinkCapacity(v)          for each node v
//               inflow(v) − outflow(v) = t(v)       for each node v that is not a source
//
// At the maximum, the nodes that the sources still reach in the residual network are one side of a minimum cut.

/**
 * A flow network of fixed shape, which is solved many times without allocating. Before each problem, fill `residual`
 * and `sinkCapacity`; solving uses them up. Capacities are real numbers, and may be Infinity.
 *
 * Arc a has two residual arcs: 2a runs from its tail to its head, and 2a + 1 runs back. An undirected edge is one arc
 * with its capacity in both.
 */
export class MaxFlow {
  /** The capacity left on each residual arc. */
  readonly residual: Float64Array;
  /** The flow that each node can still absorb: 0 unless it is a sink. */
  readonly sinkCapacity: Float64Array;
  /** The node that each residual arc leads to. Residual arc r starts at `head[r ^ 1]`. */
  readonly head: Int32Array;
  /** How many nodes all searches so far have visited, as a measure of work. */
  visits = 0;
  /** The residual arcs out of node v are `outArcs[firstOut[v]]` up to, but not including, `outArcs[firstOut[v + 1]]`. */
  private readonly firstOut: Int32Array;
  private readonly outArcs: Int32Array;
  /** The residual arc by which a search reached each node, or -1 at a source. */
  private readonly parentArc: Int32Array;
  /** The last search that reached each node, so that a search clears nothing. */
  private readonly reachedIn: Float64Array;
  private readonly queue: Int32Array;
  private searches = 0;

  /** A capacity of `tolerance` or less is taken for rounding error, and carries nothing. */
  constructor(
    nodeCount: number,
    tails: ArrayLike<number>,
    heads: ArrayLike<number>,
    private readonly tolerance = 0,
  ) {
    const head = (this.head = Int32Array.from({ length: 2 * tails.length }, (_, r) => (r & 1 ? tails : heads)[r >> 1]));
    const firstOut = (this.firstOut = new Int32Array(nodeCount + 1));
    for (const node of head) firstOut[node + 1]++;
    for (let node = 0; node < nodeCount; node++) firstOut[node + 1] += firstOut[node];
    const next = firstOut.slice();
    this.outArcs = new Int32Array(head.length);
    for (let r = 0; r < head.length; r++) this.outArcs[next[head[r ^ 1]]++] = r;
    this.residual = new Float64Array(head.length);
    this.sinkCapacity = new Float64Array(nodeCount);
    this.parentArc = new Int32Array(nodeCount);
    this.reachedIn = new Float64Array(nodeCount).fill(-1);
    this.queue = new Int32Array(nodeCount);
  }

  /** Sends all that it can from the sources to the sinks, and returns how much: Infinity if no cut is finite. */
  maximise(sources: ArrayLike<number>): number {
    let flow = 0;
    for (let sink; flow < Infinity && (sink = this.search(sources)) >= 0;) flow += this.augment(sink, Infinity);
    return flow;
  }

  /** Sends a finite amount from one node, nearest sink first, on top of the flow so far. Returns what is left unsent. */
  send(source: number, amount: number): number {
    while (amount > this.tolerance) {
      this.searches++;
      const sink = this.breadthFirst(this.enqueueSource(source, 0));
      if (sink < 0) break;
      amount -= this.augment(sink, amount);
    }
    return amount;
  }

  /** Searches the residual network from the sources, and returns the nearest sink that can absorb more, or -1. */
  search(sources: ArrayLike<number>): number {
    this.searches++;
    let queued = 0;
    for (let i = 0; i < sources.length; i++) queued = this.enqueueSource(sources[i], queued);
    return this.breadthFirst(queued);
  }

  /** Whether the last search reached a node. After a finite `maximise`, this is the sources' side of a minimum cut. */
  reached(node: number): boolean {
    return this.reachedIn[node] === this.searches;
  }

  /** Lets no more flow into a node. */
  blockEntry(node: number): void {
    for (let i = this.firstOut[node]; i < this.firstOut[node + 1]; i++) this.residual[this.outArcs[i] ^ 1] = 0;
  }

  private enqueueSource(node: number, queued: number): number {
    if (this.reached(node)) return queued;
    this.reachedIn[node] = this.searches;
    this.parentArc[node] = -1;
    this.queue[queued] = node;
    return queued + 1;
  }

  private breadthFirst(queued: number): number {
    const { queue, firstOut, outArcs, head, residual, sinkCapacity, parentArc, reachedIn, searches, tolerance } = this;
    for (let done = 0; done < queued; done++) {
      const node = queue[done];
      if (sinkCapacity[node] > tolerance) {
        this.visits += done + 1;
        return node;
      }
      for (let i = firstOut[node], end = firstOut[node + 1]; i < end; i++) {
        const arc = outArcs[i];
        if (residual[arc] <= tolerance || reachedIn[head[arc]] === searches) continue;
        reachedIn[(queue[queued++] = head[arc])] = searches;
        parentArc[head[arc]] = arc;
      }
    }
    this.visits += queued;
    return -1;
  }

  /** Sends as much as fits, up to a limit, along the path by which the last search reached a sink. */
  private augment(sink: number, limit: number): number {
    const { residual, parentArc, head } = this;
    let flow = Math.min(limit, this.sinkCapacity[sink]);
    for (let arc = parentArc[sink]; arc >= 0; arc = parentArc[head[arc ^ 1]]) flow = Math.min(flow, residual[arc]);
    if (flow === Infinity) return flow;
    for (let arc = parentArc[sink]; arc >= 0; arc = parentArc[head[arc ^ 1]]) {
      residual[arc] -= flow;
      residual[arc ^ 1] += flow;
    }
    this.sinkCapacity[sink] -= flow;
    return flow;
  }
}
