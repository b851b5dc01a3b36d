// The power balance at each bus i, with multipliers λP_i and λQ_i:
//
//   Pd_i + Gs_i V_i² + Σ_arcs P_ft - σ Pshed_i - Σ_j p_j u_j = 0
//   Qd_i - Bs_i V_i² + Σ_arcs Q_ft - σ Qshed_i - Σ_j q_j u_j = 0
//
// The branch flows P_ft and Q_ft are those of ../../equations.ts. At the optimum, λP_i is the bus's marginal price.
import * as equations from "../../equations";
import * as network from "../../network";
import type { Constraint } from "../constraint";
import * as kktLayout from "../kkt";
import type { OpfModel } from "../model";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VF, BY_VT, P, Q } = equations;
const { ARC_Y, BFF, GFF } = network;
const { ANGLE_ANGLE, ANGLE_VF, ANGLE_VT, ARC_HESSIAN, VF_VF, VF_VT } = kktLayout;

export class PowerBalance implements Constraint {
  constructor(private readonly model: OpfModel) {}

  /** The loads, shunts and branch flows are already in g: `evaluateFlows` sums them as it finds the flows. */
  evaluate(x: Float64Array): void {
    const { g, shedIndex, sheddable, firstInjection, variables, bus, p, q } = this.model;
    if (x[shedIndex] !== 0) for (let i = 0; i < shedIndex; i++) g[i] -= x[shedIndex] * sheddable[i];
    for (let j = firstInjection; j < variables; j++) {
      g[2 * bus[j]] -= p[j] * x[j];
      g[2 * bus[j] + 1] -= q[j] * x[j];
    }
  }

  gradient(lambda: Float64Array, _w: Float64Array, out: Float64Array): void {
    const { island, x, arcs, flowMultiplier, shedIndex, sheddable, firstInjection, variables, bus, p, q } = this.model;
    const { arcBus, shunt } = island.network;
    const { branches, branchCount } = island;
    let byShed = out[shedIndex];
    for (let i = 0; i < shedIndex; i += 2) {
      out[i + 1] += 2 * x[i + 1] * (lambda[i] * shunt[i] + lambda[i + 1] * shunt[i + 1]);
      byShed -= lambda[i] * sheddable[i] + lambda[i + 1] * sheddable[i + 1];
    }
    out[shedIndex] = byShed;
    for (let j = firstInjection; j < variables; j++)
      out[j] -= p[j] * lambda[2 * bus[j]] + q[j] * lambda[2 * bus[j] + 1];
    for (let k = 0; k < branchCount; k++) {
      for (let arc = 2 * branches[k], end = arc + 2; arc < end; arc++) {
        const f = 2 * arcBus[arc];
        const t = 2 * arcBus[arc ^ 1];
        const at = ARC * arc;
        const byP = lambda[f] + flowMultiplier[2 * arc];
        const byQ = lambda[f + 1] + flowMultiplier[2 * arc + 1];
        const byAngle = byP * arcs[at + P + BY_ANGLE] + byQ * arcs[at + Q + BY_ANGLE];
        out[f] += byAngle;
        out[t] -= byAngle;
        out[f + 1] += byP * arcs[at + P + BY_VF] + byQ * arcs[at + Q + BY_VF];
        out[t + 1] += byP * arcs[at + P + BY_VT] + byQ * arcs[at + Q + BY_VT];
      }
    }
  }

  /** A flow's mutual term is Vf Vt times a sinusoid of the angle, so its second derivatives follow from its first. */
  hessian(lambda: Float64Array, _w: Float64Array, kkt: kktLayout.KktSystem): void {
    const { island, x, arcs, flowMultiplier } = this.model;
    const { ac, arcBus, shunt, admittance } = island.network;
    if (!ac) return;
    const { buses, busCount, branches, branchCount } = island;
    const { arcHessian } = kkt;
    for (let k = 0; k < busCount; k++) {
      const i = 2 * buses[k];
      kkt.addVoltageCurvature(buses[k], 2 * (lambda[i] * shunt[i] + lambda[i + 1] * shunt[i + 1]));
    }
    for (let k = 0; k < branchCount; k++) {
      for (let arc = 2 * branches[k], end = arc + 2; arc < end; arc++) {
        const f = 2 * arcBus[arc];
        const vf = x[f + 1];
        const vt = x[2 * arcBus[arc ^ 1] + 1];
        const at = ARC * arc;
        const byP = lambda[f] + flowMultiplier[2 * arc];
        const byQ = lambda[f + 1] + flowMultiplier[2 * arc + 1];
        const byAngle = byP * arcs[at + P + BY_ANGLE] + byQ * arcs[at + Q + BY_ANGLE];
        const byVt = byP * arcs[at + P + BY_VT] + byQ * arcs[at + Q + BY_VT];
        const entry = ARC_HESSIAN * arc;
        arcHessian[entry + ANGLE_ANGLE] -= vt * byVt;
        arcHessian[entry + ANGLE_VF] += byAngle / vf;
        arcHessian[entry + ANGLE_VT] += byAngle / vt;
        arcHessian[entry + VF_VF] += 2 * (byP * admittance[ARC_Y * arc + GFF] - byQ * admittance[ARC_Y * arc + BFF]);
        arcHessian[entry + VF_VT] += byVt / vf;
      }
    }
  }
}
