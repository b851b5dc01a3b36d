// Proofs that a step of load shedding is not enough, which need no power flow. Each relaxes the optimal power flow:
//
//   at a bus      the apparent power that its units cannot balance must fit the ratings of its branches;
//   at a cut set  the real load beyond it must fit the capacity there plus the ratings of the branches that cross it.
//
// A maximum flow finds the tightest cut set. That bound needs every loss to be positive.
import { FEASIBILITY_TOLERANCE_PU, type Island } from "../../engine/flow/island";
import { MaxFlow } from "../../engine/numeric/max-flow";
import { STEPS } from "./model";
import type { LoadShedding } from "./shedding";

export class SheddingBound {
  /** Two numbers a bus: the total limits of its units, on P and on Q. */
  private readonly least: Float64Array;
  private readonly most: Float64Array;
  /** By bus: the total rating of its branches. It is infinite where a shunt or a DC line may also help. */
  private readonly carried: Float64Array;
  private readonly flow: MaxFlow;
  /** Whether no branch or shunt has negative losses. */
  private readonly passive: boolean;

  constructor(
    private readonly island: Island,
    private readonly shedding: LoadShedding,
  ) {
    const { size, from, to, grid } = island.network;
    [this.least, this.most] = [new Float64Array(2 * size), new Float64Array(2 * size)];
    this.carried = new Float64Array(size);
    this.flow = new MaxFlow(size, from, to, 1e-12);
    this.passive =
      grid.branches.every(({ r = 0, gFrom = 0, gTo = 0 }) => Math.min(r, gFrom, gTo) >= 0) &&
      grid.buses.every(({ shuntMW = 0 }) => shuntMW >= 0);
  }

  /** The first step from `step` on that no bound rules out, which may be beyond the last. It changes the island's load. */
  firstStep(step: number): number {
    this.sumLimits();
    while (step <= STEPS) {
      this.shedding.shedTo(step);
      const next = this.someBusIsStranded() ? step + 1 : this.stepForTightestCut(step);
      if (next === step) break;
      step = next;
    }
    return step;
  }

  private sumLimits(): void {
    const { island, least, most, carried } = this;
    const { unitBus, minOutput, maxOutput, rating, from, to, shunt, dcLines } = island.network;
    for (const sums of [least, most, carried]) sums.fill(0);
    for (let k = 0; k < island.unitCount; k++) {
      for (let g = 2 * island.units[k], i = 2 * unitBus[g >> 1], end = g + 2; g < end; g++, i++) {
        least[i] += minOutput[g];
        most[i] += maxOutput[g];
      }
    }
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      carried[from[l]] += rating[l];
      carried[to[l]] += rating[l];
    }
    for (let i = 0; i < carried.length; i++) if (shunt[2 * i] !== 0 || shunt[2 * i + 1] !== 0) carried[i] = Infinity;
    for (let k = 0; k < 2 * island.dcLineCount; k++) {
      const bus = dcLines.bus[2 * island.dcLines[k >> 1] + (k & 1)];
      carried[bus] = most[2 * bus] = Infinity;
    }
  }

  private someBusIsStranded(): boolean {
    const { island, least, most, carried } = this;
    for (let k = 0; k < island.busCount; k++) {
      const i = 2 * island.buses[k];
      const p = outside(island.load[i], least[i], most[i]);
      const q = outside(island.load[i + 1], least[i + 1], most[i + 1]);
      const room = carried[i >> 1] + 2 * FEASIBILITY_TOLERANCE_PU * (1 + carried[i >> 1]);
      if (p * p + q * q > room * room) return true;
    }
    return false;
  }

  /** Each bus sends its unmet load to the nearest spare capacity. What cannot be sent is behind a cut set that is full. */
  private stepForTightestCut(step: number): number {
    const { island, flow, most, shedding } = this;
    if (!this.passive) return step;
    const { buses, busCount, load } = island;
    const { rating } = island.network;
    flow.residual.fill(0);
    for (let k = 0; k < island.branchCount; k++) {
      const l = island.branches[k];
      flow.residual[2 * l] = flow.residual[2 * l + 1] = rating[l] * (1 + 2 * FEASIBILITY_TOLERANCE_PU);
    }
    for (let k = 0; k < busCount; k++)
      flow.sinkCapacity[buses[k]] = Math.max(0, most[2 * buses[k]] - load[2 * buses[k]]);
    for (let k = 0; k < busCount; k++) {
      const unmet = flow.send(buses[k], load[2 * buses[k]] - most[2 * buses[k]]) - FEASIBILITY_TOLERANCE_PU * busCount;
      if (!(unmet > 0)) continue;
      // The search that failed has marked the buses behind the cut set.
      let relief = 0;
      for (let j = 0; j < busCount; j++) if (flow.reached(buses[j])) relief += shedding.sheddable[2 * buses[j]];
      return relief > 0 ? Math.max(step + 1, shedding.stepFor(shedding.shareAt(step) + unmet / relief)) : Infinity;
    }
    return step;
  }
}

/** How far a value is outside a range. */
function outside(value: number, low: number, high: number): number {
  return Math.max(0, value - high, low - value);
}
