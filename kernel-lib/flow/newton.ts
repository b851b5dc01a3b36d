// Newton's method on the power flow equations in polar form (Tinney and Hart 1967).
import { BlockLU } from "../numeric/block-lu";
import * as equations from "./equations";
import { DEGREE, type Network } from "./network";
import type { Part } from "./part";

// Local copies compile to constants, where imports would be looked up in the inner loop.
const { ARC, BY_ANGLE, BY_FAR, BY_OWN, evaluateFlows, P, Q } = equations;

/** A power flow solver for one network. It is reused from island to island and allocates nothing. */
export class Newton {
  /** Two numbers a bus: the angle and the voltage, to start from and then solved. */
  readonly state: Float64Array;
  /** Two numbers a bus: 1 where the angle or the voltage is held, which frees the real or the reactive supply. */
  readonly held: Uint8Array;
  /** Two numbers a bus: what its units are scheduled to supply. */
  readonly supply: Float64Array;
  /** As `evaluateFlows` fills them, at `state`. */
  readonly demand: Float64Array;
  readonly arcs: Float64Array;
  iterations = 0;
  protected readonly lu: BlockLU;
  private readonly arcBlock: Int32Array;
  protected readonly step: Float64Array;

  constructor(protected readonly network: Network) {
    const { size, arcBus, branchLive } = network;
    [this.state, this.supply, this.demand, this.step] = Array.from({ length: 4 }, () => new Float64Array(2 * size));
    this.held = new Uint8Array(2 * size);
    this.arcs = new Float64Array(ARC * arcBus.length);
    this.lu = new BlockLU(network.pattern);
    this.arcBlock = arcBus.map((bus, arc) => (branchLive[arc >> 1] ? this.lu.offset(bus, arcBus[arc ^ 1]) : 0));
  }

  /** Sets the island up as the grid's own data has it: its voltages, set points and schedule. */
  schedule(part: Part, reference: number): void {
    const { grid, ac, unitBus, schedule } = this.network;
    const { state, held, supply } = this;
    for (let k = 0; k < part.busCount; k++) {
      const i = part.buses[k];
      state[2 * i] = (grid.buses[i].va ?? grid.buses[reference].va ?? 0) * DEGREE;
      state[2 * i + 1] = (ac && grid.buses[i].vm) || 1;
      held[2 * i] = supply[2 * i] = supply[2 * i + 1] = 0;
      held[2 * i + 1] = +!ac;
    }
    for (let k = 0; k < part.unitCount; k++) {
      const g = part.units[k];
      const i = unitBus[g];
      const { type } = grid.buses[i];
      supply[2 * i] += schedule[2 * g];
      supply[2 * i + 1] += schedule[2 * g + 1];
      held[2 * i] = +(i === reference || type === "reference");
      if (!ac || (type === "pq" && i !== reference)) continue;
      held[2 * i + 1] = 1;
      state[2 * i + 1] = grid.generators[g].vm || state[2 * i + 1];
    }
  }

  /**
   * Iterates until no mismatch is above the tolerance, in per unit. False if that takes more than `most` steps. With
   * `thrifty`, a step that the last Jacobian should be good enough to finish with keeps its factors.
   */
  solve(part: Part, tolerance: number, most: number, thrifty = false): boolean {
    const { state, held, step, demand, supply } = this;
    step.fill(0);
    let last = 0;
    for (this.iterations = 0; ; this.iterations++) {
      evaluateFlows(part, state, this.arcs, demand);
      let worst = 0;
      for (let k = 0; k < part.busCount; k++) {
        for (let i = 2 * part.buses[k], end = i + 2; i < end; i++) {
          step[i] = held[i] ? 0 : supply[i] - demand[i];
          worst = Math.max(worst, Math.abs(step[i]));
        }
      }
      if (worst <= tolerance) return true;
      if (this.iterations >= most || !(worst < 1e12)) return false;
      // The old factors shrink the mismatch by about twice the ratio that they last achieved.
      if (!thrifty || !(4 * worst * worst < tolerance * last)) {
        this.fillJacobian(part);
        if (!this.lu.factor(part.has)) return false;
      }
      last = worst;
      this.lu.solve(part.has, step);
      for (let i = 0; i < step.length; i++) state[i] += step[i];
    }
  }

  /** A held quantity's row is that of the identity. */
  protected fillJacobian(part: Part): void {
    const { arcBus, shunt } = this.network;
    const { arcs, held, state, arcBlock } = this;
    const v = this.lu.values.fill(0);
    for (let k = 0; k < part.busCount; k++) {
      const i = 2 * part.buses[k];
      if (held[i]) v[2 * i] = 1;
      else v[2 * i + 1] = 2 * shunt[i] * state[i + 1];
      v[2 * i + 3] = held[i + 1] ? 1 : 2 * shunt[i + 1] * state[i + 1];
    }
    const { branches, branchCount } = part;
    for (let k = 0; k < 2 * branchCount; k++) {
      const arc = 2 * branches[k >> 1] + (k & 1);
      const i = 2 * arcBus[arc];
      if (!held[i]) addRow(v, 2 * i, arcBlock[arc], arcs, ARC * arc + P);
      if (!held[i + 1]) addRow(v, 2 * i + 2, arcBlock[arc] + 2, arcs, ARC * arc + Q);
    }
  }
}

/** Adds the derivatives of one flow to its own bus's row, in that bus's block and in the far bus's. */
function addRow(v: Float64Array, own: number, far: number, arcs: Float64Array, flow: number): void {
  const byAngle = arcs[flow + BY_ANGLE];
  v[own] += byAngle;
  v[own + 1] += arcs[flow + BY_OWN];
  v[far] -= byAngle;
  v[far + 1] += arcs[flow + BY_FAR];
}
