// Broyden's method (1965), in the form that stores only its steps s (Kelley 1995, chapter 7). It turns the steps z = J⁻¹ F of
// a fixed Jacobian, which converge linearly, into steps that converge superlinearly:
//
//   z ← z + s_j+1 (s_j · z) / |s_j|²   for j from 0 to n − 2,        s_n = z / (1 − s_n−1 · z / |s_n−1|²)
import { constant, int, type Int, type Pair, pair, range, when } from "../../../engine/numeric/simd";
import type { AcKernel } from "./layout";

/** Turns the z that is in `steps` number n into s_n, and adds that to the unknowns. */
export const advance: AcKernel = ({ place, steps, squares, unknowns }, n) => {
  const size = place.length();
  const z = int(n.times(size));
  const sumOverNodes = (term: (node: Int) => Pair): Pair => {
    const sum = pair(constant(0));
    range(0, size, (node) => sum.set(sum.plus(term(node))));
    return sum.sum();
  };
  // (s_j · z) / |s_j|², for the j that has been reached.
  const share = pair(constant(0));
  when(n.isAtLeast(1), () =>
    share.set(sumOverNodes((node) => steps.pair(node).times(steps.pair(z.plus(node)))).over(squares.real(int(0)))),
  );
  range(1, n, (j) => {
    const first = int(j.times(size));
    const product = sumOverNodes((node) => {
      const step = pair(steps.pair(first.plus(node)));
      const corrected = pair(steps.pair(z.plus(node)).plus(step.times(share)));
      steps.setPair(z.plus(node), corrected);
      return corrected.times(step);
    });
    share.set(product.over(squares.real(j)));
  });
  const scale = pair(constant(1).over(constant(1).minus(share)));
  const square = sumOverNodes((node) => {
    const step = pair(steps.pair(z.plus(node)).times(scale));
    steps.setPair(z.plus(node), step);
    unknowns.setPair(node, unknowns.pair(node).plus(step));
    return step.times(step);
  });
  squares.setReal(n, square);
};
