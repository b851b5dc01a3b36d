// The order in which sets of candidates are measured. Each stage is a list of sets, which may depend on those before it.
// A set is a list of candidates' positions, in rising order.

export type CandidateSet = readonly number[];

export interface Tried {
  readonly set: CandidateSet;
  readonly cost: number;
  /** Its value, with the sign that makes higher better. It is −Infinity if it has none. */
  readonly score: number;
}

/** Sums of costs, such as 0.1 + 0.2, may exceed a budget by this share through rounding alone. */
const ROUNDING = 1e-12;

const withoutOne = (set: CandidateSet): CandidateSet[] => set.map((_, place) => set.toSpliced(place, 1));

export class UpgradeSearch {
  /** The sets that have been measured, by `String(set)`. */
  readonly tried = new Map<string, Tried>();

  constructor(
    private readonly costs: readonly number[],
    private readonly budget: number,
    /** Whether two scores differ only by rounding. */
    private readonly areEqual: (a: number, b: number) => boolean,
  ) {}

  costOf(set: CandidateSet): number {
    return set.reduce((total, candidate) => total + this.costs[candidate], 0);
  }

  fits(set: CandidateSet): boolean {
    return this.costOf(set) <= this.budget * (1 + ROUNDING);
  }

  /** Every set within the budget that has at most `most` candidates. */
  *allSets(most = Infinity, set: CandidateSet = []): Generator<CandidateSet> {
    yield set;
    for (let next = (set.at(-1) ?? -1) + 1; set.length < most && next < this.costs.length; next++)
      if (this.fits([...set, next])) yield* this.allSets(most, [...set, next]);
  }

  /** The sets that no other matches for the same cost or less, from the cheapest up. The last is the best. */
  frontier(): Tried[] {
    const sorted = [...this.tried.values()].sort((a, b) => a.cost - b.cost || a.set.length - b.set.length);
    const frontier: Tried[] = [];
    for (const each of sorted) {
      const last = frontier.at(-1);
      if (each.score <= (last?.score ?? -Infinity) || (last && this.areEqual(each.score, last.score))) continue;
      if (last && each.cost <= last.cost * (1 + ROUNDING)) frontier.pop();
      frontier.push(each);
    }
    return frontier;
  }

  /** Builds a set by adding, time after time, the candidate that gains most, or most for its cost. */
  *greedy({ byCost }: { byCost: boolean }): Generator<CandidateSet> {
    for (let from = this.tried.get("") as Tried; ;) {
      const larger = this.additions(from.set);
      yield* larger;
      const { score, cost } = from;
      const merit = (each: Tried): number =>
        byCost && score > -Infinity ? (each.score - score) / (each.cost - cost) : each.score;
      const better = larger.flatMap((set) => this.tried.get(String(set)) ?? []).filter((each) => each.score > score);
      if (better.length === 0) return;
      from = better.reduce((a, b) => (merit(b) > merit(a) ? b : a));
    }
  }

  /**
   * Adds, drops or exchanges candidates in the best set, or in each set of the frontier, until none of that improves it.
   * The most promising come first, since time may run out.
   */
  *exchanges(where: "best" | "frontier"): Generator<CandidateSet> {
    const expanded = new Set<Tried>();
    const next = (): Tried | undefined =>
      this.frontier()
        .slice(where === "best" ? -1 : 0)
        .findLast((each) => !expanded.has(each));
    for (let from = next(); from; from = next()) {
      expanded.add(from);
      const smaller = withoutOne(from.set);
      yield* smaller;
      // One dear candidate may be worth two cheap ones.
      const roots = [from.set, ...smaller, ...(where === "best" ? smaller.flatMap(withoutOne) : [])];
      const neighbours = roots.flatMap((set) => this.additions(set)).map((set) => ({ set, hope: this.hopeOf(set) }));
      for (const { set } of neighbours.sort((a, b) => b.hope - a.hope || 0)) {
        yield set;
        if (where === "best" && next()) break;
      }
    }
  }

  /** The most that a set can score if no candidate gains more in company than alone. It only orders the work. */
  private hopeOf(set: CandidateSet): number {
    const scoreOf = (each: CandidateSet): number => this.tried.get(String(each))?.score ?? Infinity;
    const hopes = withoutOne(set).map((rest, place) => scoreOf(rest) + scoreOf([set[place]]) - scoreOf([]));
    return Math.min(...hopes);
  }

  private additions(set: CandidateSet): CandidateSet[] {
    return [...this.costs.keys()]
      .filter((candidate) => !set.includes(candidate))
      .map((candidate) => [...set, candidate].sort((a, b) => a - b))
      .filter((larger) => this.fits(larger));
  }
}
