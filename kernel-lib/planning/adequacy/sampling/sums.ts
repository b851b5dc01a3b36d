// What both samplers add up over their draws, and how they try a transition for the frequency.
import type { Dispatch } from "../dispatch/dispatch";
import { type Tally, zeroTally } from "../estimate";
import type { Problem } from "../problem";
import { outageProbability } from "../system/components";

/** A further failure seldom ends a curtailment, so it is tried this much less often than its rate would have it. */
export const FAILURE_TRIALS = 0.05;

/**
 * The least rate at which the repair of a network element is tried: that of all repairs together. A transformer's slow
 * repair is often the only one that ends a curtailment, so it must not be lost among the units'.
 */
export function networkRepairTrials({ system }: Problem): number {
  return system.components.reduce((rate, each) => rate + outageProbability(each) * (each.repairRate ?? 0), 0);
}

/** Sums over some draws. */
export interface Sums {
  readonly total: Tally;
  readonly squares: Tally;
  /** Where each draw covers the whole period, its hours are summed here, as `HourlySums` keeps them. */
  readonly byCondition: Float64Array;
  samples: number;
  /** The counted effort, and the AC model's solves that failed or found an island that cannot be operated. */
  work: number;
  failed: number;
  infeasible: number;
}

/** The sums that `addDraws` makes, with what they cost. */
export function sumsOver(
  problem: Problem,
  dispatch: Dispatch,
  { samples, byCondition = new Float64Array() }: { samples: number; byCondition?: Float64Array },
  addDraws: (total: Tally, squares: Tally) => void,
): Sums {
  const [total, squares] = [zeroTally(problem, byCondition.length === 0), zeroTally(problem, false)];
  const { work, counts } = dispatch;
  const { failed, infeasible } = counts;
  dispatch.reset();
  addDraws(total, squares);
  const costs = {
    work: dispatch.work - work,
    failed: counts.failed - failed,
    infeasible: counts.infeasible - infeasible,
  };
  return { total, squares, byCondition, samples, ...costs };
}

export function add(total: Float64Array, squares: Float64Array, place: number, value: number): void {
  total[place] += value;
  squares[place] += value * value;
}
