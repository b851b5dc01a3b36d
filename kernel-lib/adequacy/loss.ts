// What one state loses over a whole load profile, and running sums over states.
import { WATT } from "./capacity";
import type { LoadLevels } from "./profile";
import type { Shedder } from "./shedding";

/** For each bus, and last for the system: the share of the hours with load shed, and the mean MW shed. */
export interface Losses {
  readonly lolp: Float64Array;
  readonly edns: Float64Array;
}

export const noLosses = (buses: number): Losses => ({
  lolp: new Float64Array(buses + 1),
  edns: new Float64Array(buses + 1),
});

/**
 * Sums a state's shedding over the load levels without solving at each. The cost of the least shedding is convex in the
 * load factor and zero at no load. So a level that sheds nothing clears all below it, and where three levels lie on a
 * line, so do all between them.
 */
export class StateLoss {
  /** Of the state last assessed. */
  readonly losses: Losses;
  /** The shed MW at the top, at the bottom, and at each depth of the bisection. */
  private readonly sheds: Float64Array[];
  private readonly system: number;

  constructor(
    readonly shedder: Shedder,
    private readonly levels: LoadLevels,
    buses: number,
  ) {
    this.system = buses;
    this.losses = noLosses(buses);
    this.sheds = Array.from({ length: 3 + Math.log2(levels.factor.length) }, () => new Float64Array(buses + 1));
  }

  /** Whether the state ever sheds load. If so, `losses` says how much. */
  assess(state: Int32Array): boolean {
    const { factor, hours } = this.levels;
    const top = this.sheds[0];
    this.shedder.setState(state);
    this.shedder.shed(factor[0], top);
    if (top[this.system] === 0) return false;
    const { lolp, edns } = this.losses;
    for (let i = 0; i < top.length; i++) lolp[i] = edns[i] = 0;
    this.addLevel(0, top);
    if (factor.length > 1) this.between(0, top, factor.length - 1, this.solve(factor.length - 1, 1), 2);
    for (let i = 0; i < top.length; i++) {
      lolp[i] /= hours[factor.length];
      edns[i] /= hours[factor.length];
    }
    return true;
  }

  private solve(level: number, depth: number): Float64Array {
    this.shedder.shed(this.levels.factor[level], this.sheds[depth]);
    this.addLevel(level, this.sheds[depth]);
    return this.sheds[depth];
  }

  private addLevel(level: number, shed: Float64Array): void {
    const { lolp, edns } = this.losses;
    const hours = this.levels.hours[level + 1] - this.levels.hours[level];
    for (let i = 0; i < shed.length; i++) {
      if (shed[i] > 0) lolp[i] += hours;
      edns[i] += hours * shed[i];
    }
  }

  /** Adds the levels strictly between two that are solved. */
  private between(high: number, atHigh: Float64Array, low: number, atLow: Float64Array, depth: number): void {
    if (low - high < 2 || atHigh[this.system] === 0) return;
    const { factor } = this.levels;
    const middle = (high + low) >> 1;
    const atMiddle = this.solve(middle, depth);
    const share = (factor[middle] - factor[low]) / (factor[high] - factor[low]);
    const tolerance = WATT * Math.min(share, 1 - share);
    let straight = true;
    for (let i = 0; straight && i < atMiddle.length; i++) {
      straight = Math.abs(atLow[i] + share * (atHigh[i] - atLow[i]) - atMiddle[i]) <= tolerance;
    }
    if (straight) {
      this.addStraight(high, atHigh, middle, atMiddle);
      this.addStraight(middle, atMiddle, low, atLow);
    } else {
      this.between(high, atHigh, middle, atMiddle, depth + 1);
      this.between(middle, atMiddle, low, atLow, depth + 1);
    }
  }

  private addStraight(high: number, atHigh: Float64Array, low: number, atLow: Float64Array): void {
    const { factor, hours, energy } = this.levels;
    const { lolp, edns } = this.losses;
    const span = hours[low] - hours[high + 1];
    const above = (energy[low] - energy[high + 1] - span * factor[low]) / (factor[high] - factor[low]);
    const rise = Math.min(span, Math.max(0, above));
    for (let i = 0; i < atHigh.length; i++) {
      if (atHigh[i] > 0 || atLow[i] > 0) lolp[i] += span;
      edns[i] += span * atLow[i] + rise * (atHigh[i] - atLow[i]);
    }
  }
}

/** Adds `weight` times the losses, or times their squares, to `total`. */
export function addLosses(total: Losses, { lolp, edns }: Losses, weight: number, squared = false): void {
  for (let i = 0; i < lolp.length; i++) {
    total.lolp[i] += weight * (squared ? lolp[i] * lolp[i] : lolp[i]);
    total.edns[i] += weight * (squared ? edns[i] * edns[i] : edns[i]);
  }
}
