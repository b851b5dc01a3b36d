// The states of a part of the grid, and the join of two parts. A state says which of the part's boundary buses have failed,
// which are connected to a source within the part, and how the others are connected to one another. For parts A and B with
// no element in common,
//
//   P(A ∪ B is in state c) = Σ P(A is in state a) P(B is in state b)     over the pairs with a ⊔ b = c
//
// where a ⊔ b merges the groups that share a bus, and forgets the buses that are no longer on the boundary.
import { RecordTable } from "../../../engine/diagram/table";

// Each boundary bus has a label of four bits. Groups of connected buses are numbered from GROUP in order of appearance.
export const SUPPLIED = 0;
/** The label of a failed bus. A group that leaves the boundary without a source gets it too. */
export const LOST = 1;
export const GROUP = 2;
/** The most buses on a boundary. */
export const MAX_WIDTH = 14;

const LABELS = GROUP + MAX_WIDTH;
/** In a join, the right side's groups are numbered from here, past the left side's. */
const RIGHT_GROUP = LABELS;

// A state is three words: the labels of seven buses, those of seven more, and a bit for each label whose group holds a target.
const WORDS = 3;
const PER_WORD = 7;
const TARGETS = 2;
/** The targets of a state in which some target is lost, whatever the rest of the grid does. */
const FAILED = 1 << LOST;

/** The states that a part can be in. */
export class States {
  constructor(
    readonly buses: readonly number[],
    private readonly words: Int32Array,
  ) {}

  /** The states of one element, whose boundary has at most two buses. `target` is the label of a target bus, if it has one. */
  static of(buses: readonly number[], states: readonly { labels: number[]; target?: number }[]): States {
    const words = states.flatMap(({ labels: [first = 0, second = 0], target = SUPPLIED }) => [
      first | (second << 4),
      0,
      target === SUPPLIED ? 0 : 1 << target,
    ]);
    return new States(buses, Int32Array.from(words));
  }

  get size(): number {
    return this.words.length / WORDS;
  }

  label(state: number, slot: number): number {
    return (this.words[WORDS * state + +(slot >= PER_WORD)] >> (4 * (slot % PER_WORD))) & 15;
  }

  targets(state: number): number {
    return this.words[WORDS * state + TARGETS];
  }

  failed(state: number): boolean {
    return this.targets(state) === FAILED;
  }
}

/**
 * One side of a join, unpacked. Each state's groups are numbered afresh from `firstGroup`, those of the shared buses first, so
 * that states which agree on the shared buses have the same labels there.
 */
class Side {
  /** For each state, the new labels of the shared buses, and then those of the buses that this side gives to the result. */
  readonly labels: Uint8Array;
  readonly stride: number;
  readonly targets: Int32Array;
  /** For each state, the new label for each of its own, in LABELS places, and how many of those places it uses. */
  readonly relabelled: Uint8Array;
  readonly labelCount: Uint8Array;
  /** For each state, a number that it has in common with the states that agree with it on the shared buses. */
  readonly pattern: Float64Array;
  /** The states in order of pattern, by which of the shared buses have failed. Only states that agree on that can be joined. */
  readonly byFailures = new Map<number, Int32Array>();

  constructor(states: States, shared: readonly number[], kept: readonly number[], firstGroup: number) {
    const { size, buses } = states;
    const slots = [...shared, ...kept].map((bus) => buses.indexOf(bus));
    const stride = (this.stride = slots.length);
    // Only an element can have a bus that is neither shared nor kept.
    slots.push(...[...buses.keys()].filter((slot) => !slots.includes(slot)));
    const labels = (this.labels = new Uint8Array(size * stride));
    const relabelled = (this.relabelled = new Uint8Array(size * LABELS));
    const pattern = (this.pattern = new Float64Array(size));
    this.targets = new Int32Array(size);
    this.labelCount = new Uint8Array(size);
    const lists = new Map<number, number[]>();
    for (let state = 0; state < size; state++) {
      const start = state * LABELS;
      const targets = states.targets(state);
      let failures = 0;
      let highest = LOST;
      relabelled[start + LOST] = LOST;
      for (let k = 0, next = firstGroup; k < slots.length; k++) {
        const own = states.label(state, slots[k]);
        if (own >= GROUP && relabelled[start + own] === 0) relabelled[start + own] = next++;
        const label = relabelled[start + own];
        if (own > highest) highest = own;
        if (targets & (1 << own)) this.targets[state] |= 1 << label;
        if (k < stride) labels[state * stride + k] = label;
        if (k >= shared.length) continue;
        pattern[state] = pattern[state] * (GROUP + k + 1) + (label < GROUP ? label : label - firstGroup + GROUP);
        if (label === LOST) failures |= 1 << k;
      }
      this.targets[state] |= targets & FAILED;
      this.labelCount[state] = highest + 1;
      const alike = lists.get(failures);
      if (alike) alike.push(state);
      else lists.set(failures, [state]);
    }
    const sorted = firstGroup === RIGHT_GROUP;
    for (const [failures, list] of lists)
      this.byFailures.set(failures, Int32Array.from(sorted ? list.sort((a, b) => pattern[a] - pattern[b]) : list));
  }
}

/** Joins the states of two parts. The same join always numbers its results in the same way. */
export class Join {
  readonly left: Side;
  readonly right: Side;
  /** The number of pairs of states. */
  readonly pairs: number = 0;
  private readonly buses: number[];
  private readonly sharedCount: number;
  private readonly results = new RecordTable(WORDS);
  private readonly result = new Int32Array(WORDS);
  /** A union-find forest on both sides' labels. The lower label is the parent, so SUPPLIED is always a root. */
  private readonly parent = new Uint8Array(RIGHT_GROUP + MAX_WIDTH);
  /** Each root's label in the result, if its bit is set in `named`. */
  private readonly renamed = Uint8Array.from(this.parent.keys());
  private named = 0;
  /** The left state and the right pattern that `parent` is for, and the start of the result, which they alone decide. */
  private readonly start = { state: -1, pattern: -1, named: 0, next: 0, low: 0, high: 0 };
  private readonly rightLabels: number;

  constructor(left: States, right: States, boundary: readonly number[]) {
    const shared = left.buses.filter((bus) => right.buses.includes(bus));
    const fromLeft = left.buses.filter((bus) => boundary.includes(bus));
    const fromRight = right.buses.filter((bus) => boundary.includes(bus) && !shared.includes(bus));
    this.buses = [...fromLeft, ...fromRight];
    this.sharedCount = shared.length;
    this.rightLabels = RIGHT_GROUP + right.buses.length;
    this.left = new Side(left, shared, fromLeft, GROUP);
    this.right = new Side(right, shared, fromRight, RIGHT_GROUP);
    for (const [failures, { length }] of this.left.byFailures)
      this.pairs += length * (this.right.byFailures.get(failures)?.length ?? 0);
  }

  /** The number of different results so far. */
  get size(): number {
    return this.results.size;
  }

  /** The results so far. */
  states(): States {
    return new States(this.buses, this.results.records.slice(0, WORDS * this.size));
  }

  /** Visits each left state with the right states that it can be joined to. */
  forEachRow(visit: (a: number, partners: Int32Array) => void): void {
    for (const [failures, states] of this.left.byFailures) {
      const partners = this.right.byFailures.get(failures) ?? new Int32Array(0);
      for (const a of states) visit(a, partners);
    }
  }

  /** The number of the state a ⊔ b. */
  combine(a: number, b: number): number {
    const { left, right, parent, renamed, result, sharedCount, start } = this;
    if (a !== start.state || right.pattern[b] !== start.pattern) this.mergeShared(a, b);
    let { named, next, low, high } = start;
    const { labels, stride } = right;
    for (
      let j = b * stride + sharedCount, end = (b + 1) * stride, slot = left.stride - sharedCount;
      j < end;
      j++, slot++
    ) {
      const root = parent[labels[j]];
      if ((named & (1 << root)) === 0) {
        named |= 1 << root;
        renamed[root] = next++;
      }
      if (slot < PER_WORD) low |= renamed[root] << (4 * slot);
      else high |= renamed[root] << (4 * (slot - PER_WORD));
    }
    this.named = named;
    let targets = 0;
    for (let rest = left.targets[a] | right.targets[b]; rest !== 0; rest &= rest - 1)
      targets |= 1 << this.imageOf(31 - Math.clz32(rest & -rest));
    // Once a target is lost, all that matters is which buses have failed.
    const failed = (targets & FAILED) !== 0;
    result[0] = failed ? onlyFailures(low) : low;
    result[1] = failed ? onlyFailures(high) : high;
    result[TARGETS] = failed ? FAILED : targets & ~(1 << SUPPLIED);
    return this.results.add(result);
  }

  /** What a label of one side's state became in the last `combine`. */
  image(side: Side, state: number, label: number): number {
    return this.imageOf(side.relabelled[state * LABELS + label]);
  }

  private imageOf(label: number): number {
    const root = this.parent[label];
    return this.named & (1 << root) ? this.renamed[root] : LOST;
  }

  /** Merges the groups that share a bus, and labels the buses that the left side gives to the result. */
  private mergeShared(a: number, b: number): void {
    const { left, right, parent, renamed, sharedCount, rightLabels, start } = this;
    const leftLabels = left.labelCount[a];
    for (let label = 0; label < leftLabels; label++) parent[label] = label;
    for (let label = RIGHT_GROUP; label < rightLabels; label++) parent[label] = label;
    for (let k = 0; k < sharedCount; k++) {
      const one = rootOf(parent, left.labels[a * left.stride + k]);
      const other = rootOf(parent, right.labels[b * right.stride + k]);
      if (one < other) parent[other] = one;
      else parent[one] = other;
    }
    for (let label = GROUP; label < leftLabels; label++) parent[label] = parent[parent[label]];
    for (let label = RIGHT_GROUP; label < RIGHT_GROUP + sharedCount; label++) parent[label] = parent[parent[label]];
    let named = (1 << SUPPLIED) | (1 << LOST);
    let next = GROUP;
    let low = 0;
    let high = 0;
    for (let i = a * left.stride + sharedCount, slot = 0; slot < left.stride - sharedCount; i++, slot++) {
      const root = parent[left.labels[i]];
      if ((named & (1 << root)) === 0) {
        named |= 1 << root;
        renamed[root] = next++;
      }
      if (slot < PER_WORD) low |= renamed[root] << (4 * slot);
      else high |= renamed[root] << (4 * (slot - PER_WORD));
    }
    start.state = a;
    start.pattern = right.pattern[b];
    start.named = named;
    start.next = next;
    start.low = low;
    start.high = high;
  }
}

function rootOf(parent: Uint8Array, label: number): number {
  while (parent[label] !== label) label = parent[label];
  return label;
}

/** A word of labels, with every label but LOST turned into SUPPLIED. */
function onlyFailures(labels: number): number {
  return labels & ~((labels >> 1) | (labels >> 2) | (labels >> 3)) & 0x1111111;
}
