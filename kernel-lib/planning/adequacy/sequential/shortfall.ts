// A quick dispatch for the generation model with no storage and a shedding order. It visits only the units that are out and
// the buses that are curtailed:
//
//   shortfall = Σ the MW that each outage takes in this hour − the hour's margin.
import { NEGLIGIBLE_MW } from "../capacity";
import type { Problem } from "../problem";
import { outputShareAt } from "../system/system";
import type { History } from "./history";
import type { Margins } from "./margins";
import { hasStorage } from "./storage";

export class Shortfall {
  /** Whether the problem is of that kind. Common modes and units that are demand need the full dispatch too. */
  readonly applies: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly history: History,
    private readonly margins: Margins,
  ) {
    const { rule, system } = problem;
    const isPlain = system.firstUnit === 0 && system.exports.length === 0;
    this.applies = rule.model === "generation" && rule.shedding === "priority" && isPlain && !hasStorage(problem);
  }

  /** Writes each bus's curtailment in the history's present state, and then the total, which it returns. */
  solve(hour: number, scale: number, curtailment: Float64Array): number {
    const { components, period, loadMW, shuntMW } = this.problem.system;
    const { order } = this.problem.rule;
    const { states, out, outCount, loadStep } = this.history;
    let leftMW = -this.margins.at(loadStep).hourly[hour];
    for (let i = 0; i < outCount; i++) {
      const { available, row } = components[out[i]];
      leftMW += (available[0] - available[states[out[i]]]) * outputShareAt(period, row, hour);
    }
    let totalMW = 0;
    for (let row = 0; row < curtailment.length; row++) curtailment[row] = 0;
    for (let place = 0; place < order.length && leftMW > NEGLIGIBLE_MW; place++) {
      const bus = order[place];
      const demandMW = Math.max(0, loadMW[bus] * (period.loadShare[bus][hour] * scale)) + Math.max(0, shuntMW[bus]);
      const mw = Math.min(leftMW, demandMW);
      leftMW -= mw;
      if (mw > NEGLIGIBLE_MW) totalMW += curtailment[bus] = mw;
    }
    return (curtailment[order.length] = totalMW);
  }
}
