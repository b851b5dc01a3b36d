// The angle reference: θ is fixed at one bus of the island, and free at the others.
//
// Only angle differences enter the problem, so any bus will do. The one that the factorisation eliminates last is
// chosen, because that keeps every earlier pivot nonsingular. Results are then rotated to the slack bus's own angle.
import type { Constraint } from "../constraint";
import type { OpfModel } from "../model";

export class AngleReference implements Constraint {
  constructor(private readonly model: OpfModel) {}

  build(x: Float64Array): void {
    const { island, lower, upper } = this.model;
    const { place } = island.network.pattern;
    let last = island.buses[0];
    for (let k = 0; k < island.busCount; k++) {
      const i = island.buses[k];
      lower[2 * i] = -Infinity;
      upper[2 * i] = Infinity;
      if (place[i] > place[last]) last = i;
    }
    lower[2 * last] = upper[2 * last] = x[2 * last];
  }
}
