// Which units are dispatchable loads, and their power factors, by MATPOWER's convention.
import type { Generator } from "../../../grid/types";

export const isDispatchableLoad = ({ minMW = 0, maxMW }: Generator): boolean => minMW < 0 && maxMW === 0;

/** A dispatchable load's Q / P. It is undefined for any other unit, and unless exactly one reactive limit is 0. */
export function reactiveRatio(unit: Generator): number | undefined {
  const { minMW = 0, minMVAr = -Infinity, maxMVAr = Infinity } = unit;
  if (!isDispatchableLoad(unit) || (minMVAr === 0) === (maxMVAr === 0) || minMVAr > maxMVAr) return undefined;
  return Number.isFinite(minMW + minMVAr + maxMVAr) ? (minMVAr + maxMVAr) / minMW : undefined;
}
