// The upward pass of dynamic programming over a tree decomposition: the probability of each state of each part, from the
// elements to the whole grid. It only adds and multiplies probabilities, so the smallest keep their precision.
//
// With ν(i) the outage frequency of element i, it can also carry each probability's derivative along ν, by the product rule:
//
//   P′ = Σ ν(i) (P with i out − P with i in service)
import { LimitError } from "../../../core/errors";
import { formatNumber } from "../../../core/format";
import { checkNumber } from "../../../core/options";
import { grown } from "../../../engine/diagram/table";
import { type TreeDecomposition, treeDecomposition } from "../../../engine/numeric/tree-decomposition";
import { watchedShare } from "../../../core/progress";
import type { Element, Network } from "./elements";
import { Join, MAX_WIDTH, States } from "./states";

/** The limit on pairs of states is in proportion to `maxStates`. A tree is not tried if its estimate is `hopeless` times that. */
const DEFAULTS = { maxStates: 10_000_000, pairsPerState: 40, hopeless: 300, pairsPerReport: 200_000 } as const;
/** The results of this many pairs are kept for the downward pass, at 4 bytes each. The rest are worked out again. */
const MOST_KEPT = 50_000_000;

export interface DecompositionOptions {
  /**
   * The most states that the tables of a tree decomposition may hold: 10 million by default, which is about a gigabyte. It
   * may join 40 times as many pairs of states.
   */
  readonly maxStates?: number;
}

export interface Table {
  readonly states: States;
  readonly probability: Float64Array;
  readonly derivative: Float64Array;
}

export interface Study extends DecompositionOptions {
  readonly caller: string;
  /** What the user can do if the tables do not fit. */
  readonly advice: string;
  /** Each element's outage frequency, if derivatives are wanted. */
  readonly frequency?: (element: Element) => number;
}

/** The size of a tree decomposition, and of the work done on it. */
export interface DecompositionSize {
  /** The branches that lie on some path from a source to a target. */
  readonly branches: number;
  /** The most buses that any part shares with the rest of the grid. */
  readonly width: number;
  /** The states in all the tables. */
  readonly states: number;
}

/** No exact method has a chance on the grid, whatever its budget. */
export class TooMeshed extends LimitError {}

export function maxStatesOf(caller: string, { maxStates = DEFAULTS.maxStates }: DecompositionOptions): number {
  return checkNumber(caller, "maxStates", maxStates, { min: 1, max: 1e9, integer: true });
}

/** Every part's table. The elements' come first, and the whole grid's is the last. */
export class Tables {
  readonly parts: Table[];
  readonly size: DecompositionSize;
  private readonly tree: TreeDecomposition;
  private readonly maxStates: number;
  private readonly firstJoin: number;
  /** By part. */
  private readonly results: (Int32Array | undefined)[] = [];
  private states = 0;
  private pairs = 0;

  constructor(
    { elements, graph }: Network,
    private readonly study: Study,
  ) {
    this.maxStates = maxStatesOf(study.caller, study);
    const tree = watchedShare("Finding a tree decomposition", (report) => treeDecomposition({ ...graph, report }));
    const widths = tree?.boundaries.map((boundary) => boundary.filter((bus) => bus < graph.firstPermanent).length);
    const width = widths?.reduce((a, b) => Math.max(a, b)) ?? Infinity;
    if (!tree || width > MAX_WIDTH) {
      throw new TooMeshed(
        `${study.caller}: the grid is too densely meshed for an exact answer. No tree decomposition was found with at most ${MAX_WIDTH} buses on each boundary. Instead, ${study.advice}.`,
      );
    }
    this.tree = tree;
    const estimate = tree.costs.reduce((sum, cost) => sum + cost, 0);
    if (estimate > DEFAULTS.hopeless * DEFAULTS.pairsPerState * this.maxStates) throw this.overLimit();
    const nothing = {
      states: States.of([], [{ labels: [] }]),
      probability: Float64Array.of(1),
      derivative: Float64Array.of(0),
    };
    this.parts = [...elements.map((element) => tableOf(element, study.frequency?.(element) ?? 0)), nothing];
    this.firstJoin = this.parts.length;
    this.sweep("Joining the parts of the grid", [...tree.joins.keys()], (join, [left, right], _, tick) => {
      this.parts.push(this.multiply(join, this.parts[left], this.parts[right], tick));
    });
    this.size = { branches: elements.filter(({ kind }) => kind === "branch").length, width, states: this.states };
  }

  get whole(): Table {
    return this.parts[this.parts.length - 1];
  }

  /**
   * The downward pass. Each part has `length` numbers, which are `top` for the whole grid. For each left state of a join,
   * `row` adds to the two parts' numbers from their union's. Returns the elements' numbers.
   */
  downwards(
    label: string,
    top: Float64Array,
    length: (table: Table) => number,
    row: (step: Step) => Row,
  ): Float64Array[] {
    const { parts } = this;
    const outside = new Map([[parts.length - 1, top]]);
    this.sweep(label, [...this.tree.joins.keys()].reverse(), (join, sides, part, tick) => {
      const [left, right, union] = [...sides, part].map((k) => {
        if (k !== part) outside.set(k, new Float64Array(length(parts[k])));
        return { ...parts[k], outside: outside.get(k) as Float64Array };
      });
      const visit = row({ join, left, right, union, results: this.results[part] });
      join.forEachRow((a, partners) => {
        visit(a, partners);
        tick(partners.length);
      });
      outside.delete(part);
    });
    return Array.from({ length: this.firstJoin - 1 }, (_, k) => outside.get(k) as Float64Array);
  }

  /** Visits some joins in turn, and shows progress. `tick` takes the number of pairs that were just done. */
  private sweep(
    label: string,
    order: readonly number[],
    visit: (join: Join, sides: readonly [number, number], part: number, tick: (pairs: number) => void) => void,
  ): void {
    const { joins, boundaries, costs } = this.tree;
    const total = costs.reduce((sum, cost) => sum + cost, 0);
    watchedShare(label, (report) => {
      let [done, unreported] = [0, 0];
      for (const k of order) {
        const [left, right] = joins[k].map((part) => this.parts[part].states);
        const join = new Join(left, right, boundaries[this.firstJoin + k]);
        visit(join, joins[k], this.firstJoin + k, (pairs) => {
          done += (costs[k] * pairs) / join.pairs;
          if ((unreported += pairs) < DEFAULTS.pairsPerReport) return;
          unreported = 0;
          report(done / total);
        });
      }
    });
  }

  private multiply(join: Join, left: Table, right: Table, tick: (pairs: number) => void): Table {
    if ((this.pairs += join.pairs) > DEFAULTS.pairsPerState * this.maxStates) throw this.overLimit();
    const differentiate = this.study.frequency !== undefined;
    const results = differentiate || this.pairs > MOST_KEPT ? undefined : new Int32Array(join.pairs);
    this.results[this.parts.length] = results;
    let pair = 0;
    let [probability, derivative] = [new Float64Array(0), new Float64Array(0)];
    join.forEachRow((a, partners) => {
      const room = join.size + partners.length;
      if (room > probability.length) probability = grown(probability, 2 * room);
      if (differentiate && room > derivative.length) derivative = grown(derivative, 2 * room);
      const p = left.probability[a];
      for (let k = 0; k < partners.length; k++) {
        const b = partners[k];
        const c = join.combine(a, b);
        if (results) results[pair++] = c;
        probability[c] += p * right.probability[b];
        if (differentiate) derivative[c] += p * right.derivative[b] + left.derivative[a] * right.probability[b];
      }
      if (this.states + join.size > this.maxStates) throw this.overLimit();
      tick(partners.length);
    });
    this.states += join.size;
    return {
      states: join.states(),
      probability: probability.slice(0, join.size),
      derivative: derivative.slice(0, join.size),
    };
  }

  private overLimit(): LimitError {
    const [states, pairs] = [1, DEFAULTS.pairsPerState].map((times) => formatNumber(times * this.maxStates));
    return new LimitError(
      `${this.study.caller}: the tree decomposition needs more than ${states} states (maxStates), or ${pairs} pairs of them. Raise maxStates, or ${this.study.advice}.`,
    );
  }
}

/** A join in the downward pass. `outside` holds what the rest of the grid makes of each state. */
export type Step = {
  readonly join: Join;
  /** The state that each pair gives, in the order of the rows, if that was kept. */
  readonly results?: Int32Array;
} & Record<"left" | "right" | "union", Table & { readonly outside: Float64Array }>;
export type Row = (a: number, partners: Int32Array) => void;

function tableOf({ states, up, odds }: Element, frequency: number): Table {
  return {
    states,
    probability: Float64Array.from(up, (inService) => (inService ? odds.up : odds.down)),
    derivative: Float64Array.from(up, (inService) => (inService ? -frequency : frequency)),
  };
}
