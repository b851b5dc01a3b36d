// What the interior-point method needs of a problem:  minimise f(x)  subject to  g(x) = 0,  h(x) <= 0,  lower <= x <= upper.

/** An optimisation problem in the form above. It supplies its own linear algebra. */
export interface NonlinearProblem {
  /** A variable with equal bounds is fixed. */
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** How many of the variables, and of the inequalities, are in use. */
  readonly variables: number;
  readonly inequalities: number;
  readonly g: Float64Array;
  readonly h: Float64Array;
  /** Fills g and h, and returns the cost. All that follows is at the last point evaluated. */
  evaluate(x: Float64Array): number;
  /** Writes the gradient of cost + λ·g + w·h. */
  gradient(lambda: Float64Array, w: Float64Array, out: Float64Array): void;
  /** Writes the change in h along a step, to first order. */
  slope(dx: Float64Array, out: Float64Array): void;
  /** Writes |∇h|² for each row of h that may be steep. */
  steepness(out: Float64Array): void;
  /**
   * Factors [W, G'; G, 0], where G is the Jacobian of g and W is the Hessian of cost + λ·g + w·h, plus `diagonal` and
   * `shift`, plus H' diag(weight) H. False unless W is positive definite on the null space of G.
   */
  factor(lambda: Float64Array, w: Float64Array, diagonal: Float64Array, weight: Float64Array, shift: number): boolean;
  /** Solves that system in place. */
  solve(dx: Float64Array, dLambda: Float64Array): void;
}
