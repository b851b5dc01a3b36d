// The objective:  f = c σ + Σ_j C_j(u_j),  where c is the price of shedding and C_j is injection j's polynomial cost.
import type { Constraint } from "../constraint";
import type { KktSystem } from "../kkt";
import type { OpfModel } from "../model";

export class Cost implements Constraint {
  /** By variable: C' and C''. */
  private readonly marginal: Float64Array;
  private readonly curvature: Float64Array;

  constructor(private readonly model: OpfModel) {
    this.marginal = new Float64Array(model.lower.length);
    this.curvature = new Float64Array(model.lower.length);
  }

  cost(x: Float64Array): number {
    const { marginal, curvature } = this;
    const { shedPrice, shedIndex, firstInjection, variables, price } = this.model;
    let cost = shedPrice * x[shedIndex];
    for (let j = firstInjection; j < variables; j++) {
      // Horner's rule, with the first two derivatives.
      const coefficients = price[j - firstInjection];
      let value = 0;
      let first = 0;
      let second = 0;
      for (let k = 0; k < coefficients.length; k++) {
        second = second * x[j] + 2 * first;
        first = first * x[j] + value;
        value = value * x[j] + coefficients[k];
      }
      cost += value;
      marginal[j] = first;
      curvature[j] = second;
    }
    return cost;
  }

  gradient(_lambda: Float64Array, _w: Float64Array, out: Float64Array): void {
    const { marginal } = this;
    const { shedPrice, shedIndex, firstInjection, variables } = this.model;
    out[shedIndex] += shedPrice;
    for (let j = firstInjection; j < variables; j++) out[j] += marginal[j];
  }

  /** Negative curvature is left out, so that every injection has a positive pivot. */
  hessian(_lambda: Float64Array, _w: Float64Array, { injectionDiagonal }: KktSystem): void {
    const { curvature } = this;
    const { firstInjection, variables } = this.model;
    for (let j = firstInjection; j < variables; j++) injectionDiagonal[j] += Math.max(0, curvature[j]);
  }
}
