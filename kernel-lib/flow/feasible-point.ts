// A power flow that breaks no limit is a witness: it proves that the island's optimal power flow has a solution.
// The search is Newton's method with units that follow a droop, so no bus is the slack. Where a step would break a
// limit, the units' set points change by the least that mends it to first order. Finding nothing proves nothing.
import { FEASIBLE, type OperatingPoint } from "./dispatcher";
import { ARC, BY_ANGLE, BY_FAR, BY_OWN, evaluateFlows, P, Q } from "./equations";
import type { Network } from "./network";
import { Newton } from "./newton";
import type { Part } from "./part";
import { LeastNorm } from "../numeric/least-norm";

const DEFAULTS = {
  iterations: 10,
  /** The most limits that one step may mend, and that may bind in it. */
  repairs: 40,
  binding: 32,
  /** A mended quantity aims this share of its range inside its limit. */
  margin: 0.003,
  /** The angle in radians, and the voltage, over which a unit's droop crosses its range. */
  angleDroop: 1,
  voltageDroop: 0.1,
  /** The longest change of set points, squared, in shares of their ranges. */
  reach: 30,
  /** Below this mismatch, in per unit, the last factors serve again. */
  chord: 0.01,
};

enum Limit {
  Voltage,
  Output,
  Flow,
  Angle,
}

export class Witness extends Newton {
  /** Two numbers a bus: the limits of its units together. */
  readonly least: Float64Array;
  readonly most: Float64Array;
  /** The balances whose supply can move, and for each balance its range (0 if it cannot move) and its droop. */
  private readonly controls: Int32Array;
  private controlCount = 0;
  private readonly range: Float64Array;
  private readonly droop: Float64Array;
  private readonly mismatch: Float64Array;
  private readonly adjoint: Float64Array;
  private readonly change: LeastNorm;
  /** The range that stands in for an infinite one. */
  private readonly widest: number;
  /** The limit that the step breaks most: its kind, its bus, control or arc, the signed excess, and that as a share of its range. */
  private readonly breach = { limit: Limit.Voltage, at: 0, excess: NaN, share: NaN };
  private readonly hasAngleLimits: boolean;

  constructor(
    network: Network,
    private readonly part: Part,
  ) {
    super(network);
    const vectors = Array.from({ length: 6 }, () => new Float64Array(2 * network.size));
    [this.least, this.most, this.range, this.droop, this.mismatch, this.adjoint] = vectors;
    this.controls = new Int32Array(2 * network.size);
    this.change = new LeastNorm(2 * network.unitBus.length, DEFAULTS.binding);
    this.widest = network.load.reduce((sum, load) => sum + Math.abs(load), 0) || 1;
    this.hasAngleLimits = network.minAngle.some(Number.isFinite) || network.maxAngle.some(Number.isFinite);
  }

  /** Takes up the part's present island. */
  prepare(): void {
    const { part, least, most, range, droop, held } = this;
    const { ac, unitBus, minOutput, maxOutput, minVm, maxVm } = this.network;
    least.fill(0);
    most.fill(0);
    for (let k = 0; k < part.unitCount; k++) {
      for (let g = 2 * part.units[k], i = 2 * unitBus[g >> 1], end = g + 2; g < end; g++, i++) {
        least[i] += minOutput[g];
        // A unit whose limits cross has no output at all, whatever the others at its bus can do.
        most[i] += minOutput[g] > maxOutput[g] ? -Infinity : maxOutput[g];
      }
    }
    this.controlCount = 0;
    for (let k = 0; k < part.busCount; k++) {
      const bus = part.buses[k];
      for (let half = 0, i = 2 * bus; half < 2; half++, i++) {
        range[i] = Math.min(most[i] - least[i], this.widest) || 0;
        held[i] = half && +(!ac || (range[i] > 0 && minVm[bus] === maxVm[bus]));
        droop[i] = range[i] / (half ? DEFAULTS.voltageDroop : DEFAULTS.angleDroop);
        if (range[i] > 0 && !held[i]) this.controls[this.controlCount++] = i;
      }
    }
  }

  /** Whether a witness for the island's present load is found near a point. */
  found(start: OperatingPoint): boolean {
    const { part, state, supply, step, controls, droop, range, change } = this;
    this.startFrom(start);
    for (let iteration = 0, before = Infinity; ; iteration++) {
      const worst = this.measure();
      if (worst <= FEASIBLE && this.withinLimits()) return true;
      if (iteration === DEFAULTS.iterations || !(worst < 1e3)) return false;
      if ((iteration === 0 || worst > DEFAULTS.chord || worst > before / 4) && !this.factor()) return false;
      before = worst;
      if (!this.findStep()) return false;
      for (let k = 0; k < this.controlCount; k++) {
        const i = controls[k];
        supply[i] += range[i] * change.z[k] - droop[i] * step[i];
      }
      for (let k = 0; k < part.busCount; k++) {
        const i = 2 * part.buses[k];
        state[i] += step[i];
        state[i + 1] += step[i + 1];
      }
    }
  }

  private startFrom(start: OperatingPoint): void {
    const { part, supply } = this;
    this.state.set(start.state);
    supply.fill(0);
    this.mismatch.fill(0);
    for (let k = 0; k < part.unitCount; k++) {
      const g = part.units[k];
      supply[2 * this.network.unitBus[g]] += start.output[2 * g];
      supply[2 * this.network.unitBus[g] + 1] += start.output[2 * g + 1];
    }
  }

  /** Fills the mismatches, and returns how far the worst bus is from a balance that its units can meet. */
  private measure(): number {
    const { part, demand, supply, mismatch, held, least, most } = this;
    evaluateFlows(part, this.state, this.arcs, demand);
    let worst = 0;
    for (let k = 0; k < part.busCount; k++) {
      for (let i = 2 * part.buses[k], end = i + 2; i < end; i++) {
        mismatch[i] = held[i] ? 0 : supply[i] - demand[i];
        const beyond = demand[i] > most[i] ? demand[i] - most[i] : least[i] - demand[i];
        if (!(beyond <= worst)) worst = beyond >= 0 ? beyond : Infinity;
      }
    }
    return worst;
  }

  private withinLimits(): boolean {
    this.step.fill(0);
    this.breach.share = 0;
    this.scanNetwork();
    return this.breach.share === 0;
  }

  private factor(): boolean {
    const { controls, droop, lu } = this;
    this.fillJacobian(this.part);
    for (let k = 0; k < this.controlCount; k++) lu.values[2 * controls[k] + (controls[k] & 1)] += droop[controls[k]];
    return lu.factor(this.part.has);
  }

  /** Newton's step, with the least change of set points that keeps it within the limits. */
  private findStep(): boolean {
    const { step, controls, range, change, breach, least, most, supply, droop } = this;
    change.reset(this.controlCount);
    for (let repairs = 0; repairs <= DEFAULTS.repairs; repairs++) {
      step.set(this.mismatch);
      for (let k = 0; k < this.controlCount; k++) step[controls[k]] += range[controls[k]] * change.z[k];
      this.lu.solve(this.part.has, step);
      breach.share = 0;
      for (let k = 0; k < this.controlCount; k++) {
        const i = controls[k];
        const output = supply[i] + range[i] * change.z[k] - droop[i] * step[i];
        if (output < least[i] || output > most[i]) this.note(Limit.Output, k, output, least[i], most[i], range[i]);
      }
      this.scanNetwork();
      if (breach.share === 0) return true;
      this.fillNormal();
      if (!change.add(Math.abs(breach.excess)) || change.square > DEFAULTS.reach) break;
    }
    return false;
  }

  /** Notes the voltages, flows and angles that the step takes beyond their limits, to first order. */
  private scanNetwork(): void {
    const { part, state, step, arcs } = this;
    const { ac, minVm, maxVm, rating, from, to, minAngle, maxAngle } = this.network;
    for (let k = 0; ac && k < part.busCount; k++) {
      const bus = part.buses[k];
      const vm = state[2 * bus + 1] + step[2 * bus + 1];
      if (vm < minVm[bus] || vm > maxVm[bus])
        this.note(Limit.Voltage, bus, vm, minVm[bus], maxVm[bus], maxVm[bus] - minVm[bus]);
    }
    for (let k = 0; k < part.branchCount; k++) {
      const l = part.branches[k];
      const own = 2 * from[l];
      const far = 2 * to[l];
      const turn = step[own] - step[far];
      for (let side = 0; side <= +ac; side++) {
        const at = ARC * (2 * l + side);
        const t = side ? -turn : turn;
        const a = step[(side ? far : own) + 1];
        const b = step[(side ? own : far) + 1];
        const p = moved(arcs, at + P, t, a, b);
        const q = moved(arcs, at + Q, t, a, b);
        if (p * p + q * q > rating[l] * rating[l])
          this.note(Limit.Flow, 2 * l + side, Math.sqrt(p * p + q * q), 0, rating[l], rating[l]);
      }
      if (!this.hasAngleLimits) continue;
      const angle = state[own] - state[far] + turn;
      if (angle < minAngle[l] || angle > maxAngle[l]) this.note(Limit.Angle, 2 * l, angle, minAngle[l], maxAngle[l], 1);
    }
  }

  private note(limit: Limit, at: number, value: number, low: number, high: number, range: number): void {
    const { breach } = this;
    const excess = value > high ? value - high + DEFAULTS.margin * range : value - low - DEFAULTS.margin * range;
    const share = Math.abs(excess) / range;
    if (share <= breach.share) return;
    breach.limit = limit;
    breach.at = at;
    breach.excess = excess;
    breach.share = share;
  }

  /** How the worst breach grows with each set point: one solve with the transposed Jacobian. */
  private fillNormal(): void {
    const { adjoint, arcs, step, controls, range } = this;
    const { limit, at, excess } = this.breach;
    adjoint.fill(0);
    if (limit === Limit.Voltage) adjoint[2 * at + 1] = 1;
    else if (limit === Limit.Output) adjoint[controls[at]] = -this.droop[controls[at]];
    else {
      const own = 2 * this.network.arcBus[at];
      const far = 2 * this.network.arcBus[at ^ 1];
      let byAngle = 1;
      if (limit === Limit.Flow) {
        const p = moved(arcs, ARC * at + P, step[own] - step[far], step[own + 1], step[far + 1]);
        const q = moved(arcs, ARC * at + Q, step[own] - step[far], step[own + 1], step[far + 1]);
        const size = Math.sqrt(p * p + q * q);
        byAngle = (p * arcs[ARC * at + P + BY_ANGLE] + q * arcs[ARC * at + Q + BY_ANGLE]) / size;
        adjoint[own + 1] += (p * arcs[ARC * at + P + BY_OWN] + q * arcs[ARC * at + Q + BY_OWN]) / size;
        adjoint[far + 1] += (p * arcs[ARC * at + P + BY_FAR] + q * arcs[ARC * at + Q + BY_FAR]) / size;
      }
      adjoint[own] += byAngle;
      adjoint[far] -= byAngle;
    }
    this.lu.solveTransposed(this.part.has, adjoint);
    if (limit === Limit.Output) adjoint[controls[at]] += 1;
    const sign = Math.sign(excess);
    for (let k = 0; k < this.controlCount; k++)
      this.change.normal[k] = sign * range[controls[k]] * adjoint[controls[k]];
  }
}

/** An arc's real or reactive flow after a step in its angle and its two voltages, to first order. */
function moved(arcs: Float64Array, at: number, angle: number, own: number, far: number): number {
  return arcs[at] + arcs[at + BY_ANGLE] * angle + arcs[at + BY_OWN] * own + arcs[at + BY_FAR] * far;
}
