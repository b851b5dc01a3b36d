// The DC power flow of an island, on the solver in dc.ts:  B' Δθ = ΔP.
//
// The equations are linear, so one step solves them. Any further step only refines the rounding error.
import { DcSolver } from "./dc";
import type { Island } from "./island";
import type { Network } from "./network";
import { PowerFlowSolver } from "./power-flow-solver";

export class DcPowerFlow extends PowerFlowSolver {
  private readonly dc: DcSolver;
  private readonly branchUp: Uint8Array;
  private readonly angleChange: Float64Array;

  constructor(network: Network) {
    super(network);
    this.dc = new DcSolver(network);
    this.branchUp = new Uint8Array(network.from.length);
    this.angleChange = new Float64Array(network.size);
  }

  solve(island: Island, tolerance: number, maxIterations: number): boolean {
    const { state, step, angleChange } = this;
    const { buses, busCount } = island;
    for (this.iterations = 0; ; this.iterations++) {
      const worst = this.evaluateMismatch(island);
      if (worst <= tolerance) return true;
      if (this.iterations >= maxIterations || !(worst < 1e12)) return false;
      if (this.iterations === 0 && !this.factor(island)) return false;
      for (let k = 0; k < busCount; k++) angleChange[buses[k]] = step[2 * buses[k]];
      this.dc.solveChange(angleChange);
      for (let k = 0; k < busCount; k++) state[2 * buses[k]] += angleChange[buses[k]];
    }
  }

  private factor({ buses, busCount, branches, branchCount }: Island): boolean {
    this.branchUp.fill(0);
    for (let k = 0; k < branchCount; k++) this.branchUp[branches[k]] = 1;
    const slackBuses: number[] = [];
    for (let k = 0; k < busCount; k++) if (this.slackPv[2 * buses[k]]) slackBuses.push(buses[k]);
    return this.dc.factor(this.branchUp, slackBuses);
  }
}
