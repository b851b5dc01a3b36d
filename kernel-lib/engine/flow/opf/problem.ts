// The optimal power flow of an island, AC or DC, as an optimisation problem with exact first and second derivatives:
//
//   minimise    the cost of generation and of load shedding
//   subject to  the constraints listed below, each of which states its equations in its own file.
//
// model.ts holds the variables, and kkt.ts the linear algebra.
import type { NonlinearProblem } from "../../numeric/nonlinear-problem";
import { evaluateFlows } from "../equations";
import type { Island, OperatingPoint } from "../island";
import type { Constraint, ConstraintClass, Solution } from "./constraint";
import { AngleLimits } from "./constraints/angle-limits";
import { AngleReference } from "./constraints/angle-reference";
import { BranchFlowLimits } from "./constraints/branch-flow-limits";
import { CapabilityCurves } from "./constraints/capability-curves";
import { Cost } from "./constraints/cost";
import { DcLineFlows } from "./constraints/dc-line-flows";
import { DispatchableLoads } from "./constraints/dispatchable-loads";
import { GeneratorLimits } from "./constraints/generator-limits";
import { HeldAngles } from "./constraints/held-angles";
import { PowerBalance } from "./constraints/power-balance";
import { VoltageLimits } from "./constraints/voltage-limits";
import type { CostSegments } from "./cost-curves";
import { KktSystem } from "./kkt";
import { OpfModel } from "./model";

/**
 * They are built in this order, and each may amend the bounds and injections of those before it. One that adds to
 * `flowMultiplier` must come before PowerBalance, which reads it.
 */
export const CONSTRAINTS: readonly ConstraintClass[] = [
  Cost,
  AngleReference,
  HeldAngles,
  VoltageLimits,
  GeneratorLimits,
  DispatchableLoads,
  CapabilityCurves,
  DcLineFlows,
  BranchFlowLimits,
  PowerBalance,
  AngleLimits,
];

/** Callers may give each bus a fictitious source and sink of P, the same of Q, and its own load shedding. */
const SPARE_INJECTIONS_PER_BUS = 5;

export class OpfProblem extends OpfModel implements NonlinearProblem {
  private readonly constraints: Constraint[];
  private readonly kkt: KktSystem;

  constructor(
    island: Island,
    private readonly costs?: CostSegments,
    listed = CONSTRAINTS,
  ) {
    const { network } = island;
    const classes = listed.filter((type) => type.applies?.(network) ?? true);
    super(
      island,
      classes.reduce(
        (sum, type) => sum + (type.maxInjections?.(network, costs) ?? 0),
        SPARE_INJECTIONS_PER_BUS * network.size,
      ),
      classes.reduce((sum, type) => sum + (type.maxInequalities?.(network) ?? 0), 0),
      classes.flatMap((type) => type.coupledBuses?.(network) ?? []),
    );
    this.constraints = classes.map((Type) => new Type(this));
    this.kkt = new KktSystem(this);
  }

  /** Sets the problem up for the current island, with or without its units' costs, and writes the start to `x`. */
  build(x: Float64Array, start: OperatingPoint, withCosts: boolean): void {
    // Buses outside the island, and the shed share, stay fixed at 0.
    this.lower.fill(0, 0, this.firstInjection);
    this.upper.fill(0, 0, this.firstInjection);
    this.g.fill(0);
    this.variables = this.firstInjection;
    this.inequalities = this.shedPrice = 0;
    if (this.links.length > 0) this.links.length = 0;
    x.set(start.state);
    x[this.shedIndex] = 0;
    for (const constraint of this.constraints) constraint.build?.(x, start, withCosts ? this.costs : undefined);
  }

  evaluate(x: Float64Array): number {
    this.x = x;
    evaluateFlows(this.island, x, this.arcs, this.g);
    let cost = 0;
    for (const constraint of this.constraints) {
      constraint.evaluate?.(x);
      cost += constraint.cost?.(x) ?? 0;
    }
    return cost;
  }

  gradient(lambda: Float64Array, w: Float64Array, out: Float64Array): void {
    out.fill(0, 0, this.variables);
    this.flowMultiplier.fill(0);
    for (const constraint of this.constraints) constraint.gradient?.(lambda, w, out);
  }

  slope(dx: Float64Array, out: Float64Array): void {
    for (const constraint of this.constraints) constraint.slope?.(dx, out);
  }

  steepness(out: Float64Array): void {
    for (const constraint of this.constraints) constraint.steepness?.(out);
  }

  factor(lambda: Float64Array, w: Float64Array, diagonal: Float64Array, weight: Float64Array, shift: number): boolean {
    const { kkt, constraints } = this;
    kkt.begin(diagonal, shift);
    this.flowMultiplier.fill(0);
    for (const constraint of constraints) constraint.hessian?.(lambda, w, kkt);
    for (const constraint of constraints) constraint.barrier?.(weight, kkt);
    return kkt.factor();
  }

  solve(dx: Float64Array, dLambda: Float64Array): void {
    for (const constraint of this.constraints) constraint.reduce?.(dx);
    this.kkt.solve(dx, dLambda);
    for (const constraint of this.constraints) constraint.recover?.(dx);
  }

  /** Writes the operating point that `x` stands for. */
  report(x: Float64Array, solution: Solution): void {
    const { state } = solution;
    for (let i = 0; i < state.length; i++) state[i] = x[i];
    for (const constraint of this.constraints) constraint.report?.(x, solution);
  }

  /** What a note calls a row of h. */
  describeRow(row: number): string {
    return this.constraints.map((constraint) => constraint.describeRow?.(row)).find(Boolean) ?? "a limit";
  }
}
