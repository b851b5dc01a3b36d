// The least load that one state must shed. Each island first balances as if its lines had no limits; a network model
// then sheds more where they do.
import type { Grid } from "../grid/grid";
import { labelIslands, topology } from "../grid/topology";
import { WATT } from "./capacity";
import type { GridParts } from "./parts";

/** What is in service in a state, and how it hangs together. */
export interface Layout {
  readonly branchUp: Uint8Array;
  /** Each bus's island. A bus that is out is an island with no supply. */
  readonly label: Int32Array;
  /** Each island's buses, in shedding order. */
  readonly islands: readonly (readonly number[])[];
}

/** MW at each bus. */
export interface Balance {
  readonly supplyMW: Float64Array;
  readonly demandMW: Float64Array;
  readonly shedMW: Float64Array;
}

/** A model of the lines' limits. */
export interface NetworkModel {
  /** The effort so far, in rough nanoseconds, but counted and not timed, so that every run stops at the same state. */
  readonly work: number;
  connect(layout: Layout): void;
  /** Replaces `shedMW` with the least shedding that the lines allow, if they cannot carry the rest as it is. */
  relieve(balance: Balance): void;
}

export class Shedder {
  private readonly balance: Balance;
  private readonly loadMW: Float64Array;
  private readonly label: Int32Array;
  private readonly queue: Int32Array;
  private islands: number[][];
  private ownWork = 0;

  /** `order` lists every bus's position. Without a `network`, the whole grid is one island. */
  constructor(
    private readonly grid: Grid,
    private readonly parts: GridParts,
    private readonly order: readonly number[],
    private readonly network: NetworkModel | undefined,
  ) {
    const perBus = (): Float64Array => new Float64Array(order.length);
    this.balance = { supplyMW: perBus(), demandMW: perBus(), shedMW: perBus() };
    this.loadMW = Float64Array.from(grid.buses, ({ loadMW }) => loadMW);
    this.label = new Int32Array(order.length);
    this.queue = new Int32Array(order.length);
    this.islands = [[...order]];
  }

  get work(): number {
    return this.ownWork + (this.network?.work ?? 0);
  }

  setState(levels: Int32Array): void {
    const { parts, label, network } = this;
    const rewired = parts.set(levels);
    this.ownWork += 20 * levels.length;
    if (!rewired || !network) return;
    const count = labelIslands(topology(this.grid), parts.busUp, parts.branchUp, label, this.queue);
    this.islands = Array.from({ length: count }, () => []);
    for (const bus of this.order) {
      if (label[bus] < 0) label[bus] = this.islands.push([]) - 1;
      this.islands[label[bus]].push(bus);
    }
    this.ownWork += 60 * label.length;
    network.connect({ branchUp: parts.branchUp, label, islands: this.islands });
  }

  /** Writes each bus's shed MW into `shed`, and their total after them, with every load multiplied by `factor`. */
  shed(factor: number, shed: Float64Array): void {
    const { supplyMW, demandMW, shedMW } = this.balance;
    const { busUp, capacityMW } = this.parts;
    for (const island of this.islands) {
      let shortMW = 0;
      for (const bus of island) {
        const loadMW = this.loadMW[bus] * factor;
        demandMW[bus] = loadMW > 0 ? loadMW : 0;
        // A negative load is a supply that never fails and may be turned down.
        supplyMW[bus] = busUp[bus] * (capacityMW[bus] + (demandMW[bus] - loadMW));
        shortMW += demandMW[bus] - supplyMW[bus];
      }
      for (const bus of island) {
        shedMW[bus] = shortMW > 0 ? Math.min(shortMW, demandMW[bus]) : 0;
        shortMW -= shedMW[bus];
      }
    }
    this.network?.relieve(this.balance);
    let total = 0;
    for (let bus = 0; bus < shedMW.length; bus++) total += shed[bus] = shedMW[bus] > WATT ? shedMW[bus] : 0;
    shed[shedMW.length] = total;
    this.ownWork += 100 + 15 * shedMW.length;
  }
}
