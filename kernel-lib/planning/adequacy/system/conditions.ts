// The distinct operating conditions of a period: an hour's loads, outputs and planned outages, at one step of the load
// forecast. Conditions that differ only by a factor on all loads form a chain, from the highest factor down. For a
// single load profile, the one chain is the load duration curve.
import type { Calendar } from "../../../grid/series";
import { demandAt, outputShareAt, type System } from "./system";

export interface Conditions {
  readonly count: number;
  /** The condition of each load step and hour, at `step × hours + hour`. */
  readonly at: Int32Array;
  /** By condition: an hour and a load scale at which it holds, and its factor within its chain. */
  readonly hour: Int32Array;
  readonly scale: Float64Array;
  readonly factor: Float64Array;
  /** Each chain's first condition, and last `count`. */
  readonly chainStart: readonly number[];
  /** Running sums over the conditions before each: of expected hours, of hours × factor, and of daily peaks. */
  readonly hours: Float64Array;
  readonly energy: Float64Array;
  readonly days: Float64Array;
}

/** By hour: demand less the supply that is available if nothing fails, in MW. */
export function netLoadMW(system: System): Float64Array {
  const { period, units, loadMW } = system;
  const [demandMW, supplyMW] = [0, 0].map(() => new Float64Array(loadMW.length));
  const netMW = new Float64Array(period.hours);
  for (let hour = 0; hour < (period.isConstant ? 1 : period.hours); hour++) {
    demandAt(system, hour, 1, demandMW, supplyMW);
    let mw = 0;
    for (let bus = 0; bus < demandMW.length; bus++) mw += demandMW[bus] - supplyMW[bus];
    for (const unit of units) mw -= unit.mw * outputShareAt(period, unit.row, hour);
    netMW[hour] = mw;
  }
  return period.isConstant ? netMW.fill(netMW[0]) : netMW;
}

/** By hour: 1 for the first hour of each calendar day's highest net load. */
export function dailyPeaks(netMW: Float64Array, { days, firstHourOf }: Calendar): Uint8Array {
  const isPeak = new Uint8Array(netMW.length);
  for (let day = 0; day < days; day++) {
    const hours = netMW.subarray(firstHourOf(day), firstHourOf(day + 1));
    isPeak[firstHourOf(day) + hours.indexOf(Math.max(...hours))] = 1;
  }
  return isPeak;
}

/** Numbers the hours so that two have the same number if every series has the same value in both. */
function classify(hours: number, series: Iterable<ArrayLike<number>>): Int32Array {
  const classes = new Int32Array(hours);
  for (const values of series) {
    const known: Map<number, number>[] = [];
    let count = 0;
    for (let hour = 0; hour < hours; hour++) {
      const byValue = (known[classes[hour]] ??= new Map());
      if (!byValue.has(values[hour])) byValue.set(values[hour], count++);
      classes[hour] = byValue.get(values[hour]) as number;
    }
    if (count === hours) break;
  }
  return classes;
}

/** Without `chained`, each condition is a chain of its own, for a model whose curtailment is not convex in the load. */
export function conditionsOf(system: System, isDailyPeak: Uint8Array, chained: boolean): Conditions {
  const { period, loadSteps, loadMW } = system;
  const loads = [...new Set(period.loadShare.filter((_, bus) => loadMW[bus] !== 0))];
  const common = loads.length === 1 && loads[0].every((share) => share >= 0) ? loads[0] : undefined;
  const outputs = period.outputShare.filter((shares) => shares !== undefined);
  const classes = classify(period.hours, [period.planAt, ...outputs, ...(common ? [] : loads)]);
  const slots = loadSteps.length * period.hours;
  const hourOf = (slot: number): number => slot % period.hours;
  const stepOf = (slot: number): (typeof loadSteps)[number] => loadSteps[Math.floor(slot / period.hours)];
  const factors = new Float64Array(slots).map((_, slot) => (common?.[hourOf(slot)] ?? 1) * stepOf(slot).scale);
  const classAt = new Int32Array(slots).map((_, slot) => classes[hourOf(slot)]);
  const sorted = [...factors.keys()].sort((a, b) => classAt[a] - classAt[b] || factors[b] - factors[a]);

  const at = new Int32Array(slots);
  const firsts: number[] = [];
  const chainStart: number[] = [];
  const [hours, energy, days] = [[0], [0], [0]];
  sorted.forEach((slot, place) => {
    const isNewClass = place === 0 || classAt[slot] !== classAt[sorted[place - 1]];
    if (isNewClass || factors[slot] !== factors[sorted[place - 1]]) {
      if (isNewClass || !chained) chainStart.push(firsts.length);
      firsts.push(slot);
      for (const sums of [hours, energy, days]) sums.push(sums[sums.length - 1]);
    }
    const { probability } = stepOf(slot);
    at[slot] = firsts.length - 1;
    hours[firsts.length] += probability;
    energy[firsts.length] += probability * factors[slot];
    days[firsts.length] += probability * isDailyPeak[hourOf(slot)];
  });
  return {
    count: firsts.length,
    at,
    hour: Int32Array.from(firsts, hourOf),
    scale: Float64Array.from(firsts, (slot) => stepOf(slot).scale),
    factor: Float64Array.from(firsts, (slot) => factors[slot]),
    chainStart: [...chainStart, firsts.length],
    hours: Float64Array.from(hours),
    energy: Float64Array.from(energy),
    days: Float64Array.from(days),
  };
}
