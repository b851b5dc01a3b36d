// pandapower's ratings, which are all currents, and the bases that turn its ohms and amperes into our units.
import type { Branch } from "../../grid/types";
import type { BusDraft, GridBuilder } from "../foreign/builder";
import type { Entry } from "../foreign/entry";

export const baseOhms = (builder: GridBuilder, { baseKV = NaN }: BusDraft): number => baseKV ** 2 / builder.baseMVA;

/** The MVA of a current in kA, at a bus's base voltage. */
export const mvaOf = ({ baseKV = NaN }: BusDraft, kA: number): number => Math.sqrt(3) * baseKV * kA;

/**
 * The ratings of an element that carries `mva` at its rated current. `ratedVm` is the rated voltage of each end, per unit of
 * that end's bus.
 */
export function currentRatings(entry: Entry, mva: number, ratedVm: readonly number[] = [1, 1]): Partial<Branch> {
  const derated = mva * entry.number("df", 1);
  if (!derated) return {};
  const afterOutage = (derated * entry.number("max_loading_percent_nminus1", 0)) / 100 || undefined;
  const [fromRatedVm, toRatedVm] = ratedVm.map((vm) => (vm === 1 ? undefined : vm));
  return {
    ratingMVA: (derated * (entry.number("max_loading_percent", 0) || 100)) / 100,
    postOutageRatingMVA: afterOutage,
    currentRating: true,
    fromRatedVm,
    toRatedVm,
  };
}
