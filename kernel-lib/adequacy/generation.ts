// Generation-only indices straight from the capacity table, with no states to visit.
import { type Levels, WATT } from "./capacity";
import { type Losses, noLosses } from "./loss";
import type { LoadLevels } from "./profile";
import { sum } from "../numeric/statistics";

/**
 * A bus sheds once the shortfall passes all the load before it in the shedding `order`: that is, when the capacity
 * is below its own load and the loads after it.
 */
export function generationLosses(
  { mw, probability }: Levels,
  loadMW: readonly number[],
  order: readonly number[],
  { factor, hours }: LoadLevels,
): Losses {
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
      while (row > 0 && mw[row - 1] >= peakMW * share - WATT) row--;
      const count = hours[level + 1] - hours[level];
      lolp += count * below[row];
      edns += count * (peakMW * share * below[row] - belowMW[row]);
    });
    return [Math.min(1, lolp / scale), Math.max(0, edns / scale)];
  };

  const losses = noLosses(loadMW.length);
  let restMW = sum(loadMW);
  let [lolp, edns] = indices(restMW);
  [losses.lolp[loadMW.length], losses.edns[loadMW.length]] = [lolp, edns];
  for (const bus of order.filter((row) => loadMW[row] > 0)) {
    const after = indices((restMW -= loadMW[bus]));
    [losses.lolp[bus], losses.edns[bus]] = [lolp, edns - after[1]];
    [lolp, edns] = after;
  }
  return losses;
}
