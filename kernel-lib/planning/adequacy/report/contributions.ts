// What each element's forced outages add to the EENS X. With q its outage probability, X would fall, if it never failed, by
//
//   E[X] − E[X | it is up] = (E[X × (it is down)] − q E[X]) / (1 − q)
import type { Estimate } from "../estimate";
import type { Problem } from "../problem";
import { elementOf, outageProbability } from "../system/components";
import type { EensContribution } from "../types";
import { Z } from "./intervals";

/** A difference below this share of its terms is rounding error. */
const ROUNDING = 1e-11;

/** `maximumMW` is the most EDNS that any state can have. */
export function contributionsOf(problem: Problem, estimate: Estimate, maximumMW: number): EensContribution[] {
  const { grid, system, detailRow } = problem;
  const { listed, sample, states, omitted } = estimate;
  const { edns, ednsWhileDown } = listed ?? estimate.mean;
  const { hours } = system.period;
  if (estimate.lacksContributions) return [];
  return system.components
    .flatMap((component, k): EensContribution[] => {
      const [up, down] = [component.probability[0], outageProbability(component)];
      if (down === 0) return [];
      const excess = ednsWhileDown[k] - down * edns[detailRow];
      const mw = Math.abs(excess) > ROUNDING * ednsWhileDown[k] ? excess / up : 0;
      let [below, above] = [(omitted * maximumMW * down) / up, Math.min(omitted, down) * maximumMW];
      if (sample) {
        const square = sample.squares.ednsWhileDown[k] * (up - down) + down ** 2 * sample.squares.edns[detailRow];
        // As in Wilson's interval, the centre moves up, so that an element seldom seen down is not taken for harmless.
        const lossMW =
          sample.squares.ednsWhileDown[k] / ednsWhileDown[k] || sample.squares.edns[detailRow] / edns[detailRow];
        const shift = (Z * Z * (lossMW || maximumMW * sample.maxWeight)) / (2 * states);
        const halfWidth = Math.hypot(shift, Z * Math.sqrt(Math.max(0, square / up ** 2 - mw ** 2) / states));
        [below, above] = [halfWidth - shift, halfWidth + shift];
      }
      return [
        {
          kind: component.kind,
          id: elementOf(grid, component).id,
          eens: mw * hours,
          share: mw && mw / edns[detailRow],
          intervals: { eens: [(mw - below) * hours, (mw + above) * hours] },
        },
      ];
    })
    .sort((a, b) => b.eens - a.eens);
}
