// The loss-of-load indices of one state over a load profile. With c(f) the curtailment at load factor f, h_f the hours
// at that factor and H all the hours,
//
//   LOLP = Σ_f h_f [c(f) > 0] / H        EDNS = Σ_f h_f c(f) / H
import { NEGLIGIBLE_MW } from "./capacity";
import type { LoadLevels } from "./profile";
import type { CurtailmentSolver } from "./curtailment";

/** For each bus, and last for the system: the share of the hours with load curtailment, and the mean MW curtailed. */
export interface LossIndices {
  readonly lolp: Float64Array;
  readonly edns: Float64Array;
}

export const zeroIndices = (buses: number): LossIndices => ({
  lolp: new Float64Array(buses + 1),
  edns: new Float64Array(buses + 1),
});

/**
 * Sums a state's curtailment over the load levels without solving at each. The minimum cost of curtailment is convex in
 * the load factor and zero at no load. So a level with no curtailment rules it out at all lower levels, and where three
 * levels are collinear, the levels between them can be interpolated.
 */
export class StateEvaluator {
  /** The indices of the state last evaluated. */
  readonly indices: LossIndices;
  /** The curtailment at the highest load level, at the lowest, and at each depth of the bisection. */
  private readonly curtailments: Float64Array[];
  private readonly system: number;

  constructor(
    readonly solver: CurtailmentSolver,
    private readonly levels: LoadLevels,
    buses: number,
  ) {
    this.system = buses;
    this.indices = zeroIndices(buses);
    this.curtailments = Array.from({ length: 3 + Math.log2(levels.factor.length) }, () => new Float64Array(buses + 1));
  }

  /** Whether the state curtails load in any hour. If so, `indices` says how much. */
  evaluate(state: Int32Array): boolean {
    const { factor, hours } = this.levels;
    const top = this.curtailments[0];
    this.solver.setState(state);
    this.solver.solve(factor[0], top);
    if (top[this.system] === 0) return false;
    const { lolp, edns } = this.indices;
    for (let i = 0; i < top.length; i++) lolp[i] = edns[i] = 0;
    this.addLevel(0, top);
    if (factor.length > 1) this.bisect(0, top, factor.length - 1, this.solve(factor.length - 1, 1), 2);
    for (let i = 0; i < top.length; i++) {
      lolp[i] /= hours[factor.length];
      edns[i] /= hours[factor.length];
    }
    return true;
  }

  private solve(level: number, depth: number): Float64Array {
    this.solver.solve(this.levels.factor[level], this.curtailments[depth]);
    this.addLevel(level, this.curtailments[depth]);
    return this.curtailments[depth];
  }

  private addLevel(level: number, curtailment: Float64Array): void {
    const { lolp, edns } = this.indices;
    const hours = this.levels.hours[level + 1] - this.levels.hours[level];
    for (let i = 0; i < curtailment.length; i++) {
      if (curtailment[i] > 0) lolp[i] += hours;
      edns[i] += hours * curtailment[i];
    }
  }

  /** Adds the levels strictly between two that are solved. */
  private bisect(high: number, atHigh: Float64Array, low: number, atLow: Float64Array, depth: number): void {
    if (low - high < 2 || atHigh[this.system] === 0) return;
    const { factor } = this.levels;
    const middle = (high + low) >> 1;
    const atMiddle = this.solve(middle, depth);
    const share = (factor[middle] - factor[low]) / (factor[high] - factor[low]);
    const tolerance = NEGLIGIBLE_MW * Math.min(share, 1 - share);
    let linear = true;
    for (let i = 0; linear && i < atMiddle.length; i++) {
      linear = Math.abs(atLow[i] + share * (atHigh[i] - atLow[i]) - atMiddle[i]) <= tolerance;
    }
    if (linear) {
      this.addLinearSegment(high, atHigh, middle, atMiddle);
      this.addLinearSegment(middle, atMiddle, low, atLow);
    } else {
      this.bisect(high, atHigh, middle, atMiddle, depth + 1);
      this.bisect(middle, atMiddle, low, atLow, depth + 1);
    }
  }

  private addLinearSegment(high: number, atHigh: Float64Array, low: number, atLow: Float64Array): void {
    const { factor, hours, energy } = this.levels;
    const { lolp, edns } = this.indices;
    const span = hours[low] - hours[high + 1];
    const above = (energy[low] - energy[high + 1] - span * factor[low]) / (factor[high] - factor[low]);
    const rise = Math.min(span, Math.max(0, above));
    for (let i = 0; i < atHigh.length; i++) {
      if (atHigh[i] > 0 || atLow[i] > 0) lolp[i] += span;
      edns[i] += span * atLow[i] + rise * (atHigh[i] - atLow[i]);
    }
  }
}

/** Adds `weight` times the indices, or times their squares, to `total`. */
export function addIndices(total: LossIndices, { lolp, edns }: LossIndices, weight: number, squared = false): void {
  for (let i = 0; i < lolp.length; i++) {
    total.lolp[i] += weight * (squared ? lolp[i] * lolp[i] : lolp[i]);
    total.edns[i] += weight * (squared ? edns[i] * edns[i] : edns[i]);
  }
}
