// What follows from the conditions in which states curtail load: the risk hour by hour, and the curtailments that begin
// at a step from one hour to the next.
import type { Tally } from "../estimate";
import type { Problem } from "../problem";
import type { Runs } from "./period-loss";

/** Adds up the pieces of many states, at a cost that does not depend on a piece's length. */
export class HourlySums {
  /** By condition: the LOLP, a and b of the pieces of that one condition. */
  private readonly single: Float64Array;
  /** The same for longer pieces, as changes from the next lower condition, so that small tails keep their digits. */
  private readonly change: Float64Array;

  /** `sums` holds both. Those of several objects may be added together. */
  constructor(
    private readonly problem: Problem,
    readonly sums: Float64Array = new Float64Array(6 * problem.conditions.count),
  ) {
    [this.single, this.change] = [sums.subarray(0, sums.length / 2), sums.subarray(sums.length / 2)];
  }

  add(pieces: readonly number[], weight: number): void {
    const addAt = (sums: Float64Array, condition: number, piece: number, times: number): void => {
      sums[3 * condition] += times;
      sums[3 * condition + 1] += times * pieces[piece + 2];
      sums[3 * condition + 2] += times * pieces[piece + 3];
    };
    for (let piece = 0; piece < pieces.length; piece += 4) {
      const [first, last] = [pieces[piece], pieces[piece + 1] - 1];
      addAt(first === last ? this.single : this.change, last, piece, weight);
      if (first < last && first > 0) addAt(this.change, first - 1, piece, -weight);
    }
  }

  /** Adds the sums to a tally's hours, and starts again from 0. */
  moveTo({ hourlyLolp, hourlyEdns }: Tally): void {
    const { single, change } = this;
    const { at, factor } = this.problem.conditions;
    for (let i = change.length - 4; i >= 0; i--) change[i] += change[i + 3];
    this.problem.system.loadSteps.forEach(({ probability }, step) => {
      for (let hour = 0; hour < hourlyLolp.length; hour++) {
        const condition = at[step * hourlyLolp.length + hour];
        const sum = (offset: number): number => single[3 * condition + offset] + change[3 * condition + offset];
        hourlyLolp[hour] += probability * Math.max(0, sum(0));
        hourlyEdns[hour] += probability * Math.max(0, sum(1) + sum(2) * factor[condition]);
      }
    });
    single.fill(0);
    change.fill(0);
  }
}

/** Returns a function that gives how often the period enters a set of conditions. The last hour precedes the first. */
export function entryCounter({ conditions, system }: Problem): (runs: Runs) => number {
  const { at, count } = conditions;
  const { hours } = system.period;
  const arrivals = Array.from({ length: count }, () => new Map<number, number>());
  // A step from b to a < b enters every set of the first n conditions with a < n ≤ b.
  const intoFirst = new Float64Array(count + 1);
  system.loadSteps.forEach(({ probability }, step) => {
    for (let hour = 0; hour < hours; hour++) {
      const [now, before] = [at[step * hours + hour], at[step * hours + (hour || hours) - 1]];
      if (now !== before) arrivals[now].set(before, (arrivals[now].get(before) ?? 0) + probability);
      if (now >= before) continue;
      intoFirst[now + 1] += probability;
      intoFirst[before + 1] -= probability;
    }
  });
  for (let n = 1; n < count; n++) intoFirst[n] += intoFirst[n - 1];
  intoFirst[count] = 0;
  const inside = new Uint8Array(count);
  return (runs) => {
    if (runs.length === 2 && runs[0] === 0) return Math.max(0, intoFirst[runs[1]]);
    let entries = 0;
    for (let i = 0; i < runs.length; i += 2) inside.fill(1, runs[i], runs[i + 1]);
    for (let i = 0; i < runs.length; i += 2) {
      for (let condition = runs[i]; condition < runs[i + 1]; condition++)
        for (const [before, steps] of arrivals[condition]) entries += inside[before] ? 0 : steps;
    }
    inside.fill(0);
    return entries;
  };
}
