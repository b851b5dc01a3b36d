import type { Id } from "../grid/types";
import type { Network } from "./network";

/** One island of a network, with its load: what a solver works on. It is refilled, not remade, for each island. */
export class Part {
  /** 1 for the island's buses. */
  readonly has: Uint8Array;
  /** Its buses, branches and units by row, each list filled up to its count. */
  readonly buses: Int32Array;
  readonly branches: Int32Array;
  readonly units: Int32Array;
  busCount = 0;
  branchCount = 0;
  unitCount = 0;
  /** Two numbers a bus, real then reactive. It starts as the network's. */
  readonly load: Float64Array;

  constructor(readonly network: Network) {
    this.has = new Uint8Array(network.size);
    this.buses = new Int32Array(network.size);
    this.branches = new Int32Array(network.from.length);
    this.units = new Int32Array(network.unitBus.length);
    this.load = network.load.slice();
  }

  /** Becomes the island with this number among `labelIslands`' labels. */
  select(label: Int32Array, island: number, branchUp: Uint8Array): this {
    const { size, from, to, unitBus, unitLive } = this.network;
    const { has } = this;
    this.busCount = this.branchCount = this.unitCount = 0;
    for (let i = 0; i < size; i++) if ((has[i] = +(label[i] === island))) this.buses[this.busCount++] = i;
    for (let l = 0; l < from.length; l++)
      if (branchUp[l] && has[from[l]] && has[to[l]]) this.branches[this.branchCount++] = l;
    for (let g = 0; g < unitBus.length; g++) if (unitLive[g] && has[unitBus[g]]) this.units[this.unitCount++] = g;
    return this;
  }

  /** The sum of the real (0) or reactive (1) halves of pairs, over the island's buses. */
  total(pairs: Float64Array, half: number): number {
    let sum = 0;
    for (let k = 0; k < this.busCount; k++) sum += pairs[2 * this.buses[k] + half];
    return sum;
  }

  /**
   * The island's reference bus: its own, if that has a unit in service. Otherwise the lowest-numbered bus with a unit,
   * taking those that hold their voltage first. -1 if it has no unit.
   */
  reference(): number {
    const { grid, unitBus } = this.network;
    let best = -1;
    let bestRank = Infinity;
    for (let k = 0; k < this.unitCount; k++) {
      const bus = unitBus[this.units[k]];
      const { type, id } = grid.buses[bus];
      const rank = type === "reference" ? 0 : type === "pq" ? 2 : 1;
      if (rank > bestRank || (rank === bestRank && !before(id, grid.buses[best].id))) continue;
      best = bus;
      bestRank = rank;
    }
    return best;
  }
}

function before(a: Id, b: Id): boolean {
  return typeof a === typeof b ? a < b : typeof a === "number";
}
