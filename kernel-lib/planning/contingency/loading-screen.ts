// A kernel that passes over the branches which cannot matter to `Limits`: those that are not to be listed, and are no more
// heavily loaded than one before them. Of thousands, that leaves a handful.
import { constant, int, pair, range, when } from "../../engine/numeric/simd";
import type { Kernel } from "../../engine/numeric/simd-workspace";

export interface BranchLimits {
  /** The rows of the branches whose flow is checked. */
  readonly rated: Int32Array;
  /** By branch: 1 / ratingMVA, or NaN if it has none, and the flow beyond which it is listed. */
  readonly perRating: Float64Array;
  readonly listedMVA: Float64Array;
}

export const SCREEN_LAYOUT = {
  ...{ rated: Int32Array, perRating: Float64Array, listedMVA: Float64Array },
  /** By branch, as in `Solved`; and the rows that the screen leaves. */
  ...{ flowMVA: Float64Array, screened: Int32Array },
};

export function screenLengths({
  rated,
  perRating: { length },
}: BranchLimits): Record<keyof typeof SCREEN_LAYOUT, number> {
  return { rated: rated.length, perRating: length, listedMVA: length, flowMVA: length, screened: rated.length };
}

export function loadLimits(arrays: BranchLimits, { rated, perRating, listedMVA }: BranchLimits): void {
  arrays.rated.set(rated);
  arrays.perRating.set(perRating);
  arrays.listedMVA.set(listedMVA);
}

/** Fills `screened`, and returns how many rows it has. */
export const screen: Kernel<typeof SCREEN_LAYOUT> = ({ rated, perRating, listedMVA, flowMVA, screened }) => {
  const [count, highest] = [int(0), pair(constant(-Infinity))];
  range(0, rated.length(), (k) => {
    const l = int(rated.int(k));
    const flow = pair(flowMVA.real(l));
    const loading = pair(flow.times(perRating.real(l)));
    when(
      loading
        .exceeds(highest)
        .or(flow.exceeds(listedMVA.real(l)))
        .isNonzero(),
      () => {
        highest.set(highest.max(loading));
        screened.setInt(count, l);
        count.set(count.plus(1));
      },
    );
  });
  return count.toPair();
};

/**
 * Lists in `flagged` the buses that have no supply or are beyond `low` or `high`, and returns how many they are. `extremes`
 * gets the lowest and the highest voltage among the buses that have a supply.
 */
export function screenVoltages(
  vm: Float64Array,
  low: Float64Array,
  high: Float64Array,
  flagged: Int32Array,
  extremes: Float64Array,
): number {
  let count = 0;
  let lowest = Infinity;
  let highest = 0;
  for (let i = 0; i < vm.length; i++) {
    const value = vm[i];
    flagged[count] = i;
    count += value === 0 || value < low[i] || value > high[i] ? 1 : 0;
    if (value < lowest && value !== 0) lowest = value;
    if (value > highest) highest = value;
  }
  extremes[0] = lowest;
  extremes[1] = highest;
  return count;
}
