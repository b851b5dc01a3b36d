// Several reference buses in one AC island keep the differences of their stored angles:  θ_r − θ_s = va_r − va_s.
//
// No injection can relieve a limit that these angles break. To show that such an island is infeasible, the feasibility
// problem may set `softAngles`, which replaces each equation with the cost  k (θ_r − θ_s − va_r + va_s)² / 2.
import type { Constraint } from "../constraint";
import type { KktSystem } from "../kkt";
import type { OpfModel } from "../model";
import { acIslands, heldAmong, layoutOf } from "../references";
import { holdAngles } from "../start";
import type { Network } from "../../network";

/** The k above, at which an error of 0.001° costs as much as the feasibility tolerance. */
const STIFFNESS = 1e4;

export class HeldAngles implements Constraint {
  static applies(network: Network): boolean {
    return layoutOf(network).heldBuses.length > 0;
  }

  private soft: [variable: number, angle: number][] = [];

  constructor(private readonly model: OpfModel) {}

  build(x: Float64Array): void {
    const { island, lower, upper, softAngles } = this.model;
    this.soft = [];
    for (const part of acIslands(island)) {
      const held = heldAmong(island, part);
      if (held.length === 0) continue;
      holdAngles(island.network, held, x);
      for (const bus of part) [lower[2 * bus], upper[2 * bus]] = [-Infinity, Infinity];
      for (const bus of held) {
        if (softAngles && bus !== held[0]) this.soft.push([2 * bus, x[2 * bus]]);
        else lower[2 * bus] = upper[2 * bus] = x[2 * bus];
      }
    }
  }

  cost(x: Float64Array): number {
    return this.soft.reduce((sum, [j, angle]) => sum + (STIFFNESS * (x[j] - angle) ** 2) / 2, 0);
  }

  gradient(_lambda: Float64Array, _w: Float64Array, out: Float64Array): void {
    for (const [j, angle] of this.soft) out[j] += STIFFNESS * (this.model.x[j] - angle);
  }

  hessian(_lambda: Float64Array, _w: Float64Array, kkt: KktSystem): void {
    for (const [j] of this.soft) kkt.addAngleCurvature(j >> 1, STIFFNESS);
  }
}
