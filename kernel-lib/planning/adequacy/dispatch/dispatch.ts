// The minimum load curtailment of one system state in one hour. Each island first curtails its capacity shortfall,
//
//   shortfall = max(0, Σ demand − Σ supply),
//
// from its buses in the shedding order, or in proportion. A network model then corrects that for the limits on flow.
// No solve depends on an earlier one, so a state has the same answer on any thread.
import { indicesOf } from "../../../grid/grid";
import { labelIslands, topology } from "../../../grid/topology";
import { NEGLIGIBLE_MW } from "../capacity";
import { demandAt, type System } from "../system/system";
import { AcModel } from "./ac";
import { DcModel } from "./dc";
import { islandRule } from "./energised";
import { TransportModel } from "./transport";
import type { DispatchRule, NetworkModel, NetworkState, PowerBalance, SolveStatus } from "./types";

function networkModel(system: System, rule: DispatchRule): NetworkModel | undefined {
  if (rule.model === "generation") return undefined;
  if (rule.model === "ac") return new AcModel(system, rule);
  return rule.model === "transport" ? new TransportModel(system, rule) : new DcModel(system, rule);
}

export class Dispatch {
  /** The last solve's supply, demand and storage. Storage sets its limits here, with `hasStorage`, before a solve. */
  readonly balance: PowerBalance;
  /** Each bus's curtailment in the last solve, in MW, and then the total. */
  readonly curtailment: Float64Array;
  /** How the last solve ended, and how many have ended in each way. */
  status: SolveStatus = "solved";
  readonly counts = { solved: 0, failed: 0, infeasible: 0 };

  private readonly network: NetworkModel | undefined;
  private readonly wiring: { -readonly [K in keyof NetworkState]: NetworkState[K] };
  private readonly dropDeadIslands: ReturnType<typeof islandRule> | undefined;
  private readonly queue: Int32Array;
  /** By place in `system.units`: its MW in the present state, before series and maintenance. */
  private readonly stateMW: Float64Array;
  /** The states of the components before the units, and the branches under maintenance, as the network last had them. */
  private readonly networkStates: Uint16Array;
  private plannedBranches: readonly number[] | undefined;
  private ownWork = 0;

  constructor(
    readonly system: System,
    private readonly rule: DispatchRule,
  ) {
    const { grid, units } = system;
    const perBus = (): Float64Array => new Float64Array(grid.buses.length);
    this.balance = {
      states: new Uint16Array(),
      hour: 0,
      scale: 1,
      unitMW: new Float64Array(grid.generators.length),
      supplyMW: perBus(),
      demandMW: perBus(),
      curtailedMW: perBus(),
      isEnergised: new Uint8Array(grid.buses.length).fill(1),
      hasStorage: false,
      dischargeLimitMW: perBus(),
      dischargeMW: perBus(),
      chargeLimitMW: perBus(),
      chargeMW: perBus(),
    };
    this.curtailment = new Float64Array(grid.buses.length + 1);
    this.wiring = {
      busUp: topology(grid).busLive.slice(),
      branchUp: new Uint8Array(grid.branches.length),
      dcLineUp: new Uint8Array(grid.dcLines.length),
      label: new Int32Array(grid.buses.length),
      islands: [rule.order],
    };
    this.queue = new Int32Array(grid.buses.length);
    this.stateMW = new Float64Array(units.length);
    this.networkStates = new Uint16Array(system.firstUnit);
    this.network = networkModel(system, rule);
    this.dropDeadIslands = this.network && system.hasFollowers ? islandRule(system) : undefined;
    this.setState(new Uint16Array(system.components.length));
    if (this.network instanceof DcModel) {
      this.solve(0);
      this.network.startFrom(this.balance, system.peakMW);
    }
  }

  /** The counted effort so far, in rough nanoseconds. */
  get work(): number {
    return this.ownWork + (this.network?.work ?? 0);
  }

  /** Forgets the present network, so that the effort counted from here on does not depend on earlier solves. */
  reset(): void {
    this.plannedBranches = undefined;
  }

  /** Takes each component's state. The network is set up again only if its own components have changed. */
  setState(states: Uint16Array): void {
    const { networkStates, stateMW } = this;
    const { units, components } = this.system;
    for (let k = 0; k < networkStates.length; k++) {
      if (networkStates[k] === states[k]) continue;
      networkStates[k] = states[k];
      this.plannedBranches = undefined;
    }
    this.balance.states = states;
    for (let u = 0; u < units.length; u++) {
      const { component, modes, mw } = units[u];
      stateMW[u] = component < 0 ? mw : components[component].available[states[component]];
      for (let m = 0; m < modes.length; m++) stateMW[u] *= components[modes[m]].available[states[modes[m]]];
    }
    this.ownWork += 10 * states.length;
  }

  /** The total curtailment in MW in an hour of the period, with every load multiplied by `scale`. */
  solve(hour: number, scale = 1): number {
    const { system, balance, stateMW, curtailment, network } = this;
    const { unitMW, supplyMW, demandMW, curtailedMW } = balance;
    const { units, period } = system;
    const plan = period.plans[period.planAt[hour]];
    if (network && plan.branches !== this.plannedBranches) this.setNetwork(network, plan.branches);
    balance.hour = hour;
    balance.scale = scale;
    demandAt(system, hour, scale, demandMW, supplyMW);
    for (let u = 0; u < units.length; u++) {
      const { row } = units[u];
      const shares = period.outputShare[row];
      unitMW[row] = shares === undefined ? stateMW[u] : stateMW[u] * shares[hour];
    }
    for (let i = 0; i < plan.generators.length; i++) unitMW[plan.generators[i]] = 0;
    for (let u = 0; u < units.length; u++) supplyMW[units[u].bus] += unitMW[units[u].row];
    this.dropDeadIslands?.(this.wiring, balance);
    for (const island of this.wiring.islands) this.balanceIsland(island);

    this.status = network === undefined ? "solved" : network.curtail(balance);
    if (this.status === "solved") this.counts.solved++;
    else this.counts[this.status]++;
    let total = 0;
    for (let bus = 0; bus < curtailedMW.length; bus++)
      total += curtailment[bus] = curtailedMW[bus] > NEGLIGIBLE_MW ? curtailedMW[bus] : 0;
    this.ownWork += 100 + 15 * curtailedMW.length + 5 * units.length;
    return (curtailment[curtailedMW.length] = total);
  }

  private balanceIsland(island: readonly number[]): void {
    const { supplyMW, demandMW, curtailedMW, hasStorage } = this.balance;
    const { busUp } = this.wiring;
    let shortfallMW = 0;
    let totalMW = 0;
    for (let i = 0; i < island.length; i++) {
      const bus = island[i];
      supplyMW[bus] *= busUp[bus];
      totalMW += demandMW[bus];
      shortfallMW += demandMW[bus] - supplyMW[bus];
      curtailedMW[bus] = 0;
    }
    if (hasStorage) shortfallMW -= this.useStorage(island, shortfallMW);
    if (shortfallMW <= 0) return;
    if (this.rule.shedding === "proportional") {
      for (const bus of island) curtailedMW[bus] = (shortfallMW / totalMW) * demandMW[bus];
      return;
    }
    for (let i = 0; i < island.length && shortfallMW > 0; i++)
      shortfallMW -= curtailedMW[island[i]] = Math.min(shortfallMW, demandMW[island[i]]);
  }

  /** Shares a shortfall or a surplus among the island's storage, by its limits. Returns the MW discharged. */
  private useStorage(island: readonly number[], shortfallMW: number): number {
    const { dischargeLimitMW, dischargeMW, chargeLimitMW, chargeMW } = this.balance;
    const { busUp } = this.wiring;
    const limitMW = shortfallMW > 0 ? dischargeLimitMW : chargeLimitMW;
    let totalMW = 0;
    for (const bus of island) totalMW += busUp[bus] * limitMW[bus];
    const share = totalMW > 0 ? Math.min(1, Math.abs(shortfallMW) / totalMW) : 0;
    for (const bus of island) {
      dischargeMW[bus] = chargeMW[bus] = 0;
      (shortfallMW > 0 ? dischargeMW : chargeMW)[bus] = share * busUp[bus] * limitMW[bus];
    }
    return shortfallMW > 0 ? share * totalMW : 0;
  }

  private setNetwork(network: NetworkModel, planned: readonly number[]): void {
    const { wiring, networkStates } = this;
    const { busUp, branchUp, dcLineUp, label } = wiring;
    const { grid, components, links } = this.system;
    const wires = topology(grid);
    busUp.set(wires.busLive);
    branchUp.set(wires.branchLive);
    for (const { row } of links) dcLineUp[row] = 1;
    for (const row of planned) branchUp[row] = 0;
    for (let k = 0; k < networkStates.length; k++) {
      const { kind, row, available } = components[k];
      if (available[networkStates[k]]) continue;
      if (kind !== "commonMode") (kind === "bus" ? busUp : kind === "branch" ? branchUp : dcLineUp)[row] = 0;
      else
        for (const line of indicesOf("adequacy", grid, "branch", grid.commonModes[row].branches ?? []))
          branchUp[line] = 0;
    }
    for (const group of this.system.tripGroups)
      if (group.some((line) => !branchUp[line])) for (const line of group) branchUp[line] = 0;
    for (let line = 0; line < branchUp.length; line++)
      branchUp[line] &= busUp[wires.from[line]] & busUp[wires.to[line]];
    for (const { row, from, to } of links) dcLineUp[row] &= busUp[from] & busUp[to];

    const count = labelIslands(wires, busUp, branchUp, label, this.queue);
    const islands: number[][] = [];
    while (islands.length < count) islands.push([]);
    for (const bus of this.rule.order) {
      if (label[bus] < 0) label[bus] = islands.push([]) - 1;
      islands[label[bus]].push(bus);
    }
    wiring.islands = islands;
    this.plannedBranches = planned;
    this.ownWork += 60 * label.length;
    network.setNetwork(wiring);
  }
}
