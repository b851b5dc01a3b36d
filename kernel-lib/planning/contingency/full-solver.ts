// The power flow of a contingency from the beginning, by the very code of `powerFlow`. It covers what the quicker solvers do not.
import { apparentPower } from "../../engine/flow/equations";
import { GridFlow } from "../../engine/flow/whole-grid-solver";
import type { Network } from "../../engine/flow/network";
import type { FlowSettings } from "../../engine/flow/power-flow-options";
import type { OutageRows } from "./outage";
import type { Solved } from "./solved-flow";
import type { OutageState } from "./post-outage-topology";

export class FullSolver {
  private readonly flow: GridFlow;
  private readonly values: Omit<Solved, "converged">;

  constructor(
    private readonly network: Network,
    private readonly settings: FlowSettings,
  ) {
    this.flow = new GridFlow(network);
    const [flowMVA, vm, outputMW] = [network.from, network.busLive, network.unitBus].map(
      ({ length }) => new Float64Array(length),
    );
    this.values = { flowMVA, vm, outputMW };
  }

  solve({ branchUp, unitUp }: OutageState, outage: OutageRows): Solved {
    const { flow, network } = this;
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
      flowMVA[l] = isSolved ? grid.baseMVA * apparentPower(flow.solver.arcs, l) : NaN;
    }
    for (let g = 0; g < outputMW.length; g++) {
      outputMW[g] =
        !unitUp[g] || vm[unitBus[g]] === 0 ? 0 : Number.isNaN(vm[unitBus[g]]) ? NaN : grid.baseMVA * flow.output[2 * g];
    }
    const feeds = flow.islands
      .filter(({ feeder }) => feeder >= 0)
      .map(({ feeder, slack }): [number, number] => {
        const k = feeder >> 1;
        const drawn = -flow.converters[4 * k];
        return [slack, grid.baseMVA * Math.max(0, drawn - dcLines.maxFlow[k], dcLines.minFlow[k] - drawn)];
      });
    return { converged, flowMVA, vm, outputMW, feeds };
  }
}
