// The flows on the limited lines of one contingency, in MW, for any number of dispatches:
//
//   flow_l = circulating_l + Σ_i PTDF_li injection_i
//
// where circulating_l is the flow that phase shifters drive with no injection. A limit on the angle across a line is a
// limit on its flow, since flow_l = b_l θ_l + shiftFlow_l. flow/dc.ts solves the equations.
import { GridbookError } from "../../../core/errors";
import { DcSolver } from "../../../engine/flow/dc";
import { type Network, networkOf } from "../../../engine/flow/network";
import type { Grid } from "../../../grid/grid";
import { liveLines } from "../../../grid/topology";
import type { NetworkState } from "./types";

/** How far a flow may lie outside its limits and still count as feasible. */
const FEASIBILITY_TOLERANCE_MW = 1e-7;

export class DcFlows {
  /** The lines that have a rating or an angle limit. */
  readonly limitedLines: Int32Array;
  /** By line: the limits on the part of its flow that the injections drive. They always allow 0. */
  readonly minMW: Float64Array;
  readonly maxMW: Float64Array;
  /** By line: how far beyond its limits `findOverloads` last found it. */
  readonly excessMW: Float64Array;
  /** The counted effort so far, as in `NetworkModel`. */
  work = 0;

  private readonly network: Network;
  private readonly solver: DcSolver;
  private readonly angles: Float64Array;
  private readonly hasShifters: boolean;
  private readonly ptdfRows = new Map<number, Float64Array>();
  private readonly spareRows: Float64Array[] = [];
  /** The counted effort of a factorisation and of a solve is in proportion to this. */
  private readonly factorWork: number;
  /** The same two limits with the shifters at their angles and no circulating flow, and with the shifters at neutral. */
  private readonly shifted: Float64Array[];
  private readonly neutral: Float64Array[];

  constructor(grid: Grid) {
    const network = (this.network = networkOf("adequacy", grid, "dc"));
    const { size, rating, minAngle, maxAngle, pattern } = network;
    const { susceptance, shiftFlow } = (this.solver = new DcSolver(network));
    const isLimited = (line: number): boolean =>
      [rating, minAngle, maxAngle].some((limit) => Number.isFinite(limit[line]));
    this.limitedLines = Int32Array.from(liveLines(grid).filter(isLimited));
    const limits = (shift: number): Float64Array[] =>
      [-1, 1].map((side) =>
        rating.map((mw, line) => {
          const angle = (side * susceptance[line] > 0 ? maxAngle : minAngle)[line];
          return side * grid.baseMVA * Math.min(mw, side * (susceptance[line] * angle + shift * shiftFlow[line]));
        }),
      );
    [this.shifted, this.neutral] = [limits(1), limits(0)];
    [this.minMW, this.maxMW, this.excessMW] = [0, 0, 0].map(() => new Float64Array(rating.length));
    this.hasShifters = shiftFlow.some((flow) => flow !== 0);
    this.angles = new Float64Array(size);
    this.factorWork = 4 * size + 8 * pattern.other.length;
  }

  /** Factors B' for a contingency. */
  setNetwork({ branchUp, label, islands }: NetworkState): void {
    const { grid, from } = this.network;
    const { solver, angles, minMW, maxMW, limitedLines } = this;
    if (limitedLines.length === 0) return;
    // Injections are balanced, so the flows do not depend on the slack bus, and an island may have no unit to make one.
    // Each island's first bus therefore serves, in place of the rule in grid/slack.ts.
    const slackBuses = islands.map((buses) => buses[0]);
    if (!solver.factor(branchUp, slackBuses)) {
      throw new GridbookError(
        `adequacy: in some contingency of ${grid.name} the reactances cancel, so it has no DC power flow. Use the "transport" model.`,
      );
    }
    if (this.hasShifters) solver.solve(new Float64Array(angles.length), angles.fill(0));
    const stuck = new Set<number>();
    const [low, high] = this.shifted;
    for (const line of limitedLines) {
      const circulatingMW = this.hasShifters ? solver.flow(line, angles) * grid.baseMVA : 0;
      minMW[line] = branchUp[line] ? low[line] - circulatingMW : -Infinity;
      maxMW[line] = branchUp[line] ? high[line] - circulatingMW : Infinity;
      if (minMW[line] > 0 || maxMW[line] < 0) stuck.add(label[from[line]]);
    }
    // If phase shifters alone overload a line, curtailing every load is still infeasible. That island's go to neutral.
    for (const line of stuck.size > 0 ? limitedLines : []) {
      if (!branchUp[line] || !stuck.has(label[from[line]])) continue;
      minMW[line] = Math.min(0, this.neutral[0][line]);
      maxMW[line] = Math.max(0, this.neutral[1][line]);
    }
    for (const row of this.ptdfRows.values()) this.spareRows.push(row);
    this.ptdfRows.clear();
    this.work += 10 * this.factorWork;
  }

  /** Lists the lines beyond `share` of their limits, under injections that add up to zero on each island. */
  findOverloads(injectionMW: Float64Array, share: number, overloaded: number[]): void {
    const { solver, angles, minMW, maxMW, limitedLines } = this;
    if (overloaded.length > 0) overloaded.length = 0;
    if (limitedLines.length === 0) return;
    for (let bus = 0; bus < angles.length; bus++) angles[bus] = injectionMW[bus];
    solver.solveChange(angles);
    for (let k = 0; k < limitedLines.length; k++) {
      const line = limitedLines[k];
      const flowMW = solver.flowChange(line, angles);
      const excessMW = flowMW > 0 ? flowMW - share * maxMW[line] : share * minMW[line] - flowMW;
      if (excessMW <= FEASIBILITY_TOLERANCE_MW) continue;
      this.excessMW[line] = excessMW;
      overloaded.push(line);
    }
    this.work += 2 * this.factorWork;
  }

  /** A line's PTDFs by bus, kept until the network changes. */
  ptdfRow(line: number): Float64Array {
    let row = this.ptdfRows.get(line);
    if (row) return row;
    this.ptdfRows.set(line, (row = this.solver.ptdfRow(line, this.spareRows.pop())));
    this.work += 2 * this.factorWork;
    return row;
  }
}
