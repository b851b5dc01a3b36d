// What each element's forced outages add to the EENS X. With q its outage probability, X would fall, if it never failed, by
//
//   E[X] − E[X | it is up] = E[X × (it is down)] − E[X × (it is up)] q / (1 − q)
import { gammaInterval } from "../../../engine/numeric/statistics";
import type { Estimate } from "../estimate";
import type { Problem } from "../problem";
import { elementOf, outageProbability } from "../system/components";
import type { EensContribution } from "../types";
import { isWidened, unseenSize, Z } from "./intervals";

/** A difference below this share of its terms is rounding error. */
const ROUNDING = 1e-11;

/** How far below and above its estimate a contribution may lie, in MW. */
interface Margins {
  readonly below: number;
  readonly above: number;
  readonly isWidened?: boolean;
}

/** `maximumMW` is the most EDNS that any state can have. */
export function contributionsOf(problem: Problem, estimate: Estimate, maximumMW: number): EensContribution[] {
  const { grid, system, detailRow } = problem;
  const { listed, sample, states, omitted } = estimate;
  const { edns, ednsWhileDown } = listed ?? estimate.mean;
  const { hours } = system.period;
  if (estimate.lacksContributions) return [];
  const unseen = unseenSize(problem, estimate, "edns", detailRow);

  const marginsOf = (k: number, up: number, down: number, mw: number): Margins => {
    if (!sample) return { below: (omitted * maximumMW * down) / up, above: Math.min(omitted, down) * maximumMW };
    const [square, squareDown] = [sample.squares.edns[detailRow], sample.squares.ednsWhileDown[k]];
    if (!sample.largest) {
      // As in Wilson's interval, the centre moves up, so that an element seldom seen down is not taken for harmless.
      const lossMW = squareDown / ednsWhileDown[k] || square / edns[detailRow] || maximumMW * sample.maxWeight;
      const shift = (Z * Z * lossMW) / (2 * states);
      const variance = Math.max(0, (squareDown * (up - down) + down ** 2 * square) / up ** 2 - mw ** 2) / states;
      const halfWidth = Math.hypot(shift, Z * Math.sqrt(variance));
      return { below: halfWidth - shift, above: halfWidth + shift };
    }
    // Each of the two terms has its gamma interval, and their margins add in squares. Neither exceeds q × `maximumMW`.
    const termOf = (total: number, meanSquare: number, scale: number): Margins => {
      const [low, high] = gammaInterval({ total: Math.max(0, total), variance: meanSquare / states, unseen });
      const above = Math.min(scale * (high - total), Math.max(0, down * maximumMW - scale * total));
      return { below: scale * Math.max(0, total - low), above };
    };
    const whileDown = termOf(ednsWhileDown[k], squareDown, 1);
    const whileUp = termOf(edns[detailRow] - ednsWhileDown[k], square - squareDown, down / up);
    return {
      below: Math.hypot(whileDown.below, whileUp.above),
      above: Math.hypot(whileDown.above, whileUp.below),
      isWidened: isWidened(mw, squareDown / states, unseen),
    };
  };

  return system.components
    .flatMap((component, k): EensContribution[] => {
      const [up, down] = [component.probability[0], outageProbability(component)];
      if (down === 0) return [];
      const excess = ednsWhileDown[k] - down * edns[detailRow];
      const mw = Math.abs(excess) > ROUNDING * ednsWhileDown[k] ? excess / up : 0;
      const margins = marginsOf(k, up, down, mw);
      return [
        {
          kind: component.kind,
          id: elementOf(grid, component).id,
          eens: mw * hours,
          share: mw && mw / edns[detailRow],
          intervals: { eens: [(mw - margins.below) * hours, (mw + margins.above) * hours] },
          ...(margins.isWidened && { widened: ["eens"] }),
        },
      ];
    })
    .sort((a, b) => b.eens - a.eens);
}
