// Solves an island's optimal power flow, and decides whether it is feasible.
//
// The feasibility problem gives every balance a fictitious source s⁺ and sink s⁻, and minimises their sum:
//
//   minimise Σ (s⁺ + s⁻)   subject to   g(x) = s⁺ - s⁻,   h(x) <= 0,   the bounds,   s⁺, s⁻ >= 0.
//
// The island is feasible when that minimum is 0. In the AC model the minimum is a local one.
import { InteriorPoint, type Outcome, type Settings } from "../../numeric/interior-point";
import { FEASIBILITY_TOLERANCE_PU, type Island, type OperatingPoint } from "../island";
import type { CostSegments } from "./cost-curves";
import { OpfProblem } from "./problem";

export type Feasibility = "feasible" | "infeasible" | "failed";

/** The relative duality gap and the dual residual that are accepted from a solve that ran out of iterations. */
const ACCEPTABLE = 1e-6;
const UNIT_PRICE = [1, 0];
const QUICK: Settings = { maxIterations: 80, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
const CAREFUL: Settings = { ...QUICK, lineSearch: true, maxIterations: 500 };

/** Solves whichever island is currently selected. No answer depends on an earlier one. */
export class OpfSolver {
  readonly problem: OpfProblem;
  readonly interiorPoint: InteriorPoint;
  /** The last solution. */
  readonly point: OperatingPoint;
  /** The flat start: angles of 0, with voltages and outputs in the middle of their ranges. */
  readonly flat: OperatingPoint;
  /** Interior-point iterations since this was last set to 0. */
  iterations = 0;
  /** After "infeasible": the least total power mismatch within the limits, in per unit. Infinity if limits conflict. */
  leastMismatch = 0;
  private firstFictitious = 0;
  /** The least mismatch, if the last `feasibility` came within a thousandth of it before it stalled, and otherwise 0. */
  private mismatchEstimate = 0;

  constructor(
    private readonly island: Island,
    costs?: CostSegments,
  ) {
    const { size, minVm, maxVm, minOutput, maxOutput } = island.network;
    const middle = (low: number, high: number, usual: number): number =>
      Number.isFinite(low + high) ? (low + high) / 2 : Math.min(Math.max(usual, low), high);
    this.problem = new OpfProblem(island, costs);
    this.interiorPoint = new InteriorPoint(this.problem);
    this.flat = {
      state: Float64Array.from({ length: 2 * size }, (_, i) => (i % 2 ? middle(minVm[i >> 1], maxVm[i >> 1], 1) : 0)),
      output: minOutput.map((low, k) => middle(low, maxOutput[k], 0)),
    };
    this.point = { state: this.flat.state.slice(), output: this.flat.output.slice() };
  }

  /** Whether the island can run within its limits, if any share of `problem.sheddable` up to `maxShed` may be shed. */
  feasibility(start: OperatingPoint = this.flat, maxShed = 0): Feasibility {
    if (this.limitsConflict()) return "infeasible";
    this.mismatchEstimate = 0;
    for (const settings of [QUICK, CAREFUL]) {
      this.build(start, false);
      this.addFictitious(maxShed);
      const outcome = this.run({ ...settings, stopWhen: this.balanced });
      this.leastMismatch = this.interiorPoint.cost;
      if (outcome === "stopped") return "feasible";
      if (outcome === "optimal") return this.leastMismatch > FEASIBILITY_TOLERANCE_PU ? "infeasible" : "feasible";
    }
    // Rounding can keep a solve from converging when the mismatch is already known to be far from 0.
    this.leastMismatch = this.mismatchEstimate;
    return this.leastMismatch > 100 * FEASIBILITY_TOLERANCE_PU ? "infeasible" : "failed";
  }

  /** Finds the least-cost operating point. */
  optimise(): "optimal" | "infeasible" | "failed" {
    if (this.limitsConflict()) return "infeasible";
    const attempt = (start: OperatingPoint, settings: Settings): boolean => {
      this.build(start, true);
      if (this.run(settings) === "optimal") return true;
      // Convergence is slow where many dispatches cost nearly the same, so a feasible one with a small gap is accepted.
      const { primalResidual, dualResidual, gap, cost } = this.interiorPoint;
      return (
        primalResidual <= settings.tolerance && dualResidual <= ACCEPTABLE && gap <= ACCEPTABLE * (1 + Math.abs(cost))
      );
    };
    if (attempt(this.flat, { ...QUICK, stopWhen: this.diverged })) return "optimal";
    const feasibility = this.feasibility();
    if (feasibility === "infeasible") return feasibility;
    const start = feasibility === "feasible" ? structuredClone(this.point) : this.flat;
    const warm = { barrier: 0.01, push: 0.001 };
    const solved =
      attempt(start, { ...QUICK, ...warm, stopWhen: this.diverged }) ||
      attempt(start, { ...CAREFUL, ...warm }) ||
      attempt(this.flat, CAREFUL);
    return solved ? "optimal" : "failed";
  }

  /** Sets the problem up for the island, with or without its units' costs, to start from a point. */
  build(start: OperatingPoint, withCosts: boolean): void {
    this.problem.build(this.interiorPoint.x, start, withCosts);
    this.firstFictitious = this.problem.variables;
  }

  /** Solves the problem as it was built, and keeps the last iterate as `point`. */
  run(settings: Settings): Outcome {
    const { problem, interiorPoint } = this;
    const outcome = interiorPoint.solve(settings);
    const { x } = interiorPoint;
    const { state, output } = this.point;
    this.iterations += interiorPoint.iterations;
    for (let i = 0; i < state.length; i++) state[i] = x[i];
    output.fill(0);
    for (let j = problem.firstInjection; j < this.firstFictitious; j++)
      if (problem.output[j] >= 0) output[problem.output[j]] += x[j];
    return outcome;
  }

  /** Adds s⁺ and s⁻ to every balance, with starting values that take up its mismatch. */
  private addFictitious(maxShed: number): void {
    const { island, problem } = this;
    const { x } = this.interiorPoint;
    problem.upper[problem.shedIndex] = maxShed;
    x[problem.shedIndex] = maxShed / 2;
    problem.evaluate(x);
    for (let k = 0; k < island.busCount; k++) {
      const bus = island.buses[k];
      for (let reactive = 0; reactive <= +island.network.ac; reactive++) {
        for (let sign = 1; sign >= -1; sign -= 2) {
          const j = problem.inject(bus, reactive ? 0 : sign, reactive ? sign : 0, 0, Infinity, UNIT_PRICE);
          x[j] = QUICK.barrier + Math.max(0, sign * problem.g[2 * bus + reactive]);
        }
      }
    }
  }

  /** Whether the iterate is feasible without its fictitious sources and sinks. */
  private readonly balanced = ({ x, cost, primalResidual, gap, dualResidual }: InteriorPoint): boolean => {
    if (primalResidual <= FEASIBILITY_TOLERANCE_PU && dualResidual < 1e-3 && gap < 1e-3 * cost)
      this.mismatchEstimate = cost;
    let worst = 0;
    for (let j = this.firstFictitious; j < this.problem.variables; j += 2)
      worst = Math.max(worst, Math.abs(x[j] - x[j + 1]));
    return primalResidual + worst <= FEASIBILITY_TOLERANCE_PU;
  };

  /** Multipliers that grow without bound are the sign of an infeasible problem. */
  private readonly diverged = ({ gap }: InteriorPoint): boolean => gap > 1e10;

  /** Whether any lower limit is above its upper limit. */
  private limitsConflict(): boolean {
    const { lower, upper } = this.problem;
    this.build(this.flat, false);
    this.leastMismatch = Infinity;
    for (let j = 0; j < this.problem.variables; j++) if (lower[j] > upper[j]) return true;
    return false;
  }
}
