// The load that a bus can take before the system's LOLE passes a target.
import { GridbookError } from "../../../core/errors";
import { sum } from "../../../engine/numeric/statistics";
import type { Grid } from "../../../grid/grid";
import { type Adequacy, adequacy, type AdequacyOptions } from "../../adequacy";
import { isWithin, mostLoad } from "../../adequacy/elcc/search";
import type { BusHeadroom } from "./types";

const DEFAULTS = { toleranceMW: 0.01, sampledToleranceShare: 0.001 };
/** The search starts from this share of the system's load. */
const FIRST_GUESS = 0.1;

/** `before` is the study with nothing added. `onStep` may throw, to stop the search. */
export function loleHeadroom(
  grid: Grid,
  bus: number,
  before: Adequacy,
  { target, study, toleranceMW: given }: { target: number; study: AdequacyOptions; toleranceMW?: number },
  onStep: () => void,
): BusHeadroom & { readonly atLimit: Adequacy } {
  const { id, loadMW, loadMVAr } = grid.buses[bus];
  const results = new Map([[0, before]]);
  const at = (mw: number): Adequacy => {
    if (!results.has(mw)) {
      onStep();
      results.set(mw, adequacy(grid.changeBus(id, { loadMW: loadMW + mw, loadMVAr }), study));
    }
    return results.get(mw)!;
  };
  const systemMW = sum(grid.buses.map((each) => Math.max(0, each.loadMW))) || grid.baseMVA;
  const isSampled = before.intervalKind === "confidence";
  const toleranceMW = given ?? (isSampled ? DEFAULTS.sampledToleranceShare * systemMW : DEFAULTS.toleranceMW);
  // The search is written for studies that may run on other threads. This one never asks for any.
  // eslint-disable-next-line require-yield
  const loleAt = function* (mw: number): Generator<never, number> {
    return at(mw).lole;
  };
  const range = { guess: FIRST_GUESS * systemMW, lowest: 0, toleranceMW };
  const mw = isWithin(before.lole, target) ? mostLoad(loleAt, target, range).next().value : 0;
  if (mw === undefined) {
    throw new GridbookError(
      `headroom: no load at bus ${id} brings the LOLE above ${target} hours. Give a lower target.`,
    );
  }

  // The true headroom lies between a load whose whole interval meets the target and one whose whole interval misses it.
  let [low, high] = [mw, mw + (isWithin(before.intervals.lole[0], target) ? toleranceMW : 0)];
  for (let step = toleranceMW; low > 0 && !isWithin(at(low).intervals.lole[1], target); step *= 2)
    low = Math.max(0, low - step);
  for (let step = toleranceMW; high > 0 && isWithin(at(high).intervals.lole[0], target); step *= 2) high += step;
  return { id, mw, limit: { kind: "lole", id }, intervals: { mw: [low, high] }, atLimit: at(mw) };
}
