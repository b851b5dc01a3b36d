// 95% confidence intervals that stay honest when the event is rare, or was never sampled.
import type { Interval } from "../../../core/result";
import { wilsonInterval } from "../../../engine/numeric/statistics";

export const shareInterval = (share: number, n: number): Interval => wilsonInterval(share, n, { continuity: true });

/**
 * The interval for the mean of n values from 0 to 1, given their sum and the sum of their squares. The largest values
 * may be too rare to have been drawn, so the upper end imagines one more value of 1, and the lower end one more of 0.
 * Each end is then that of the share of trials with the same mean and variance.
 */
export function meanInterval(sum: number, squares: number, n: number): Interval {
  const end = (extra: 0 | 1): number => {
    const mean = Math.min(1, (sum + extra) / (n + 1));
    const variance = (squares + extra) / (n + 1) - mean * mean;
    if (!(variance > 0 && mean < 1)) return extra;
    return shareInterval(mean, ((n + 1) * mean * (1 - mean)) / variance)[extra];
  };
  return [end(0), end(1)];
}
