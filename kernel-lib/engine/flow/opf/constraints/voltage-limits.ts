// Voltage limits:  Vmin_i <= V_i <= Vmax_i.  In the DC model both bounds are 1.
import type { Constraint } from "../constraint";
import type { OpfModel } from "../model";

export class VoltageLimits implements Constraint {
  constructor(private readonly model: OpfModel) {}

  build(): void {
    const { island, lower, upper } = this.model;
    const { minVm, maxVm } = island.network;
    for (let k = 0; k < island.busCount; k++) {
      const i = island.buses[k];
      lower[2 * i + 1] = minVm[i];
      upper[2 * i + 1] = maxVm[i];
    }
  }
}
