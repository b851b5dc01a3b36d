// The Newton-Raphson power flow in polar form (Tinney and Hart 1967). Each iteration solves
//
//   [ ∂P/∂θ  ∂P/∂V ] [ Δθ ]   [ ΔP ]
//   [ ∂Q/∂θ  ∂Q/∂V ] [ ΔV ] = [ ΔQ ]
//
// for the mismatches of island-solver.ts. The Jacobian is stored as one 2 x 2 block for each entry of Ybus.
import { BlockLU } from "../numeric/block-lu";
import * as equations from "./equations";
import type { Island } from "./island";
import type { Network } from "./network";
import { PowerFlowSolver } from "./island-solver";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VT, BY_VF, P, Q } = equations;
/** Masking a row changes nothing, but tells the compiler that the offsets made from it cannot overflow. */
const ROW = 0x3ffffff;

/** The Newton-Raphson solver for one network. Solving allocates nothing. */
export class Newton extends PowerFlowSolver {
  protected readonly lu: BlockLU;

  constructor(network: Network) {
    super(network);
    this.lu = new BlockLU(network.pattern);
  }

  /** How many pivots of the Jacobian have a negative determinant, at the solution that was just found. */
  negativePivots(island: Island): number {
    if (this.iterations === 0 && !this.factorJacobian(island)) return 1;
    return this.lu.negativePivots;
  }

  /** After `negativePivots`: the change in θ and V for one more unit of reactive power at every PQ bus. */
  reactiveResponse(island: Island): Float64Array {
    const response = this.step.fill(0);
    for (const i of island.buses.subarray(0, island.busCount)) response[2 * i + 1] = 1 - this.slackPv[2 * i + 1];
    this.solveJacobian(island, response);
    return response;
  }

  protected factorJacobian(island: Island): boolean {
    this.fillJacobian(island);
    return this.lu.factor(island.has);
  }

  protected solveJacobian(island: Island, x: Float64Array): void {
    this.lu.solve(island.has, x);
  }

  /** A slack bus's P row, and a PV or slack bus's Q row, is that of the identity. */
  protected fillJacobian(island: Island): void {
    const { from, to, shunt, pattern } = this.network;
    const { arcs, slackPv, state, branchEntry } = this;
    const v = this.lu.values.fill(0);
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      if (slackPv[i]) v[2 * i] = 1;
      else v[2 * i + 1] = 2 * shunt[i] * state[i + 1];
      v[2 * i + 3] = slackPv[i + 1] ? 1 : 2 * shunt[i + 1] * state[i + 1];
    }
    const { branches, branchCount } = island;
    const { place } = pattern;
    const offDiagonal = 4 * (pattern.size & ROW);
    for (let k = 0; k < branchCount; k++) {
      const l = branches[k] & ROW;
      const f = from[l] & ROW;
      const t = to[l] & ROW;
      // The blocks (f, t) and (t, f), as BlockLU lays them out.
      const entry = offDiagonal + 8 * (branchEntry[l] & ROW);
      const lower = (place[t] - place[f]) >>> 31;
      const ft = f === t ? 4 * f : entry + 4 * lower;
      const tf = f === t ? 4 * f : entry + 4 - 4 * lower;
      const at = 2 * ARC * l;
      if (!slackPv[2 * f]) addRow(v, 4 * f, ft, arcs, at + P);
      if (!slackPv[2 * f + 1]) addRow(v, 4 * f + 2, ft + 2, arcs, at + Q);
      if (!slackPv[2 * t]) addRow(v, 4 * t, tf, arcs, at + ARC + P);
      if (!slackPv[2 * t + 1]) addRow(v, 4 * t + 2, tf + 2, arcs, at + ARC + Q);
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
