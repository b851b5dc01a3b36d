// Quick searches for a dispatch that overloads no line. Finding one proves that the line limits cause no load
// curtailment; failing to find one proves nothing. The search is a projected gradient descent, over generation g, on
//
//   F(g) = Σ_l max(0, |flow_l(g)| − (1 − MARGIN) rating_l)²     with Σ g fixed and 0 ≤ g_i ≤ supply_i
import type { DcFlows } from "./dc-flows";
import type { PowerBalance } from "./curtailment";

const MAX_STEPS = 40;
/** Each step aims below the ratings by this share of them. */
const MARGIN = 0.01;

interface Island {
  readonly buses: readonly number[];
  readonly lines: readonly number[];
}

export class Redispatch {
  /** Scratch space for a curtailment that is not yet known to be feasible. */
  readonly trialCurtailedMW: Float64Array;
  private readonly outputMW: Float64Array;
  private readonly gradient: Float64Array;
  private readonly weights: Float64Array;
  /** Each bus's generation as a share of its supply, in the last dispatch that `relieveOverloads` found. */
  private readonly share: Float64Array;

  constructor(
    private readonly flows: DcFlows,
    buses: number,
  ) {
    const perBus = (): Float64Array => new Float64Array(buses);
    [this.trialCurtailedMW, this.outputMW, this.gradient, this.weights, this.share] = [
      perBus(),
      perBus(),
      perBus(),
      perBus(),
      perBus(),
    ];
  }

  /** Tries the last feasible dispatch, scaled to this state. At first, generation is in proportion to supply. */
  tryLastDispatch(island: Island, balance: PowerBalance): boolean {
    for (const bus of island.buses) this.outputMW[bus] = this.share[bus] * balance.supplyMW[bus];
    return this.balanceAndCheck(island, balance);
  }

  /** Starts from the last dispatch and shifts generation down the gradient of F, while F keeps falling. */
  relieveOverloads(island: Island, balance: PowerBalance): boolean {
    const { flows, outputMW, gradient, weights } = this;
    const { supplyMW, curtailedMW } = balance;
    // In a capacity shortfall every unit is at its maximum, so there is nothing to redispatch.
    for (const bus of island.buses) if (curtailedMW[bus] > 0) return false;
    this.tryLastDispatch(island, balance);
    for (let step = 0, best = Infinity, stalled = 0; step < MAX_STEPS && stalled < 3; step++) {
      const excess = flows.overloadGradient(island.lines, 1 - MARGIN, gradient);
      stalled = excess < 0.95 * best ? 0 : stalled + 1;
      best = Math.min(best, excess);
      // Buses with a gradient above the weighted mean reduce their generation and the others raise it, each in
      // proportion to its headroom in that direction.
      let mean = 0;
      for (let round = 0; round < 4; round++) {
        let [totalWeight, weighted] = [0, 0];
        for (const bus of island.buses) {
          weights[bus] =
            round === 0 ? supplyMW[bus] : gradient[bus] > mean ? outputMW[bus] : supplyMW[bus] - outputMW[bus];
          totalWeight += weights[bus];
          weighted += weights[bus] * gradient[bus];
        }
        if (totalWeight > 0) mean = weighted / totalWeight;
      }
      let gain = 0;
      for (const bus of island.buses) gain += weights[bus] * (gradient[bus] - mean) ** 2;
      if (!(gain > 0)) return false;
      for (const bus of island.buses) {
        const mw = outputMW[bus] - (excess / gain) * weights[bus] * (gradient[bus] - mean);
        outputMW[bus] = Math.min(supplyMW[bus], Math.max(0, mw));
      }
      if (!this.balanceAndCheck(island, balance)) continue;
      for (const bus of island.buses) if (supplyMW[bus] > 0) this.share[bus] = outputMW[bus] / supplyMW[bus];
      return true;
    }
    return false;
  }

  /** Matches generation to the load served, moving each bus in proportion to its headroom, and checks the flows. */
  private balanceAndCheck({ buses, lines }: Island, { supplyMW, demandMW, curtailedMW }: PowerBalance): boolean {
    const { outputMW, flows } = this;
    let needed = 0;
    let output = 0;
    let supply = 0;
    for (const bus of buses) {
      needed += demandMW[bus] - curtailedMW[bus];
      output += outputMW[bus];
      supply += supplyMW[bus];
    }
    const raise = needed > output && supply > output ? Math.min(1, (needed - output) / (supply - output)) : 0;
    const keep = needed < output ? needed / output : 1;
    for (const bus of buses) {
      outputMW[bus] = keep * outputMW[bus] + raise * (supplyMW[bus] - outputMW[bus]);
      flows.injectionMW[bus] = outputMW[bus] - demandMW[bus] + curtailedMW[bus];
    }
    return flows.withinRatings(lines);
  }
}
