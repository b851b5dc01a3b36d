// Generator limits:  Pmin_g <= P_g <= Pmax_g  and, in the AC model,  Qmin_g <= Q_g <= Qmax_g.
//
// Each output is one injection. With a piecewise-linear cost it is the sum of one injection for each segment.
import type { OperatingPoint } from "../../island";
import type { Network } from "../../network";
import type { Constraint, Solution } from "../constraint";
import type { CostSegments } from "../cost-curves";
import type { OpfModel } from "../model";

export class GeneratorLimits implements Constraint {
  static maxInjections({ minOutput }: Network, costs: CostSegments | undefined): number {
    return costs?.outputs.flat().length ?? minOutput.length;
  }

  constructor(private readonly model: OpfModel) {}

  build(x: Float64Array, start: OperatingPoint, costs: CostSegments | undefined): void {
    const { model } = this;
    const { units, unitCount, network } = model.island;
    const { ac, unitBus, minOutput, maxOutput } = network;
    for (let k = 0; k < unitCount; k++) {
      const bus = unitBus[units[k]];
      for (let reactive = 0; reactive <= +ac; reactive++) {
        const output = 2 * units[k] + reactive;
        let remaining = start.output[output];
        if (!costs) {
          const j = model.inject(bus, 1 - reactive, reactive, minOutput[output], maxOutput[output]);
          model.unit[j] = units[k];
          x[j] = remaining;
          continue;
        }
        for (const { lower, upper, price } of costs.outputs[output]) {
          const j = model.inject(bus, 1 - reactive, reactive, lower, upper, price);
          model.unit[j] = units[k];
          remaining -= x[j] = Math.min(remaining, upper);
        }
      }
    }
  }

  report(x: Float64Array, { output }: Solution): void {
    const { firstInjection, variables, unit, p, q } = this.model;
    output.fill(0);
    for (let j = firstInjection; j < variables; j++) {
      if (unit[j] < 0) continue;
      output[2 * unit[j]] += p[j] * x[j];
      output[2 * unit[j] + 1] += q[j] * x[j];
    }
  }
}
