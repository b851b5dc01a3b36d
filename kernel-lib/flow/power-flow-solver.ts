// What the AC and DC power flows share: the bus types, the schedule, and the power mismatches
//
//   ΔP_i = Pg_i - Pd_i - P_i(θ, V)    at every bus but the slack,
//   ΔQ_i = Qg_i - Qd_i - Q_i(θ, V)    at every PQ bus,
//
// where P_i and Q_i are what the shunt and the branches draw from bus i (equations.ts).
import { ARC, evaluateFlows } from "./equations";
import type { Island } from "./island";
import { DEGREE, type Network } from "./network";

/** A power flow solver for one network. It is reused from island to island. */
export abstract class PowerFlowSolver {
  /** Two numbers a bus: θ and V. They are the starting point, and then the solution. */
  readonly state: Float64Array;
  /**
   * The slack and PV masks, interleaved. Entry 2 i is 1 if bus i is a slack bus: θ is given and P is free. Entry 2 i + 1
   * is 1 if it controls its voltage, as a PV or slack bus does: V is given and Q is free. Both are 0 at a PQ bus.
   */
  readonly slackPv: Uint8Array;
  /** Two numbers a bus: the scheduled generation Pg and Qg. */
  readonly supply: Float64Array;
  /** As `evaluateFlows` fills them, at `state`. */
  readonly demand: Float64Array;
  readonly arcs: Float64Array;
  iterations = 0;
  /** Two numbers a bus: the mismatches, which a solve then replaces with the step in `state`. */
  protected readonly step: Float64Array;

  constructor(protected readonly network: Network) {
    const { size, arcBus } = network;
    [this.state, this.supply, this.demand, this.step] = Array.from({ length: 4 }, () => new Float64Array(2 * size));
    this.slackPv = new Uint8Array(2 * size);
    this.arcs = new Float64Array(ARC * arcBus.length);
  }

  /**
   * Iterates until no mismatch is above the tolerance, in per unit, and returns whether it converged. With
   * `reuseJacobian`, a step keeps the last factors if they are expected to be good enough to finish with.
   */
  abstract solve(island: Island, tolerance: number, maxIterations: number, reuseJacobian?: boolean): boolean;

  /** Sets the bus types, starting voltages and generation from the grid's data. Every reference bus with a unit is a slack. */
  schedule(island: Island, slack: number): void {
    const { grid, ac, unitBus, schedule } = this.network;
    const { state, slackPv, supply } = this;
    for (let k = 0; k < island.busCount; k++) {
      const i = island.buses[k];
      state[2 * i] = (grid.buses[i].va ?? grid.buses[slack].va ?? 0) * DEGREE;
      state[2 * i + 1] = (ac && grid.buses[i].vm) || 1;
      slackPv[2 * i] = supply[2 * i] = supply[2 * i + 1] = 0;
      slackPv[2 * i + 1] = +!ac;
    }
    for (let k = 0; k < island.unitCount; k++) {
      const g = island.units[k];
      const i = unitBus[g];
      const { type } = grid.buses[i];
      supply[2 * i] += schedule[2 * g];
      supply[2 * i + 1] += schedule[2 * g + 1];
      slackPv[2 * i] = +(i === slack || type === "reference");
      if (!ac || (type === "pq" && i !== slack)) continue;
      slackPv[2 * i + 1] = 1;
      state[2 * i + 1] = grid.generators[g].vm || state[2 * i + 1];
    }
  }

  /** Writes the mismatches at `state` to `step`, and returns the largest. */
  protected evaluateMismatch(island: Island): number {
    const { slackPv, step, demand, supply } = this;
    evaluateFlows(island, this.state, this.arcs, demand);
    let worst = 0;
    for (let k = 0; k < island.busCount; k++) {
      for (let i = 2 * island.buses[k], end = i + 2; i < end; i++) {
        step[i] = slackPv[i] ? 0 : supply[i] - demand[i];
        worst = Math.max(worst, Math.abs(step[i]));
      }
    }
    return worst;
  }
}
