// The questions that an interior-point solver answers about an island: can it run within its limits, with how little
// shed, and at what least cost.
import { InteriorPoint, type Settings } from "../numeric/interior-point";
import type { Piece } from "./costs";
import { FlowProgramme } from "./programme";
import type { Part } from "./part";

export type Feasibility = "feasible" | "infeasible" | "failed";

/** Voltages, two numbers a bus, and outputs, two a unit. */
export interface OperatingPoint {
  readonly state: Float64Array;
  readonly output: Float64Array;
}

/** A point is feasible if no balance is off by more than this, in per unit, nor a flow above its rating by this share. */
export const FEASIBLE = 1e-6;
/** The relative gap, and the scaled gradient, that are accepted from a solve that ran out of iterations. */
const NEARLY = 1e-6;
const UNIT_PRICE = [1, 0];
const QUICK: Settings = { maxIterations: 80, tolerance: 1e-8, barrier: 0.1, push: 0.1 };
const CAREFUL: Settings = { ...QUICK, careful: true, maxIterations: 500 };

/** Solves whichever island its part holds. No answer depends on an earlier one. */
export class Dispatcher {
  readonly programme: FlowProgramme;
  readonly solver: InteriorPoint;
  /** The last solution. */
  readonly point: OperatingPoint;
  /** Level angles, with voltages and outputs in the middle of their ranges. */
  readonly flat: OperatingPoint;
  /** Interior-point iterations since this was last set to 0. */
  iterations = 0;
  /** After "infeasible": the least total imbalance that meets the limits, in per unit. */
  shortfall = 0;
  /** Each injection's output, or -1 for a fictitious one. */
  private readonly outputOf: Int32Array;
  private firstFictitious = 0;
  /** The least imbalance, if the last `feasibility` came within a thousandth of it before it stalled; else 0. */
  private nearShortfall = 0;

  constructor(
    private readonly part: Part,
    private readonly pieces?: readonly (readonly Piece[])[],
  ) {
    const { size, minVm, maxVm, minOutput, maxOutput } = part.network;
    const middle = (low: number, high: number, usual: number): number =>
      Number.isFinite(low + high) ? (low + high) / 2 : Math.min(Math.max(usual, low), high);
    this.programme = new FlowProgramme(part, (pieces?.flat().length ?? minOutput.length) + 4 * size);
    this.solver = new InteriorPoint(this.programme);
    this.outputOf = new Int32Array(this.solver.x.length);
    this.flat = {
      state: Float64Array.from({ length: 2 * size }, (_, i) => (i % 2 ? middle(minVm[i >> 1], maxVm[i >> 1], 1) : 0)),
      output: minOutput.map((low, k) => middle(low, maxOutput[k], 0)),
    };
    this.point = { state: this.flat.state.slice(), output: this.flat.output.slice() };
  }

  /**
   * Whether the island can run within its limits. "infeasible" means that the least imbalance, locally, is not 0.
   * With `mostShed`, any share of `programme.shed` up to that may go.
   */
  feasibility(start: OperatingPoint = this.flat, mostShed = 0): Feasibility {
    if (this.limitsCross()) return "infeasible";
    this.nearShortfall = 0;
    for (const settings of [QUICK, CAREFUL]) {
      this.pose(start, false);
      this.addFictitious(mostShed);
      const outcome = this.run({ ...settings, enough: this.balanced });
      this.shortfall = this.solver.cost;
      if (outcome === "stopped") return "feasible";
      if (outcome === "optimal") return this.shortfall > FEASIBLE ? "infeasible" : "feasible";
    }
    // Rounding can keep a solve from its last digit, when the imbalance is already known to be far from 0.
    this.shortfall = this.nearShortfall;
    return this.shortfall > 100 * FEASIBLE ? "infeasible" : "failed";
  }

  /** The least-cost operating point. */
  optimise(): "optimal" | "infeasible" | "failed" {
    if (this.limitsCross()) return "infeasible";
    const attempt = (start: OperatingPoint, settings: Settings): boolean => {
      this.pose(start, true);
      if (this.run(settings) === "optimal") return true;
      // Where many dispatches cost nearly the same, the iterates creep. A feasible one with a small gap will do.
      const { violation, stationarity, gap, cost } = this.solver;
      return violation <= settings.tolerance && stationarity <= NEARLY && gap <= NEARLY * (1 + Math.abs(cost));
    };
    if (attempt(this.flat, { ...QUICK, enough: this.diverged })) return "optimal";
    const feasibility = this.feasibility();
    if (feasibility === "infeasible") return feasibility;
    const start = feasibility === "feasible" ? structuredClone(this.point) : this.flat;
    const warm = { barrier: 0.01, push: 0.001 };
    const solved =
      attempt(start, { ...QUICK, ...warm, enough: this.diverged }) ||
      attempt(start, { ...CAREFUL, ...warm }) ||
      attempt(this.flat, CAREFUL);
    return solved ? "optimal" : "failed";
  }

  /** Sets the programme up for the island, with its units' costs or none, to start from a point. */
  pose(start: OperatingPoint, priced: boolean): void {
    const { part, programme, outputOf } = this;
    const { ac, unitBus, minOutput, maxOutput } = part.network;
    const { x } = this.solver;
    programme.reset(start.state);
    x.set(start.state);
    x[programme.share] = 0;
    for (let k = 0; k < part.unitCount; k++) {
      for (let half = 0; half <= +ac; half++) {
        const output = 2 * part.units[k] + half;
        const row = 2 * unitBus[part.units[k]] + half;
        let left = start.output[output];
        if (!priced || !this.pieces) {
          const j = programme.inject(row, 1, minOutput[output], maxOutput[output]);
          outputOf[j] = output;
          x[j] = left;
          continue;
        }
        for (const { lower, upper, price } of this.pieces[output]) {
          const j = programme.inject(row, 1, lower, upper, price);
          outputOf[j] = output;
          left -= x[j] = Math.min(left, upper);
        }
      }
    }
    this.firstFictitious = programme.variables;
  }

  /** Solves what was posed, and keeps the last iterate as `point`. */
  run(settings: Settings): ReturnType<InteriorPoint["solve"]> {
    const outcome = this.solver.solve(settings);
    const { x } = this.solver;
    const { state, output } = this.point;
    this.iterations += this.solver.iterations;
    for (let i = 0; i < state.length; i++) state[i] = x[i];
    output.fill(0);
    for (let j = this.programme.share + 1; j < this.firstFictitious; j++) output[this.outputOf[j]] += x[j];
    return outcome;
  }

  /** Gives every balance a source and a sink at a price of 1, which start by taking up its mismatch. */
  private addFictitious(mostShed: number): void {
    const { part, programme } = this;
    const { x } = this.solver;
    programme.upper[programme.share] = mostShed;
    x[programme.share] = mostShed / 2;
    programme.evaluate(x);
    for (let k = 0; k < part.busCount; k++) {
      for (let row = 2 * part.buses[k], end = row + 1 + +part.network.ac; row < end; row++) {
        for (let sign = 1; sign >= -1; sign -= 2) {
          x[programme.inject(row, sign, 0, Infinity, UNIT_PRICE)] =
            QUICK.barrier + Math.max(0, sign * programme.g[row]);
        }
      }
    }
  }

  /** Whether the iterate is feasible without its fictitious sources and sinks. */
  private readonly balanced = ({ x, cost, violation, gap, stationarity }: InteriorPoint): boolean => {
    if (violation <= FEASIBLE && stationarity < 1e-3 && gap < 1e-3 * cost) this.nearShortfall = cost;
    let worst = 0;
    for (let j = this.firstFictitious; j < this.programme.variables; j += 2)
      worst = Math.max(worst, Math.abs(x[j] - x[j + 1]));
    return violation + worst <= FEASIBLE;
  };

  /** Multipliers that grow without end are the mark of an infeasible problem. */
  private readonly diverged = ({ gap }: InteriorPoint): boolean => gap > 1e10;

  private limitsCross(): boolean {
    const { lower, upper } = this.programme;
    this.pose(this.flat, false);
    this.shortfall = Infinity;
    for (let j = 0; j < this.programme.variables; j++) if (lower[j] > upper[j]) return true;
    return false;
  }
}
