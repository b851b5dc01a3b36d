// The loss of load of one state over the whole period. With c(f) the curtailment in condition f, h_f the hours in that
// condition and H all the hours,
//
//   LOLP = Σ_f h_f [c(f) > 0] / H        EDNS = Σ_f h_f c(f) / H
//
// It does not solve every condition. Along a chain, the minimum cost of curtailment is convex in the load factor, so
// where three conditions are collinear, those between them can be interpolated. If all demand is in proportion to the
// factor, no curtailment in one condition also rules it out in all that are lower.
import { NEGLIGIBLE_MW } from "../capacity";
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import type { Conditions } from "../system/conditions";

/** Some conditions, as ascending pairs of a first one and one past the last. */
export type Runs = number[];

/** The sum of something over some conditions, from its running sums. */
export function sumOver(runs: Runs, sums: Float64Array): number {
  let total = 0;
  for (let i = 0; i < runs.length; i += 2) total += sums[runs[i + 1]] - sums[runs[i]];
  return total;
}

export class PeriodLoss {
  /** The rows (buses, and last the system) that the last state curtails in some hour. */
  readonly rows: number[] = [];
  /** By row: the conditions in which it is curtailed, and its EDNS. Only those of `rows` are meaningful. */
  readonly runs: Runs[];
  readonly edns: Float64Array;
  /** The detail row's curtailment, four numbers a piece: from one condition to before another, it is a + b × factor. */
  readonly pieces: number[] = [];

  private readonly conditions: Conditions;
  /** The curtailment at the top of a chain, at its foot, and at each depth of the bisection. */
  private readonly curtailments: Float64Array[];
  private readonly system: number;
  private readonly isMonotone: boolean;

  constructor(
    private readonly problem: Problem,
    readonly dispatch: Dispatch,
  ) {
    const { shuntMW, exports } = problem.system;
    const rows = dispatch.curtailment.length;
    this.conditions = problem.conditions;
    this.system = rows - 1;
    this.runs = Array.from({ length: rows }, () => []);
    this.edns = new Float64Array(rows);
    this.curtailments = Array.from({ length: 3 + Math.log2(this.conditions.count) }, () => new Float64Array(rows));
    this.isMonotone = exports.length === 0 && shuntMW.every((mw) => mw <= 0);
  }

  /** Whether the state curtails load in any hour. */
  evaluate(states: Uint16Array): boolean {
    const { chainStart, hours, count } = this.conditions;
    const { rows, runs, edns } = this;
    if (rows.length > 0) {
      for (const row of rows) [runs[row], edns[row]] = [[], 0];
      rows.length = this.pieces.length = 0;
    }
    this.dispatch.setState(states);
    for (let chain = 1; chain < chainStart.length; chain++) {
      const top = chainStart[chain - 1];
      const foot = chainStart[chain] - 1;
      const atTop = this.solve(top, 0);
      if (atTop[this.system] > 0) this.add(top, top + 1, top, atTop, top, atTop);
      else if (this.isMonotone) continue;
      if (foot === top) continue;
      const atFoot = this.solve(foot, 1);
      this.bisect(top, atTop, foot, atFoot, 2);
      this.add(foot, foot + 1, foot, atFoot, foot, atFoot);
    }
    for (const row of rows) edns[row] /= hours[count];
    return rows.length > 0;
  }

  private solve(condition: number, depth: number): Float64Array {
    const { dispatch, conditions } = this;
    const into = this.curtailments[depth];
    dispatch.solve(conditions.hour[condition], conditions.scale[condition]);
    for (let row = 0; row < into.length; row++) into[row] = dispatch.curtailment[row];
    return into;
  }

  /** Adds the conditions strictly between two that are solved. */
  private bisect(high: number, atHigh: Float64Array, low: number, atLow: Float64Array, depth: number): void {
    if (low - high < 2 || (atHigh[this.system] === 0 && atLow[this.system] === 0)) return;
    const { factor } = this.conditions;
    const middle = (high + low) >> 1;
    const atMiddle = this.solve(middle, depth);
    const share = (factor[middle] - factor[low]) / (factor[high] - factor[low]);
    const tolerance = NEGLIGIBLE_MW * Math.min(share, 1 - share);
    let linear = true;
    for (let i = 0; linear && i < atMiddle.length; i++) {
      linear = Math.abs(atLow[i] + share * (atHigh[i] - atLow[i]) - atMiddle[i]) <= tolerance;
    }
    if (linear) return this.add(high + 1, low, high, atHigh, low, atLow);
    this.bisect(high, atHigh, middle, atMiddle, depth + 1);
    this.add(middle, middle + 1, middle, atMiddle, middle, atMiddle);
    this.bisect(middle, atMiddle, low, atLow, depth + 1);
  }

  /** Adds the conditions from `first` to before `end`, whose curtailment lies on the line between two solved ones. */
  private add(first: number, end: number, high: number, atHigh: Float64Array, low: number, atLow: Float64Array): void {
    if (atHigh[this.system] === 0 && atLow[this.system] === 0) return;
    const { factor, hours, energy } = this.conditions;
    const span = hours[end] - hours[first];
    const width = factor[high] - factor[low] || Infinity;
    const rise = Math.min(span, Math.max(0, (energy[end] - energy[first] - span * factor[low]) / width));
    for (let row = 0; row < atHigh.length; row++) {
      if (atHigh[row] === 0 && atLow[row] === 0) continue;
      const runs = this.runs[row];
      if (runs.length === 0) this.rows.push(row);
      if (runs.length > 0 && runs[runs.length - 1] === first) runs[runs.length - 1] = end;
      else runs.push(first, end);
      this.edns[row] += span * atLow[row] + rise * (atHigh[row] - atLow[row]);
      if (row !== this.problem.detailRow) continue;
      const slope = (atHigh[row] - atLow[row]) / width;
      this.pieces.push(first, end, atLow[row] - slope * factor[low], slope);
    }
  }
}
