// A grid as outage groups that fail independently: single buses, sets of identical parallel circuits, and the units at
// one station. A group's levels are the rows of its capacity outage probability table, most probable first.
import type { Grid } from "../grid/grid";
import { type Odds, oddsOf, requireOdds } from "../grid/outages";
import { topology } from "../grid/topology";
import { addUnit, type CapacityTable, NO_UNITS, type Unit, unitsByBus } from "./capacity";
import type { StateSpace } from "./states";
import { liveLines } from "../grid/topology";

/** A station whose capacity table would have more rows than this is split into several groups. */
const MAX_STATION_LEVELS = 512;

/** Elements, by position, and how many of them (or how many MW, at a station) are in service at each level. */
interface OutageGroup {
  readonly rows: readonly number[];
  readonly values: number[];
  readonly probabilities: number[];
}

function outageGroup(rows: readonly number[], { mw, probability }: CapacityTable): OutageGroup {
  const order = [...mw.keys()].sort((a, b) => probability[b] - probability[a]);
  return { rows, values: order.map((level) => mw[level]), probabilities: order.map((level) => probability[level]) };
}

/** Identical elements, as a table of how many are in service. */
function identical(rows: readonly number[], odds: Odds): OutageGroup {
  return outageGroup(
    rows,
    rows.reduce((table) => addUnit(table, { bus: 0, mw: 1, ...odds }), NO_UNITS),
  );
}

function busGroups(grid: Grid): OutageGroup[] {
  const { busLive } = topology(grid);
  return grid.buses.flatMap((bus, row) => {
    const halfGiven = (bus.failuresPerYear ?? bus.repairHours) !== undefined;
    const odds = busLive[row] ? (halfGiven ? requireOdds("adequacy", "bus", bus) : oddsOf(bus)) : undefined;
    return odds?.down ? [identical([row], odds)] : [];
  });
}

function lineGroups(grid: Grid, uniform: Odds | undefined): OutageGroup[] {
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

function stationGroups(units: readonly Unit[]): OutageGroup[] {
  return [...unitsByBus(units)].flatMap(([bus, own]) => {
    const tables = [NO_UNITS];
    for (const unit of own) {
      const longer = addUnit(tables[tables.length - 1], unit);
      if (longer.mw.length <= MAX_STATION_LEVELS) tables[tables.length - 1] = longer;
      else tables.push(addUnit(NO_UNITS, unit));
    }
    return tables.map((table) => outageGroup([bus], table));
  });
}

/** Translates a state, one level for each group, into the elements in service. Without `network`, only units fail. */
export class OutageGroups {
  readonly space: StateSpace;
  readonly busUp: Uint8Array;
  readonly branchUp: Uint8Array;
  /** The capacity in service at each bus. */
  readonly capacityMW: Float64Array;
  private readonly buses: OutageGroup[];
  private readonly lines: OutageGroup[];
  private readonly stations: OutageGroup[];
  /** The levels of the buses and lines as last set. */
  private readonly current: Int32Array;
  private started = false;

  constructor(
    private readonly grid: Grid,
    units: readonly Unit[],
    network: { readonly uniform: Odds | undefined } | undefined,
  ) {
    this.buses = network ? busGroups(grid) : [];
    this.lines = network ? lineGroups(grid, network.uniform) : [];
    this.stations = stationGroups(units);
    const groups = [...this.buses, ...this.lines, ...this.stations].map(({ probabilities }) => probabilities);
    this.space = { groups, networkGroups: this.buses.length + this.lines.length };
    this.current = new Int32Array(this.space.networkGroups);
    this.busUp = new Uint8Array(grid.buses.length);
    this.branchUp = new Uint8Array(grid.branches.length);
    this.capacityMW = new Float64Array(grid.buses.length);
  }

  /**
   * Sets the state, and says whether the buses or lines in service have changed. The stations come last, so groups made
   * without a network can read a state that includes one.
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
