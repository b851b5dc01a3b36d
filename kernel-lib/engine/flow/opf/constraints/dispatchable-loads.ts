// A dispatchable load keeps its power factor:  Q_g = P_g Qlim_g / Pmin_g,  where Qlim is its reactive limit that is not 0.
//
// Q is substituted out: the injections of P supply Q too, and the unit's own injection of Q is fixed at 0.
import type { Network } from "../../network";
import type { Constraint } from "../constraint";
import type { OpfModel } from "../model";
import { reactiveRatio } from "../power-factor";

export class DispatchableLoads implements Constraint {
  static applies({ ac, grid }: Network): boolean {
    return ac && grid.generators.some((unit) => reactiveRatio(unit) !== undefined);
  }

  private readonly ratio: (number | undefined)[];

  constructor(private readonly model: OpfModel) {
    this.ratio = model.island.network.grid.generators.map(reactiveRatio);
  }

  build(): void {
    const { firstInjection, variables, unit, p, q, lower, upper } = this.model;
    for (let j = firstInjection; j < variables; j++) {
      const ratio = unit[j] < 0 ? undefined : this.ratio[unit[j]];
      if (ratio === undefined) continue;
      if (p[j] !== 0) q[j] = ratio;
      else lower[j] = upper[j] = 0;
    }
  }
}
