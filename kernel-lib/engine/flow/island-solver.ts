// What the AC and DC power flows share: the bus types, the schedule, and Newton's iteration on the power mismatches
//
//   ΔP_i = Pg_i - Pd_i - P_i(θ, V)    at every bus but the slack,
//   ΔQ_i = Qg_i - Qd_i - Q_i(θ, V)    at every PQ bus,
//
// where P_i and Q_i are what the shunt and the branches draw from bus i (equations.ts). A distributed slack adds one unknown,
// the imbalance λ, with Pg_i = schedule_i + w_i λ, and one equation, the slack bus's ΔP. With J u = mismatch, J v = w and
// the slack bus's row a of the Jacobian,
//
//   Δλ = (a u - ΔP_slack) / (w_slack - a v)        step = u + v Δλ
import { entryOf } from "../numeric/ordering";
import { BUS_TYPE } from "./per-unit-data";
import { ARC, BY_ANGLE, BY_VT, evaluateFlows, P } from "./equations";
import type { Island } from "./island";
import type { Network } from "./network";

/** The most that a damped step may change a voltage magnitude, or the angle across a branch in radians. */
const DAMPED = { magnitude: 0.15, angle: 0.5 };

/** A power flow solver for one network. It is reused from island to island. */
export abstract class PowerFlowSolver {
  /** Two numbers a bus: θ and V. They are the starting point, and then the solution. */
  readonly state: Float64Array;
  /**
   * The slack and PV masks, interleaved. Entry 2 i is 1 if bus i is a slack bus: θ is given and P is free. Entry 2 i + 1
   * is 1 if it controls its voltage, as a PV or slack bus does: V is given and Q is free. Both are 0 at a PQ bus.
   */
  readonly slackPv: Uint8Array;
  /** Two numbers a bus: the scheduled generation Pg and Qg. */
  readonly supply: Float64Array;
  /** As `evaluateFlows` fills them, at `state`. */
  readonly demand: Float64Array;
  readonly arcs: Float64Array;
  iterations = 0;
  /** By bus: its share w of a distributed slack. It is read only after `distribute`. */
  readonly participation: Float64Array;
  /** The λ that a distributed slack has added to `supply`. */
  distributedPower = 0;
  /** Whether steps are shortened, which is slower but surer from a poor start. */
  dampedSteps = false;
  onIteration: (() => void) | undefined = undefined;
  /** Two numbers a bus: the mismatches, which a solve then replaces with the step in `state`. */
  protected readonly step: Float64Array;
  /** By branch: its entry in the pattern, or -1 if it is out of service or a self-loop. */
  protected readonly branchEntry: Int32Array;
  /** The slack bus while the slack is distributed, or -1, and the vector v. */
  protected sharingSlack = -1;
  private slackResponse: Float64Array | undefined = undefined;

  constructor(protected network: Network) {
    const { size, arcBus } = network;
    [this.state, this.supply, this.demand, this.step] = Array.from({ length: 4 }, () => new Float64Array(2 * size));
    this.slackPv = new Uint8Array(2 * size);
    this.participation = new Float64Array(size);
    this.arcs = new Float64Array(ARC * arcBus.length);
    this.branchEntry = new Int32Array(network.from.length);
    this.locateBranches(network);
  }

  /** Builds and factors the Jacobian at the flows in `arcs`. False if it is singular. */
  protected abstract factorJacobian(island: Island): boolean;

  /** Replaces mismatches, two numbers a bus and 0 where `slackPv` is 1, with the step that removes them. */
  protected abstract solveJacobian(island: Island, x: Float64Array): void;

  /** Moves to a network with the same pattern and no more branches. */
  moveTo(network: Network): void {
    if (network.start !== this.network.start) this.locateBranches(network);
    this.network = network;
  }

  private locateBranches({ from, to, branchLive, pattern }: Network): void {
    for (let l = 0; l < from.length; l++)
      this.branchEntry[l] = branchLive[l] && from[l] !== to[l] ? entryOf(pattern, from[l], to[l]) : -1;
  }

  /**
   * Iterates until no mismatch is above the tolerance, in per unit, and returns whether it converged. With
   * `reuseJacobian`, a step keeps the last factors if they are expected to be good enough to finish with.
   */
  solve(island: Island, tolerance: number, maxIterations: number, reuseJacobian = false): boolean {
    const { state, step, demand, supply, sharingSlack } = this;
    const { buses, busCount } = island;
    step.fill(0);
    let last = 0;
    for (this.iterations = 0; ; this.iterations++) {
      let worst = this.evaluateMismatch(island);
      if (sharingSlack >= 0) worst = Math.max(worst, Math.abs(supply[2 * sharingSlack] - demand[2 * sharingSlack]));
      if (worst <= tolerance) return true;
      if (this.isHopeless(worst, maxIterations)) return false;
      this.onIteration?.();
      // The DC model's Jacobian is constant.
      const reuse = this.network.ac
        ? reuseJacobian && this.canFinishOnOldFactors(worst, last, tolerance, maxIterations)
        : this.iterations > 0;
      if (!reuse && !this.factorJacobian(island)) return false;
      last = worst;
      this.solveJacobian(island, step);
      if (sharingSlack >= 0) this.shareImbalance(island, !reuse);
      const length = this.dampedSteps ? this.dampedLength(island) : 1;
      for (let k = 0; k < busCount; k++) {
        const i = 2 * buses[k];
        state[i] += length * step[i];
        state[i + 1] += length * step[i + 1];
      }
    }
  }

  protected isHopeless(worst: number, maxIterations: number): boolean {
    return this.iterations >= maxIterations || !(worst < 1e12);
  }

  /** A step on old factors multiplies the mismatch by about `rate`, and two such steps cost less than one on new factors. */
  protected canFinishOnOldFactors(worst: number, last: number, tolerance: number, maxIterations: number): boolean {
    const rate = (2 * worst) / last;
    return worst * (rate < 0.01 && this.iterations + 2 < maxIterations ? rate * rate : 2 * rate) < tolerance;
  }

  /**
   * Sets the bus types, starting voltages and generation from the grid's data. Every reference bus with a unit is a slack bus.
   * With `forming`, only the units that it marks count for that.
   */
  schedule(island: Island, slack: number, forming?: Uint8Array): void {
    const { ac, unitBus, schedule, stored, busType, setPoint } = this.network;
    const { state, slackPv, supply } = this;
    const { pq, reference } = BUS_TYPE;
    this.sharingSlack = -1;
    this.distributedPower = 0;
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      state[i] = Number.isNaN(stored[i]) ? stored[2 * slack] || 0 : stored[i];
      state[i + 1] = stored[i + 1];
      supply[i] = 0;
      supply[i + 1] = 0;
      slackPv[i] = 0;
      slackPv[i + 1] = ac ? 0 : 1;
    }
    for (let k = 0; k < island.unitCount; k++) {
      const g = island.units[k];
      const i = unitBus[g];
      supply[2 * i] += schedule[2 * g];
      supply[2 * i + 1] += schedule[2 * g + 1];
      if (i === slack || (busType[i] === reference && forming?.[g] !== 0)) slackPv[2 * i] = 1;
      if (!ac || (busType[i] === pq && i !== slack)) continue;
      slackPv[2 * i + 1] = 1;
      state[2 * i + 1] = setPoint[g] || state[2 * i + 1];
    }
  }

  /** After `schedule`: shares the island's imbalance by `participation`. Only this bus still holds its angle. */
  distribute(island: Island, slack: number): void {
    this.sharingSlack = slack;
    for (let k = 0; k < island.busCount; k++) this.slackPv[2 * island.buses[k]] = +(island.buses[k] === slack);
  }

  /** Writes the mismatches at `state` to `step`, and returns the largest. */
  protected evaluateMismatch(island: Island): number {
    const { slackPv, step, demand, supply } = this;
    const { buses, busCount } = island;
    evaluateFlows(island, this.state, this.arcs, demand);
    let worst = 0;
    let sum = 0;
    for (let k = 0; k < busCount; k++) {
      const i = 2 * buses[k];
      step[i] = slackPv[i] ? 0 : supply[i] - demand[i];
      step[i + 1] = slackPv[i + 1] ? 0 : supply[i + 1] - demand[i + 1];
      const real = Math.abs(step[i]);
      const reactive = Math.abs(step[i + 1]);
      if (real > worst) worst = real;
      if (reactive > worst) worst = reactive;
      sum += real + reactive;
    }
    return Number.isNaN(sum) ? NaN : worst;
  }

  private shareImbalance(island: Island, newFactors: boolean): void {
    const { step, supply, demand, participation: w, sharingSlack: slack } = this;
    const buses = island.buses.subarray(0, island.busCount);
    this.slackResponse ??= new Float64Array(step.length);
    const v = this.slackResponse;
    if (newFactors) {
      v.fill(0);
      for (const i of buses) if (i !== slack) v[2 * i] = w[i];
      this.solveJacobian(island, v);
    }
    const shortfall = demand[2 * slack] - supply[2 * slack] + this.slackRowTimes(island, step);
    const change = shortfall / (w[slack] - this.slackRowTimes(island, v));
    this.distributedPower += change;
    for (const i of buses) {
      supply[2 * i] += w[i] * change;
      step[2 * i] += v[2 * i] * change;
      step[2 * i + 1] += v[2 * i + 1] * change;
    }
  }

  /** The change in the slack bus's P for a change x of the other buses' voltages. */
  private slackRowTimes({ branches, branchCount }: Island, x: Float64Array): number {
    const { arcs, network } = this;
    let sum = 0;
    for (let k = 0; k < 2 * branchCount; k++) {
      const arc = 2 * branches[k >> 1] + (k & 1);
      if (network.arcBus[arc] !== this.sharingSlack) continue;
      const t = 2 * network.arcBus[arc ^ 1];
      sum += arcs[ARC * arc + P + BY_VT] * x[t + 1] - arcs[ARC * arc + P + BY_ANGLE] * x[t];
    }
    return sum;
  }

  protected dampedLength({ buses, busCount, branches, branchCount }: Island): number {
    const { step } = this;
    const { from, to } = this.network;
    let excess = 1;
    for (let k = 0; k < busCount; k++) excess = Math.max(excess, Math.abs(step[2 * buses[k] + 1]) / DAMPED.magnitude);
    for (let k = 0; k < branchCount; k++)
      excess = Math.max(excess, Math.abs(step[2 * from[branches[k]]] - step[2 * to[branches[k]]]) / DAMPED.angle);
    return 1 / excess;
  }
}
