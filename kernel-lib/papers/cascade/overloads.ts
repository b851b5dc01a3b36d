// S5 and S8 of the cascade: one power flow at the grid's own dispatch finds an island's overloaded branches.
import { apparentPower } from "../../engine/flow/equations";
import { Island } from "../../engine/flow/island";
import { DEGREE, type Network } from "../../engine/flow/network";
import { powerFlowSolver } from "../../engine/flow/power-flow";
import type { PowerFlowSolver } from "../../engine/flow/island-solver";
import { startingVoltages } from "../../engine/flow/starting-voltages";
import { labelIslands } from "../../grid/topology";

/** MATPOWER's defaults. */
const FLOW = { tolerance: 1e-8, iterations: 10 };
/** Stored voltages beyond these may lead Newton's method to a low-voltage solution, or to none. */
const SOUND = { minVm: 0.7, maxVm: 1.3, angle: 60 * DEGREE, angleAcrossShift: 20 * DEGREE };

/** Whether the stored voltages are far from any normal solution, as flat ones are across a vector group. */
export function hasPoorVoltages({ grid: { buses }, busLive, branchLive, from, to, shift }: Network): boolean {
  if (buses.some(({ vm }, i) => busLive[i] && vm && (vm < SOUND.minVm || vm > SOUND.maxVm))) return true;
  return shift.some((angle, l) => {
    const across = ((buses[from[l]].va ?? 0) - (buses[to[l]].va ?? 0)) * DEGREE - angle;
    const most = Math.abs(angle) > SOUND.angleAcrossShift ? SOUND.angleAcrossShift : SOUND.angle;
    return branchLive[l] && Math.cos(across) < Math.cos(most);
  });
}

export class OverloadFinder {
  private readonly solver: PowerFlowSolver;
  private readonly startsAtNoLoad: boolean;
  /** One of the AC islands that DC lines join. */
  private part?: Island;

  constructor(private readonly island: Island) {
    this.solver = powerFlowSolver(island.network);
    this.startsAtNoLoad = island.network.ac && hasPoorVoltages(island.network);
  }

  /** A branch's flow in the last power flow, as a share of its rating. */
  loading(l: number): number {
    return apparentPower(this.solver.arcs, l) / this.island.network.rating[l];
  }

  /** Adds the rows of the overloaded branches to a list. False if a power flow does not converge. */
  find(branchUp: Uint8Array, overloaded: number[]): boolean {
    const { island } = this;
    if (island.dcLineCount === 0) return this.solve(island, overloaded);
    const { network } = island;
    const part = (this.part ??= new Island(network));
    const label = new Int32Array(network.size);
    const length = labelIslands(network, island.has, branchUp, label, label.slice());
    part.load.set(island.load);
    return Array.from({ length }, (_, k) => this.solve(part.select(label, k, branchUp), overloaded)).every(Boolean);
  }

  private solve(part: Island, overloaded: number[]): boolean {
    const { solver } = this;
    const { dcLines, rating } = part.network;
    const converters = this.convertersIn(part);
    const slack = part.unitCount > 0 ? part.slackBus() : dcLines.bus[converters[0]];
    solver.schedule(part, slack);
    solver.slackPv.fill(1, 2 * slack, 2 * slack + 2);
    for (const converter of converters) {
      const i = 2 * dcLines.bus[converter];
      solver.supply[i] += dcLines.schedule[2 * converter];
      solver.supply[i + 1] += dcLines.schedule[2 * converter + 1];
      if (dcLines.vm[converter] > 0) [solver.slackPv[i + 1], solver.state[i + 1]] = [1, dcLines.vm[converter]];
    }
    if (this.startsAtNoLoad) this.startAtNoLoad(part, slack);
    if (!solver.solve(part, FLOW.tolerance, FLOW.iterations)) return false;
    for (let k = 0; k < part.branchCount; k++) {
      const l = part.branches[k];
      if (apparentPower(solver.arcs, l) > rating[l] + FLOW.tolerance) overloaded.push(l);
    }
    return true;
  }

  private convertersIn({ has, network }: Island): number[] {
    const { dcLines, dcLineCount } = this.island;
    const all = Array.from({ length: 2 * dcLineCount }, (_, k) => 2 * dcLines[k >> 1] + (k & 1));
    return all.filter((converter) => has[network.dcLines.bus[converter]]);
  }

  /** Replaces every starting value but those that a slack or PV bus holds. */
  private startAtNoLoad(part: Island, slack: number): void {
    const { state, slackPv } = this.solver;
    const noLoad = state.slice();
    startingVoltages(part, noLoad, slack);
    for (let i = 0; i < state.length; i++) if (!slackPv[i]) state[i] = noLoad[i];
  }
}
