// Solves an island's optimal power flow, and decides whether it is feasible.
//
// The feasibility problem gives every balance a fictitious source s⁺ and sink s⁻, and minimises their sum:
//
//   minimise Σ (s⁺ + s⁻)   subject to   g(x) = s⁺ - s⁻,   h(x) <= 0,   the bounds,   s⁺, s⁻ >= 0.
//
// The island is feasible when that minimum is 0. In the AC model the minimum is a local one.
import { InteriorPoint, type Outcome, type Settings } from "../../numeric/interior-point";
import { FEASIBILITY_TOLERANCE_PU, type Island, type OperatingPoint } from "../island";
import { conflictIn } from "./conflicts";
import type { ConstraintClass, Solution } from "./constraint";
import { HeldAngles } from "./constraints/held-angles";
import type { CostSegments } from "./cost-curves";
import { OpfProblem } from "./problem";
import { flatStart, levelledStart, needsStartingAngles, writeStartingAngles } from "./start";

export type Feasibility = "feasible" | "infeasible" | "failed";

/** The relative duality gap and the dual residual that are accepted from a solve that ran out of iterations. */
const ACCEPTABLE = 1e-6;
/** Rounding in a term of this size is about 0.1, which is still small beside the admittance of the line that causes it. */
export const MAX_STIFFNESS = 1e15;
/** A solve has jammed against its bounds after this many steps in a row that are shorter than this. */
const JAM = { steps: 8, stepLength: 0.003 };
/** A flat start with a larger primal residual than this tends to jam, so it is levelled first. */
const FAR_START = 100;
const UNIT_PRICE = [1, 0];
export const QUICK: Settings = { maxIterations: 80, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
export const CAREFUL: Settings = { ...QUICK, lineSearch: true, maxIterations: 500 };

/** Solves whichever island is currently selected. No answer depends on an earlier one. */
export class OpfSolver {
  readonly problem: OpfProblem;
  readonly interiorPoint: InteriorPoint;
  /** The last solution. */
  readonly point: Solution;
  /** The flat start: the intact network's no-load angles, with voltages and outputs in the middle of their ranges. */
  readonly flat: OperatingPoint;
  /** Interior-point iterations since this was last set to 0. */
  iterations = 0;
  /** After "infeasible": the least total power mismatch within the limits, in per unit. Infinity if limits conflict. */
  leastMismatch = 0;
  /** The first variable of the last feasibility problem's sources and sinks. */
  firstFictitious = 0;
  private tinySteps = 0;
  private readonly islandStart: OperatingPoint;
  /** The least mismatch, if the last `feasibility` came within a thousandth of it before it stalled, and otherwise 0. */
  private mismatchEstimate = 0;

  constructor(
    private readonly island: Island,
    costs?: CostSegments,
    constraints?: readonly ConstraintClass[],
  ) {
    const { network } = island;
    this.problem = new OpfProblem(island, costs, constraints);
    this.interiorPoint = new InteriorPoint(this.problem);
    this.flat = flatStart(network);
    const { state, output } = this.flat;
    this.point = { state: state.slice(), output: output.slice(), converters: network.dcLines.schedule.slice() };
    this.islandStart = needsStartingAngles(network) ? { state: state.slice(), output } : this.flat;
  }

  /** The flat start, with the no-load angles of the current island. */
  start(): OperatingPoint {
    if (this.islandStart !== this.flat) writeStartingAngles(this.island, this.islandStart.state);
    return this.islandStart;
  }

  /**
   * Whether the island can run within its limits, if any share of `problem.sheddable` up to `maxShed` may be shed.
   * `extend` may add injections of the caller's own.
   */
  feasibility(start: OperatingPoint = this.start(), maxShed = 0, extend?: () => void): Feasibility {
    if (this.limitsConflict()) return "infeasible";
    const attempt = (settings: Settings, softAngles: boolean): Feasibility => {
      this.build(start, false, softAngles);
      extend?.();
      this.addFictitious(maxShed);
      const outcome = this.run({ ...settings, stopWhen: softAngles ? undefined : this.balanced });
      this.leastMismatch = this.interiorPoint.cost;
      if (outcome === "failed") return outcome;
      return outcome === "optimal" && this.leastMismatch > FEASIBILITY_TOLERANCE_PU ? "infeasible" : "feasible";
    };
    this.mismatchEstimate = 0;
    let answer = attempt(QUICK, false);
    if (answer !== "failed") return answer;
    if (HeldAngles.applies(this.island.network) && attempt(QUICK, true) === "infeasible") return "infeasible";
    answer = attempt(CAREFUL, false);
    if (answer !== "failed") return answer;
    // Rounding can keep a solve from converging when the mismatch is already known to be far from 0.
    this.leastMismatch = this.mismatchEstimate;
    return this.leastMismatch > 100 * FEASIBILITY_TOLERANCE_PU ? "infeasible" : "failed";
  }

  /** Finds the least-cost operating point. The multipliers start `priceScale` times as large as a typical marginal cost asks. */
  optimise(priceScale = 1): "optimal" | "infeasible" | "failed" {
    if (this.limitsConflict()) return "infeasible";
    const attempt = (start: OperatingPoint, settings: Settings): boolean => {
      this.build(start, true);
      const barrier = settings.barrier * priceScale;
      return this.run({ ...settings, barrier, maxStiffness: MAX_STIFFNESS }) === "optimal" || this.acceptable();
    };
    const flat = this.start();
    const isFar = ({ iterations, primalResidual }: InteriorPoint): boolean =>
      iterations === 0 && primalResidual > FAR_START;
    if (attempt(flat, { ...QUICK, stopWhen: (solver) => isFar(solver) || this.diverged(solver) })) return "optimal";
    if (isFar(this.interiorPoint) && attempt(levelledStart(this.island, flat), { ...QUICK, stopWhen: this.diverged }))
      return "optimal";
    const feasibility = this.feasibility(flat);
    if (feasibility === "infeasible") return feasibility;
    const start = feasibility === "feasible" ? structuredClone(this.point) : flat;
    const warm = { barrier: 0.01, push: 0.001 };
    const solved =
      attempt(start, { ...QUICK, ...warm, stopWhen: this.diverged }) ||
      attempt(start, { ...CAREFUL, ...warm }) ||
      attempt(flat, CAREFUL);
    return solved ? "optimal" : "failed";
  }

  /** Convergence is slow where many dispatches cost nearly the same, so a feasible one with a small gap is accepted. */
  acceptable(): boolean {
    const { primalResidual, dualResidual, gap, cost } = this.interiorPoint;
    return primalResidual <= QUICK.tolerance && dualResidual <= ACCEPTABLE && gap <= ACCEPTABLE * (1 + Math.abs(cost));
  }

  /** After "infeasible": what each balance lacks, in per unit, with the largest mismatch first. */
  mismatches(): { bus: number; reactive: boolean; shortage: number }[] {
    const { problem, firstFictitious } = this;
    const { x } = this.interiorPoint;
    return Array.from({ length: (problem.variables - firstFictitious) / 2 }, (_, k) => {
      const j = firstFictitious + 2 * k;
      return { bus: problem.bus[j], reactive: problem.q[j] !== 0, shortage: x[j] - x[j + 1] };
    }).sort((a, b) => Math.abs(b.shortage) - Math.abs(a.shortage));
  }

  /** Sets the problem up for the island, with or without its units' costs, to start from a point. */
  build(start: OperatingPoint, withCosts: boolean, softAngles = false): void {
    this.problem.softAngles = softAngles;
    this.problem.build(this.interiorPoint.x, start, withCosts);
  }

  /** Solves the problem as it was built, and keeps the last iterate as `point`. */
  run(settings: Settings): Outcome {
    const { problem, interiorPoint } = this;
    const outcome = interiorPoint.solve(settings);
    this.iterations += interiorPoint.iterations;
    problem.report(interiorPoint.x, this.point);
    return outcome;
  }

  /** Adds s⁺ and s⁻ to every balance, with starting values that take up its mismatch. */
  private addFictitious(maxShed: number): void {
    const { island, problem } = this;
    const { x } = this.interiorPoint;
    this.firstFictitious = problem.variables;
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

  /**
   * Whether a solve is going nowhere. The signs are multipliers that grow without bound, a barrier that is gone while the
   * constraints are still far from met, and a run of tiny steps.
   */
  readonly diverged = ({ gap, primalResidual, iterations, stepLength }: InteriorPoint): boolean => {
    this.tinySteps = stepLength < JAM.stepLength ? this.tinySteps + 1 : 0;
    return gap > 1e10 || (iterations > 20 && gap < 1e-8 && primalResidual > 1e-2) || this.tinySteps >= JAM.steps;
  };

  private limitsConflict(): boolean {
    this.leastMismatch = Infinity;
    return conflictIn(this.island) !== undefined;
  }
}
