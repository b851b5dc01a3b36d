// What a comparison and a sampling study tell each other, so that every grid meets the same random outages and each change
// gets its own interval. The study splits its draws into batches. Batch b has the same random numbers on every grid, and is
// independent of the other batches, so the differences between two grids' batches are independent samples of the change.

export const BATCHES = 32;

/** What the first grid of a comparison leaves for the others, such as its number of draws. */
export interface SharedPlan<Plan> {
  plan?: Plan;
}

let plans: ((key: string) => SharedPlan<unknown>) | undefined;

/**
 * In a comparison, the place that this call shares with the same call on the other grids. Otherwise undefined. Ask before
 * any `await`. `key` names the kind of plan, and anything else that must be equal for a plan to be used again.
 */
export function sharedPlan<Plan>(key: string): SharedPlan<Plan> | undefined {
  return plans?.(key) as SharedPlan<Plan> | undefined;
}

/** Runs a study whose `sharedPlan` is answered by `find`. */
export function withSharedPlans<T>(find: (key: string) => SharedPlan<unknown>, study: () => T): T {
  const outer = plans;
  plans = find;
  try {
    return study();
  } finally {
    plans = outer;
  }
}

/** A field's estimate from each of the `BATCHES` alone, or undefined if it has none. A constant may be left out of them all. */
export type BatchEstimates = (field: string) => ArrayLike<number> | undefined;

const batches = new WeakMap<object, BatchEstimates>();

/** Keeps the batches of a result, or of one of its rows, beside it: they are no field of it, and are never stored. */
export function keepBatches<T extends object>(values: T, estimates: BatchEstimates): T {
  batches.set(values, estimates);
  return values;
}

export const batchesOf = (values: object, field: string): ArrayLike<number> | undefined => batches.get(values)?.(field);
