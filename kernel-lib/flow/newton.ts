// Newton's method on the power flow equations in polar form (Tinney and Hart 1967).
import { BlockLU } from "../numeric/block-lu";
import { ARC, BY_ANGLE, BY_FAR, BY_OWN, evaluateFlows, P, Q } from "./equations";
import { DEGREE, type Network } from "./network";
import type { Part } from "./part";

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

  /** Iterates until no mismatch is above the tolerance, in per unit. False if that takes more than `most` steps. */
  solve(part: Part, tolerance: number, most: number): boolean {
    const { state, held, step, demand, supply } = this;
    step.fill(0);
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
      this.fillJacobian(part);
      if (!this.lu.factor(part.has)) return false;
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
    for (let k = 0; k < part.branchCount; k++) {
      for (let arc = 2 * part.branches[k], end = arc + 2; arc < end; arc++) {
        const i = 2 * arcBus[arc];
        for (let half = 0; half < 2; half++) {
          if (held[i + half]) continue;
          const at = ARC * arc + (half ? Q : P);
          const own = 2 * (i + half);
          const far = arcBlock[arc] + 2 * half;
          v[own] += arcs[at + BY_ANGLE];
          v[own + 1] += arcs[at + BY_OWN];
          v[far] -= arcs[at + BY_ANGLE];
          v[far + 1] += arcs[at + BY_FAR];
        }
      }
    }
  }
}
