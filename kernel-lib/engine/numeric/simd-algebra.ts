// Complex numbers and 2 x 2 blocks for the kernels of simd.ts. A complex number is a pair: its real part, then its imaginary.
import { type Block, constant, lanes, type Pair, pair } from "./simd";

/** A matrix times a vector. */
export function apply([left, right]: Block, vector: Pair): Pair {
  const x = pair(vector);
  return left.times(x.first()).plus(right.times(x.second()));
}

export const timesJ = (z: Pair): Pair => z.swapped().times(constant(-1, 1));
export const conjugate = (z: Pair): Pair => z.times(constant(1, -1));
export const multiply = (a: Pair, b: Pair): Pair => apply([a, timesJ(a)], b);

/** The inverse and the determinant of a block's free part. `free` is 0 for a row and column that are struck out, and else 1. */
export function invertFree([left, right]: Block, free: Pair): { inverse: Block; determinant: Pair } {
  // The block is (a b; c d), with the identity's row and column in place of those.
  const held = constant(1).minus(free);
  const column = (values: Pair, isFree: Pair, identity: Pair): Pair =>
    pair(values.times(free).times(isFree).plus(held.times(identity)));
  const [ac, bd] = [column(left, free.first(), constant(1, 0)), column(right, free.second(), constant(0, 1))];
  const determinant = pair(pair(ac.times(bd.swapped()).times(constant(1, -1))).sum());
  const scale = pair(free.over(determinant));
  const inverse: Block = [
    pair(lanes(bd, 1, ac, 1).times(constant(1, -1)).times(scale)),
    pair(lanes(bd, 0, ac, 0).times(constant(-1, 1)).times(scale)),
  ];
  return { inverse, determinant };
}

/** Taylor series up to this power of x² give cos x and (sin x) / x exactly to rounding, for x within an eighth of a turn. */
const TERMS = 8;
const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

/** cos θ + j sin θ, as the fourth power of that of a quarter of the angle. θ stands in both lanes. */
export function phasor(angle: Pair): Pair {
  const turns = angle.times(1 / (2 * Math.PI)).nearest();
  const x = pair(angle.minus(turns.times(2 * Math.PI)).times(1 / 4));
  const square = pair(x.times(x));
  const term = (k: number): Pair => constant((-1) ** k / factorial(2 * k), (-1) ** k / factorial(2 * k + 1));
  // The even and the odd terms are summed apart, so that the processor can work on both at once.
  const fourth = pair(square.times(square));
  const series = (k: number): Pair => (k + 2 > TERMS ? term(k) : term(k).plus(fourth.times(series(k + 2))));
  const sum = series(0).plus(square.times(series(1)));
  const quarter = pair(sum.times(lanes(constant(1), 0, x, 1)));
  const half = pair(multiply(quarter, quarter));
  return multiply(half, half);
}
