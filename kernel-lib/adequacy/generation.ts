// Generation adequacy (hierarchical level I) from the capacity outage probability table. For available capacity C and
// load L, averaged over the hours,
//
//   LOLP = P(C < L)        EDNS = E[max(0, L − C)]
import { type CapacityTable, NEGLIGIBLE_MW } from "./capacity";
import { type LossIndices, zeroIndices } from "./loss";
import type { LoadLevels } from "./profile";
import { sum } from "../numeric/statistics";

/**
 * A bus is curtailed once the shortfall exceeds all the load before it in the shedding `order`: that is, when the
 * capacity is below the sum of its own load and the loads after it.
 */
export function generationIndices(
  { mw, probability }: CapacityTable,
  loadMW: readonly number[],
  order: readonly number[],
  { factor, hours }: LoadLevels,
): LossIndices {
  // Running sums over the rows below each row, from the least capacity up, so that small tails keep their digits.
  const below = new Float64Array(mw.length + 1);
  const belowMW = new Float64Array(mw.length + 1);
  mw.forEach((level, row) => {
    below[row + 1] = below[row] + probability[row];
    belowMW[row + 1] = belowMW[row] + probability[row] * level;
  });
  const scale = hours[factor.length] * below[mw.length];

  /** The LOLP and EDNS of a load whose peak is `peakMW`. */
  const indices = (peakMW: number): [number, number] => {
    let [lolp, edns, row] = [0, 0, mw.length];
    factor.forEach((share, level) => {
      while (row > 0 && mw[row - 1] >= peakMW * share - NEGLIGIBLE_MW) row--;
      const count = hours[level + 1] - hours[level];
      lolp += count * below[row];
      edns += count * (peakMW * share * below[row] - belowMW[row]);
    });
    return [Math.min(1, lolp / scale), Math.max(0, edns / scale)];
  };

  const result = zeroIndices(loadMW.length);
  let restMW = sum(loadMW);
  let [lolp, edns] = indices(restMW);
  [result.lolp[loadMW.length], result.edns[loadMW.length]] = [lolp, edns];
  for (const bus of order.filter((row) => loadMW[row] > 0)) {
    const after = indices((restMW -= loadMW[bus]));
    [result.lolp[bus], result.edns[bus]] = [lolp, edns - after[1]];
    [lolp, edns] = after;
  }
  return result;
}
