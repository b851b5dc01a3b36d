// The DC power flow of one state's lines, factored once and then solved for many dispatches.
import { type Network, networkOf } from "../flow/network";
import { GridbookError } from "../core/errors";
import type { Grid } from "../grid/grid";
import { BlockLU } from "../numeric/block-lu";
import { SLACK } from "./basis";
import type { Layout } from "./shedding";
import { liveLines } from "../grid/topology";

/** All power is in MW. Each island's first bus takes up whatever its injections leave unbalanced. */
export class DcCircuit {
  readonly ratedLines: number[];
  readonly ratingMW: Float64Array;
  /** By bus: what `carries` is to try. */
  readonly injectionMW: Float64Array;
  /** By line: the flows that `carries` last found, and those that phase shifters drive with no injection. */
  readonly flowMW: Float64Array;
  readonly circulatingMW: Float64Array;
  /** The effort so far, in rough nanoseconds. */
  work = 0;

  private readonly network: Network;
  private readonly lines: number[];
  private readonly lu: BlockLU;
  /** Each line's two blocks off the diagonal. */
  private readonly blocks: Int32Array;
  private readonly everyBus: Uint8Array;
  private readonly grounded: Uint8Array;
  /** The factorisation has two numbers a bus. The angles are the first of each pair, and the second is idle. */
  private readonly angles: Float64Array;
  private readonly sensitivities = new Map<number, Float64Array>();

  constructor(grid: Grid) {
    const network = (this.network = networkOf("adequacy", grid, "dc"));
    const { size, arcBus, rating } = network;
    this.lines = liveLines(grid);
    this.ratedLines = this.lines.filter((line) => rating[line] < Infinity);
    this.ratingMW = rating.map((limit) => limit * grid.baseMVA);
    this.injectionMW = new Float64Array(size);
    this.flowMW = new Float64Array(rating.length);
    this.circulatingMW = new Float64Array(rating.length);
    this.lu = new BlockLU(network.pattern);
    this.blocks = arcBus.map((bus, arc) => (network.branchLive[arc >> 1] ? this.lu.offset(bus, arcBus[arc ^ 1]) : 0));
    this.everyBus = new Uint8Array(size).fill(1);
    this.grounded = new Uint8Array(size);
    this.angles = new Float64Array(2 * size);
  }

  connect({ branchUp, label, islands }: Layout): void {
    const { grid, size, arcBus, from, to, admittance } = this.network;
    const { grounded, angles } = this;
    const values = this.lu.values.fill(0);
    grounded.fill(0);
    angles.fill(0);
    for (const [first] of islands) grounded[first] = values[4 * first] = 1;
    for (let bus = 0; bus < size; bus++) values[4 * bus + 3] = 1;
    for (const line of this.lines) {
      if (!branchUp[line]) continue;
      for (let arc = 2 * line; arc < 2 * line + 2; arc++) {
        if (grounded[arcBus[arc]]) continue;
        values[4 * arcBus[arc]] += admittance[4 * arc + 1];
        values[this.blocks[arc]] -= admittance[4 * arc + 1];
        angles[2 * arcBus[arc]] -= admittance[4 * arc] * grid.baseMVA;
      }
    }
    if (!this.lu.factor(this.everyBus)) {
      throw new GridbookError(
        `adequacy: in some state of ${grid.name} the reactances cancel, so it has no DC power flow. Use the "transport" model.`,
      );
    }
    this.solve();
    for (const line of this.ratedLines) {
      this.circulatingMW[line] =
        admittance[8 * line] * grid.baseMVA +
        admittance[8 * line + 1] * (angles[2 * from[line]] - angles[2 * to[line]]);
    }
    // Shifters that overload a line with no load at all would leave no solution, so their island's are set to neutral.
    for (const line of this.ratedLines) {
      if (!branchUp[line] || Math.abs(this.circulatingMW[line]) <= this.ratingMW[line]) continue;
      for (const other of this.ratedLines) if (label[from[other]] === label[from[line]]) this.circulatingMW[other] = 0;
    }
    this.sensitivities.clear();
    this.work += 10 * values.length;
  }

  /** Finds these lines' flows under `injectionMW`, and says whether all are within their ratings. */
  carries(lines: readonly number[]): boolean {
    const { size, from, to, admittance } = this.network;
    const { angles, flowMW } = this;
    for (let bus = 0; bus < size; bus++) angles[2 * bus] = this.injectionMW[bus];
    this.solve();
    let within = true;
    for (const line of lines) {
      flowMW[line] =
        this.circulatingMW[line] + admittance[8 * line + 1] * (angles[2 * from[line]] - angles[2 * to[line]]);
      if (Math.abs(flowMW[line]) > this.ratingMW[line] + SLACK) within = false;
    }
    return within;
  }

  /** The MW that a line gains for each MW injected at each bus. */
  sensitivity(line: number): Float64Array {
    let byBus = this.sensitivities.get(line);
    if (byBus) return byBus;
    this.angles.fill(0);
    this.pull(line, 1);
    this.solve();
    byBus = this.injectionMW.map((_, bus) => this.angles[2 * bus]);
    this.sensitivities.set(line, byBus);
    return byBus;
  }

  /** The sum of the squares of the last flows' excesses over a share of their ratings. Writes half its gradient by bus. */
  overloadGradient(lines: readonly number[], share: number, gradient: Float64Array): number {
    let sum = 0;
    this.angles.fill(0);
    for (const line of lines) {
      const excess = Math.abs(this.flowMW[line]) - share * this.ratingMW[line];
      if (excess <= 0) continue;
      sum += excess * excess;
      this.pull(line, Math.sign(this.flowMW[line]) * excess);
    }
    this.solve();
    for (let bus = 0; bus < gradient.length; bus++) gradient[bus] = this.angles[2 * bus];
    return sum;
  }

  /** The matrix is symmetric, so a flow's gradient is the angles that its own two ends drive. */
  private pull(line: number, weight: number): void {
    const { from, to, admittance } = this.network;
    this.angles[2 * from[line]] += weight * admittance[8 * line + 1];
    this.angles[2 * to[line]] -= weight * admittance[8 * line + 1];
  }

  private solve(): void {
    const { grounded, angles } = this;
    for (let bus = 0; bus < grounded.length; bus++) if (grounded[bus]) angles[2 * bus] = 0;
    this.lu.solve(this.everyBus, angles);
    this.work += 3 * this.lu.values.length;
  }
}
