// Finds the low-order contingencies that curtail load at a peak, so that importance sampling can force them: single
// network elements, pairs of them, and one of them with the units of one station. It only guides the sampling, so a
// contingency that it misses costs precision, and adds no bias.
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { outageProbability } from "../system/components";
import type { Contingency } from "./proposal";

/** The counted effort that single outages, and that the others, may take. */
const SINGLE_WORK = 6e9;
const MULTIPLE_WORK = 2e9;
/** A contingency that is less probable than this share of the LOLP is not tried. */
const NEGLIGIBLE_SHARE = 1e-3;
/** Besides the peak of the net load, the peaks of so many series of load are tried. */
const MOST_LOAD_PEAKS = 3;

export class Screening {
  /** The network elements that can fail, the most probable first. */
  readonly elements: number[];
  private readonly down: number[];
  private readonly hours: number[];
  private readonly states: Uint16Array;

  constructor(
    private readonly problem: Problem,
    private readonly dispatch: Dispatch,
  ) {
    const { components, firstUnit } = problem.system;
    const down = (this.down = components.map(outageProbability));
    this.elements = [...down.keys()].filter((k) => k < firstUnit && down[k] > 0).sort((a, b) => down[b] - down[a]);
    this.hours = peakHours(problem);
    this.states = new Uint16Array(components.length);
  }

  probability(contingency: Contingency): number {
    return contingency.reduce((product, k) => product * this.down[k], 1);
  }

  /** The elements whose outage alone curtails load. `report` takes the share done. */
  singles(report: (share: number) => void): Set<number> {
    const lastWork = this.dispatch.work + SINGLE_WORK;
    return new Set(
      this.elements.filter((k, place) => {
        if (this.dispatch.work > lastWork) return false;
        report(place / this.elements.length);
        return this.curtailed([k]) > 0;
      }),
    );
  }

  /** The larger contingencies that curtail more than their parts do. `lolp` is a rough estimate. */
  multiples(lolp: number, report: (share: number) => void): Contingency[] {
    const { dispatch, elements, down } = this;
    const stations = this.stations();
    const least = NEGLIGIBLE_SHARE * lolp;
    const firstWork = dispatch.work;
    const spent = (): number => (dispatch.work - firstWork) / MULTIPLE_WORK;
    const alone = new Map<Contingency | number, number>();
    const mwOf = (some: Contingency | number): number => {
      if (!alone.has(some)) alone.set(some, this.curtailed([some].flat()));
      return alone.get(some) as number;
    };
    const adds = (contingency: Contingency, ...parts: (Contingency | number)[]): boolean => {
      const mw = this.curtailed(contingency);
      return mw > 0 && mw > 1.001 * parts.reduce((total: number, part) => total + mwOf(part), 0);
    };

    const found: Contingency[] = [];
    for (const k of elements) {
      for (const units of stations) {
        if (spent() > 0.5 || down[k] * down[units[0]] < least || !adds([k, ...units], k, units)) continue;
        const single = units.filter((unit) => units.length === 1 || adds([k, unit], k, unit));
        found.push(...single.map((unit) => [k, unit]));
        // Of the other units, the least probable are put back first, while the rest still add curtailment.
        let rest = units.filter((unit) => !single.includes(unit));
        if (rest.length < 2 || !adds([k, ...rest], k, rest)) continue;
        for (const unit of rest.toReversed()) {
          const fewer = rest.filter((other) => other !== unit);
          if (fewer.length > 1 && adds([k, ...fewer], k, fewer)) rest = fewer;
        }
        found.push([k, ...rest]);
      }
      report(Math.min(1, spent()));
    }
    elements.forEach((k, place) => {
      for (let other = place + 1; other < elements.length && spent() < 1; other++) {
        const pair = [k, elements[other]];
        if (this.probability(pair) < least) break;
        if (adds(pair, ...pair)) found.push(pair);
      }
      report(Math.min(1, spent()));
    });
    return found;
  }

  /** The units that can fail at each bus, the most probable first. */
  private stations(): number[][] {
    const { down } = this;
    const byBus = new Map<number, number[]>();
    for (const { bus, component } of this.problem.system.units)
      if (down[component] > 0) byBus.set(bus, [...(byBus.get(bus) ?? []), component]);
    return [...byBus.values()].map((units) => units.sort((a, b) => down[b] - down[a]));
  }

  /** The MW curtailed, added over the peaks, with these components in their worst states. */
  private curtailed(contingency: Contingency): number {
    const { states, dispatch } = this;
    const { components } = this.problem.system;
    for (const k of contingency) states[k] = components[k].available.length - 1;
    dispatch.setState(states);
    const mw = this.hours.reduce((total, hour) => total + dispatch.solve(hour), 0);
    for (const k of contingency) states[k] = 0;
    return mw;
  }
}

function peakHours({ system: { period, loadMW }, netLoadMW }: Problem): number[] {
  const peakOf = (values: Float64Array): number =>
    values.reduce((peak, value, hour) => (value > values[peak] ? hour : peak), 0);
  const carried = new Map<Float64Array, number>();
  period.loadShare.forEach((shares, bus) => carried.set(shares, (carried.get(shares) ?? 0) + loadMW[bus]));
  const largest = [...carried].filter(([, mw]) => mw > 0).sort((a, b) => b[1] - a[1]);
  return [...new Set([netLoadMW, ...largest.slice(0, MOST_LOAD_PEAKS).map(([shares]) => shares)].map(peakOf))];
}
