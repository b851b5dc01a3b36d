// Minimum load curtailment in the transport model, where power may take any route within the ratings. With generation
// g, curtailment c and demand d by bus, it is a maximum flow problem:
//
//   minimise    Σ_i c_i
//   subject to  g_i + c_i − d_i = the net flow out of bus i
//               |flow_l| ≤ rating_l,   0 ≤ g_i ≤ supply_i,   0 ≤ c_i ≤ d_i
import { topology } from "../../../grid/topology";
import { MaxFlow } from "../../../engine/numeric/max-flow";
import type { System } from "../system/system";
import type { DispatchRule, NetworkModel, NetworkState, PowerBalance, SolveStatus } from "./types";

/** A spare capacity below this is rounding error. */
const RESIDUAL_TOLERANCE_MW = 1e-9;
/** A bus that lacks less than this has been served. */
const UNSENT_TOLERANCE_MW = 1e-7;
/** The counted effort of visiting one bus in a search. */
const WORK_PER_VISIT = 30;

export class TransportModel implements NetworkModel {
  /** The network reversed, so that each search runs from one load to the nearest bus with spare supply. */
  private readonly maxFlow: MaxFlow;
  /** Two numbers for each branch and then each DC line: the MW that it can carry from its from bus, and from its to bus. */
  private readonly ratingMW: Float64Array;
  /** The same in the present contingency: 0 for a line that is out. */
  private readonly capacityMW: Float64Array;
  private busUp: Uint8Array = new Uint8Array();

  constructor(
    private readonly system: System,
    private readonly rule: DispatchRule,
  ) {
    const { grid, links } = system;
    const ends = (end: "from" | "to"): number[] => [...topology(grid)[end], ...links.map((link) => link[end])];
    this.maxFlow = new MaxFlow(grid.buses.length, ends("to"), ends("from"), RESIDUAL_TOLERANCE_MW);
    this.ratingMW = Float64Array.from([
      ...grid.branches.flatMap(({ ratingMVA, directed }) => [
        ratingMVA || Infinity,
        directed ? 0 : ratingMVA || Infinity,
      ]),
      ...links.flatMap(({ forwardMW, backwardMW }) => [forwardMW, backwardMW]),
    ]);
    this.capacityMW = new Float64Array(this.ratingMW.length);
  }

  get work(): number {
    return WORK_PER_VISIT * this.maxFlow.visits;
  }

  setNetwork({ busUp, branchUp, dcLineUp }: NetworkState): void {
    const { capacityMW, ratingMW } = this;
    for (let arc = 0; arc < capacityMW.length; arc++) {
      const line = arc >> 1;
      const up = line < branchUp.length ? branchUp[line] : dcLineUp[this.system.links[line - branchUp.length].row];
      capacityMW[arc] = up ? ratingMW[arc] : 0;
    }
    this.busUp = busUp;
  }

  curtail(balance: PowerBalance): SolveStatus {
    const { demandMW, curtailedMW } = balance;
    const { order, shedding } = this.rule;
    // Buses are served in reverse shedding order. A later augmenting path may reroute an earlier bus's supply but never
    // reduces it, so this gives both the minimum total curtailment and the stated order.
    this.clearFlow(balance, balance.hasStorage);
    let unsentMW = 0;
    for (let place = order.length - 1; place >= 0; place--)
      unsentMW += curtailedMW[order[place]] = this.maxFlow.send(order[place], demandMW[order[place]]);
    if (shedding === "proportional" && unsentMW > UNSENT_TOLERANCE_MW) this.shareEvenly(balance);
    if (balance.hasStorage) this.runStorage(balance);
    return "solved";
  }

  private clearFlow(balance: PowerBalance, withStorage: boolean): void {
    this.maxFlow.residual.set(this.capacityMW);
    this.maxFlow.sinkCapacity.set(balance.supplyMW);
    if (withStorage) this.offerStorage(balance);
  }

  private offerStorage({ dischargeLimitMW }: PowerBalance): void {
    for (const bus of this.rule.order) this.maxFlow.sinkCapacity[bus] += this.busUp[bus] * dischargeLimitMW[bus];
  }

  /**
   * The lexicographically optimal flow (N. Megiddo, Mathematical Programming 7, 1974). Each round finds the largest
   * share that all the open buses can be served, and settles those behind the cut that limits it.
   */
  private shareEvenly(balance: PowerBalance): void {
    const { maxFlow } = this;
    const { demandMW, curtailedMW } = balance;
    const settled: number[] = [];
    for (let open = this.rule.order.filter((bus) => demandMW[bus] > 0); open.length > 0;) {
      let [share, limited] = [1, open];
      for (;;) {
        this.clearFlow(balance, balance.hasStorage);
        for (const bus of settled) maxFlow.send(bus, demandMW[bus] - curtailedMW[bus]);
        let unsentMW = 0;
        const short = open.filter((bus) => {
          const leftMW = maxFlow.send(bus, share * demandMW[bus]);
          unsentMW += leftMW;
          return leftMW > UNSENT_TOLERANCE_MW;
        });
        if (short.length === 0) break;
        maxFlow.search(short);
        limited = open.filter((bus) => maxFlow.reached(bus));
        share = Math.max(0, share - unsentMW / limited.reduce((total, bus) => total + demandMW[bus], 0));
      }
      for (const bus of limited) curtailedMW[bus] = (1 - share) * demandMW[bus];
      settled.push(...limited);
      const done = new Set(limited);
      open = open.filter((bus) => !done.has(bus));
    }
  }

  /** Serves the same load from the units first, charges from what they have left, and discharges for the rest. */
  private runStorage(balance: PowerBalance): void {
    const { maxFlow, busUp } = this;
    const { order } = this.rule;
    const { demandMW, curtailedMW, chargeLimitMW, chargeMW, dischargeMW } = balance;
    this.clearFlow(balance, false);
    const leftMW = order.map((bus) => maxFlow.send(bus, demandMW[bus] - curtailedMW[bus]));
    for (const bus of order) chargeMW[bus] = busUp[bus] && chargeLimitMW[bus] - maxFlow.send(bus, chargeLimitMW[bus]);
    this.offerStorage(balance);
    dischargeMW.set(maxFlow.sinkCapacity);
    order.forEach((bus, place) => maxFlow.send(bus, leftMW[place]));
    for (const bus of order) dischargeMW[bus] -= maxFlow.sinkCapacity[bus];
  }
}
