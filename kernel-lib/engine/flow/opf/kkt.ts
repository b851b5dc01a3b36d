// The Karush-Kuhn-Tucker (KKT) system of the optimal power flow, which gives the interior-point method its Newton step:
//
//   [ W  G' ] [ dx ]   [ rx ]     W: the Hessian of the Lagrangian plus the barrier terms, added by the constraints
//   [ G  0  ] [ dλ ] = [ rλ ]     G: the Jacobian of the power balance
//
// The injections are eliminated first (injection-elimination.ts). That leaves one 4 x 4 block for each bus, in
// (θ, V, λP, λQ), with the sparsity of Ybus and the DC lines. The shed share touches every bus, so it is a border, solved
// by its Schur complement.
import { BlockLDL } from "../../numeric/block-ldl";
import * as equations from "../equations";
import { InjectionElimination } from "./injection-elimination";
import type { OpfModel } from "./model";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VF, BY_VT, P, Q } = equations;

/** The six entries of an arc's Hessian, in its angle difference θf - θt and its two voltages. */
const ARC_HESSIAN = 6;
const ANGLE_ANGLE = 0;
const ANGLE_VF = 1;
const ANGLE_VT = 2;
const VF_VF = 3;
const VF_VT = 4;
const VT_VT = 5;
export { ANGLE_ANGLE, ANGLE_VF, ANGLE_VT, ARC_HESSIAN, VF_VF, VF_VT, VT_VT };

/** A block is stored by rows. These are its rows and columns, and entry (r, c) is at ROW * r + c. */
const BLOCK = 16;
const ROW = 4;
const THETA = 0;
const V = 1;
const LAMBDA_P = 2;
const LAMBDA_Q = 3;

/** On the diagonal, `fixed` pins a variable, and the two small terms keep the matrix nonsingular. */
const REGULARISATION = { fixed: 1e30, primal: 1e-9, dual: 1e-11 };

export class KktSystem {
  /** For constraints to add to: each arc's Hessian, and by variable each injection's diagonal entry of W. */
  readonly arcHessian: Float64Array;
  readonly injectionDiagonal: Float64Array;

  private readonly ldl: BlockLDL;
  private readonly injections: InjectionElimination;
  /** By arc: where the block between its two buses starts, and 1 if that block is stored in its own bus's row. */
  private readonly arcBlock: Int32Array;
  private readonly arcInRow: Uint8Array;
  private readonly angleBarrier: Float64Array;
  private hasAngleBarrier = false;
  private readonly step: Float64Array;
  /** The border: the buses' step for a unit step in the shed share, and the inverse of its Schur complement. */
  private readonly shedStep: Float64Array;
  private shedInverse = 0;
  private shift = 0;

  constructor(private readonly model: OpfModel) {
    const { size, arcBus, branchLive } = model.island.network;
    this.ldl = new BlockLDL(model.pattern);
    this.injections = new InjectionElimination(model, this.ldl);
    this.arcHessian = new Float64Array(ARC_HESSIAN * arcBus.length);
    this.injectionDiagonal = new Float64Array(model.lower.length);
    this.angleBarrier = new Float64Array(arcBus.length);
    this.step = new Float64Array(ROW * size);
    this.shedStep = new Float64Array(ROW * size);
    const blocks = Array.from(arcBus, (bus, arc) => this.ldl.locate(bus, branchLive[arc >> 1] ? arcBus[arc ^ 1] : bus));
    this.arcBlock = Int32Array.from(blocks, ({ offset }) => offset);
    this.arcInRow = Uint8Array.from(blocks, ({ inRow }) => +inRow);
  }

  /** Starts a new matrix, with W = diag(diagonal) + shift I. */
  begin(diagonal: Float64Array, shift: number): void {
    const { island, lower, upper } = this.model;
    const { fixed, primal, dual } = REGULARISATION;
    const v = this.ldl.values.fill(0);
    this.shift = shift;
    this.arcHessian.fill(0);
    this.injectionDiagonal.set(diagonal);
    this.injections.begin();
    if (this.hasAngleBarrier) this.angleBarrier.fill(0);
    this.hasAngleBarrier = false;
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      const at = BLOCK * island.buses[k];
      v[at + ROW * THETA + THETA] = lower[i] < upper[i] ? diagonal[i] + shift + primal : fixed;
      v[at + ROW * V + V] = lower[i + 1] < upper[i + 1] ? diagonal[i + 1] + shift : fixed;
      v[at + ROW * LAMBDA_P + LAMBDA_P] = -dual;
      v[at + ROW * LAMBDA_Q + LAMBDA_Q] = island.network.ac ? -dual : -1;
    }
  }

  /** Adds to the second derivative by a bus's voltage magnitude. */
  addVoltageCurvature(bus: number, value: number): void {
    this.ldl.values[BLOCK * bus + ROW * V + V] += value;
  }

  /** Adds to the second derivative by a bus's voltage angle. */
  addAngleCurvature(bus: number, value: number): void {
    this.ldl.values[BLOCK * bus + ROW * THETA + THETA] += value;
  }

  /** Adds the barrier term of an inequality on an arc's angle difference alone. */
  addAngleBarrier(arc: number, weight: number): void {
    this.angleBarrier[arc] += weight;
    this.hasAngleBarrier = true;
  }

  /** Adds the barrier term of a linear inequality on injections at one bus. `row` maps variables to coefficients. */
  addInjectionBarrier(row: ReadonlyMap<number, number>, weight: number): void {
    this.injections.couple(row, weight);
  }

  /** Adds weight × a a' to W. `a` has two numbers for each of the buses, which the pattern must join: by θ, and by V. */
  addOuterProduct(buses: readonly number[], a: Float64Array, weight: number): void {
    const v = this.ldl.values;
    for (let i = 0; i < buses.length; i++) {
      for (let j = 0; j <= i; j++) {
        const { offset, inRow } = this.ldl.locate(buses[i], buses[j]);
        const rows = 2 * (inRow ? i : j);
        const columns = 2 * (inRow ? j : i);
        for (let r = THETA; r <= V; r++)
          for (let c = THETA; c <= V; c++) v[offset + ROW * r + c] += weight * a[rows + r] * a[columns + c];
      }
    }
  }

  /** An injection's diagonal entry of W so far, with the shift and the regularisation. */
  injectionPivot(variable: number): number {
    return this.injectionDiagonal[variable] + this.shift + REGULARISATION.primal;
  }

  /** Completes the matrix and factors it. False unless W is positive definite on the null space of G. */
  factor(): boolean {
    const { island, lower, upper, shedIndex, sheddable } = this.model;
    const { shedStep } = this;
    this.assembleBuses();
    for (let k = 0; k < island.branchCount; k++) {
      this.assembleArc(2 * island.branches[k]);
      this.assembleArc(2 * island.branches[k] + 1);
    }
    if (this.hasAngleBarrier) this.assembleAngleBarriers();
    let negativeEigenvalues = this.ldl.factor(island.has);
    this.shedInverse = 0;
    if (lower[shedIndex] < upper[shedIndex]) {
      for (let i = 0; i < shedIndex; i += 2) {
        shedStep[2 * i + THETA] = shedStep[2 * i + V] = 0;
        shedStep[2 * i + LAMBDA_P] = sheddable[i];
        shedStep[2 * i + LAMBDA_Q] = sheddable[i + 1];
      }
      this.ldl.solve(island.has, shedStep);
      this.shedInverse = 1 / (this.injectionDiagonal[shedIndex] + this.shift - this.dotSheddable(shedStep));
      if (this.shedInverse < 0) negativeEigenvalues++;
    }
    return negativeEigenvalues === 2 * island.busCount;
  }

  /** Replaces the right-hand side (rx, rλ) with the step (dx, dλ). */
  solve(dx: Float64Array, dLambda: Float64Array): void {
    const { island, shedIndex, lower, upper } = this.model;
    const { step, shedStep, shedInverse } = this;
    this.injections.reduce(dx, dLambda);
    for (let i = 0; i < shedIndex; i += 2) {
      step[2 * i + THETA] = lower[i] < upper[i] ? dx[i] : 0;
      step[2 * i + V] = lower[i + 1] < upper[i + 1] ? dx[i + 1] : 0;
      step[2 * i + LAMBDA_P] = dLambda[i];
      step[2 * i + LAMBDA_Q] = dLambda[i + 1];
    }
    this.ldl.solve(island.has, step);
    const dShed = (dx[shedIndex] = shedInverse && shedInverse * (dx[shedIndex] + this.dotSheddable(step)));
    if (dShed !== 0) for (let i = 0; i < step.length; i++) step[i] += dShed * shedStep[i];
    for (let i = 0; i < shedIndex; i += 2) {
      dx[i] = lower[i] < upper[i] ? step[2 * i + THETA] : 0;
      dx[i + 1] = lower[i + 1] < upper[i + 1] ? step[2 * i + V] : 0;
      dLambda[i] = step[2 * i + LAMBDA_P];
      dLambda[i + 1] = step[2 * i + LAMBDA_Q];
    }
    this.injections.recover(dx, dLambda);
  }

  /** The inner product of the sheddable load with the multipliers' entries of a step. */
  private dotSheddable(step: Float64Array): number {
    const { sheddable } = this.model;
    let sum = 0;
    for (let i = 0; i < sheddable.length; i += 2)
      sum += sheddable[i] * step[2 * i + LAMBDA_P] + sheddable[i + 1] * step[2 * i + LAMBDA_Q];
    return sum;
  }

  /** Writes the shunts' entries of G, and what eliminating the injections leaves. */
  private assembleBuses(): void {
    const { island, x } = this.model;
    const { shunt } = island.network;
    const v = this.ldl.values;
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      const at = BLOCK * island.buses[k];
      v[at + ROW * V + LAMBDA_P] = v[at + ROW * LAMBDA_P + V] = 2 * shunt[i] * x[i + 1];
      v[at + ROW * V + LAMBDA_Q] = v[at + ROW * LAMBDA_Q + V] = 2 * shunt[i + 1] * x[i + 1];
    }
    this.injections.eliminate(this.injectionDiagonal, this.shift, REGULARISATION.primal);
  }

  /** Adds an arc's Hessian to W, and the derivatives of its flow to its own bus's rows of G. */
  private assembleArc(arc: number): void {
    const { arcs, island } = this.model;
    const { arcBus } = island.network;
    const { arcHessian } = this;
    const v = this.ldl.values;
    const flow = ARC * arc;
    const entry = ARC_HESSIAN * arc;
    const angleAngle = arcHessian[entry + ANGLE_ANGLE];
    const angleVf = arcHessian[entry + ANGLE_VF];
    const angleVt = arcHessian[entry + ANGLE_VT];
    const pAngle = arcs[flow + P + BY_ANGLE];
    const qAngle = arcs[flow + Q + BY_ANGLE];
    const ff = BLOCK * arcBus[arc];
    v[ff + ROW * THETA + THETA] += angleAngle;
    v[ff + ROW * V + V] += arcHessian[entry + VF_VF];
    v[ff + ROW * THETA + V] = v[ff + ROW * V + THETA] += angleVf;
    v[ff + ROW * THETA + LAMBDA_P] = v[ff + ROW * LAMBDA_P + THETA] += pAngle;
    v[ff + ROW * V + LAMBDA_P] = v[ff + ROW * LAMBDA_P + V] += arcs[flow + P + BY_VF];
    v[ff + ROW * THETA + LAMBDA_Q] = v[ff + ROW * LAMBDA_Q + THETA] += qAngle;
    v[ff + ROW * V + LAMBDA_Q] = v[ff + ROW * LAMBDA_Q + V] += arcs[flow + Q + BY_VF];
    const tt = BLOCK * arcBus[arc ^ 1];
    v[tt + ROW * THETA + THETA] += angleAngle;
    v[tt + ROW * V + V] += arcHessian[entry + VT_VT];
    v[tt + ROW * THETA + V] = v[tt + ROW * V + THETA] -= angleVt;
    // The block with bus f's rows and bus t's columns, which may be stored transposed. A self-loop adds both forms.
    const ft = this.arcBlock[arc];
    for (let inRow = this.arcInRow[arc], times = ff === tt ? 2 : 1; times > 0; times--, inRow ^= 1) {
      const row = inRow ? ROW : 1;
      const column = inRow ? 1 : ROW;
      v[ft] -= angleAngle;
      v[ft + column * V] += angleVt;
      v[ft + row * V] -= angleVf;
      v[ft + row * V + column * V] += arcHessian[entry + VF_VT];
      v[ft + row * LAMBDA_P] -= pAngle;
      v[ft + row * LAMBDA_P + column * V] += arcs[flow + P + BY_VT];
      v[ft + row * LAMBDA_Q] -= qAngle;
      v[ft + row * LAMBDA_Q + column * V] += arcs[flow + Q + BY_VT];
    }
  }

  private assembleAngleBarriers(): void {
    const { arcBus } = this.model.island.network;
    const v = this.ldl.values;
    for (let arc = 0; arc < arcBus.length; arc++) {
      const weight = this.angleBarrier[arc];
      if (weight === 0 || arcBus[arc] === arcBus[arc ^ 1]) continue;
      v[BLOCK * arcBus[arc]] += weight;
      v[BLOCK * arcBus[arc ^ 1]] += weight;
      v[this.arcBlock[arc]] -= weight;
    }
  }
}
