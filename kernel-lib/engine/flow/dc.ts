// The DC power flow and its power transfer distribution factors (PTDFs). For branch l from bus f to bus t, with
// reactance x, tap ratio τ and phase shift φ, in per unit and radians:
//
//   flow_l = b_l (θ_f − θ_t) + shiftFlow_l      b_l = 1 / (x τ),  shiftFlow_l = −b_l φ
//   B' θ   = P − Aᵀ shiftFlow                   B' = Aᵀ diag(b) A,  A the branch-bus incidence matrix
//   PTDF_l = b_l B'⁻¹ (e_f − e_t)               one solve for each row, because B' is symmetric
//
// A slack bus has a given angle and takes up its island's imbalance, so its row and column leave B'.
import { SparseLDL } from "../numeric/sparse-ldl";
import { ARC_Y, DC_SHIFT_FLOW, DC_SUSCEPTANCE, type Network } from "./network";

/** The branches of a matrix like B'. By branch: its ends, its off-diagonal entry (-1 if it has none) and its weight b (0 if it is out). */
export interface WeightedBranches {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly entry: Int32Array;
  readonly weight: Float64Array;
}

/** Builds Aᵀ diag(b) A and factors it. The row of a bus that is `held` is that of the identity. False on a zero pivot. */
export function factorDcMatrix(ldl: SparseLDL, branches: WeightedBranches, held: Uint8Array): boolean {
  const { from, to, entry, weight } = branches;
  const diagonal = ldl.diagonal.fill(0);
  const offDiagonal = ldl.offDiagonal.fill(0);
  for (let l = 0; l < from.length; l++) {
    if (weight[l] === 0 || entry[l] < 0) continue;
    diagonal[from[l]] += weight[l];
    diagonal[to[l]] += weight[l];
    if (!held[from[l]] && !held[to[l]]) offDiagonal[entry[l]] -= weight[l];
  }
  for (let bus = 0; bus < held.length; bus++) if (held[bus]) diagonal[bus] = 1;
  return ldl.factor();
}

/** Factors B' once for a set of branches in service, then solves for any number of injections with no allocation. */
export class DcSolver {
  /** By branch: b, and the flow that its phase shift drives when its two ends have the same angle. */
  readonly susceptance: Float64Array;
  readonly shiftFlow: Float64Array;

  private readonly from: Int32Array;
  private readonly to: Int32Array;
  readonly ldl: SparseLDL;
  /** Each branch's off-diagonal entry in B', or -1 if it has none. */
  private readonly entry: Int32Array;
  /** As last factored: the branches in service, and the buses whose angle is given. */
  private readonly inService: Uint8Array;
  private readonly angleGiven: Uint8Array;
  private readonly weight: Float64Array;

  /** `network` is a grid's DC network, from `networkOf`. */
  constructor({ size, from, to, branchLive, pattern, admittance }: Network) {
    [this.from, this.to] = [from, to];
    [this.shiftFlow, this.susceptance] = [new Float64Array(from.length), new Float64Array(from.length)];
    for (let l = 0; l < from.length; l++) {
      this.shiftFlow[l] = admittance[2 * ARC_Y * l + DC_SHIFT_FLOW];
      this.susceptance[l] = admittance[2 * ARC_Y * l + DC_SUSCEPTANCE];
    }
    this.ldl = new SparseLDL(pattern);
    this.entry = from.map((f, l) => (branchLive[l] && f !== to[l] ? this.ldl.entry(f, to[l]) : -1));
    this.inService = new Uint8Array(from.length);
    this.weight = new Float64Array(from.length);
    this.angleGiven = new Uint8Array(size);
  }

  /**
   * Builds and factors B' for the branches marked in `branchUp`. Every island needs at least one of `slackBuses`,
   * except that a bus with no branch in service is its own. Returns false on a zero pivot, as when reactances cancel.
   */
  factor(branchUp: Uint8Array, slackBuses: Iterable<number>): boolean {
    const { from, to, entry, susceptance, weight, inService, angleGiven } = this;
    angleGiven.fill(1);
    for (let l = 0; l < entry.length; l++) {
      inService[l] = entry[l] < 0 ? 0 : branchUp[l];
      weight[l] = inService[l] ? susceptance[l] : 0;
      if (!inService[l]) continue;
      angleGiven[from[l]] = 0;
      angleGiven[to[l]] = 0;
    }
    for (const bus of slackBuses) angleGiven[bus] = 1;
    return factorDcMatrix(this.ldl, { from, to, entry, weight }, angleGiven);
  }

  /**
   * The power flow for each bus's net `injection`, phase shifters included. The slack buses' entries of `angles` are
   * read and kept, and all the others are written. The two arrays must be distinct.
   */
  solve(injection: Float64Array, angles: Float64Array): void {
    const { from, to, susceptance, shiftFlow, inService, angleGiven } = this;
    for (let bus = 0; bus < angleGiven.length; bus++) if (!angleGiven[bus]) angles[bus] = injection[bus];
    for (let l = 0; l < inService.length; l++) {
      if (!inService[l]) continue;
      const f = from[l];
      const t = to[l];
      if (!angleGiven[f]) angles[f] += (angleGiven[t] ? susceptance[l] * angles[t] : 0) - shiftFlow[l];
      if (!angleGiven[t]) angles[t] += (angleGiven[f] ? susceptance[l] * angles[f] : 0) + shiftFlow[l];
    }
    this.ldl.solve(angles);
  }

  /** The flow into a branch in service at its from bus, at the angles that `solve` found. */
  flow(branch: number, angles: Float64Array): number {
    return this.flowChange(branch, angles) + this.shiftFlow[branch];
  }

  /** Replaces a change of the injections, in any unit, with the change of the angles: Δθ = B'⁻¹ ΔP. */
  solveChange(change: Float64Array): void {
    const { angleGiven } = this;
    for (let bus = 0; bus < angleGiven.length; bus++) if (angleGiven[bus]) change[bus] = 0;
    this.ldl.solve(change);
  }

  /** The change of a branch's flow that goes with a change of the angles, in the unit given to `solveChange`. */
  flowChange(branch: number, angleChange: Float64Array): number {
    return this.susceptance[branch] * (angleChange[this.from[branch]] - angleChange[this.to[branch]]);
  }

  /** By bus: the flow that a branch gains for each unit injected there and withdrawn at the slack bus. */
  ptdfRow(branch: number, row: Float64Array = new Float64Array(this.angleGiven.length)): Float64Array {
    this.addPtdfSource(branch, 1, row.fill(0));
    this.solveChange(row);
    return row;
  }

  /** Adds weight × b (e_f − e_t) to a vector. One `solveChange` of it then gives the weighted sum of the PTDF rows. */
  addPtdfSource(branch: number, weight: number, vector: Float64Array): void {
    if (!this.inService[branch]) return;
    vector[this.from[branch]] += weight * this.susceptance[branch];
    vector[this.to[branch]] -= weight * this.susceptance[branch];
  }
}
