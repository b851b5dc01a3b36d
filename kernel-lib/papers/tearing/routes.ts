// The lines' remaining capacity in the tearing method, and its choice of the next supply route to a bus.
import TinyQueue from "tinyqueue";
import type { Grid } from "../../grid/grid";
import { topology } from "../../grid/topology";
import { NEGLIGIBLE_MW } from "../../planning/adequacy/capacity";
import type { Forest } from "./trees";

/** A supply route from a station to a bus, by position: `lines[i]` joins `buses[i]` to `buses[i + 1]`. */
export interface Route {
  readonly buses: number[];
  readonly lines: number[];
}

/** The lines and stations that supplied a bus in earlier passes. */
export interface EarlierSupply {
  readonly lines: Set<number>;
  readonly stations: Set<number>;
}

/** The end of a route, from `bus` to the bus being supplied, with the three counts that rank it. */
interface PartialRoute {
  readonly bus: number;
  readonly line: number;
  readonly rest: PartialRoute | undefined;
  readonly reused: number;
  readonly added: number;
  readonly length: number;
  /** How many were queued before it. The earliest wins a tie. */
  readonly sequence: number;
}

const compare = (a: PartialRoute, b: PartialRoute): number =>
  a.reused - b.reused || a.added - b.added || a.length - b.length || a.sequence - b.sequence;

export class LineLoading {
  /** Each line's rating less its flow, in MW. It is negative once the line is overloaded. */
  readonly spareMW: Float64Array;
  /** 1 for a tree's line, and for a tearing line once it is added. */
  readonly inPlace: Uint8Array;
  /** How many buses the searches have looked at. */
  work = 0;
  /** The bus from which each line carries power, or -1 while it may go either way. */
  private readonly sendingBus: Int32Array;
  private readonly stations: Set<number>;

  constructor(
    private readonly grid: Grid,
    private readonly forest: Forest,
  ) {
    const { from } = topology(grid);
    this.spareMW = Float64Array.from(grid.branches, ({ ratingMVA }) => ratingMVA || Infinity);
    this.sendingBus = Int32Array.from(grid.branches, ({ directed }, line) => (directed ? from[line] : -1));
    this.inPlace = new Uint8Array(grid.branches.length).fill(1);
    for (const line of forest.tearingLines) this.inPlace[line] = 0;
    this.stations = new Set(forest.trees.map(([station]) => station));
  }

  /** The route to a bus along its own tree. */
  treeRoute(bus: number): Route {
    const { parentBus, parentLine } = this.forest;
    const buses = [bus];
    for (let at = parentBus[bus]; at >= 0; at = parentBus[at]) buses.push(at);
    this.work += buses.length;
    buses.reverse();
    return { buses, lines: buses.slice(1).map((at) => parentLine[at]) };
  }

  /** The least spare capacity along a route, in MW. */
  spareCapacity({ lines }: Route): number {
    return lines.reduce((least, line) => Math.min(least, this.spareMW[line]), Infinity);
  }

  /** Puts a route's lines in place and adds `mw` to the flow of each. A line's first flow fixes its direction. */
  addFlow({ buses, lines }: Route, mw: number): void {
    lines.forEach((line, i) => {
      this.inPlace[line] = 1;
      this.spareMW[line] -= mw;
      if (mw > 0) this.sendingBus[line] = buses[i];
    });
  }

  /**
   * The best route to a bus over lines with spare capacity (over any lines, with `overload`), by Dijkstra's algorithm
   * from that bus. It has the fewest lines that supplied the bus in earlier passes, then the fewest tearing lines to
   * add, then the fewest lines; ties go to the lines listed first. A route must include a new line or station.
   */
  bestRoute(target: number, earlier: EarlierSupply, overload: boolean): Route | undefined {
    const { start, branch, neighbour } = topology(this.grid);
    const settled = new Set<number>();
    const open = new TinyQueue<PartialRoute>([], compare);
    let queued = 0;
    open.push({ bus: target, line: -1, rest: undefined, reused: 0, added: 0, length: 0, sequence: queued++ });
    for (let tail = open.pop(); tail; tail = open.pop()) {
      const { bus } = tail;
      if (settled.has(bus)) continue;
      settled.add(bus);
      this.work++;
      const isNew = tail.reused < tail.length || !earlier.stations.has(bus);
      if (this.stations.has(bus) && isNew) return toRoute(tail);
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const line = branch[slot];
        if (settled.has(neighbour[slot]) || this.sendingBus[line] === bus) continue;
        if (!overload && this.spareMW[line] <= NEGLIGIBLE_MW) continue;
        const reused = tail.reused + Number(earlier.lines.has(line));
        const added = tail.added + 1 - this.inPlace[line];
        open.push({
          bus: neighbour[slot],
          line,
          rest: tail,
          reused,
          added,
          length: tail.length + 1,
          sequence: queued++,
        });
      }
    }
    return undefined;
  }
}

function toRoute(first: PartialRoute): Route {
  const route: Route = { buses: [first.bus], lines: [] };
  for (let tail = first; tail.rest; tail = tail.rest) {
    route.lines.push(tail.line);
    route.buses.push(tail.rest.bus);
  }
  return route;
}
