// The minimum load curtailment of one system state. Each island first curtails its capacity shortfall,
//
//   shortfall = max(0, Σ demand − Σ supply),
//
// from its buses in the shedding order. A network model then curtails more where the line limits require it.
import type { Grid } from "../grid/grid";
import { labelIslands, topology } from "../grid/topology";
import { NEGLIGIBLE_MW } from "./capacity";
import type { OutageGroups } from "./outage-groups";

/** The network in one contingency: the branches in service, and the islands that they form. */
export interface NetworkState {
  readonly branchUp: Uint8Array;
  /** Each bus's island. A bus that is out is an island with no supply. */
  readonly label: Int32Array;
  /** Each island's buses, in shedding order. */
  readonly islands: readonly (readonly number[])[];
}

/** By bus, in MW: the generating capacity available, the load, and the load curtailed. */
export interface PowerBalance {
  readonly supplyMW: Float64Array;
  readonly demandMW: Float64Array;
  readonly curtailedMW: Float64Array;
}

/** A model of the transmission limits. */
export interface NetworkModel {
  /** The effort so far, in rough nanoseconds. It is counted, not timed, so that every run stops at the same state. */
  readonly work: number;
  setNetwork(state: NetworkState): void;
  /** Given the capacity shortfall in `curtailedMW`, replaces it with the minimum curtailment under the line limits. */
  curtail(balance: PowerBalance): void;
}

export class CurtailmentSolver {
  private readonly balance: PowerBalance;
  private readonly loadMW: Float64Array;
  private readonly label: Int32Array;
  private readonly queue: Int32Array;
  private islands: number[][];
  private ownWork = 0;

  /** `order` lists every bus's position. Without a `network`, the whole grid is one island. */
  constructor(
    private readonly grid: Grid,
    private readonly groups: OutageGroups,
    private readonly order: readonly number[],
    private readonly network: NetworkModel | undefined,
  ) {
    const perBus = (): Float64Array => new Float64Array(order.length);
    this.balance = { supplyMW: perBus(), demandMW: perBus(), curtailedMW: perBus() };
    this.loadMW = Float64Array.from(grid.buses, ({ loadMW }) => loadMW);
    this.label = new Int32Array(order.length);
    this.queue = new Int32Array(order.length);
    this.islands = [[...order]];
  }

  get work(): number {
    return this.ownWork + (this.network?.work ?? 0);
  }

  setState(levels: Int32Array): void {
    const { groups, label, network } = this;
    const networkChanged = groups.set(levels);
    this.ownWork += 20 * levels.length;
    if (!networkChanged || !network) return;
    const count = labelIslands(topology(this.grid), groups.busUp, groups.branchUp, label, this.queue);
    this.islands = Array.from({ length: count }, () => []);
    for (const bus of this.order) {
      if (label[bus] < 0) label[bus] = this.islands.push([]) - 1;
      this.islands[label[bus]].push(bus);
    }
    this.ownWork += 60 * label.length;
    network.setNetwork({ branchUp: groups.branchUp, label, islands: this.islands });
  }

  /** Writes each bus's curtailment in MW, and then the total, with every load multiplied by `factor`. */
  solve(factor: number, curtailment: Float64Array): void {
    const { supplyMW, demandMW, curtailedMW } = this.balance;
    const { busUp, capacityMW } = this.groups;
    for (const island of this.islands) {
      let shortfallMW = 0;
      for (const bus of island) {
        const loadMW = this.loadMW[bus] * factor;
        demandMW[bus] = loadMW > 0 ? loadMW : 0;
        // A negative load is a supply that never fails and may be turned down.
        supplyMW[bus] = busUp[bus] * (capacityMW[bus] + (demandMW[bus] - loadMW));
        shortfallMW += demandMW[bus] - supplyMW[bus];
      }
      for (const bus of island) {
        curtailedMW[bus] = shortfallMW > 0 ? Math.min(shortfallMW, demandMW[bus]) : 0;
        shortfallMW -= curtailedMW[bus];
      }
    }
    this.network?.curtail(this.balance);
    let total = 0;
    for (let bus = 0; bus < curtailedMW.length; bus++)
      total += curtailment[bus] = curtailedMW[bus] > NEGLIGIBLE_MW ? curtailedMW[bus] : 0;
    curtailment[curtailedMW.length] = total;
    this.ownWork += 100 + 15 * curtailedMW.length;
  }
}
