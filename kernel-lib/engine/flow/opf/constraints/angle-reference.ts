// The angle reference: θ is fixed at one bus of each AC island, and free at the others.
//
// Only angle differences enter the problem, so any bus will do. The one that the factorisation eliminates last is
// chosen, because that keeps every earlier pivot nonsingular. Results are then rotated to the slack bus's own angle.
import type { Constraint } from "../constraint";
import type { OpfModel } from "../model";
import { acIslands } from "../references";

export class AngleReference implements Constraint {
  constructor(private readonly model: OpfModel) {}

  build(x: Float64Array): void {
    const { island } = this.model;
    if (island.dcLineCount === 0) this.fixLast(x, island.buses, island.busCount);
    else for (const part of acIslands(island)) this.fixLast(x, part, part.length);
  }

  private fixLast(x: Float64Array, buses: ArrayLike<number>, count: number): void {
    const { lower, upper, pattern } = this.model;
    const { place } = pattern;
    let last = buses[0];
    for (let k = 0; k < count; k++) {
      const i = buses[k];
      lower[2 * i] = -Infinity;
      upper[2 * i] = Infinity;
      if (place[i] > place[last]) last = i;
    }
    lower[2 * last] = upper[2 * last] = x[2 * last];
  }
}
