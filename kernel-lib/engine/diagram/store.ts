// Boolean operations on OBDDs that share their nodes (Bryant 1986), by Shannon expansion on the top variable x:
//
//   f ∘ g = x̄ · (f(x out) ∘ g(x out)) + x · (f(x in service) ∘ g(x in service)),   where ∘ is AND or OR
import { type Budget, MAX_NODES, overBudget } from "./budget";
import { BOTTOM, FIRST, NO, type Nodes, UNKNOWN, YES } from "./nodes";
import { grown, RecordTable } from "./table";

/** A growing set of reduced diagrams over one order of variables. Equal functions are the same node. */
export class NodeStore {
  private readonly budget: Budget;
  /** Each node's level, low child and high child. */
  private readonly table = new RecordTable(3);
  private readonly record = new Int32Array(3);
  /** The pairs of nodes that the current operation has met, and its result for each. */
  private readonly pairs = new RecordTable(2);
  private results: Int32Array = new Int32Array(64);
  private readonly probabilities = { yes: [0, 1, 0], no: [1, 0, 0] };

  constructor(caller: string, maxNodes = MAX_NODES, advice = "ask for less") {
    this.budget = { caller, maxNodes, advice };
    for (const terminal of [NO, YES, UNKNOWN]) this.table.add(Int32Array.of(BOTTOM, terminal, terminal));
  }

  /** The unique node with this level and these children. The level must be above those of both children. */
  node(level: number, low: number, high: number): number {
    if (low === high) return low;
    if (this.table.size + this.pairs.size > this.budget.maxNodes) throw overBudget(this.budget);
    this.record[0] = level;
    this.record[1] = low;
    this.record[2] = high;
    return this.table.add(this.record);
  }

  /** The function that is YES when every one of these levels is in service, as for a tie set. */
  allUp(levels: Iterable<number>): number {
    return [...new Set(levels)].sort((a, b) => b - a).reduce((rest, level) => this.node(level, NO, rest), YES);
  }

  or(a: number, b: number): number {
    return this.combine(a, b, YES, NO);
  }

  and(a: number, b: number): number {
    return this.combine(a, b, NO, YES);
  }

  /**
   * The probabilities of YES and NO, each summed directly. They are cached, so pass the same `up` and `down` every
   * time.
   */
  odds(root: number, up: ArrayLike<number>, down: ArrayLike<number>): { yes: number; no: number } {
    const { yes, no } = this.probabilities;
    const { records } = this.table;
    for (let n = yes.length; n <= root; n++) {
      const [level, low, high] = [records[3 * n], records[3 * n + 1], records[3 * n + 2]];
      yes.push(down[level] * yes[low] + up[level] * yes[high]);
      no.push(down[level] * no[low] + up[level] * no[high]);
    }
    return { yes: yes[root], no: no[root] };
  }

  /**
   * Copies a diagram into the store. `rewrite` may substitute another node for node n, given the copies of its
   * children.
   */
  add(nodes: Nodes, rewrite?: (n: number, low: number, high: number) => number): number {
    const copy = new Int32Array(nodes.level.length);
    copy.set([NO, YES, UNKNOWN]);
    for (let n = FIRST; n < copy.length; n++) {
      const low = copy[nodes.low[n]];
      const high = copy[nodes.high[n]];
      copy[n] = rewrite ? rewrite(n, low, high) : this.node(nodes.level[n], low, high);
    }
    return copy[nodes.root];
  }

  /** A copy of the diagram that has this node as its root. */
  extract(root: number): Nodes {
    const { records } = this.table;
    const number = new Int32Array(Math.max(root + 1, FIRST));
    const kept: number[] = [];
    number[root] = 1;
    for (let n = root; n >= FIRST; n--) {
      if (!number[n]) continue;
      kept.push(n);
      number[records[3 * n + 1]] = number[records[3 * n + 2]] = 1;
    }
    const order = [NO, YES, UNKNOWN].concat(kept.sort((a, b) => records[3 * b] - records[3 * a] || a - b));
    order.forEach((n, place) => (number[n] = place));
    return {
      level: Int32Array.from(order, (n) => records[3 * n]),
      low: Int32Array.from(order, (n) => number[records[3 * n + 1]]),
      high: Int32Array.from(order, (n) => number[records[3 * n + 2]]),
      root: number[root],
    };
  }

  /**
   * AND or OR, given its absorbing terminal and its identity. It uses an explicit stack, because a large grid has more
   * levels than the call stack allows.
   */
  private combine(first: number, second: number, absorbing: number, identity: number): number {
    const pair = new Int32Array(2);
    const done: number[] = [];
    // Each entry is either two nodes to combine, or a pair's number (complemented) and its level. The second kind makes
    // a node from the last two results.
    const todo = [first, second];
    this.pairs.clear(0);
    while (todo.length > 0) {
      const b = todo.pop() as number;
      const a = todo.pop() as number;
      if (a < 0) {
        const high = done.pop() as number;
        done.push((this.results[~a] = this.node(b, done.pop() as number, high)));
      } else if (a === absorbing || b === absorbing) done.push(absorbing);
      else if (a === identity || a === b) done.push(b);
      else if (b === identity) done.push(a);
      else {
        pair[0] = Math.min(a, b);
        pair[1] = Math.max(a, b);
        const known = this.pairs.size;
        const number = this.pairs.add(pair);
        if (number < known) {
          done.push(this.results[number]);
          continue;
        }
        if (number > this.budget.maxNodes) throw overBudget(this.budget);
        if (number === this.results.length) this.results = grown(this.results, 2 * number);
        const { records } = this.table;
        const level = Math.min(records[3 * a], records[3 * b]);
        todo.push(~number, level);
        for (let side = 2; side > 0; side--) {
          todo.push(records[3 * a] === level ? records[3 * a + side] : a);
          todo.push(records[3 * b] === level ? records[3 * b + side] : b);
        }
      }
    }
    return done[0];
  }
}
