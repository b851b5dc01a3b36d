// Finds a core: buses so well connected that they almost never part. It grows from one bus. A bus v joins if it has
// branch-disjoint paths to the core so far that are unlikely to be all broken. Disjoint paths fail independently, so
//
//   risk(v)            = Π (1 − Π availability),   over v's paths and the branches of each
//   P(the core splits) ≤ Σ risk(v)
//
// because, if the core splits, some bus is the first to be cut off from all those that joined before it.
import { type Topology, topology } from "../../grid/topology";
import type { CollapseProblem } from "../criterion";
import type { Effort } from "./effort";

/** Each sweep admits risks up to this share of the threshold. The safest buses join first, and shorten later paths. */
const SWEEPS = [1e-4, 1e-2, 0.1, 1, 1];
/** Up to this many first buses are tried, until a core holds this share of the buses. */
const SEEDS = { most: 4, enough: 0.05 };
const MAX_PATHS = 10;
const STEPS_PER_VISIT = 20;

export interface Core {
  /** 1 for each bus of the core, by row. */
  readonly member: Uint8Array;
  readonly size: number;
  /** An upper bound on the probability that the core splits. */
  readonly risk: number;
  /** An upper bound on how often it splits, in the unit of the branches' outage frequencies. */
  readonly frequency: number;
}

/** A core in which no bus adds more than `threshold` to the risk. `cycles` is each branch's outage frequency, by row. */
export function findCore(problem: CollapseProblem, cycles: readonly number[], threshold: number, effort: Effort): Core {
  const wiring = topology(problem.grid);
  const { start, branch, neighbour, busLive } = wiring;
  const buses = [...busLive.keys()].filter((bus) => busLive[bus]);
  const degree = Array.from(busLive, (_, bus) => new Set(neighbour.subarray(start[bus], start[bus + 1])).size);
  buses.sort((a, b) => degree[b] - degree[a]);
  const isolation = degree.map((_, bus) =>
    [...branch.subarray(start[bus], start[bus + 1])].reduce((product, row) => product * problem.odds[row].down, 1),
  );
  const search = new DisjointPaths(wiring, effort);

  const grow = (seed: number): Core => {
    const core = { member: new Uint8Array(busLive.length), size: 1, risk: 0, frequency: 0 };
    core.member[seed] = 1;
    for (const share of SWEEPS) {
      for (const bus of buses) {
        if (core.member[bus] || isolation[bus] > share * threshold) continue;
        let [risk, frequency] = [1, 0];
        for (const path of search.between(bus, core.member)) {
          const broken = -Math.expm1(path.reduce((sum, row) => sum + Math.log1p(-problem.odds[row].down), 0));
          frequency = frequency * broken + risk * path.reduce((sum, row) => sum + cycles[row], 0);
          risk *= broken;
        }
        if (risk > share * threshold) continue;
        core.member[bus] = 1;
        core.size++;
        core.risk += risk;
        core.frequency += frequency;
      }
    }
    return core;
  };

  const cores: Core[] = [];
  for (const seed of buses) {
    if (cores.length === SEEDS.most || cores.some(({ size }) => size >= SEEDS.enough * buses.length)) break;
    if (!cores.some(({ member }) => member[seed])) cores.push(grow(seed));
  }
  return cores.sort((a, b) => b.size - a.size)[0];
}

/** Branch-disjoint paths by shortest augmenting paths. A search costs only as much as the neighbourhood that it visits. */
class DisjointPaths {
  /** 1 if a path runs along a branch from its `from` end, -1 if it runs the other way, and otherwise 0. */
  private readonly flow: Int8Array;
  private readonly via: Int32Array;
  private readonly reachedIn: Float64Array;
  private searches = 0;

  constructor(
    private readonly wiring: Topology,
    private readonly effort: Effort,
  ) {
    this.flow = new Int8Array(wiring.from.length);
    this.via = new Int32Array(wiring.busLive.length);
    this.reachedIn = new Float64Array(wiring.busLive.length);
  }

  /** As many paths as there are from a bus to any of the targets, each as the rows of its branches. */
  between(source: number, targets: Uint8Array): number[][] {
    const { flow, via } = this;
    const { from, to, start, branch, neighbour } = this.wiring;
    const used: number[] = [];
    const paths: number[][] = [];
    for (let bus; paths.length < MAX_PATHS && (bus = this.nearest(source, targets)) >= 0; paths.push([])) {
      for (; bus !== source; bus = from[via[bus]] + to[via[bus]] - bus) {
        flow[via[bus]] += to[via[bus]] === bus ? 1 : -1;
        used.push(via[bus]);
      }
    }
    for (const path of paths) {
      for (let bus = source; !targets[bus];) {
        let slot = start[bus];
        while (!this.leaves(bus, branch[slot])) slot++;
        flow[branch[slot]] = 0;
        path.push(branch[slot]);
        bus = neighbour[slot];
      }
    }
    for (const row of used) flow[row] = 0;
    return paths;
  }

  private leaves(bus: number, row: number): boolean {
    return this.flow[row] === (this.wiring.from[row] === bus ? 1 : -1);
  }

  /** The nearest target in the residual network, or -1. */
  private nearest(source: number, targets: Uint8Array): number {
    const { start, branch, neighbour } = this.wiring;
    const queue = [source];
    this.reachedIn[source] = ++this.searches;
    for (const bus of queue) {
      this.effort.spend(STEPS_PER_VISIT);
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const far = neighbour[slot];
        if (this.reachedIn[far] === this.searches || this.leaves(bus, branch[slot])) continue;
        this.reachedIn[far] = this.searches;
        this.via[far] = branch[slot];
        if (targets[far]) return far;
        queue.push(far);
      }
    }
    return -1;
  }
}
