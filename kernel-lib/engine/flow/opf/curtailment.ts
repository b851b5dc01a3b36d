// The least load curtailment of one state of the grid, in the AC model. Each bus may shed c_i of its load Pd_i, at
// constant power factor, under the constraints of problem.ts:
//
//   minimise Σ c_i (1 + ε t_i)      or, to share evenly,      minimise Σ (c_i + ε c_i² / (2 Pd_i)),
//
// where t_i, from 0 to 1, is the bus's weight. Either way the total is within a share ε of the least. The minimum is a
// local one. Units run from 0 to what is available, and a DC line may always carry no flow.
import type { InteriorPoint, Settings } from "../../numeric/interior-point";
import { labelJoinedIslands } from "../dc-lines";
import { FEASIBILITY_TOLERANCE_PU, Island } from "../island";
import type { Network } from "../network";
import { conflictIn } from "./conflicts";
import { BranchFlowAndCurrentLimits, BranchFlowLimits } from "./constraints/branch-flow-limits";
import { HeldAngles } from "./constraints/held-angles";
import { CONSTRAINTS } from "./problem";
import { CAREFUL, MAX_STIFFNESS, OpfSolver, QUICK } from "./solver";
import { middle } from "./start";

/** A state of the grid, by row. A mask has 1 for an element in service. */
export interface AcState {
  readonly busUp: ArrayLike<number>;
  readonly branchUp: ArrayLike<number>;
  /** A unit that is down gives neither real nor reactive power. */
  readonly unitUp: ArrayLike<number>;
  readonly dcLineUp?: ArrayLike<number>;
  readonly availableMW: ArrayLike<number>;
  /** A negative load is supply, which may be spilled. */
  readonly loadMW: ArrayLike<number>;
  /** By default each bus keeps its power factor, and one with no real load keeps its reactive load. */
  readonly loadMVAr?: ArrayLike<number>;
}

export interface AcCurtailment {
  /**
   * "infeasible": some island breaks a limit however much it sheds, as when a reactor is left at the end of a weak line.
   * The bus with the worst mismatch is then disconnected, with all its load, and the rest is solved again. "failed": for
   * some island the solver showed neither that nor a least curtailment, and none of its load is counted.
   */
  status: "solved" | "infeasible" | "failed";
  totalMW: number;
  /** By bus. */
  readonly curtailedMW: Float64Array;
}

/** Less curtailment than this, in per unit, is what the barrier leaves of 0. */
const NEGLIGIBLE_PU = 1e-6;
/** An island that is still infeasible after losing this many buses loses all its load. */
const MOST_BUSES_DROPPED = 10;
/** Ties are worth a share ε of the objective, so they need a smaller duality gap than the total does. */
const PRECISE = { tolerance: 1e-9, barrier: 0.01, maxStiffness: MAX_STIFFNESS };

/** Solves states of one network, reusing its arrays. No answer depends on an earlier one. */
export class AcCurtailmentSolver {
  private readonly island: Island;
  private readonly opf: OpfSolver;
  private readonly result: AcCurtailment;
  private readonly up: Record<"bus" | "branch" | "unit" | "dcLine", Uint8Array>;
  private readonly label: Int32Array;
  private readonly queue: Int32Array;
  /** By bus: the cost of its curtailment, highest power first. */
  private readonly price: number[][];
  private readonly even: boolean;
  private firstShed = 0;
  private readonly quick: Settings = {
    ...QUICK,
    ...PRECISE,
    stopWhen: (solver) => this.opf.diverged(solver) || this.isLeast(solver),
  };
  private readonly careful: Settings = { ...CAREFUL, ...PRECISE, stopWhen: (solver) => this.isLeast(solver) };

  /** Among equal totals, the bus with the lower weight in `ties` is curtailed first. `tieShare` is ε. */
  constructor(
    private readonly network: Network,
    ties: ArrayLike<number> | "even",
    private readonly tieShare = 1e-4,
  ) {
    const { size, minOutput, maxOutput, dcLines } = network;
    this.island = new Island({
      ...network,
      minOutput: minOutput.map((low, k) => (k % 2 ? low : 0)),
      maxOutput: maxOutput.slice(),
      dcLines: {
        ...dcLines,
        minFlow: dcLines.minFlow.map((low) => Math.min(low, 0)),
        maxFlow: dcLines.maxFlow.map((high) => Math.max(high, 0)),
      },
    });
    const constraints = CONSTRAINTS.filter((type) => type !== HeldAngles).map((type) =>
      type === BranchFlowLimits ? BranchFlowAndCurrentLimits : type,
    );
    this.opf = new OpfSolver(this.island, undefined, constraints);
    this.result = { status: "solved", totalMW: 0, curtailedMW: new Float64Array(size) };
    const { busLive, branchLive, unitLive } = network;
    this.up = {
      bus: busLive.slice(),
      branch: branchLive.slice(),
      unit: unitLive.slice(),
      dcLine: dcLines.live.slice(),
    };
    [this.label, this.queue] = [new Int32Array(size), new Int32Array(size)];
    this.even = ties === "even";
    // Only the order of the weights counts, so that one large weight does not hide the differences among the rest.
    const weights = ties === "even" ? new Float64Array(size) : Float64Array.from(ties);
    const ranks = new Map([...new Set(weights.toSorted())].map((weight, rank) => [weight, rank]));
    this.price = Array.from(weights, (weight) => [0, 1 + (tieShare * ranks.get(weight)!) / (ranks.size - 1 || 1), 0]);
  }

  /** The next call overwrites the result. */
  solve(state: AcState): Readonly<AcCurtailment> {
    const { network, island, up, label, result } = this;
    const { curtailedMW } = result;
    this.apply(state);
    result.status = "solved";
    // All load counts as curtailed until its island is solved.
    for (let i = 0; i < network.size; i++) curtailedMW[i] = Math.max(0, state.loadMW[i]);
    for (let round = 0, again = true; again && round <= MOST_BUSES_DROPPED; round++) {
      again = false;
      const count = labelJoinedIslands(network, up.bus, up.branch, up.dcLine, label, this.queue);
      for (let index = 0; index < count; index++)
        if (!this.settle(island.select(label, index, up.branch, up.unit, up.dcLine))) again = true;
    }
    result.totalMW = curtailedMW.reduce((sum, mw) => sum + mw, 0);
    return result;
  }

  /** Records the island's curtailment and is done with its buses, or else drops one of them and returns false. */
  private settle(island: Island): boolean {
    const { up, result } = this;
    const conflict = conflictIn(island) !== undefined;
    const status = !this.hasLoadAndSupply(island) ? undefined : conflict ? "infeasible" : this.solveIsland();
    if (status && status !== "solved" && result.status !== "failed") result.status = status;
    if (status === "infeasible" && !conflict) {
      up.bus[this.opf.mismatches()[0].bus] = 0;
      return false;
    }
    if (status && status !== "infeasible") this.record(status);
    for (let k = 0; k < island.busCount; k++) up.bus[island.buses[k]] = 0;
    return true;
  }

  private apply({ busUp, branchUp, unitUp, dcLineUp, availableMW, loadMW, loadMVAr }: AcState): void {
    const { network, up } = this;
    const { load, network: own } = this.island;
    const base = network.grid.baseMVA;
    for (let i = 0; i < network.size; i++) {
      up.bus[i] = busUp[i] ? network.busLive[i] : 0;
      load[2 * i] = loadMW[i] / base;
      const scale = network.load[2 * i] === 0 ? 1 : load[2 * i] / network.load[2 * i];
      load[2 * i + 1] = loadMVAr ? loadMVAr[i] / base : scale * network.load[2 * i + 1];
    }
    for (let l = 0; l < up.branch.length; l++) up.branch[l] = branchUp[l] ? network.branchLive[l] : 0;
    for (let k = 0; k < up.dcLine.length; k++) up.dcLine[k] = !dcLineUp || dcLineUp[k] ? network.dcLines.live[k] : 0;
    for (let g = 0; g < up.unit.length; g++) {
      up.unit[g] = unitUp[g] ? network.unitLive[g] : 0;
      own.maxOutput[2 * g] = Math.max(0, availableMW[g]) / base;
      this.opf.flat.output[2 * g] = middle(0, own.maxOutput[2 * g], 0);
    }
  }

  /** An island without both needs no solving: it has nothing to lose, or loses all. */
  private hasLoadAndSupply({ network, buses, busCount, units, unitCount, load }: Island): boolean {
    let [demand, supply] = [false, false];
    for (let k = 0; k < unitCount; k++) supply ||= network.maxOutput[2 * units[k]] > 0;
    for (let k = 0; k < busCount; k++) {
      demand ||= load[2 * buses[k]] > 0;
      supply ||= load[2 * buses[k]] < 0;
    }
    return demand && supply;
  }

  private solveIsland(): AcCurtailment["status"] {
    const { opf, quick, careful } = this;
    if (this.attempt(quick)) return "solved";
    if (opf.feasibility(undefined, 0, () => this.addShedding(false)) === "infeasible") return "infeasible";
    const retries = [{ ...quick, barrier: 1 }, careful, { ...careful, barrier: 1 }];
    return retries.some((settings) => this.attempt(settings)) ? "solved" : "failed";
  }

  private attempt(settings: Settings): boolean {
    const { opf } = this;
    opf.build(opf.start(), false);
    this.addShedding(true);
    return opf.run(settings) === "optimal" || this.isLeast(opf.interiorPoint) || opf.acceptable();
  }

  /** Curtailment is an injection at the load's power factor. Spilling a negative load is one too, at no cost. */
  private addShedding(priced: boolean): void {
    const { buses, busCount, load } = this.island;
    const { problem, interiorPoint } = this.opf;
    this.firstShed = problem.variables;
    for (let k = 0; k < busCount; k++) {
      const bus = buses[k];
      const [mw, mvar] = [load[2 * bus], load[2 * bus + 1]];
      if (mw === 0) continue;
      if (this.even) this.price[bus][0] = this.tieShare / (2 * mw);
      const price = priced && mw > 0 ? this.price[bus] : undefined;
      interiorPoint.x[problem.inject(bus, Math.sign(mw), mvar / Math.abs(mw), 0, Math.abs(mw), price)] = 0;
    }
  }

  /**
   * A feasible iterate that sheds nothing is optimal, whatever its multipliers. Generation is free, so other optima are many,
   * and the iterates drift among them: the primal residual need only be within the feasibility tolerance.
   */
  private isLeast({ cost, primalResidual, dualResidual, gap }: InteriorPoint): boolean {
    if (cost + primalResidual <= NEGLIGIBLE_PU) return true;
    const { tolerance } = PRECISE;
    return (
      primalResidual <= FEASIBILITY_TOLERANCE_PU &&
      dualResidual <= 100 * tolerance &&
      gap <= 0.2 * tolerance * (1 + cost)
    );
  }

  private record(status: "solved" | "failed"): void {
    const { buses, busCount } = this.island;
    const { curtailedMW } = this.result;
    const { variables, bus, p, upper } = this.opf.problem;
    const { x } = this.opf.interiorPoint;
    if (status === "failed") for (let k = 0; k < busCount; k++) curtailedMW[buses[k]] = 0;
    for (let j = this.firstShed; status === "solved" && j < variables; j++) {
      if (p[j] < 0) continue;
      if (x[j] <= NEGLIGIBLE_PU) curtailedMW[bus[j]] = 0;
      else if (x[j] < upper[j] - NEGLIGIBLE_PU) curtailedMW[bus[j]] *= x[j] / upper[j];
    }
  }
}
