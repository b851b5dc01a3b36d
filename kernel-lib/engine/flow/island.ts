import { formingSlackBus, slackBus } from "../../grid/slack";
import type { Network } from "./network";

/** An operating point is feasible if no power mismatch exceeds this, and no flow exceeds its rating by this share. */
export const FEASIBILITY_TOLERANCE_PU = 1e-6;

export interface OperatingPoint {
  /** Two numbers a bus: the voltage angle θ in radians, and the magnitude V. */
  readonly state: Float64Array;
  /** Two numbers a unit: P and Q. */
  readonly output: Float64Array;
}

/** The island of a network that a solver works on, with its load. One object is reused for every island. */
export class Island {
  /** 1 for the island's buses. */
  readonly has: Uint8Array;
  /** Its buses, branches and units by row, each list filled up to its count. */
  readonly buses: Int32Array;
  readonly branches: Int32Array;
  readonly units: Int32Array;
  /** The DC lines that have both ends in it. */
  readonly dcLines: Int32Array;
  dcLineCount = 0;
  busCount = 0;
  branchCount = 0;
  unitCount = 0;
  /** Two numbers a bus: Pd and Qd. They start as the network's, and load shedding lowers them. */
  readonly load: Float64Array;

  constructor(public network: Network) {
    this.has = new Uint8Array(network.size);
    this.buses = new Int32Array(network.size);
    this.branches = new Int32Array(network.from.length);
    this.units = new Int32Array(network.unitBus.length);
    this.dcLines = new Int32Array(network.dcLines.live.length);
    this.load = network.load.slice();
  }

  /** Moves to a network with the same buses, units and DC lines, and no more branches. */
  moveTo(network: Network): void {
    this.network = network;
    this.load.set(network.load);
  }

  /** Selects the island with this index among the labels of `labelIslands` or `labelJoinedIslands`. */
  select(
    label: Int32Array,
    index: number,
    branchUp: Uint8Array,
    unitUp = this.network.unitLive,
    dcLineUp = this.network.dcLines.live,
  ): this {
    const { size, from, to, unitBus, dcLines } = this.network;
    const { has } = this;
    this.busCount = 0;
    this.branchCount = 0;
    this.unitCount = 0;
    this.dcLineCount = 0;
    for (let i = 0; i < size; i++) {
      has[i] = label[i] === index ? 1 : 0;
      if (has[i]) this.buses[this.busCount++] = i;
    }
    for (let l = 0; l < from.length; l++)
      if (branchUp[l] && has[from[l]] && has[to[l]]) this.branches[this.branchCount++] = l;
    for (let g = 0; g < unitBus.length; g++) if (unitUp[g] && has[unitBus[g]]) this.units[this.unitCount++] = g;
    for (let k = 0; k < dcLineUp.length; k++)
      if (dcLineUp[k] && has[dcLines.bus[2 * k]] && has[dcLines.bus[2 * k + 1]]) this.dcLines[this.dcLineCount++] = k;
    return this;
  }

  /** The sum of P (0) or Q (1) over the island's buses, from an array of two numbers a bus. */
  total(pairs: Float64Array, reactive: number): number {
    let sum = 0;
    for (let k = 0; k < this.busCount; k++) sum += pairs[2 * this.buses[k] + reactive];
    return sum;
  }

  /** The row of the island's slack bus, or -1 if no unit can keep it alive. */
  formingSlackBus(): number {
    return formingSlackBus(this.network.grid, this.units.subarray(0, this.unitCount));
  }

  /** The same where any unit may be the slack, as in the cascade: -1 if the island has no unit. */
  slackBus(): number {
    return slackBus(this.network.grid, this.units.subarray(0, this.unitCount));
  }
}
