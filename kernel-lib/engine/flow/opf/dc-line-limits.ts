// A DC line's limits hold at the end that sends, as in MATPOWER: a negative minMW or maxMW limits the flow at the to end.
import type { DcLines } from "../dc-lines";

/** The limits on line k's flow at its from end, in per unit. */
export function flowLimits({ minFlow, maxFlow, loss0, loss1 }: DcLines, k: number): [lower: number, upper: number] {
  const atFromEnd = (limit: number): number => (limit < 0 ? (limit + loss0[k]) / (1 - loss1[k]) : limit);
  return [atFromEnd(minFlow[k]), atFromEnd(maxFlow[k])];
}
