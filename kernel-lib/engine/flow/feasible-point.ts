// A quick search for a power flow within every limit, which proves that the island's optimal power flow is feasible.
// If the search fails, nothing is proved. It is Newton's method with a distributed slack: each step solves
//
//   (J + D) Δx = ΔS + R z
//
// where J is the power flow Jacobian, D the units' droop, ΔS the mismatches and R the units' ranges. The change of set
// points z is the shortest that keeps the step within the linearised limits. The DC model also takes this route, and not
// dc.ts, because with the droop on its diagonal the matrix is not B'.
//
// A unit with a capability curve or a power factor is kept in a box inside its true limits (unit-limits.ts). The search
// declines an island with DC lines or with several held angles, which it has no equations for.
import * as equations from "./equations";
import type { Network } from "./network";
import { Newton } from "./newton";
import { FEASIBILITY_TOLERANCE_PU, type Island, type OperatingPoint } from "./island";
import { layoutOf } from "./opf/references";
import { innerLimits } from "./unit-limits";
import { LeastNorm } from "../numeric/least-norm";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_VT, BY_VF, evaluateFlows, P, Q } = equations;

const DEFAULTS = {
  iterations: 10,
  /** The most violations that one step may correct, and the most limits that may bind in it. */
  corrections: 40,
  binding: 32,
  /** The changes of angle (radians) and of voltage over which droop moves a unit through its whole range. */
  angleDroop: 1,
  voltageDroop: 0.1,
  /** Below this mismatch, in per unit, the Jacobian's factors are reused. */
  reuseJacobianBelow: 0.01,
  /** Below this mismatch, a step may skip the check of the network's limits. */
  screenBelow: 0.01,
};

/** A corrected quantity is aimed `margin` of its range inside its limit, and |z|² may not exceed `maxChange`. */
const FIRST_TRY = { margin: 0.003, maxChange: 30 };
const SECOND_TRY = { margin: 0.0003, maxChange: 100 };

enum Limit {
  Voltage,
  Output,
  Flow,
  Angle,
}

export class FeasiblePointSearch extends Newton {
  /** Two numbers a bus: the total limits of its units, on P and on Q. */
  readonly minSupply: Float64Array;
  readonly maxSupply: Float64Array;
  /** The balances whose generation can move. By balance: its range R (0 if it cannot move) and its droop D. */
  private readonly controls: Int32Array;
  private controlCount = 0;
  private readonly range: Float64Array;
  private readonly droop: Float64Array;
  private readonly mismatch: Float64Array;
  private readonly adjoint: Float64Array;
  private readonly change: LeastNorm;
  /** The range used for an unlimited unit. */
  private readonly widest: number;
  /** The step's worst violation: its kind, its bus, control or arc, the signed excess, and that as a share of its range. */
  private readonly violation = { limit: Limit.Voltage, at: 0, excess: NaN, share: NaN };
  private readonly hasAngleLimits: boolean;
  private readonly limits: Pick<Network, "minOutput" | "maxOutput">;
  private declines = false;
  private reach = FIRST_TRY;

  constructor(
    network: Network,
    private readonly island: Island,
  ) {
    super(network);
    const vectors = Array.from({ length: 6 }, () => new Float64Array(2 * network.size));
    [this.minSupply, this.maxSupply, this.range, this.droop, this.mismatch, this.adjoint] = vectors;
    this.limits = innerLimits(network);
    this.controls = new Int32Array(2 * network.size);
    this.change = new LeastNorm(2 * network.unitBus.length, DEFAULTS.binding);
    this.widest = network.load.reduce((sum, load) => sum + Math.abs(load), 0) || 1;
    this.hasAngleLimits = network.minAngle.some(Number.isFinite) || network.maxAngle.some(Number.isFinite);
  }

  /** Sets the search up for the current island. */
  prepare(): void {
    const { island, minSupply, maxSupply, range, droop, slackPv } = this;
    const { ac, unitBus, minVm, maxVm } = this.network;
    const { minOutput, maxOutput } = this.limits;
    this.declines = island.dcLineCount > 0 || layoutOf(this.network).heldBuses.filter((i) => island.has[i]).length > 1;
    minSupply.fill(0);
    maxSupply.fill(0);
    for (let k = 0; k < island.unitCount; k++) {
      for (let g = 2 * island.units[k], i = 2 * unitBus[g >> 1], end = g + 2; g < end; g++, i++) {
        minSupply[i] += minOutput[g];
        // A unit whose minimum exceeds its maximum is infeasible, whatever the others at its bus can do.
        maxSupply[i] += minOutput[g] > maxOutput[g] ? -Infinity : maxOutput[g];
      }
    }
    this.controlCount = 0;
    for (let k = 0; k < island.busCount; k++) {
      const bus = island.buses[k];
      for (let reactive = 0, i = 2 * bus; reactive < 2; reactive++, i++) {
        range[i] = Math.min(maxSupply[i] - minSupply[i], this.widest) || 0;
        slackPv[i] = reactive && +(!ac || (range[i] > 0 && minVm[bus] === maxVm[bus]));
        droop[i] = range[i] / (reactive ? DEFAULTS.voltageDroop : DEFAULTS.angleDroop);
        if (range[i] > 0 && !slackPv[i]) this.controls[this.controlCount++] = i;
      }
    }
  }

  /**
   * Whether a feasible point for the island's current load is found near `start`. Limits that are linearised far from
   * the solution can conflict where the true ones do not. If the island is `likely` to be feasible, the search then takes
   * one step that ignores the network's limits, and tries again from there.
   */
  find(start: OperatingPoint, likely = false): boolean {
    const { island, state, supply, step, controls, droop, range, change } = this;
    if (this.declines) return false;
    this.startFrom(start);
    this.reach = FIRST_TRY;
    for (let iteration = 0, before = Infinity; ; iteration++) {
      const worst = this.measure();
      if (worst <= FEASIBILITY_TOLERANCE_PU && this.withinLimits()) return true;
      if (iteration === DEFAULTS.iterations || !(worst < 1e3)) return false;
      if ((iteration === 0 || worst > DEFAULTS.reuseJacobianBelow || worst > before / 4) && !this.factor())
        return false;
      before = worst;
      // A small step after one that met no limit is unlikely to meet one, and the last point is checked in any case.
      const screened =
        iteration > 0 && change.square === 0 && worst > FEASIBILITY_TOLERANCE_PU && worst < DEFAULTS.screenBelow;
      if (!this.findStep(screened)) {
        if (!likely || this.reach === SECOND_TRY) return false;
        this.reach = SECOND_TRY;
        if (!this.findStep(true)) return false;
      }
      for (let k = 0; k < this.controlCount; k++) {
        const i = controls[k];
        supply[i] += range[i] * change.z[k] - droop[i] * step[i];
      }
      for (let k = 0; k < island.busCount; k++) {
        const i = 2 * island.buses[k];
        state[i] += step[i];
        state[i + 1] += step[i + 1];
      }
    }
  }

  private startFrom(start: OperatingPoint): void {
    const { island, supply } = this;
    const { minOutput, maxOutput } = this.limits;
    this.state.set(start.state);
    supply.fill(0);
    this.mismatch.fill(0);
    for (let k = 0; k < island.unitCount; k++) {
      for (let g = 2 * island.units[k], i = 2 * this.network.unitBus[g >> 1], end = g + 2; g < end; g++, i++) {
        supply[i] += Math.min(Math.max(start.output[g], minOutput[g]), maxOutput[g]);
      }
    }
  }

  /** Fills the mismatches, and returns the most by which any bus needs generation outside its units' limits. */
  private measure(): number {
    const { island, demand, supply, mismatch, slackPv, minSupply, maxSupply } = this;
    evaluateFlows(island, this.state, this.arcs, demand);
    let worst = 0;
    for (let k = 0; k < island.busCount; k++) {
      for (let i = 2 * island.buses[k], end = i + 2; i < end; i++) {
        mismatch[i] = slackPv[i] ? 0 : supply[i] - demand[i];
        const beyond = demand[i] > maxSupply[i] ? demand[i] - maxSupply[i] : minSupply[i] - demand[i];
        if (!(beyond <= worst)) worst = beyond >= 0 ? beyond : Infinity;
      }
    }
    return worst;
  }

  private withinLimits(): boolean {
    this.step.fill(0);
    this.violation.share = 0;
    this.scanNetwork();
    return this.violation.share === 0;
  }

  private factor(): boolean {
    const { controls, droop, lu } = this;
    this.fillJacobian(this.island);
    for (let k = 0; k < this.controlCount; k++) lu.values[2 * controls[k] + (controls[k] & 1)] += droop[controls[k]];
    return lu.factor(this.island.has);
  }

  /** Newton's step, with the least change of set points that keeps it within the limits. */
  private findStep(screened: boolean): boolean {
    const { step, controls, range, change, violation, minSupply, maxSupply, supply, droop } = this;
    change.reset(this.controlCount);
    for (let corrections = 0; corrections <= DEFAULTS.corrections; corrections++) {
      step.set(this.mismatch);
      for (let k = 0; k < this.controlCount; k++) step[controls[k]] += range[controls[k]] * change.z[k];
      this.lu.solve(this.island.has, step);
      violation.share = 0;
      for (let k = 0; k < this.controlCount; k++) {
        const i = controls[k];
        const output = supply[i] + range[i] * change.z[k] - droop[i] * step[i];
        if (output < minSupply[i] || output > maxSupply[i])
          this.record(Limit.Output, k, output, minSupply[i], maxSupply[i], range[i]);
      }
      if (!screened) this.scanNetwork();
      if (violation.share === 0) return true;
      this.fillSensitivity();
      if (!change.add(Math.abs(violation.excess)) || change.square > this.reach.maxChange) break;
    }
    return false;
  }

  /** Records the voltage, flow and angle limits that the step violates, to first order. */
  private scanNetwork(): void {
    const { island, state, step, arcs } = this;
    const { ac, minVm, maxVm, rating, from, to, minAngle, maxAngle } = this.network;
    for (let k = 0; ac && k < island.busCount; k++) {
      const bus = island.buses[k];
      const vm = state[2 * bus + 1] + step[2 * bus + 1];
      if (vm < minVm[bus] || vm > maxVm[bus])
        this.record(Limit.Voltage, bus, vm, minVm[bus], maxVm[bus], maxVm[bus] - minVm[bus]);
    }
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      const f = 2 * from[l];
      const t = 2 * to[l];
      const dAngle = step[f] - step[t];
      for (let side = 0; side <= +ac; side++) {
        const at = ARC * (2 * l + side);
        const angle = side ? -dAngle : dAngle;
        const dVf = step[(side ? t : f) + 1];
        const dVt = step[(side ? f : t) + 1];
        const p = linearisedFlow(arcs, at + P, angle, dVf, dVt);
        const q = linearisedFlow(arcs, at + Q, angle, dVf, dVt);
        if (p * p + q * q > rating[l] * rating[l])
          this.record(Limit.Flow, 2 * l + side, Math.sqrt(p * p + q * q), 0, rating[l], rating[l]);
      }
      if (!this.hasAngleLimits) continue;
      const angle = state[f] - state[t] + dAngle;
      if (angle < minAngle[l] || angle > maxAngle[l])
        this.record(Limit.Angle, 2 * l, angle, minAngle[l], maxAngle[l], 1);
    }
  }

  private record(limit: Limit, at: number, value: number, low: number, high: number, range: number): void {
    const { violation } = this;
    const margin = this.reach.margin * range;
    const excess = value > high ? value - high + margin : value - low - margin;
    const share = Math.abs(excess) / range;
    if (share <= violation.share) return;
    violation.limit = limit;
    violation.at = at;
    violation.excess = excess;
    violation.share = share;
  }

  /** The sensitivity of the worst violation to each set point, by one solve with the transposed Jacobian. */
  private fillSensitivity(): void {
    const { adjoint, arcs, step, controls, range } = this;
    const { limit, at, excess } = this.violation;
    adjoint.fill(0);
    if (limit === Limit.Voltage) adjoint[2 * at + 1] = 1;
    else if (limit === Limit.Output) adjoint[controls[at]] = -this.droop[controls[at]];
    else {
      const f = 2 * this.network.arcBus[at];
      const t = 2 * this.network.arcBus[at ^ 1];
      let byAngle = 1;
      if (limit === Limit.Flow) {
        const p = linearisedFlow(arcs, ARC * at + P, step[f] - step[t], step[f + 1], step[t + 1]);
        const q = linearisedFlow(arcs, ARC * at + Q, step[f] - step[t], step[f + 1], step[t + 1]);
        const size = Math.sqrt(p * p + q * q);
        byAngle = (p * arcs[ARC * at + P + BY_ANGLE] + q * arcs[ARC * at + Q + BY_ANGLE]) / size;
        adjoint[f + 1] += (p * arcs[ARC * at + P + BY_VF] + q * arcs[ARC * at + Q + BY_VF]) / size;
        adjoint[t + 1] += (p * arcs[ARC * at + P + BY_VT] + q * arcs[ARC * at + Q + BY_VT]) / size;
      }
      adjoint[f] += byAngle;
      adjoint[t] -= byAngle;
    }
    this.lu.solveTransposed(this.island.has, adjoint);
    if (limit === Limit.Output) adjoint[controls[at]] += 1;
    const sign = Math.sign(excess);
    for (let k = 0; k < this.controlCount; k++)
      this.change.normal[k] = sign * range[controls[k]] * adjoint[controls[k]];
  }
}

/** An arc's real or reactive flow after a step in its angle and its two voltages, to first order. */
function linearisedFlow(arcs: Float64Array, at: number, angle: number, f: number, t: number): number {
  return arcs[at] + arcs[at + BY_ANGLE] * angle + arcs[at + BY_VF] * f + arcs[at + BY_VT] * t;
}
