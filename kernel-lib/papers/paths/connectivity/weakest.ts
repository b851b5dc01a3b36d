// The weakest of millions of pairs, by branch and bound. Every pair gets lower bounds in constant time, and flows are run only
// for a pair whose bounds could still beat those found so far. With λ its branch and μ its mixed connectivity, on the two-way
// branches alone,
//
//   λ            is exact, from bridges and a Gomory-Hu tree
//   μ = λ        if λ < 2
//   μ = 1        if λ ≥ 2 and the two buses share no block
//   μ ≥ 2        if λ ≥ 2 and they share one, and μ ≥ k if both are in a core that is linked k times
//
// One-way branches can only add paths, so these are lower bounds on any grid. The node connectivity of two buses that are not
// adjacent equals μ, since a branch in a cut set can be traded for one of its ends.
import { LimitError } from "../../../core/errors";
import { formatNumber } from "../../../core/format";
import { watchedShare } from "../../../core/progress";
import type { Grid } from "../../../grid/grid";
import { liveLines, topology } from "../../../grid/topology";
import { type Edge, findBlocks, sharedBlock } from "../blocks";
import { hopsFrom } from "../hops";
import { BranchClasses } from "./branch-classes";
import { linkedCore } from "./linked-core";
import { byMaxFlow, type PairConnectivity, pairOf, weakerFirst } from "./pair";

/** A linked core is built once this many flows have found nothing weaker. */
const PATIENCE = 30;

export interface Search {
  readonly caller: string;
  /** By row. */
  readonly sources: readonly number[];
  readonly sinks: readonly number[];
  readonly count: number;
  /** The most pairs to run flows for. */
  readonly mostFlows: number;
}

export interface Weakest {
  /** The `count` weakest pairs, and then a pair with the least branch or node connectivity if they hold none. */
  readonly pairs: PairConnectivity[];
  /** The number of pairs of each branch connectivity. It is not known on a grid with one-way branches. */
  readonly byBranch?: number[];
  readonly anyAdjacent: boolean;
}

export function weakestPairs(grid: Grid, { caller, sources, sinks, count, mostFlows }: Search): Weakest {
  const size = grid.buses.length;
  const { from, to } = topology(grid);
  const lines = liveLines(grid);
  const edges = lines.filter((line) => !grid.branches[line].directed).map((line): Edge => [from[line], to[line]]);
  const blocks = findBlocks(size, edges);
  const terminals = [...new Set([...sources, ...sinks])];
  const classes = watchedShare(
    "Building the Gomory-Hu tree",
    (report) => new BranchClasses(edges, blocks, terminals, report),
  );
  const heads = hopsFrom(grid).map((hops) => hops.map(({ head }) => head));
  const oneWay = edges.length < lines.length;
  const reaches = oneWay ? reachability(heads) : () => false;
  const minimumCuts = byMaxFlow(grid);
  const found = new Found(count);
  const cores = new Map<number, Uint8Array>();
  let [flows, wasted] = [0, 0];

  /** Whether a pair with these lower bounds, and any that a core adds, could be one to report. */
  const couldMatter = (source: number, sink: number): boolean => {
    const branch = classes.between(source, sink) || +reaches(source, sink);
    let mixed = branch < 2 ? branch : sharedBlock(blocks, source, sink) < 0 ? 1 : 2;
    if (mixed === 2) for (const [k, core] of cores) if (k > mixed && core[source] && core[sink]) mixed = k;
    return found.wants(mixed, branch) || (mixed < found.node && !heads[source].includes(sink));
  };
  watchedShare("Finding the weakest pairs", (report) => {
    // Each round gives every sink another source, so that the first of many equally weak pairs are in different places.
    for (let round = 0; round < sources.length; round++) {
      const tick = (): void => report(round / sources.length);
      tick();
      for (let j = 0; j < sinks.length; j++) {
        const source = sources[(j + round) % sources.length];
        if (source === sinks[j] || !couldMatter(source, sinks[j])) continue;
        if (++flows > mostFlows) {
          throw new LimitError(
            `${caller}: over ${formatNumber(mostFlows)} pairs need flows of their own, which is the limit on ${grid.name}. ${oneWay ? "Its one-way branches leave the bounds too loose. " : ""}Name fewer sources or sinks.`,
          );
        }
        tick();
        const pair = pairOf(grid, minimumCuts, source, sinks[j]);
        if (found.add(pair) || ++wasted < PATIENCE) continue;
        const k = Math.min(pair.mixed, found.enough(pair.branch));
        if (k <= 2 || cores.has(k)) continue;
        cores.set(k, linkedCore(size, edges, k, tick));
        wasted = 0;
      }
    }
  });
  const isSink = new Set(sinks);
  return {
    pairs: found.pairs(),
    byBranch: oneWay ? undefined : classes.countPairs(sources, sinks),
    anyAdjacent: sources.some((source) => heads[source].some((head) => isSink.has(head))),
  };
}

/** The weakest pairs so far. Of equally weak pairs, the first stays. */
class Found {
  node = Infinity;
  private branch = Infinity;
  private readonly weakest: PairConnectivity[] = [];
  private leastNode?: PairConnectivity;
  private leastBranch?: PairConnectivity;
  /** What a pair must beat to be listed. */
  private last = { mixed: Infinity, branch: Infinity };

  constructor(private readonly count: number) {}

  /** Whether a pair with these values would be listed, or would lower the grid's branch connectivity. */
  wants(mixed: number, branch: number): boolean {
    const { last } = this;
    return branch < this.branch || mixed < last.mixed || (mixed === last.mixed && branch < last.branch);
  }

  /** The mixed connectivity from which a pair of this branch connectivity is of no interest. */
  enough(branch: number): number {
    return Math.max(this.node, this.last.mixed + +(branch < this.last.branch));
  }

  /** Returns whether the pair was kept. */
  add(pair: PairConnectivity): boolean {
    const { weakest, count } = this;
    const kept = this.wants(pair.mixed, pair.branch) || (pair.node ?? Infinity) < this.node;
    if (pair.node !== null && pair.node < this.node) [this.node, this.leastNode] = [pair.node, pair];
    if (pair.branch < this.branch) [this.branch, this.leastBranch] = [pair.branch, pair];
    let place = weakest.length;
    while (place > 0 && weakerFirst(pair, weakest[place - 1]) < 0) place--;
    weakest.splice(place, 0, pair);
    if (weakest.length > count) weakest.pop();
    if (weakest.length === count) this.last = { mixed: weakest[count - 1].mixed, branch: weakest[count - 1].branch };
    return kept;
  }

  pairs(): PairConnectivity[] {
    const pairs = [...this.weakest];
    if (this.leastBranch && !pairs.some(({ branch }) => branch === this.branch)) pairs.push(this.leastBranch);
    if (this.leastNode && !pairs.some(({ node }) => node === this.node)) pairs.push(this.leastNode);
    return pairs.sort(weakerFirst);
  }
}

/** Whether one bus has a path to another. Each source is searched from once, and keeps a bit for each bus. */
function reachability(heads: readonly number[][]): (source: number, sink: number) => boolean {
  const sets: Int32Array[] = [];
  const search = (source: number): Int32Array => {
    const seen = new Int32Array((heads.length >> 5) + 1);
    for (const stack = [source]; stack.length > 0;) {
      for (const head of heads[stack.pop() as number]) {
        if (seen[head >> 5] & (1 << head)) continue;
        seen[head >> 5] |= 1 << head;
        stack.push(head);
      }
    }
    return seen;
  };
  return (source, sink) => ((sets[source] ??= search(source))[sink >> 5] & (1 << sink)) !== 0;
}
