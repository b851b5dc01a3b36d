// The Newton-Raphson power flow in polar form (Tinney and Hart 1967). Each iteration solves
//
//   [ ∂P/∂θ  ∂P/∂V ] [ Δθ ]   [ ΔP ]
//   [ ∂Q/∂θ  ∂Q/∂V ] [ ΔV ] = [ ΔQ ]
//
// for the mismatches of power-flow-solver.ts. The Jacobian is stored as one 2 x 2 block for each entry of Ybus.
import { BlockLU } from "../numeric/block-lu";
import * as equations from "./equations";
import type { Island } from "./island";
import type { Network } from "./network";
import { PowerFlowSolver } from "./power-flow-solver";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VT, BY_VF, P, Q } = equations;

/** The Newton-Raphson solver for one network. Solving allocates nothing. */
export class Newton extends PowerFlowSolver {
  protected readonly lu: BlockLU;
  /** By arc: where the Jacobian's block with bus f's rows and bus t's columns starts. */
  private readonly arcBlock: Int32Array;

  constructor(network: Network) {
    super(network);
    const { arcBus, branchLive } = network;
    this.lu = new BlockLU(network.pattern);
    this.arcBlock = arcBus.map((bus, arc) => (branchLive[arc >> 1] ? this.lu.offset(bus, arcBus[arc ^ 1]) : 0));
  }

  solve(island: Island, tolerance: number, maxIterations: number, reuseJacobian = false): boolean {
    const { state, step } = this;
    step.fill(0);
    let last = 0;
    for (this.iterations = 0; ; this.iterations++) {
      const worst = this.evaluateMismatch(island);
      if (worst <= tolerance) return true;
      if (this.iterations >= maxIterations || !(worst < 1e12)) return false;
      // A step on the old factors multiplies the mismatch by about 2 worst / last.
      if (!reuseJacobian || !(4 * worst * worst < tolerance * last)) {
        this.fillJacobian(island);
        if (!this.lu.factor(island.has)) return false;
      }
      last = worst;
      this.lu.solve(island.has, step);
      for (let i = 0; i < step.length; i++) state[i] += step[i];
    }
  }

  /** A slack bus's P row, and a PV or slack bus's Q row, is that of the identity. */
  protected fillJacobian(island: Island): void {
    const { arcBus, shunt } = this.network;
    const { arcs, slackPv, state, arcBlock } = this;
    const v = this.lu.values.fill(0);
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      if (slackPv[i]) v[2 * i] = 1;
      else v[2 * i + 1] = 2 * shunt[i] * state[i + 1];
      v[2 * i + 3] = slackPv[i + 1] ? 1 : 2 * shunt[i + 1] * state[i + 1];
    }
    const { branches, branchCount } = island;
    for (let k = 0; k < 2 * branchCount; k++) {
      const arc = 2 * branches[k >> 1] + (k & 1);
      const i = 2 * arcBus[arc];
      if (!slackPv[i]) addRow(v, 2 * i, arcBlock[arc], arcs, ARC * arc + P);
      if (!slackPv[i + 1]) addRow(v, 2 * i + 2, arcBlock[arc] + 2, arcs, ARC * arc + Q);
    }
  }
}

/** Adds the derivatives of P_ft or Q_ft to bus f's row of the Jacobian, in the blocks (f, f) and (f, t). */
function addRow(v: Float64Array, ff: number, ft: number, arcs: Float64Array, flow: number): void {
  const byAngle = arcs[flow + BY_ANGLE];
  v[ff] += byAngle;
  v[ff + 1] += arcs[flow + BY_VF];
  v[ft] -= byAngle;
  v[ft + 1] += arcs[flow + BY_VT];
}
