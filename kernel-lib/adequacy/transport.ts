// Minimum load curtailment in the transport model, where power may take any route within the ratings. With generation
// g, curtailment c and demand d by bus, it is a maximum flow problem:
//
//   minimise    Σ_i c_i
//   subject to  g_i + c_i − d_i = the net flow out of bus i
//               |flow_l| ≤ rating_l,   0 ≤ g_i ≤ supply_i,   0 ≤ c_i ≤ d_i
import type { Grid } from "../grid/grid";
import { topology } from "../grid/topology";
import { MaxFlow } from "../numeric/max-flow";
import type { NetworkModel, NetworkState, PowerBalance } from "./curtailment";

/** A spare capacity below this is rounding error. */
const RESIDUAL_TOLERANCE_MW = 1e-9;
/** The counted effort of visiting one bus in a search. */
const WORK_PER_VISIT = 30;

/**
 * Buses are served one at a time, in reverse shedding order. A later augmenting path may reroute an earlier bus's
 * supply but never reduces it, so this gives both the minimum total curtailment and the stated order.
 */
export class TransportModel implements NetworkModel {
  /** The network reversed, so that each search runs from one load to the nearest bus with spare supply. */
  private readonly maxFlow: MaxFlow;
  /** Two numbers a line: the MW that it can carry from its from bus, and from its to bus. */
  private readonly ratingMW: Float64Array;
  /** The same in the present contingency: 0 for a line that is out. */
  private readonly capacityMW: Float64Array;
  private islands: NetworkState["islands"] = [];

  constructor(grid: Grid) {
    const { from, to } = topology(grid);
    this.maxFlow = new MaxFlow(grid.buses.length, to, from, RESIDUAL_TOLERANCE_MW);
    this.ratingMW = Float64Array.from(
      grid.branches.flatMap(({ ratingMVA, directed }) => [ratingMVA || Infinity, directed ? 0 : ratingMVA || Infinity]),
    );
    this.capacityMW = new Float64Array(this.ratingMW.length);
  }

  get work(): number {
    return WORK_PER_VISIT * this.maxFlow.visits;
  }

  setNetwork({ branchUp, islands }: NetworkState): void {
    const { capacityMW, ratingMW } = this;
    for (let arc = 0; arc < capacityMW.length; arc++) capacityMW[arc] = branchUp[arc >> 1] ? ratingMW[arc] : 0;
    this.islands = islands;
  }

  curtail({ supplyMW, demandMW, curtailedMW }: PowerBalance): void {
    const { maxFlow } = this;
    maxFlow.residual.set(this.capacityMW);
    maxFlow.sinkCapacity.set(supplyMW);
    for (const island of this.islands) {
      for (let place = island.length - 1; place >= 0; place--) {
        const bus = island[place];
        curtailedMW[bus] = maxFlow.send(bus, demandMW[bus]);
      }
    }
  }
}
