// The change that a headroom study scales up: MW added at one bus, and the opposite change shared among some units.
import { GridbookError, quote } from "../../../core/errors";
import type { PowerFlow } from "../../../engine/flow";
import { sum } from "../../../engine/numeric/statistics";
import { type Grid, indicesOf } from "../../../grid/grid";
import { withOperatingLimits } from "../../../grid/operating-limits";
import { labelIslands, topology } from "../../../grid/topology";
import type { HeadroomLimit, HeadroomOptions } from "./types";

const CALLER = "headroom";

/** The units that take up a change in one island. */
export interface Takers {
  /** Their rows, and their shares, which add up to 1 unless none has room. */
  readonly units: readonly number[];
  readonly shares: readonly number[];
  /** The MW at which all of them reach their limits, and the name of that limit. */
  readonly roomMW: number;
  readonly limit: HeadroomLimit;
  /** Whether there are some, and all are at a slack bus. */
  readonly isSlackAlone: boolean;
}

export class Transfer {
  /** The injection at the bus for each MW: 1 for generation, and −1 for load. */
  readonly sign: number;
  /** By bus. */
  readonly island: Int32Array;
  /** By unit: the output that it may not pass, as it takes up the change. */
  private readonly boundMW: number[];
  private readonly chosen: readonly number[];
  private readonly takers = new Map<number, Takers>();

  constructor(
    readonly grid: Grid,
    readonly base: PowerFlow,
    add: "load" | "generation",
    takenUpBy: NonNullable<HeadroomOptions["takenUpBy"]>,
    private readonly mvarPerMW: number,
  ) {
    const wiring = topology(grid);
    const { busLive, branchLive, unitLive, unitBus } = wiring;
    this.sign = add === "load" ? -1 : 1;
    this.island = new Int32Array(busLive.length);
    labelIslands(wiring, busLive, branchLive, this.island, new Int32Array(busLive.length));
    const units = withOperatingLimits(grid).generators;
    this.boundMW = units.map(({ minMW = 0, maxMW = Infinity }) => (add === "load" ? maxMW : minMW));
    let rows = [...units.keys()];
    if (Array.isArray(takenUpBy)) rows = [...new Set(indicesOf(CALLER, grid, "generator", takenUpBy))];
    else if (takenUpBy === "slack") rows = rows.filter((g) => base.references.includes(units[g].bus));
    else if (takenUpBy === "all") rows = rows.filter((g) => (units[g].maxMW ?? Infinity) > 0);
    else
      throw new GridbookError(
        `${CALLER}: takenUpBy must be "slack", "all" or a list of unit ids, not ${quote(takenUpBy)}.`,
      );
    this.chosen = rows.filter((g) => unitLive[g] && base.buses[unitBus[g]].vm > 0);
  }

  /** The units that take up a change at a bus. They share it by the room that each has, so all reach their limits together. */
  takersOf(bus: number): Takers {
    const known = this.takers.get(this.island[bus]);
    if (known) return known;
    const { grid, base } = this;
    const { unitBus } = topology(grid);
    const units = this.chosen.filter((g) => this.island[unitBus[g]] === this.island[bus]);
    const rooms = units.map((g) => this.roomOf(g, base));
    // A power flow may give one unit the whole of its bus's output, so a unit beyond its limit uses up its neighbours' room.
    const atBus = new Map<number, number>();
    units.forEach((g, k) => atBus.set(unitBus[g], (atBus.get(unitBus[g]) ?? 0) + rooms[k]));
    const roomMW = sum([...atBus.values()].map((mw) => Math.max(0, mw)));
    const ownAtBus = new Map<number, number>();
    units.forEach((g, k) => ownAtBus.set(unitBus[g], (ownAtBus.get(unitBus[g]) ?? 0) + Math.max(0, rooms[k])));
    const weights = units.map((g, k) => {
      if (roomMW === Infinity) return Number(rooms[k] === Infinity);
      return rooms[k] > 0 ? (rooms[k] * Math.max(0, atBus.get(unitBus[g])!)) / ownAtBus.get(unitBus[g])! : 0;
    });
    const total = sum(weights) || 1;
    const largest = units[weights.indexOf(weights.reduce((a, b) => Math.max(a, b), 0))];
    const limit: HeadroomLimit =
      largest === undefined
        ? { kind: "unserved", id: grid.buses[bus].id }
        : { kind: "unit", id: grid.generators[largest].id };
    const isSlackAlone = units.length > 0 && units.every((g) => base.references.includes(grid.generators[g].bus));
    const takers = { isSlackAlone, units, shares: weights.map((weight) => weight / total), roomMW, limit };
    this.takers.set(this.island[bus], takers);
    return takers;
  }

  /** The grid with so many MW added at a bus. Generation is a negative load, so it neither holds a voltage nor forms a grid. */
  gridAt(bus: number, mw: number): Grid {
    const { grid, base, sign } = this;
    const { id, loadMW, loadMVAr } = grid.buses[bus];
    const { units, shares } = this.takersOf(bus);
    const generators = [...grid.generators];
    units.forEach((g, k) => {
      generators[g] = { ...generators[g], mw: base.generators[g].mw - sign * shares[k] * mw };
    });
    const load = { loadMW: loadMW - sign * mw, loadMVAr: loadMVAr - sign * mw * this.mvarPerMW };
    return grid.changeBus(id, load).with({ generators });
  }

  /** The slack unit, if any, whose bus a power flow drives beyond its units' limits, or further beyond them than they were. */
  overrunSlack(bus: number, flow: PowerFlow): HeadroomLimit | undefined {
    const { grid, base } = this;
    const { unitBus, unitLive } = topology(grid);
    for (const slack of base.references) {
      const units = [...unitBus.keys()].filter((g) => unitLive[g] && grid.generators[g].bus === slack);
      const takesUp = this.takersOf(bus).units.some((g) => units.includes(g));
      const [before, after] = [base, flow].map((each) => sum(units.map((g) => this.roomOf(g, each))));
      if (takesUp && after < Math.min(0, before) - 1e-6 * grid.baseMVA)
        return { kind: "unit", id: grid.generators[units[0]].id };
    }
    return undefined;
  }

  private roomOf(unit: number, flow: PowerFlow): number {
    return this.sign * (flow.generators[unit].mw - this.boundMW[unit]);
  }
}
