// A primal-dual interior-point method for
//
//   minimise f(x)   subject to   g(x) = 0,   h(x) <= 0,   lower <= x <= upper.
//
// With slack variables s, and the Lagrangian L = f + λ·g + w·h, it takes Newton steps on the perturbed KKT conditions
//
//   ∇L = 0 (the dual residual),   g = 0 and h + s = 0 (the primal residual),   s_k w_k = μ,
//
// as μ falls to 0. Bounds are handled like rows of h. By default μ follows Mehrotra's predictor-corrector (1992); with
// `lineSearch` it falls monotonically. Both correct the inertia as in Wächter and Biegler (2006).
//
// Eliminating a row of h adds (w / s) ∇h ∇h' to the matrix. On a binding row that grows like 1 / μ, and once it dwarfs the
// rest, rounding destroys the step. `maxStiffness` caps it by dual regularisation: the row's Newton equation becomes
// ∇h·dx + ds - δ dw = -(h + s), with δ = |∇h|² / maxStiffness. That damps the steps, and leaves the solution where it was.
import type { NonlinearProblem } from "./nonlinear-problem";

export interface Settings {
  /** Whether to lower μ monotonically and search along each step, which is slower and more robust. */
  readonly lineSearch?: boolean;
  readonly maxIterations: number;
  /** On the primal residual, and relatively on the duality gap. */
  readonly tolerance: number;
  /** The first barrier parameter μ. */
  readonly barrier: number;
  /** How far inside its bounds the start is pushed, as a share of their range. */
  readonly push: number;
  /** The most that one inequality may add to the matrix. Unlimited by default. */
  readonly maxStiffness?: number;
  /** Called at each iterate, to stop early. */
  readonly stopWhen?: (solver: InteriorPoint) => boolean;
}

export type Outcome = "optimal" | "stopped" | "failed";

/** A solver for one problem. Its vectors are reused, and no solve depends on an earlier one. */
export class InteriorPoint {
  /** The start, and then the iterate. */
  readonly x: Float64Array;
  readonly lambda: Float64Array;
  iterations = 0;
  cost = 0;
  /** The largest violation of a constraint, the duality gap s·w, and the largest entry of the scaled gradient of L. */
  primalResidual = Infinity;
  gap = 0;
  dualResidual = 0;
  /** The length of the last primal step, from 0 to 1. */
  stepLength = 1;

  /** Called at each iterate of every solve, to show progress. It may throw, to abandon the solve. */
  onIterate?: (solver: InteriorPoint) => void;

  // A complementarity pair is a slack variable s and its multiplier w: first those of the inequalities, then those of the bounds.
  private pairs = 0;
  private readonly pairVariable: Int32Array;
  private readonly pairSign: Float64Array;
  private readonly slack: Float64Array;
  private readonly dual: Float64Array;
  private readonly dSlack: Float64Array;
  private readonly dDual: Float64Array;
  /** Each pair's target for the product s w, divided by s. */
  private readonly target: Float64Array;
  private readonly weight: Float64Array;
  /** By inequality: its δ. */
  private readonly damping: Float64Array;
  private maxStiffness = Infinity;
  private readonly dx: Float64Array;
  private readonly diagonal: Float64Array;
  private readonly dLambda: Float64Array;
  private shift = 0;
  private primalStep = 1;
  private dualStep = 1;

  constructor(private readonly problem: NonlinearProblem) {
    const vectors = (count: number, length: number): Float64Array[] =>
      Array.from({ length: count }, () => new Float64Array(length));
    const most = problem.h.length + 2 * problem.lower.length;
    [this.x, this.dx, this.diagonal] = vectors(3, problem.lower.length);
    [this.lambda, this.dLambda] = vectors(2, problem.g.length);
    [this.pairSign, this.slack, this.dual, this.dSlack, this.dDual, this.target, this.weight] = vectors(7, most);
    this.damping = new Float64Array(problem.h.length);
    this.pairVariable = new Int32Array(most);
  }

  solve({ lineSearch, maxIterations, tolerance, barrier, push, maxStiffness, stopWhen }: Settings): Outcome {
    this.maxStiffness = maxStiffness ?? Infinity;
    this.start(barrier, push);
    let mu = barrier;
    for (this.iterations = 0; ; this.iterations++) {
      this.measure();
      if (!Number.isFinite(this.cost + this.primalResidual + this.gap + this.dualResidual)) return "failed";
      this.onIterate?.(this);
      if (stopWhen?.(this)) return "stopped";
      const leastGap = tolerance * (1 + Math.abs(this.cost));
      if (this.primalResidual <= tolerance && this.gap <= leastGap && this.dualResidual <= 100 * tolerance)
        return "optimal";
      if (this.iterations >= maxIterations || !this.factor()) return "failed";
      const floor = (0.1 * leastGap) / Math.max(1, this.pairs);
      if (lineSearch) {
        if (Math.max(this.primalResidual, this.dualResidual) <= 10 * mu) mu = Math.max(floor, 0.2 * mu);
        this.direction(mu, 0);
        this.backtrack(mu);
      } else {
        this.direction(0, 0);
        const predicted = this.gapAfterStep() / this.gap || 0;
        mu = Math.max(floor, (Math.min(1, predicted ** 3) * this.gap) / Math.max(1, this.pairs));
        this.direction(mu, Math.min(this.primalStep, this.dualStep) > 0.1 ? 1 : 0);
        this.movePrimal(this.primalStep);
      }
      this.moveDual(mu);
    }
  }

  /** The multipliers w of the inequalities. */
  get multipliers(): Float64Array {
    return this.dual.subarray(0, this.problem.inequalities);
  }

  private start(barrier: number, push: number): void {
    const { lower, upper, variables, inequalities, h } = this.problem;
    const { x, slack, pairVariable, pairSign } = this;
    let pair = inequalities;
    for (let j = 0; j < variables; j++) {
      const margin = push * Math.min(upper[j] - lower[j], 1);
      x[j] = Math.min(Math.max(x[j], lower[j] + margin), upper[j] - margin);
      for (let sign = 1; sign >= -1 && margin > 0; sign -= 2) {
        const distance = sign > 0 ? x[j] - lower[j] : upper[j] - x[j];
        if (distance === Infinity) continue;
        pairVariable[pair] = j;
        pairSign[pair] = sign;
        slack[pair++] = distance;
      }
    }
    this.pairs = pair;
    this.cost = this.problem.evaluate(x);
    for (let k = 0; k < inequalities; k++) slack[k] = Math.max(Math.abs(h[k]), push);
    for (let k = 0; k < pair; k++) this.dual[k] = barrier / slack[k];
    this.lambda.fill(0);
    this.shift = 0;
    this.stepLength = 1;
  }

  private measure(): void {
    const { problem, dx, dual, slack, lambda, pairs } = this;
    const { g, h, inequalities, variables, lower, upper } = problem;
    let primalResidual = 0;
    let largest = 1;
    let gap = 0;
    let residual = 0;
    for (let i = 0; i < g.length; i++) {
      primalResidual = Math.max(primalResidual, Math.abs(g[i]));
      largest = Math.max(largest, Math.abs(lambda[i]));
    }
    for (let k = 0; k < inequalities; k++) primalResidual = Math.max(primalResidual, h[k]);
    for (let k = 0; k < pairs; k++) gap += slack[k] * dual[k];
    problem.gradient(lambda, dual, dx);
    for (let k = inequalities; k < pairs; k++) dx[this.pairVariable[k]] -= this.pairSign[k] * dual[k];
    for (let j = 0; j < variables; j++) if (lower[j] < upper[j]) residual = Math.max(residual, Math.abs(dx[j]));
    this.primalResidual = primalResidual;
    this.gap = gap;
    this.dualResidual = residual / largest;
  }

  /** Factors the KKT system, shifting its diagonal until the inertia is right and the step is a descent direction. */
  private factor(): boolean {
    const { problem, diagonal, weight, dual, slack } = this;
    diagonal.fill(0, 0, problem.variables);
    if (this.maxStiffness < Infinity) this.damp();
    else for (let k = 0; k < problem.inequalities; k++) weight[k] = dual[k] / slack[k];
    for (let k = problem.inequalities; k < this.pairs; k++) diagonal[this.pairVariable[k]] += dual[k] / slack[k];
    if (problem.factor(this.lambda, dual, diagonal, weight, 0)) return true;
    for (let shift = this.shift > 0 ? Math.max(1e-10, this.shift / 3) : 1e-3; shift < 1e14; shift *= 8) {
      this.shift = shift;
      if (problem.factor(this.lambda, dual, diagonal, weight, shift)) return true;
    }
    return false;
  }

  private damp(): void {
    const { problem, damping, weight, dual, slack, maxStiffness } = this;
    damping.fill(0);
    problem.steepness(damping);
    for (let k = 0; k < problem.inequalities; k++) {
      damping[k] /= maxStiffness;
      weight[k] = dual[k] / (slack[k] + damping[k] * dual[k]);
    }
  }

  /** The Newton step towards s w = μ, less `correction` times the last step's second-order term. */
  private direction(mu: number, correction: number): void {
    const { problem, dx, dLambda, slack, dual, dSlack, dDual, target, weight, pairs, pairVariable, pairSign } = this;
    const { damping } = this;
    const { g, h, inequalities, variables } = problem;
    for (let k = 0; k < pairs; k++) target[k] = (correction ? mu - dSlack[k] * dDual[k] : mu) / slack[k];
    for (let k = 0; k < inequalities; k++) dDual[k] = target[k] + weight[k] * (h[k] + slack[k]);
    const damped = this.maxStiffness < Infinity ? inequalities : 0;
    for (let k = 0; k < damped; k++) dDual[k] += (dual[k] - target[k]) * damping[k] * weight[k];
    problem.gradient(this.lambda, dDual, dx);
    for (let j = 0; j < variables; j++) dx[j] = -dx[j];
    for (let k = inequalities; k < pairs; k++) dx[pairVariable[k]] += pairSign[k] * target[k];
    for (let i = 0; i < g.length; i++) dLambda[i] = -g[i];
    problem.solve(dx, dLambda);
    problem.slope(dx, dSlack);
    for (let k = 0; k < damped; k++) dSlack[k] -= damping[k] * (dDual[k] - dual[k] + weight[k] * dSlack[k]);
    // The fraction-to-the-boundary rule keeps s and w positive.
    const fraction = 0.995;
    let primal = 1 / fraction;
    let dualStep = 1 / fraction;
    for (let k = 0; k < pairs; k++) {
      const ds = (dSlack[k] = k < inequalities ? -h[k] - slack[k] - dSlack[k] : pairSign[k] * dx[pairVariable[k]]);
      const dz = (dDual[k] = target[k] - dual[k] - (dual[k] * ds) / slack[k]);
      if (slack[k] + primal * ds < 0) primal = -slack[k] / ds;
      if (dual[k] + dualStep * dz < 0) dualStep = -dual[k] / dz;
    }
    this.primalStep = fraction * primal;
    this.dualStep = fraction * dualStep;
  }

  private gapAfterStep(): number {
    const { slack, dual, dSlack, dDual, primalStep, dualStep } = this;
    let gap = 0;
    for (let k = 0; k < this.pairs; k++) gap += (slack[k] + primalStep * dSlack[k]) * (dual[k] + dualStep * dDual[k]);
    return gap;
  }

  private movePrimal(length: number): void {
    const { x, dx, slack, dSlack } = this;
    for (let j = 0; j < this.problem.variables; j++) x[j] += length * dx[j];
    for (let k = 0; k < this.pairs; k++) slack[k] += length * dSlack[k];
    this.cost = this.problem.evaluate(x);
  }

  private moveDual(mu: number): void {
    const { lambda, dLambda, dual, dDual, slack, primalStep, dualStep } = this;
    for (let i = 0; i < lambda.length; i++) lambda[i] += primalStep * dLambda[i];
    for (let k = 0; k < this.pairs; k++) dual[k] = Math.max(dual[k] + dualStep * dDual[k], (1e-8 * mu) / slack[k]);
    this.stepLength = primalStep;
  }

  private infeasibility(): number {
    const { g, h, inequalities } = this.problem;
    let sum = 0;
    for (let i = 0; i < g.length; i++) sum += Math.abs(g[i]);
    for (let k = 0; k < inequalities; k++) sum += Math.abs(h[k] + this.slack[k]);
    return sum;
  }

  private barrierCost(mu: number): number {
    let sum = 0;
    for (let k = 0; k < this.pairs; k++) sum += Math.log(this.slack[k]);
    return this.cost - mu * sum;
  }

  /** Halves the step until it lowers the infeasibility, or the barrier cost without much more infeasibility. */
  private backtrack(mu: number): void {
    const [infeasibility, cost] = [this.infeasibility(), this.barrierCost(mu)];
    this.movePrimal(this.primalStep);
    for (let halvings = 0; halvings < 10; halvings++) {
      const now = this.infeasibility();
      if (now <= infeasibility || now < 1e-6 || (this.barrierCost(mu) <= cost && now <= 2 * infeasibility + 1)) return;
      this.primalStep /= 2;
      this.movePrimal(-this.primalStep);
    }
  }
}
