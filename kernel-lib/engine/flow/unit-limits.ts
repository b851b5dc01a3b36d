// A unit's reactive limits where they depend on its real output: on a capability curve, or at a constant power factor.
import type { Network } from "./network";
import { capabilityLines } from "./opf/constraints/capability-curves";
import { reactiveRatio } from "./opf/power-factor";

/** The least and the most Q that unit g can make while it makes this P, in per unit. */
export function reactiveRangeAt(network: Network, g: number, p: number): [least: number, most: number] {
  const ratio = network.ac ? reactiveRatio(network.grid.generators[g]) : undefined;
  let least = ratio === undefined ? network.minOutput[2 * g + 1] : ratio * p;
  let most = ratio === undefined ? network.maxOutput[2 * g + 1] : ratio * p;
  for (const { byP, byQ, limit } of capabilityLines(network, g)) {
    const q = (limit - (byP && byP * p)) / byQ;
    if (byQ > 0) most = Math.min(most, q);
    else least = Math.max(least, q);
  }
  return [least, most];
}

/**
 * Limits on each unit's P and Q such that every pair within them is allowed. A dispatchable load with a power factor is
 * held at 0. Where a curve leaves no such box, the least Q exceeds the most.
 */
export function innerLimits(network: Network): Pick<Network, "minOutput" | "maxOutput"> {
  const [minOutput, maxOutput] = [network.minOutput.slice(), network.maxOutput.slice()];
  for (let g = 0; network.ac && g < network.unitBus.length; g++) {
    if (reactiveRatio(network.grid.generators[g]) !== undefined) minOutput[2 * g] = 0;
    const [atLeast, atMost] = [minOutput, maxOutput].map((limits) => reactiveRangeAt(network, g, limits[2 * g]));
    minOutput[2 * g + 1] = Math.max(atLeast[0], atMost[0]);
    maxOutput[2 * g + 1] = Math.min(atLeast[1], atMost[1]);
  }
  return { minOutput, maxOutput };
}
