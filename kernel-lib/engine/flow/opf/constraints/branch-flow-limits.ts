// The thermal limit at each end of a rated branch:  ((P_ft² + Q_ft²) / Smax² - 1) / 2 <= 0.
//
// The DC model has no losses, so it limits the from end only. Where the rating is a current, Smax is the rating over the
// rated voltage, and Vf² takes the place of the 1.
import { describe } from "../../../../grid/elements";
import * as equations from "../../equations";
import type { Network } from "../../network";
import type { Constraint } from "../constraint";
import * as kktLayout from "../kkt";
import type { OpfModel } from "../model";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VF, BY_VT, P, Q } = equations;
const { ANGLE_ANGLE, ANGLE_VF, ANGLE_VT, ARC_HESSIAN, VF_VF, VF_VT, VT_VT } = kktLayout;

export class BranchFlowLimits implements Constraint {
  static maxInequalities({ arcBus }: Network): number {
    return arcBus.length;
  }

  /** Limit k is row `first + k` of h. */
  private first = 0;
  private count = 0;
  /** By limit: its arc, 1 / Smax², and its three derivatives by the angle difference, Vf and Vt. */
  private readonly arc: Int32Array;
  private readonly scale: Float64Array;
  private readonly dh: Float64Array;
  /** The limits that are on a current. */
  private currents: number[] = [];
  /** Whether a rating may be a current. The cascade reads every rating as MVA, as its paper does. */
  protected readonly readsCurrents: boolean = false;

  constructor(private readonly model: OpfModel) {
    const { length } = model.island.network.arcBus;
    this.arc = new Int32Array(length);
    this.scale = new Float64Array(length);
    this.dh = new Float64Array(3 * length);
  }

  build(): void {
    const { island } = this.model;
    const { ac, rating, ratedVm } = island.network;
    let count = 0;
    this.currents = [];
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      for (let end = 0; end <= +ac && rating[l] < Infinity; end++) {
        this.arc[count] = 2 * l + end;
        const rated = this.readsCurrents ? ratedVm[2 * l + end] : 0;
        if (rated > 0) this.currents.push(count);
        this.scale[count++] = (rated || 1) ** 2 / rating[l] ** 2;
      }
    }
    this.first = this.model.inequalities;
    this.model.inequalities += this.count = count;
  }

  evaluate(x: Float64Array): void {
    const { first, count, arc, scale, dh } = this;
    const { arcs, h } = this.model;
    for (let k = 0; k < count; k++) {
      const at = ARC * arc[k];
      const byP = arcs[at + P] * scale[k];
      const byQ = arcs[at + Q] * scale[k];
      h[first + k] = (byP * arcs[at + P] + byQ * arcs[at + Q] - 1) / 2;
      dh[3 * k] = byP * arcs[at + P + BY_ANGLE] + byQ * arcs[at + Q + BY_ANGLE];
      dh[3 * k + 1] = byP * arcs[at + P + BY_VF] + byQ * arcs[at + Q + BY_VF];
      dh[3 * k + 2] = byP * arcs[at + P + BY_VT] + byQ * arcs[at + Q + BY_VT];
    }
    for (const k of this.currents) {
      const vm = x[this.voltageOf(k)];
      h[first + k] += (1 - vm * vm) / 2;
      dh[3 * k + 1] -= vm;
    }
  }

  gradient(_lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    this.addFlowMultipliers(w);
    for (const k of this.currents) out[this.voltageOf(k)] -= w[this.first + k] * this.model.x[this.voltageOf(k)];
  }

  /** The variable of the voltage at a limit's own end. */
  private voltageOf(k: number): number {
    return 2 * this.model.island.network.arcBus[this.arc[k]] + 1;
  }

  private addFlowMultipliers(w: Float64Array): void {
    const { first, count, arc, scale } = this;
    const { arcs, flowMultiplier } = this.model;
    for (let k = 0; k < count; k++) {
      const multiplier = w[first + k] * scale[k];
      flowMultiplier[2 * arc[k]] += multiplier * arcs[ARC * arc[k] + P];
      flowMultiplier[2 * arc[k] + 1] += multiplier * arcs[ARC * arc[k] + Q];
    }
  }

  slope(dx: Float64Array, out: Float64Array): void {
    const { first, count, arc, dh } = this;
    const { arcBus } = this.model.island.network;
    for (let k = 0; k < count; k++) {
      const f = 2 * arcBus[arc[k]];
      const t = 2 * arcBus[arc[k] ^ 1];
      out[first + k] = dh[3 * k] * (dx[f] - dx[t]) + dh[3 * k + 1] * dx[f + 1] + dh[3 * k + 2] * dx[t + 1];
    }
  }

  /** A short line's limit is steep: a tiny change of angle moves its flow through the whole rating. */
  steepness(out: Float64Array): void {
    const { first, count, dh } = this;
    for (let k = 0; k < count; k++) out[first + k] = dh[3 * k] ** 2 + dh[3 * k + 1] ** 2 + dh[3 * k + 2] ** 2;
  }

  /** Adds (∇P ∇P' + ∇Q ∇Q') w / Smax². The flows' own curvature enters through `flowMultiplier`. */
  hessian(_lambda: Float64Array, w: Float64Array, { arcHessian }: kktLayout.KktSystem): void {
    const { first, count, arc, scale } = this;
    const { arcs } = this.model;
    this.addFlowMultipliers(w);
    for (const k of this.currents) arcHessian[ARC_HESSIAN * arc[k] + VF_VF] -= w[first + k];
    for (let k = 0; k < count; k++) {
      const multiplier = w[first + k] * scale[k];
      const at = ARC * arc[k];
      const pAngle = arcs[at + P + BY_ANGLE];
      const pVf = arcs[at + P + BY_VF];
      const pVt = arcs[at + P + BY_VT];
      const qAngle = arcs[at + Q + BY_ANGLE];
      const qVf = arcs[at + Q + BY_VF];
      const qVt = arcs[at + Q + BY_VT];
      const entry = ARC_HESSIAN * arc[k];
      arcHessian[entry + ANGLE_ANGLE] += multiplier * (pAngle * pAngle + qAngle * qAngle);
      arcHessian[entry + ANGLE_VF] += multiplier * (pAngle * pVf + qAngle * qVf);
      arcHessian[entry + ANGLE_VT] += multiplier * (pAngle * pVt + qAngle * qVt);
      arcHessian[entry + VF_VF] += multiplier * (pVf * pVf + qVf * qVf);
      arcHessian[entry + VF_VT] += multiplier * (pVf * pVt + qVf * qVt);
      arcHessian[entry + VT_VT] += multiplier * (pVt * pVt + qVt * qVt);
    }
  }

  barrier(weight: Float64Array, { arcHessian }: kktLayout.KktSystem): void {
    const { first, count, arc, dh } = this;
    for (let k = 0; k < count; k++) {
      const byAngle = dh[3 * k] * weight[first + k];
      const byVf = dh[3 * k + 1] * weight[first + k];
      const entry = ARC_HESSIAN * arc[k];
      arcHessian[entry + ANGLE_ANGLE] += byAngle * dh[3 * k];
      arcHessian[entry + ANGLE_VF] += byAngle * dh[3 * k + 1];
      arcHessian[entry + ANGLE_VT] += byAngle * dh[3 * k + 2];
      arcHessian[entry + VF_VF] += byVf * dh[3 * k + 1];
      arcHessian[entry + VF_VT] += byVf * dh[3 * k + 2];
      arcHessian[entry + VT_VT] += weight[first + k] * dh[3 * k + 2] * dh[3 * k + 2];
    }
  }

  describeRow(row: number): string | undefined {
    if (row < this.first || row >= this.first + this.count) return undefined;
    const branch = this.model.island.network.grid.branches[this.arc[row - this.first] >> 1];
    return `the rating of ${describe("branch", branch)}`;
  }
}

export class BranchFlowAndCurrentLimits extends BranchFlowLimits {
  protected override readonly readsCurrents = true;
}
