// Restores load through normally open ties, once a faulted zone is isolated.
//
// The tie that can close first picks up zone after zone, nearest first. A zone that would overload a branch stays off, with all
// that lies beyond it, and the next tie may try. A branch is taken to carry the sum of the apparent powers of the loads behind it.
import { topology } from "../../grid/topology";
import { ratingAfterOutage } from "../contingency/limits";
import type { FeederTree } from "./tree";
import type { FeederOptions } from "./types";

/** A load may pass a rating by this share, which is rounding. */
const ROUNDING = 1e-9;

/** The load that is back after so many hours: that of one node, or with `whole` all that is at and downstream of it. */
export interface Restored {
  readonly node: number;
  readonly whole: boolean;
  readonly hours: number;
}

/** A tie, as seen from the node that it would supply. */
interface Tie {
  readonly row: number;
  readonly near: number;
  readonly far: number;
  readonly hours: number;
  readonly ratingMVA: number;
}

/** A node that a tie supplies. */
interface Fed {
  /** The node from which it is supplied, and the rating between the two. */
  readonly from: number;
  readonly ratingMVA: number;
  /** The row of the branch that has this rating. */
  readonly row: number;
  /** The nearest node towards the tie whose rating could bind, with this one counted and without. Only those keep their flow. */
  tight?: Fed;
  readonly nextTight?: Fed;
  flowMVA: number;
  hours: number;
}

export class Ties {
  /** The rows of the ties that have a bus which no source reaches, and so are not used. */
  readonly unusable: number[] = [];
  /** The rows of the branches whose ratings kept some load off. */
  readonly limiting = new Set<number>();

  /** In the order of their near nodes, with the first that is at or after each node. */
  private readonly ties: Tie[] = [];
  private readonly firstTie: Int32Array;
  /** By node: its own load, that at and downstream of it, and its rating, which only a branch has. */
  private readonly ownMVA: Float64Array;
  private readonly flowMVA: Float64Array;
  private readonly ratingMVA: Float64Array;
  /** By node: the least spare capacity, and the least rating, on its path from the source. */
  private readonly leastSpare: Float64Array;
  private readonly leastRating: Float64Array;

  constructor(
    private readonly tree: FeederTree,
    rating: NonNullable<FeederOptions["rating"]>,
  ) {
    const { grid, size, nodeOfBus, parent } = tree;
    const { from, to } = topology(grid);
    const branches = [...grid.branches];
    branches.forEach((branch, row) => {
      if (!branch.tie || branch.inService) return;
      const ends = [nodeOfBus[from[row]], nodeOfBus[to[row]]];
      if (ends.includes(-1)) return void this.unusable.push(row);
      const stated = [branch.fromSwitchingHours, branch.toSwitchingHours].filter((hours) => hours !== undefined);
      const hours = stated.length > 0 ? Math.max(...stated) : tree.defaultHours;
      const ratingMVA = ratingAfterOutage(branch, rating);
      for (const side of [0, 1]) this.ties.push({ row, near: ends[side], far: ends[1 - side], hours, ratingMVA });
    });
    this.ties.sort((a, b) => a.near - b.near);
    this.firstTie = new Int32Array(size + 1);
    for (const { near } of this.ties) this.firstTie[near + 1]++;
    for (let v = 0; v < size; v++) this.firstTie[v + 1] += this.firstTie[v];

    const loads = Float64Array.from(grid.buses, ({ loadMW, loadMVAr }) =>
      loadMW < 0 ? 0 : Math.hypot(loadMW, loadMVAr),
    );
    this.flowMVA = tree.downstreamSums(loads);
    [this.ownMVA, this.ratingMVA, this.leastSpare, this.leastRating] = [0, 1, 2, 3].map(() => new Float64Array(size));
    for (let v = 0; v < size; v++) {
      this.ownMVA[v] = tree.bus[v] < 0 ? 0 : loads[tree.bus[v]];
      this.ratingMVA[v] = tree.branch[v] < 0 ? Infinity : ratingAfterOutage(branches[tree.branch[v]], rating);
      const isSource = parent[v] < 0;
      this.leastSpare[v] = Math.min(
        this.ratingMVA[v] - this.flowMVA[v],
        isSource ? Infinity : this.leastSpare[parent[v]],
      );
      this.leastRating[v] = Math.min(this.ratingMVA[v], isSource ? Infinity : this.leastRating[parent[v]]);
    }
  }

  /** What the ties restore after a fault in a zone. `children` are the heads of the zones just downstream of it. */
  restore(zone: number, children: readonly number[]): Restored[] {
    const { tree } = this;
    if (this.firstTie[zone] === this.firstTie[tree.end[zone]]) return [];
    const neededMVA = this.flowMVA[zone];
    const restored: Restored[] = [];
    for (const child of children) {
      let hours = Infinity;
      for (const tie of this.tiesBelow(child)) {
        if (tree.isBelow(tie.far, child) || tree.zone[tie.far] === zone) continue;
        const isAmple = Math.min(tie.ratingMVA, this.leastSpare[tie.far], this.leastRating[tie.near]) >= neededMVA;
        if (!isAmple || tree.isBelow(tie.far, zone)) return this.restoreZoneByZone(zone, children);
        hours = Math.min(hours, Math.max(tie.hours, this.backAfter(tie.far, zone), tree.switchingHours[child]));
      }
      if (hours < Infinity) restored.push({ node: child, whole: true, hours });
    }
    return restored;
  }

  private tiesBelow(head: number): Tie[] {
    return this.ties.slice(this.firstTie[head], this.firstTie[this.tree.end[head]]);
  }

  /** When a node that is not downstream of the faulted zone has its own supply again. */
  private backAfter(node: number, zone: number): number {
    const { tree } = this;
    return tree.isBelow(node, tree.protectedHead[zone]) ? tree.switchingHours[zone] : 0;
  }

  private restoreZoneByZone(zone: number, children: readonly number[]): Restored[] {
    const { tree } = this;
    const fed = new Map<number, Fed>();
    /** By node outside the fault's reach: the load that it has taken on. */
    const takenOn = new Map<number, number>();
    const readyAfter = ({ far, hours }: Tie): number =>
      Math.max(hours, tree.isBelow(far, zone) ? (fed.get(far)?.hours ?? Infinity) : this.backAfter(far, zone));
    let waiting = children.flatMap((child) => this.tiesBelow(child));
    while (waiting.length > 0) {
      const tie = waiting.reduce((first, each) => (readyAfter(each) < readyAfter(first) ? each : first));
      if (readyAfter(tie) === Infinity) break;

      const path: number[] = [];
      for (let v = tie.far; v >= 0; v = fed.get(v)?.from ?? tree.parent[v]) path.push(v);
      let [spareMVA, weakest] = [tie.ratingMVA, tie.row];
      for (const v of path) {
        const backfed = fed.get(v);
        const usualMVA = this.flowMVA[v] - (tree.isBelow(zone, v) ? this.flowMVA[zone] : 0);
        const spare = backfed
          ? backfed.ratingMVA - backfed.flowMVA
          : this.ratingMVA[v] - usualMVA - (takenOn.get(v) ?? 0);
        if (spare < spareMVA) [spareMVA, weakest] = [spare, backfed?.row ?? tree.branch[v]];
      }
      const isolator = children.find((child) => tree.isBelow(tie.near, child))!;
      const hours = Math.max(readyAfter(tie), tree.switchingHours[isolator]);
      const takenMVA = this.pickUp(tie, zone, fed, { spareMVA, weakest, hours });
      for (const v of path) {
        if (fed.has(v)) fed.get(v)!.flowMVA += takenMVA;
        else takenOn.set(v, (takenOn.get(v) ?? 0) + takenMVA);
      }
      waiting = waiting.filter((each) => each !== tie && !fed.has(each.near));
    }
    return [...fed].filter(([node]) => tree.bus[node] >= 0).map(([node, { hours }]) => ({ node, whole: false, hours }));
  }

  /** Adds to `fed` the zones that a tie can carry, and returns their load. */
  private pickUp(
    tie: Tie,
    faulted: number,
    fed: Map<number, Fed>,
    { spareMVA, weakest, hours: readyHours }: { spareMVA: number; weakest: number; hours: number },
  ): number {
    const { tree } = this;
    const taken: Fed[] = [];
    let [takenMVA, hours] = [0, readyHours];
    // Each entry is a node at which a zone would be entered, and the node that it would be supplied from.
    const entries: [node: number, from: number][] = [[tie.near, tie.far]];
    for (const [entry, from] of entries) {
      const isFirst = entry === tie.near;
      const { nodes, exits } =
        tree.zone[entry] === faulted || fed.has(entry)
          ? { nodes: new Map<number, Fed>(), exits: [] }
          : this.zoneFrom(entry, from, faulted, isFirst ? tie : fed.get(from)!);
      const loadMVA = [...nodes.keys()].reduce((sum, node) => sum + this.ownMVA[node], 0);
      const isTooMuch = takenMVA + loadMVA > Math.max(0, spareMVA) * (1 + ROUNDING);
      if (isTooMuch) this.limiting.add(weakest);
      if (nodes.size === 0 || isTooMuch || !this.carries(nodes)) {
        // The device between the two must be opened before the tie closes.
        if (!isFirst) hours = Math.max(hours, tree.switchingHours[Math.max(entry, from)]);
        continue;
      }
      for (const [node, state] of nodes) {
        fed.set(node, state);
        taken.push(state);
      }
      takenMVA += loadMVA;
      for (const exit of exits) entries.push(exit);
    }
    for (const state of taken) state.hours = hours;
    return takenMVA;
  }

  /** A zone's nodes as they would be supplied from a neighbour, and the places where further zones could be entered. */
  private zoneFrom(
    entry: number,
    from: number,
    faulted: number,
    feeding: Tie | Fed,
  ): { nodes: Map<number, Fed>; exits: [number, number][] } {
    const { parent, end, zone } = this.tree;
    const nodes = new Map<number, Fed>();
    const exits: [number, number][] = [];
    const add = (node: number, supplier: number, nextTight: Fed | undefined, tie?: Tie): void => {
      // A branch may always carry its usual load in its usual direction.
      const ownRating = Math.max(this.ratingMVA[node], supplier === parent[node] ? this.flowMVA[node] : 0);
      const { ratingMVA, row } = tie ?? { ratingMVA: ownRating, row: this.tree.branch[node] };
      const state: Fed = { from: supplier, ratingMVA, row, nextTight, flowMVA: 0, hours: 0 };
      state.tight = ratingMVA < this.flowMVA[faulted] ? state : nextTight;
      nodes.set(node, state);
    };
    const isAtTie = "near" in feeding;
    if (isAtTie) add(entry, from, undefined, feeding);
    else add(entry, from, feeding.tight);
    for (const [node, state] of nodes) {
      const neighbours = [parent[node]];
      for (let child = node + 1; child < end[node]; child = end[child]) neighbours.push(child);
      for (const next of neighbours) {
        if (next === state.from && !(isAtTie && node === entry)) continue;
        if (zone[next] === zone[node]) add(next, node, state.tight);
        else exits.push([next, node]);
      }
    }
    return { nodes, exits };
  }

  /** Puts a zone's load on the branches between it and the tie, unless that overloads one. */
  private carries(nodes: ReadonlyMap<number, Fed>): boolean {
    const touched = new Set<Fed>();
    const load = (sign: number): void => {
      for (const [node, state] of nodes) {
        for (let each = this.ownMVA[node] > 0 ? state.tight : undefined; each; each = each.nextTight) {
          each.flowMVA += sign * this.ownMVA[node];
          touched.add(each);
        }
      }
    };
    load(1);
    const overloaded = [...touched].find(({ flowMVA, ratingMVA }) => flowMVA > ratingMVA * (1 + ROUNDING));
    if (!overloaded) return true;
    this.limiting.add(overloaded.row);
    load(-1);
    return false;
  }
}
