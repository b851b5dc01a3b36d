// Finds contingencies that curtail load at a peak, so that importance sampling can force them. It tries single network
// elements, pairs of them, and the units of one station, alone or with one element. A random search then looks for
// minimal cut sets of any order. This only guides the sampling: a contingency that it misses adds variance, not bias.
import { seededRandom } from "../../../engine/numeric/random";
import { sum } from "../../../engine/numeric/statistics";
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { outageProbability } from "../system/components";
import type { Contingency } from "./proposal";

/** The counted effort that each search may take. */
const FIRST_WORK = 6e9;
const SECOND_WORK = 2e9;
const RANDOM_WORK = 1e9;
/** The rarer a loss of load, the more states the random search tries: `perLoss` / LOLP, within this range. */
const RANDOM_TRIALS = { perLoss: 0.15, min: 100, max: 2000 };
/** In one of those, each component is out with a probability up to `share`, and no more than `count` are, on average. */
const RANDOM_OUTAGES = { share: 0.5, count: 30 };
const LEAST_MW = 1e-4;
/** A contingency that is less probable than this share of the LOLP is not tried. */
const NEGLIGIBLE_SHARE = 1e-3;
/** Besides the peak of the net load, the peaks of so many series of load are tried. */
const MOST_LOAD_PEAKS = 3;

/** Added over the peaks: the MW curtailed, and the part of that beyond the system's lack of capacity. */
interface Curtailment {
  readonly totalMW: number;
  readonly networkMW: number;
}

export class Screening {
  /** The network elements that can fail, the most probable first. */
  readonly elements: number[];
  /** The same for the units at each bus. */
  private readonly stations: number[][];
  private readonly solved = new Map<string, Curtailment>();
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
    const byBus = new Map<number, number[]>();
    for (const { bus, component } of problem.rule.model === "generation" ? [] : problem.system.units)
      if (down[component] > 0) byBus.set(bus, [...(byBus.get(bus) ?? []), component]);
    this.stations = [...byBus.values()].map((units) => units.sort((a, b) => down[b] - down[a]));
    this.hours = peakHours(problem);
    this.states = new Uint16Array(components.length);
  }

  probability(contingency: Contingency): number {
    return contingency.reduce((product, k) => product * this.down[k], 1);
  }

  /** The single elements, and the units of one station, whose outage curtails load. `report` takes the share done. */
  first(report: (share: number) => void): Contingency[] {
    const { dispatch, elements, stations } = this;
    const lastWork = dispatch.work + FIRST_WORK;
    const searches = [
      ...elements.map((k) => () => (this.adds([], [k]) ? [[k]] : [])),
      ...stations.map((units) => () => this.withUnits([], units)),
    ];
    return searches.flatMap((search, place) => {
      report(place / searches.length);
      return dispatch.work < lastWork ? search() : [];
    });
  }

  /** One element with the units of one station, and pairs of elements. `lolp` is a rough estimate. */
  second(lolp: number, report: (share: number) => void): Contingency[] {
    const { dispatch, elements, stations, down } = this;
    const least = NEGLIGIBLE_SHARE * lolp;
    const firstWork = dispatch.work;
    const spent = (): number => (dispatch.work - firstWork) / SECOND_WORK;
    const found: Contingency[] = [];
    for (const k of elements) {
      for (const units of stations)
        if (spent() < 0.5 && down[k] * down[units[0]] >= least) found.push(...this.withUnits([k], units));
      report(Math.min(1, spent()));
    }
    elements.forEach((k, place) => {
      for (
        let next = place + 1;
        next < elements.length && spent() < 1 && down[k] * down[elements[next]] >= least;
        next++
      )
        if (this.adds([k], [elements[next]])) found.push([k, elements[next]]);
      report(Math.min(1, spent()));
    });
    return found;
  }

  /** The minimal cut sets that random states contain, other than those `known`. `stream` picks the states. */
  random(known: readonly Contingency[], lolp: number, stream: number, report: (share: number) => void): Contingency[] {
    const { dispatch, down } = this;
    const random = seededRandom(this.problem.settings.seed, stream);
    const components = [...down.keys()].filter((k) => down[k] > 0).sort((a, b) => down[a] - down[b]);
    const trials = Math.min(RANDOM_TRIALS.max, Math.max(RANDOM_TRIALS.min, RANDOM_TRIALS.perLoss / lolp));
    const mostShare = Math.min(RANDOM_OUTAGES.share, RANDOM_OUTAGES.count / components.length);
    const lastWork = dispatch.work + RANDOM_WORK;
    const curtails = (some: Contingency): boolean => this.solve(some).totalMW > this.solve([]).totalMW + LEAST_MW;
    const sets = [...known];
    for (let trial = 0; trial < trials && dispatch.work < lastWork; trial++) {
      report(trial / trials);
      const share = mostShare * random();
      const out = new Set(components.filter(() => random() < share));
      for (const set of sets) if (set.every((k) => out.has(k))) out.delete(set[Math.floor(random() * set.length)]);
      // The least probable outages are put back first, which leaves a probable cut set.
      if (curtails([...out])) sets.push(minimal([...out], curtails));
    }
    return sets.slice(known.length).filter((set) => this.probability(set) >= NEGLIGIBLE_SHARE * lolp);
  }

  /** Whether the network adds to what a contingency's lack of capacity curtails. */
  isDueToNetwork(contingency: Contingency): boolean {
    return this.solve(contingency).networkMW > LEAST_MW;
  }

  /** The elements with each unit that adds curtailment to them, and with a minimal set of the station's others. */
  private withUnits(elements: Contingency, units: Contingency): Contingency[] {
    if (!this.adds(elements, units)) return [];
    const single = units.filter((unit) => this.adds(elements, [unit]));
    const found = single.map((unit) => [...elements, unit]);
    const rest = units.filter((unit) => !single.includes(unit)).reverse();
    const adds = (some: Contingency): boolean => this.adds(elements, some);
    return adds(rest) ? [...found, [...elements, ...minimal(rest, adds)]] : found;
  }

  /** Whether some outages and `more` curtail more together than apart, or `more` alone more than the intact grid. */
  private adds(some: Contingency, more: Contingency): boolean {
    const mwOf = (contingency: Contingency): number => this.solve(contingency).networkMW;
    const mw = mwOf([...some, ...more]);
    if (mw <= LEAST_MW || more.length === 0) return false;
    return mw > LEAST_MW + (some.length > 0 ? mwOf(some) + mwOf(more) - mwOf([]) : mwOf([]));
  }

  /** What is curtailed with these components in their worst states. */
  private solve(contingency: Contingency): Curtailment {
    const { states, dispatch, solved } = this;
    const { demandMW, supplyMW } = dispatch.balance;
    const key = contingency.join();
    if (solved.has(key)) return solved.get(key) as Curtailment;
    const curtailment = { totalMW: 0, networkMW: 0 };
    for (const k of contingency) states[k] = this.problem.system.components[k].available.length - 1;
    dispatch.setState(states);
    for (const hour of this.hours) {
      const mw = dispatch.solve(hour);
      curtailment.totalMW += mw;
      if (mw > 0) curtailment.networkMW += mw - Math.max(0, sum(demandMW) - sum(supplyMW));
    }
    for (const k of contingency) states[k] = 0;
    solved.set(key, curtailment);
    return curtailment;
  }
}

/** Drops each member in turn, if the rest still pass the test. */
function minimal(members: Contingency, test: (some: Contingency) => boolean): Contingency {
  return members.reduce((rest, member) => {
    const fewer = rest.filter((other) => other !== member);
    return test(fewer) ? fewer : rest;
  }, members);
}

function peakHours({ system: { period, loadMW }, netLoadMW }: Problem): number[] {
  const peakOf = (values: Float64Array): number =>
    values.reduce((peak, value, hour) => (value > values[peak] ? hour : peak), 0);
  const carried = new Map<Float64Array, number>();
  period.loadShare.forEach((shares, bus) => carried.set(shares, (carried.get(shares) ?? 0) + loadMW[bus]));
  const largest = [...carried].filter(([, mw]) => mw > 0).sort((a, b) => b[1] - a[1]);
  return [...new Set([netLoadMW, ...largest.slice(0, MOST_LOAD_PEAKS).map(([shares]) => shares)].map(peakOf))];
}
