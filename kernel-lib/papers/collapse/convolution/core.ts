// Finds a core: buses so well connected that they almost never part. It grows from one bus. A bus v joins if it has
// branch-disjoint paths to the core so far that are unlikely to be all broken. Disjoint paths fail independently, so
//
//   risk(v)            = Π (1 − Π availability),   over v's paths and the branches of each
//   P(the core splits) ≤ Σ risk(v)
//
// because, if the core splits, some bus is the first to be cut off from all those that joined before it.
import { type Topology, topology } from "../../../grid/topology";
import type { CollapseProblem } from "../criterion";
import type { Effort } from "./effort";
import { partsAround } from "./parts";

/** Each sweep admits risks up to this share of the threshold. The safest buses join first, and shorten later paths. */
const SWEEPS = [1e-4, 1e-2, 0.1, 1, 1];
/** Up to this many first buses are tried, until a core holds this share of the buses. */
const SEEDS = { most: 4, enough: 0.05 };
/** The most risk that is taken to pass a bottleneck. */
const BOTTLENECK_RISK = 1e-5;
const MAX_PATHS = 10;
const STEPS_PER_VISIT = 20;

export interface CoreLimits {
  /** The most risk that one bus may add to the core. */
  readonly core: number;
  /** A part with more buses than this gives one to the core, at a greater risk. */
  readonly largestPart?: number;
}

/** What one bus would add to the core's bounds. */
interface Link {
  readonly bus: number;
  readonly risk: number;
  readonly frequency: number;
}

export interface Core {
  /** 1 for each bus of the core, by row. */
  readonly member: Uint8Array;
  readonly size: number;
  /** An upper bound on the probability that the core splits. */
  readonly risk: number;
  /** The part of that risk which was taken to pass bottlenecks. No lower threshold removes it. */
  readonly bottleneckRisk: number;
  /** An upper bound on how often it splits, in the unit of the branches' outage frequencies. */
  readonly frequency: number;
}

/** The largest core found within the limits. `cycles` is each branch's outage frequency, by row. */
export function findCore(
  problem: CollapseProblem,
  cycles: readonly number[],
  { core: threshold, largestPart = Infinity }: CoreLimits,
  effort: Effort,
): Core {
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
    const core = { member: new Uint8Array(busLive.length), size: 0, risk: 0, bottleneckRisk: 0, frequency: 0 };
    const admit = ({ bus, risk, frequency }: Link): void => {
      core.member[bus] = 1;
      core.size++;
      core.risk += risk;
      core.frequency += frequency;
    };
    const linkOf = (bus: number): Link => {
      let [risk, frequency] = [1, 0];
      for (const path of search.between(bus, core.member)) {
        const broken = -Math.expm1(path.reduce((sum, row) => sum + Math.log1p(-problem.odds[row].down), 0));
        frequency = frequency * broken + risk * path.reduce((sum, row) => sum + cycles[row], 0);
        risk *= broken;
      }
      return { bus, risk, frequency };
    };
    /** Admits the safe buses of a region, and returns the links that it last found for the others. */
    const sweep = (region: readonly number[]): Map<number, Link> => {
      const refused = new Map<number, Link>();
      for (const share of SWEEPS) {
        for (const bus of region) {
          if (core.member[bus] || isolation[bus] > share * threshold) continue;
          const link = linkOf(bus);
          if (link.risk <= share * threshold) admit(link);
          else refused.set(bus, link);
        }
      }
      return refused;
    };

    admit({ bus: seed, risk: 0, frequency: 0 });
    // Behind a bottleneck, a whole region would stay outside and be too large to fold. Its safest bus joins regardless.
    for (let region = buses; region.length > 0;) {
      const refused = sweep(region);
      region = [];
      for (const part of partsAround(problem.grid, core.member)) {
        if (part.buses.length <= largestPart) continue;
        const [safest] = part.buses.flatMap((bus) => refused.get(bus) ?? []).sort((a, b) => a.risk - b.risk);
        if (!safest || safest.risk > BOTTLENECK_RISK) continue;
        admit(safest);
        core.bottleneckRisk += safest.risk;
        region = region.concat(part.buses);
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
