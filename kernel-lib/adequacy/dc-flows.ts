// The flows on the rated lines of one contingency, in MW, for any number of dispatches:
//
//   flow_l = circulating_l + Σ_i PTDF_li injection_i
//
// where circulating_l is the flow that phase shifters drive with no injection. flow/dc.ts solves the equations.
import { GridbookError } from "../core/errors";
import { DcSolver } from "../flow/dc";
import { type Network, networkOf } from "../flow/network";
import type { Grid } from "../grid/grid";
import { liveLines } from "../grid/topology";
import type { NetworkState } from "./curtailment";

/** How far a flow, an output or a curtailment may lie outside its limits and still count as feasible. */
export const FEASIBILITY_TOLERANCE_MW = 1e-7;

export class DcFlows {
  readonly ratedLines: number[];
  readonly ratingMW: Float64Array;
  /** By bus: the net injections that `withinRatings` checks. They must add up to zero on the island checked. */
  readonly injectionMW: Float64Array;
  /** By line: the flows that `withinRatings` last found, and those that phase shifters drive with no injection. */
  readonly flowMW: Float64Array;
  readonly circulatingMW: Float64Array;
  /** The counted effort so far, as in `NetworkModel`. */
  work = 0;

  private readonly network: Network;
  private readonly solver: DcSolver;
  private readonly angles: Float64Array;
  private readonly noInjection: Float64Array;
  private readonly ptdfRows = new Map<number, Float64Array>();
  /** The counted effort of a factorisation and of a solve is in proportion to this. */
  private readonly factorWork: number;

  constructor(grid: Grid) {
    const network = (this.network = networkOf("adequacy", grid, "dc"));
    const { size, rating, pattern } = network;
    this.solver = new DcSolver(network);
    this.ratedLines = liveLines(grid).filter((line) => rating[line] < Infinity);
    this.ratingMW = rating.map((limit) => limit * grid.baseMVA);
    this.injectionMW = new Float64Array(size);
    this.flowMW = new Float64Array(rating.length);
    this.circulatingMW = new Float64Array(rating.length);
    this.angles = new Float64Array(size);
    this.noInjection = new Float64Array(size);
    this.factorWork = 4 * size + 8 * pattern.other.length;
  }

  /** Factors B' for a contingency. */
  setNetwork({ branchUp, label, islands }: NetworkState): void {
    const { grid, from } = this.network;
    const { solver, angles } = this;
    // Injections are balanced, so the flows do not depend on the slack bus, and an island may have no unit to make one.
    // Each island's first bus therefore serves, in place of the rule in grid/slack.ts.
    const slackBuses = islands.map((buses) => buses[0]);
    if (!solver.factor(branchUp, slackBuses)) {
      throw new GridbookError(
        `adequacy: in some contingency of ${grid.name} the reactances cancel, so it has no DC power flow. Use the "transport" model.`,
      );
    }
    solver.solve(this.noInjection, angles.fill(0));
    for (const line of this.ratedLines) this.circulatingMW[line] = solver.flow(line, angles) * grid.baseMVA;
    // If phase shifters alone overload a line, curtailing every load is still infeasible. That island's go to neutral.
    for (const line of this.ratedLines) {
      if (!branchUp[line] || Math.abs(this.circulatingMW[line]) <= this.ratingMW[line]) continue;
      for (const other of this.ratedLines) if (label[from[other]] === label[from[line]]) this.circulatingMW[other] = 0;
    }
    this.ptdfRows.clear();
    this.work += 13 * this.factorWork;
  }

  /** Computes these lines' flows under `injectionMW`, and says whether all are within their ratings. */
  withinRatings(lines: readonly number[]): boolean {
    const { solver, angles, flowMW, circulatingMW, ratingMW } = this;
    angles.set(this.injectionMW);
    solver.solveChange(angles);
    this.work += 3 * this.factorWork;
    let within = true;
    for (const line of lines) {
      flowMW[line] = circulatingMW[line] + solver.flowChange(line, angles);
      if (Math.abs(flowMW[line]) > ratingMW[line] + FEASIBILITY_TOLERANCE_MW) within = false;
    }
    return within;
  }

  /** A line's PTDFs by bus, kept until the network changes. */
  ptdfRow(line: number): Float64Array {
    let row = this.ptdfRows.get(line);
    if (row) return row;
    this.ptdfRows.set(line, (row = this.solver.ptdfRow(line)));
    this.work += 3 * this.factorWork;
    return row;
  }

  /** Returns Σ max(0, |flow| − share × rating)² for the last flows, and writes half its gradient by bus injection. */
  overloadGradient(lines: readonly number[], share: number, gradient: Float64Array): number {
    let sum = 0;
    gradient.fill(0);
    for (const line of lines) {
      const excess = Math.abs(this.flowMW[line]) - share * this.ratingMW[line];
      if (excess <= 0) continue;
      sum += excess * excess;
      this.solver.addPtdfSource(line, Math.sign(this.flowMW[line]) * excess, gradient);
    }
    this.solver.solveChange(gradient);
    this.work += 3 * this.factorWork;
    return sum;
  }
}
