// The limits on the angle difference across a branch:  θf - θt - θmax <= 0  and  θt - θf + θmin <= 0.
//
// The second is the first as seen from the to end, so each arc has at most one. Whole turns do not count: behind a phase
// shift of 330°, limits of ±60° hold from 300° to 420°.
import { describe } from "../../../../grid/elements";
import type { Network } from "../../network";
import { nearestTurn } from "../../phase-shifts";
import type { Constraint } from "../constraint";
import type { KktSystem } from "../kkt";
import type { OpfModel } from "../model";
import { middle } from "../start";

export class AngleLimits implements Constraint {
  static maxInequalities({ arcBus }: Network): number {
    return arcBus.length;
  }

  /** Limit k is row `first + k` of h. */
  private first = 0;
  private count = 0;
  /** By limit: its arc, and the largest angle difference along that arc. */
  private readonly arc: Int32Array;
  private readonly limit: Float64Array;
  private readonly arcBus: Int32Array;

  constructor(private readonly model: OpfModel) {
    this.arcBus = model.island.network.arcBus;
    this.arc = new Int32Array(this.arcBus.length);
    this.limit = new Float64Array(this.arcBus.length);
  }

  build(): void {
    const { island } = this.model;
    const { minAngle, maxAngle, shift } = island.network;
    let count = 0;
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      const turns = shift[l] && nearestTurn(0, shift[l] - middle(minAngle[l], maxAngle[l], 0));
      for (let end = 0; end < 2; end++) {
        this.arc[count] = 2 * l + end;
        this.limit[count] = end ? -minAngle[l] - turns : maxAngle[l] + turns;
        if (this.limit[count] < Infinity) count++;
      }
    }
    this.first = this.model.inequalities;
    this.model.inequalities += this.count = count;
  }

  evaluate(x: Float64Array): void {
    const { h } = this.model;
    for (let k = 0; k < this.count; k++) h[this.first + k] = this.difference(x, k) - this.limit[k];
  }

  gradient(_lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    const { first, count, arc, arcBus } = this;
    for (let k = 0; k < count; k++) {
      out[2 * arcBus[arc[k]]] += w[first + k];
      out[2 * arcBus[arc[k] ^ 1]] -= w[first + k];
    }
  }

  slope(dx: Float64Array, out: Float64Array): void {
    for (let k = 0; k < this.count; k++) out[this.first + k] = this.difference(dx, k);
  }

  barrier(weight: Float64Array, kkt: KktSystem): void {
    for (let k = 0; k < this.count; k++) kkt.addAngleBarrier(this.arc[k], weight[this.first + k]);
  }

  describeRow(row: number): string | undefined {
    if (row < this.first || row >= this.first + this.count) return undefined;
    const branch = this.model.island.network.grid.branches[this.arc[row - this.first] >> 1];
    return `the angle limit of ${describe("branch", branch)}`;
  }

  private difference(x: Float64Array, k: number): number {
    return x[2 * this.arcBus[this.arc[k]]] - x[2 * this.arcBus[this.arc[k] ^ 1]];
  }
}
