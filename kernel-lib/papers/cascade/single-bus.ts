// S4 of the cascade: a single bus serves its load up to its units' limits, P and Q separately.
import type { Island } from "../../engine/flow/island";
import { reactiveRangeAt } from "../../engine/flow/unit-limits";
import { sum } from "../../engine/numeric/statistics";

/** Leaves the island's one bus with the load that it serves. */
export function serveSingleBus({ network, buses, units, unitCount, load }: Island): void {
  const { minOutput, maxOutput } = network;
  const own = [...units.subarray(0, unitCount)];
  const at = 2 * buses[0];
  const capacity = sum(own.map((g) => maxOutput[2 * g]));
  load[at] = Math.min(load[at], Math.max(capacity, 0));
  // Reactive limits may depend on real output. The units share the load above their minimums by their ranges.
  const floor = (g: number): number => Math.min(Math.max(minOutput[2 * g], 0), maxOutput[2 * g]);
  const above = Math.max(0, load[at] - sum(own.map(floor)));
  const range = (g: number): number => Math.min(maxOutput[2 * g] - floor(g), above);
  const share = above / sum(own.map(range)) || 0;
  const limits = own.map((g) => reactiveRangeAt(network, g, floor(g) + Math.min(share, 1) * range(g)));
  const [least, most] = [0, 1].map((end) => sum(limits.map((limit) => limit[end])));
  load[at + 1] = Math.min(Math.max(load[at + 1], Math.min(least, 0)), Math.max(most, 0));
}
