// Minimum load curtailment under the DC power flow. A first dispatch curtails only each island's capacity shortfall.
// If it overloads no line, it is optimal. Otherwise the linear program of redispatch.ts corrects it.
import type { System } from "../system/system";
import { DcFlows } from "./dc-flows";
import { Redispatch } from "./redispatch";
import type { DispatchRule, NetworkModel, NetworkState, PowerBalance, SolveStatus } from "./types";

/** The warm start keeps flows within this share of their limits, so that most contingencies overload nothing. */
const WARM_START_LOADING = 0.85;

export class DcModel implements NetworkModel {
  private readonly flows: DcFlows;
  private readonly redispatch: Redispatch;
  /** By bus: the share of its supply that the first dispatch starts from. */
  private readonly share: Float64Array;
  private readonly outputMW: Float64Array;
  private readonly injectionMW: Float64Array;
  private readonly overloaded: number[] = [];
  private state!: NetworkState;
  /** Whether a DC line joins two islands, so that one may cover the other's shortfall. */
  private hasTies = false;

  constructor(
    private readonly system: System,
    rule: DispatchRule,
  ) {
    this.flows = new DcFlows(system.grid);
    this.redispatch = new Redispatch(system, rule, this.flows);
    [this.share, this.outputMW, this.injectionMW] = [0, 0, 0].map(() => new Float64Array(rule.order.length));
  }

  get work(): number {
    return this.flows.work + this.redispatch.work;
  }

  setNetwork(state: NetworkState): void {
    this.state = state;
    const { dcLineUp, label } = state;
    this.hasTies = this.system.links.some(({ row, from, to }) => dcLineUp[row] && label[from] !== label[to]);
    this.flows.setNetwork(state);
  }

  /** Takes as the warm start of every later solve a dispatch of this supply for the peak demand. */
  startFrom(given: PowerBalance, peakMW: Float64Array): void {
    const { supplyMW } = given;
    const balance = { ...given, demandMW: peakMW, curtailedMW: new Float64Array(peakMW.length) };
    this.dispatchFirst(balance);
    this.overloaded.length = 0;
    this.redispatch.solve(this.state, balance, this.outputMW, this.overloaded, WARM_START_LOADING);
    this.redispatch.addChanges(this.outputMW);
    supplyMW.forEach((mw, bus) => (this.share[bus] = mw > 0 ? Math.min(1, Math.max(0, this.outputMW[bus] / mw)) : 0));
  }

  curtail(balance: PowerBalance): SolveStatus {
    this.dispatchFirst(balance);
    this.flows.findOverloads(this.injectionMW, 1, this.overloaded);
    const couldImport = this.hasTies && (balance.hasStorage || balance.curtailedMW.some((mw) => mw > 0));
    if (this.overloaded.length > 0 || couldImport)
      this.redispatch.solve(this.state, balance, this.outputMW, this.overloaded, 1);
    return "solved";
  }

  /** Matches each island's generation to the load that it serves, moving each bus in proportion to its headroom. */
  private dispatchFirst({ supplyMW, demandMW, curtailedMW, hasStorage, chargeMW, dischargeMW }: PowerBalance): void {
    const { outputMW, injectionMW, share } = this;
    for (const buses of this.state.islands) {
      let needed = 0;
      let output = 0;
      let supply = 0;
      for (let i = 0; i < buses.length; i++) {
        const bus = buses[i];
        injectionMW[bus] = curtailedMW[bus] - demandMW[bus] + (hasStorage ? dischargeMW[bus] - chargeMW[bus] : 0);
        needed -= injectionMW[bus];
        output += outputMW[bus] = share[bus] * supplyMW[bus];
        supply += supplyMW[bus];
      }
      const raise = needed > output && supply > output ? Math.min(1, (needed - output) / (supply - output)) : 0;
      const keep = needed < output && output > 0 ? Math.max(0, needed) / output : 1;
      for (let i = 0; i < buses.length; i++) {
        const bus = buses[i];
        injectionMW[bus] += outputMW[bus] = keep * outputMW[bus] + raise * (supplyMW[bus] - outputMW[bus]);
      }
    }
  }
}
