// The lines as the tearing method uses them up, and its choice of the next route to a bus.
import type { Grid } from "../grid/grid";
import { topology } from "../grid/topology";
import { WATT } from "../adequacy/capacity";
import type { Forest } from "./trees";

/** A way from a station to a bus, by position: `lines[i]` joins `buses[i]` to `buses[i + 1]`. */
export interface Route {
  readonly buses: number[];
  readonly lines: number[];
}

/** What fed a bus in earlier passes: the lines, and the stations. */
export interface Earlier {
  readonly lines: Set<number>;
  readonly stations: Set<number>;
}

/** A route's tail, from `bus` to the bus being fed, with the three counts that rank it. */
interface Tail {
  readonly bus: number;
  readonly line: number;
  readonly rest: Tail | undefined;
  readonly reused: number;
  readonly added: number;
  readonly length: number;
}

const compare = (a: Tail, b: Tail): number => a.reused - b.reused || a.added - b.added || a.length - b.length;

export class Lines {
  /** MW that each line can still take; below zero once it is overloaded. */
  readonly spareMW: Float64Array;
  /** 1 for a tree's line, and for a tearing line once it is added. */
  readonly inPlace: Uint8Array;
  /** How many buses the searches have looked at. */
  work = 0;
  /** The bus from which each line carries power, or -1 while it may go either way. */
  private readonly sender: Int32Array;
  private readonly stations: Set<number>;

  constructor(
    private readonly grid: Grid,
    private readonly forest: Forest,
  ) {
    const { from } = topology(grid);
    this.spareMW = Float64Array.from(grid.branches, ({ ratingMVA }) => ratingMVA || Infinity);
    this.sender = Int32Array.from(grid.branches, ({ directed }, line) => (directed ? from[line] : -1));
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

  /** The most that a route can still carry. */
  room({ lines }: Route): number {
    return lines.reduce((least, line) => Math.min(least, this.spareMW[line]), Infinity);
  }

  /** Puts a route's lines in place and takes `mw` from each. The first MW on a line fixes its direction. */
  carry({ buses, lines }: Route, mw: number): void {
    lines.forEach((line, i) => {
      this.inPlace[line] = 1;
      this.spareMW[line] -= mw;
      if (mw > 0) this.sender[line] = buses[i];
    });
  }

  /**
   * The best route to a bus over lines with room (over any lines, with `overload`), by Dijkstra's search backwards.
   * It has the fewest lines that fed the bus in earlier passes, then the fewest tearing lines to add, then the fewest
   * lines; ties go to the lines listed first. There is none if the best brings no new line or station.
   */
  bestRoute(target: number, earlier: Earlier, overload: boolean): Route | undefined {
    const { start, branch, neighbour } = topology(this.grid);
    const settled = new Set<number>();
    const open: Tail[] = [{ bus: target, line: -1, rest: undefined, reused: 0, added: 0, length: 0 }];
    for (let tail = open.pop(); tail; tail = open.pop()) {
      const { bus } = tail;
      if (settled.has(bus)) continue;
      settled.add(bus);
      this.work++;
      const isNew = tail.reused < tail.length || !earlier.stations.has(bus);
      if (this.stations.has(bus) && isNew) return unwind(tail);
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const line = branch[slot];
        if (settled.has(neighbour[slot]) || this.sender[line] === bus) continue;
        if (!overload && this.spareMW[line] <= WATT) continue;
        const reused = tail.reused + Number(earlier.lines.has(line));
        const added = tail.added + 1 - this.inPlace[line];
        insert(open, { bus: neighbour[slot], line, rest: tail, reused, added, length: tail.length + 1 });
      }
    }
    return undefined;
  }
}

/** Keeps the list worst first, so that the best, and the oldest among equals, pops. */
function insert(open: Tail[], tail: Tail): void {
  let [low, high] = [0, open.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (compare(open[middle], tail) > 0) low = middle + 1;
    else high = middle;
  }
  open.splice(low, 0, tail);
}

function unwind(first: Tail): Route {
  const route: Route = { buses: [first.bus], lines: [] };
  for (let tail = first; tail.rest; tail = tail.rest) {
    route.lines.push(tail.line);
    route.buses.push(tail.rest.bus);
  }
  return route;
}
