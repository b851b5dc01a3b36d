// The power flow of a contingency from the beginning, by the very code of `powerFlow`. It covers what the quicker solvers do not.
import { ratedFlow } from "../../engine/flow/equations";
import { GridFlow } from "../../engine/flow/whole-grid-solver";
import { ARC_Y, type Network } from "../../engine/flow/network";
import type { FlowSettings } from "../../engine/flow/power-flow-options";
import type { OutageRows } from "./outage";
import { Solved } from "./solved-flow";
import type { OutageState } from "./post-outage-topology";

export class FullSolver {
  private readonly flow: GridFlow;
  private readonly values: Solved;

  constructor(
    private readonly network: Network,
    private readonly settings: FlowSettings,
  ) {
    this.flow = new GridFlow(network);
    const [flowMVA, vm, outputMW] = [network.from, network.busLive, network.unitBus].map(
      ({ length }) => new Float64Array(length),
    );
    this.values = new Solved(flowMVA, vm, outputMW);
  }

  solve(state: OutageState, outage: OutageRows): Solved {
    const { flow } = this;
    const { branchUp, unitUp } = state;
    const network = networkAfter(this.network, state);
    if (network !== flow.network) flow.moveTo(network);
    const { from, unitBus, dcLines, grid } = network;
    const { flowMVA, vm, outputMW } = this.values;
    const busLive = network.busLive.slice();
    for (const i of outage.buses) busLive[i] = 0;
    const dcLineLive = dcLines.live.map(
      (live, k) => live & busLive[dcLines.bus[2 * k]] & busLive[dcLines.bus[2 * k + 1]],
    );
    for (const k of outage.dcLines) dcLineLive[k] = 0;
    const converged = flow.solve(this.settings, { busLive, branchLive: branchUp, unitLive: unitUp, dcLineLive });

    const failed = new Set(flow.islands.filter(({ solved }) => !solved).map(({ index }) => index));
    for (let i = 0; i < vm.length; i++) {
      if (!flow.energised[i]) vm[i] = 0;
      else vm[i] = !converged && failed.has(flow.label[i]) ? NaN : flow.solver.state[2 * i + 1];
    }
    for (let l = 0; l < flowMVA.length; l++) {
      const isSolved = branchUp[l] && Math.abs(vm[from[l]]) > 0;
      flowMVA[l] = isSolved ? grid.baseMVA * ratedFlow(network, flow.solver.arcs, flow.solver.state, l) : NaN;
    }
    for (const { row, lost } of state.weakened) flowMVA[row] /= 1 - lost;
    for (let g = 0; g < outputMW.length; g++) {
      const voltage = vm[unitBus[g]];
      if (!unitUp[g] || voltage === 0) outputMW[g] = 0;
      else outputMW[g] = Number.isNaN(voltage) ? NaN : grid.baseMVA * flow.output[2 * g];
    }
    this.values.converged = converged;
    return withIslandsOf(flow, this.values);
  }
}

/** Sets `feeds` and `unsettled` from the last solve. */
export function withIslandsOf({ islands, converters, network }: GridFlow, solved: Solved): Solved {
  const { grid, dcLines } = network;
  solved.feeds = islands
    .filter(({ feeder }) => feeder >= 0)
    .map(({ feeder, slack }) => {
      const k = feeder >> 1;
      const drawn = -converters[4 * k];
      return [slack, grid.baseMVA * Math.max(0, drawn - dcLines.maxFlow[k], dcLines.minFlow[k] - drawn)];
    });
  solved.unsettled = islands.flatMap(({ unsettled }) => unsettled);
  return solved;
}

/** The network without the circuits and the loads that an outage takes, which no mask can express. */
function networkAfter(network: Network, { weakened, lostLoads }: OutageState): Network {
  if (weakened.length + lostLoads.length === 0) return network;
  const admittance = network.admittance.slice();
  for (const { row, lost } of weakened)
    for (let at = 2 * ARC_Y * row; at < 2 * ARC_Y * (row + 1); at++) admittance[at] *= 1 - lost;
  const load = network.load.slice();
  for (const i of lostLoads) load.fill(0, 2 * i, 2 * i + 2);
  return { ...network, admittance, load };
}
