// What both samplers add up over their draws, and how they try a transition for the frequency.
import { BATCHES } from "../../../core/pairing";
import type { Dispatch } from "../dispatch/dispatch";
import { type Index, INDICES, type Largest, type Tally, zeroTally } from "../estimate";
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

export interface Draw {
  /** By component, and the components that are not in state 0. */
  readonly states: Uint16Array;
  readonly down: number[];
  hour: number;
  loadStep: number;
}

/** A source of states and hours. */
export interface Draws {
  /** As in `Estimate`. */
  readonly unsearched: number;
  /** Visits a chunk's draws, each with its number and with further random numbers for it. */
  forEach(
    chunk: number,
    first: number,
    count: number,
    visit: (draw: Draw, n: number, random: () => number) => void,
  ): void;
  weightOf(draw: Draw): number;
}

/** Sums over some draws. */
export interface Sums {
  readonly total: Tally;
  readonly squares: Tally;
  /** Where each draw covers the whole period, its hours are summed here, as `HourlySums` keeps them. */
  readonly byCondition: Float64Array;
  /** In a comparison, each index's total by row and batch, at `batchPlace`. Otherwise it is empty. */
  readonly batches: Float64Array;
  /**
   * The heaviest weight of a draw that curtailed load, and each index's largest weighted value, in any row. This and the
   * next are absent if the draws began in a checkpoint that did not record them.
   */
  readonly largest?: Largest;
  unsearched?: number;
  samples: number;
  /** The counted effort, and the AC model's solves that failed or found an island that cannot be operated. */
  work: number;
  failed: number;
  infeasible: number;
}

export const batchPlace = (index: Index, row: number, batch: number): number =>
  (row * INDICES.length + INDICES.indexOf(index)) * BATCHES + batch;

export const noLargest = (): Largest => ({ weight: 0, lolp: 0, edns: 0, events: 0, days: 0 });

/** Adds up one chunk's draws. */
export class Recorder {
  readonly total: Tally;
  readonly squares: Tally;
  private readonly largest = noLargest();
  private readonly batches: Float64Array;
  private readonly before: Pick<Sums, "work" | "failed" | "infeasible">;

  constructor(
    problem: Problem,
    private readonly dispatch: Dispatch,
    isPaired: boolean,
    private readonly byCondition: Float64Array = new Float64Array(),
  ) {
    [this.total, this.squares] = [zeroTally(problem, byCondition.length === 0), zeroTally(problem, false)];
    this.batches = new Float64Array(isPaired ? batchPlace("lolp", this.total.lolp.length, 0) : 0);
    this.before = { work: dispatch.work, ...dispatch.counts };
    dispatch.reset();
  }

  /** Adds what draw n gives one row. */
  add(n: number, weight: number, row: number, values: Readonly<Record<Index, number>>): void {
    const { total, squares, largest, batches } = this;
    largest.weight = Math.max(largest.weight, weight);
    for (const index of INDICES) {
      const value = weight * values[index];
      total[index][row] += value;
      squares[index][row] += value * value;
      largest[index] = Math.max(largest[index], value);
      if (batches.length > 0) batches[batchPlace(index, row, n % BATCHES)] += value;
    }
  }

  sums(samples: number, unsearched: number): Sums {
    const { total, squares, byCondition, batches, largest, before } = this;
    const { work, counts } = this.dispatch;
    const costs = {
      work: work - before.work,
      failed: counts.failed - before.failed,
      infeasible: counts.infeasible - before.infeasible,
    };
    return { total, squares, byCondition, batches, largest, unsearched, samples, ...costs };
  }
}
