// Judges many short sequences of outages at once. The branches that no sequence of a batch takes out are joined once.
// The batch is then halved again and again, and each half joins the branches that only the other half takes out. A
// sequence of k outages thus costs about k log(branches / k) joins, where on its own it would cost one for every branch.
import type { IslandForest } from "./forest";

/** Distinct branches that go out one after another, and a weight for the state after each number of them, from 0. */
export interface Sequence {
  readonly branches: readonly number[];
  readonly weights: readonly number[];
}

export class SequenceBatch {
  private readonly waiting: Sequence[] = [];
  /** How many of the sequences in hand take out each branch. */
  private readonly uses: Int32Array;
  private outages = 0;

  /** `record` is given each sequence's total weight of fatal states, in order. */
  constructor(
    private readonly forest: IslandForest,
    branches: number,
    private readonly record: (fatalWeight: number, sequence: Sequence) => void,
  ) {
    this.uses = new Int32Array(branches);
  }

  add(sequence: Sequence): void {
    this.waiting.push(sequence);
    for (const branch of sequence.branches) this.uses[branch]++;
    this.outages += sequence.branches.length + 1;
    if (this.outages >= this.uses.length) this.flush();
  }

  /** Judges the sequences that still wait. */
  flush(): void {
    const { forest, uses, waiting } = this;
    if (waiting.length === 0) return;
    for (let branch = 0; branch < uses.length; branch++) if (uses[branch] === 0) forest.join(branch);
    this.judge(0, waiting.length);
    forest.undo(0);
    uses.fill(0);
    waiting.length = this.outages = 0;
  }

  private judge(first: number, end: number): void {
    if (end - first > 1) {
      const middle = (first + end) >> 1;
      this.judgeWithout(first, middle, middle, end);
      this.judgeWithout(middle, end, first, middle);
      return;
    }
    const { forest } = this;
    const { branches, weights } = this.waiting[first];
    let fatalWeight = 0;
    for (let k = branches.length; k >= 0; k--) {
      if (forest.collapsed) fatalWeight += weights[k];
      if (k > 0) forest.join(branches[k - 1]);
    }
    this.record(fatalWeight, this.waiting[first]);
  }

  private judgeWithout(first: number, end: number, otherFirst: number, otherEnd: number): void {
    const { forest, uses, waiting } = this;
    const { joins } = forest;
    for (let i = otherFirst; i < otherEnd; i++) {
      for (const branch of waiting[i].branches) if (--uses[branch] === 0) forest.join(branch);
    }
    this.judge(first, end);
    for (let i = otherFirst; i < otherEnd; i++) for (const branch of waiting[i].branches) uses[branch]++;
    forest.undo(joins);
  }
}
