// The distribution of a quantity over any number of years or events, in fixed memory. Bins grow by a factor of 2^(1/32),
// so a quantile is right to about 2%. Each bin keeps its count and its sum, so means are exact.
import type { Distribution } from "./types";

const BINS_PER_DOUBLING = 32;
/** The bins run from 2⁻¹⁶ to 2⁴⁰. The first and the last also take what lies beyond. */
const [LOWEST, HIGHEST] = [-16, 40];
const BINS = (HIGHEST - LOWEST) * BINS_PER_DOUBLING + 1;
/** The exceedance curve has a point at every so many bins. */
const BINS_PER_POINT = 8;
const TAIL = 0.05;

/** A histogram is an array with two numbers for each bin. It leaves out the values that are 0. */
export const HISTOGRAM_LENGTH = 2 * BINS;

export function addValue(histogram: Float64Array, value: number): void {
  if (!(value > 0)) return;
  const bin = Math.max(0, Math.min(BINS - 1, Math.ceil((Math.log2(value) - LOWEST) * BINS_PER_DOUBLING)));
  histogram[2 * bin]++;
  histogram[2 * bin + 1] += value;
}

/** The distribution of `count` values, of which the largest is `max`. Those that the histogram lacks are 0. */
export function distributionOf(histogram: Float64Array, count: number, max: number): Distribution {
  // From the largest values down, with the number of values in higher bins.
  const bins: { bin: number; size: number; mean: number; above: number }[] = [];
  let [positive, total] = [0, 0];
  for (let bin = BINS - 1; bin >= 0; bin--) {
    const [size, sum] = [histogram[2 * bin], histogram[2 * bin + 1]];
    if (size > 0) bins.push({ bin, size, mean: Math.min(max, sum / size), above: positive });
    positive += size;
    total += sum;
  }
  const percentile = (percent: number): number =>
    bins.find(({ size, above }) => 100 * (above + size) > (100 - percent) * count)?.mean ?? 0;
  const tail = TAIL * count;
  const tailSum = bins.reduce(
    (sum, { size, mean, above }) => sum + mean * Math.max(0, Math.min(size, tail - above)),
    0,
  );
  const exceedance = [];
  const lowest = bins.length > 0 ? Math.floor((bins[bins.length - 1].bin - 1) / BINS_PER_POINT) * BINS_PER_POINT : BINS;
  for (let edge = lowest; bins.length > 0 && edge < bins[0].bin; edge += BINS_PER_POINT) {
    const larger = bins.reduce((sum, { bin, size }) => sum + (bin > edge ? size : 0), 0);
    exceedance.push({ value: 2 ** (LOWEST + edge / BINS_PER_DOUBLING), probability: larger / count });
  }
  return {
    mean: count && total / count,
    median: percentile(50),
    p90: percentile(90),
    p95: percentile(95),
    p99: percentile(99),
    max,
    cvar95: count && tailSum / tail,
    shareAboveZero: count && positive / count,
    exceedance,
  };
}
