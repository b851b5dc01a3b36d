// The margin of capacity in each hour, which is supply − demand if nothing fails, and the most that each outage takes from it.
import { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";

export const HOURS_PER_DAY = 24;

const largest = (values: Float64Array): number => values.reduce((a, b) => Math.max(a, b));

export class Margins {
  /** By component and state. */
  readonly lostMW: Float64Array[];
  private readonly byStep: { hourly: Float64Array; daily: Float64Array }[] = [];
  private readonly dispatch: Dispatch;

  constructor({ system, rule }: Problem) {
    const { components, units, period } = system;
    const lostMW = (this.lostMW = components.map(({ available }) => new Float64Array(available.length)));
    for (const { row, mw, component, modes } of units) {
      const share = largest(period.outputShare[row] ?? Float64Array.of(1));
      const available = components[component]?.available ?? [];
      available.forEach((left, state) => (lostMW[component][state] = share * Math.max(0, available[0] - left)));
      for (const mode of modes) if (lostMW[mode].length > 1) lostMW[mode][1] += share * mw;
    }
    this.dispatch = new Dispatch(system, { ...rule, model: "generation" });
  }

  /** The margin in each hour, and the least of each day, at a step of the load forecast. */
  at(step: number): { hourly: Float64Array; daily: Float64Array } {
    if (this.byStep[step]) return this.byStep[step];
    const { dispatch } = this;
    const { period, loadSteps } = dispatch.system;
    const { supplyMW, demandMW } = dispatch.balance;
    const hourly = new Float64Array(period.hours);
    const daily = new Float64Array(Math.ceil(period.hours / HOURS_PER_DAY)).fill(Infinity);
    for (let hour = 0; hour < period.hours; hour++) {
      if (hour === 0 || !period.isConstant) dispatch.solve(hour, loadSteps[step].scale);
      for (let bus = 0; bus < supplyMW.length; bus++) hourly[hour] += supplyMW[bus] - demandMW[bus];
      const day = Math.floor(hour / HOURS_PER_DAY);
      daily[day] = Math.min(daily[day], hourly[hour]);
    }
    return (this.byStep[step] = { hourly, daily });
  }
}
