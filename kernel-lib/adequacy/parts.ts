// A grid as independent parts: buses that can fail, groups of identical circuits, and stations.
import type { Grid } from "../grid/grid";
import { type Odds, oddsOf, requireOdds } from "../grid/outages";
import { topology } from "../grid/topology";
import { addUnit, type Levels, NO_UNITS, type Unit, unitsByBus } from "./capacity";
import type { StateSpace } from "./states";
import { liveLines } from "../grid/topology";

/** A station whose capacity table would be longer than this counts as several parts. */
const MAX_STATION_LEVELS = 512;

/** Elements, by position, and how many of them (or how many MW, at a station) are in service at each level. */
interface Part {
  readonly rows: readonly number[];
  readonly values: number[];
  readonly probabilities: number[];
}

function part(rows: readonly number[], { mw, probability }: Levels): Part {
  const order = [...mw.keys()].sort((a, b) => probability[b] - probability[a]);
  return { rows, values: order.map((level) => mw[level]), probabilities: order.map((level) => probability[level]) };
}

/** Identical elements, as a table of how many are in service. */
function identical(rows: readonly number[], odds: Odds): Part {
  return part(
    rows,
    rows.reduce((table) => addUnit(table, { bus: 0, mw: 1, ...odds }), NO_UNITS),
  );
}

function busParts(grid: Grid): Part[] {
  const { busLive } = topology(grid);
  return grid.buses.flatMap((bus, row) => {
    const halfGiven = (bus.failuresPerYear ?? bus.repairHours) !== undefined;
    const odds = busLive[row] ? (halfGiven ? requireOdds("adequacy", "bus", bus) : oddsOf(bus)) : undefined;
    return odds?.down ? [identical([row], odds)] : [];
  });
}

function lineParts(grid: Grid, uniform: Odds | undefined): Part[] {
  const { from, to } = topology(grid);
  const groups = new Map<string, { rows: number[]; odds: Odds }>();
  for (const line of liveLines(grid)) {
    const branch = grid.branches[line];
    const odds = uniform ?? requireOdds("adequacy", "branch", branch);
    const key = [
      from[line],
      to[line],
      branch.directed,
      branch.ratingMVA,
      branch.x,
      branch.tap,
      branch.shift,
      odds.down,
    ];
    if (!groups.has(key.join())) groups.set(key.join(), { rows: [], odds });
    if (odds.down > 0) groups.get(key.join())?.rows.push(line);
  }
  return [...groups.values()].filter(({ rows }) => rows.length > 0).map(({ rows, odds }) => identical(rows, odds));
}

function stationParts(units: readonly Unit[]): Part[] {
  return [...unitsByBus(units)].flatMap(([bus, own]) => {
    const tables = [NO_UNITS];
    for (const unit of own) {
      const longer = addUnit(tables[tables.length - 1], unit);
      if (longer.mw.length <= MAX_STATION_LEVELS) tables[tables.length - 1] = longer;
      else tables.push(addUnit(NO_UNITS, unit));
    }
    return tables.map((table) => part([bus], table));
  });
}

/** Turns a state of the parts into what is in service. Without `network`, only units fail. */
export class GridParts {
  readonly space: StateSpace;
  readonly busUp: Uint8Array;
  readonly branchUp: Uint8Array;
  /** The capacity in service at each bus. */
  readonly capacityMW: Float64Array;
  private readonly buses: Part[];
  private readonly lines: Part[];
  private readonly stations: Part[];
  /** The levels of the buses and lines as last set. */
  private readonly current: Int32Array;
  private started = false;

  constructor(
    private readonly grid: Grid,
    units: readonly Unit[],
    network: { readonly uniform: Odds | undefined } | undefined,
  ) {
    this.buses = network ? busParts(grid) : [];
    this.lines = network ? lineParts(grid, network.uniform) : [];
    this.stations = stationParts(units);
    const parts = [...this.buses, ...this.lines, ...this.stations].map(({ probabilities }) => probabilities);
    this.space = { parts, slowParts: this.buses.length + this.lines.length };
    this.current = new Int32Array(this.space.slowParts);
    this.busUp = new Uint8Array(grid.buses.length);
    this.branchUp = new Uint8Array(grid.branches.length);
    this.capacityMW = new Float64Array(grid.buses.length);
  }

  /**
   * Takes a state, and says whether its buses or lines in service differ from the last one's. The stations come last,
   * so parts with no network can read a state that has one.
   */
  set(levels: Int32Array): boolean {
    const { stations, capacityMW, current } = this;
    const first = levels.length - stations.length;
    for (let s = 0; s < stations.length; s++) capacityMW[stations[s].rows[0]] = 0;
    for (let s = 0; s < stations.length; s++) {
      capacityMW[stations[s].rows[0]] += stations[s].values[levels[first + s]];
    }
    let same = this.started;
    for (let p = 0; same && p < current.length; p++) same = current[p] === levels[p];
    if (!same) this.setNetwork(levels);
    return !same;
  }

  private setNetwork(levels: Int32Array): void {
    const { buses, lines, busUp, branchUp, current } = this;
    const { busLive, branchLive, from, to } = topology(this.grid);
    this.started = true;
    busUp.set(busLive);
    branchUp.set(branchLive);
    for (let p = 0; p < current.length; p++) {
      const { rows, values } = p < buses.length ? buses[p] : lines[p - buses.length];
      const up = p < buses.length ? busUp : branchUp;
      current[p] = levels[p];
      for (let i = values[levels[p]]; i < rows.length; i++) up[rows[i]] = 0;
    }
    for (let line = 0; line < branchUp.length; line++) branchUp[line] &= busUp[from[line]] & busUp[to[line]];
  }
}
