// Quick searches for a dispatch that the lines can carry. Finding one proves that the lines cost no load; failing to
// proves nothing.
import type { DcCircuit } from "./circuit";
import type { Balance } from "./shedding";

const MAX_STEPS = 40;
/** Each step aims this far inside the ratings. */
const MARGIN = 0.01;

interface Part {
  readonly buses: readonly number[];
  readonly lines: readonly number[];
}

export class Dispatcher {
  /** Scratch space for a shedding that is not yet known to be feasible. */
  readonly trialShedMW: Float64Array;
  private readonly outputMW: Float64Array;
  private readonly push: Float64Array;
  private readonly move: Float64Array;
  /** Each station's output as a share of its supply, in the last dispatch that steering found. */
  private readonly share: Float64Array;

  constructor(
    private readonly circuit: DcCircuit,
    buses: number,
  ) {
    const perBus = (): Float64Array => new Float64Array(buses);
    [this.trialShedMW, this.outputMW, this.push, this.move, this.share] = [
      perBus(),
      perBus(),
      perBus(),
      perBus(),
      perBus(),
    ];
  }

  /** Tries the shares that last worked, at first the same for every station. */
  spread(part: Part, balance: Balance): boolean {
    for (const bus of part.buses) this.outputMW[bus] = this.share[bus] * balance.supplyMW[bus];
    return this.balanceAndTry(part, balance);
  }

  /** Moves the output of `spread` down the gradient of the overloads, a step at a time, while that helps. */
  steer(part: Part, balance: Balance): boolean {
    const { circuit, outputMW, push, move } = this;
    const { supplyMW, shedMW } = balance;
    // With load shed, every station is already at its limit.
    for (const bus of part.buses) if (shedMW[bus] > 0) return false;
    this.spread(part, balance);
    for (let step = 0, best = Infinity, stalled = 0; step < MAX_STEPS && stalled < 3; step++) {
      const excess = circuit.overloadGradient(part.lines, 1 - MARGIN, push);
      stalled = excess < 0.95 * best ? 0 : stalled + 1;
      best = Math.min(best, excess);
      // Stations that push more than the mean turn down and the others turn up, each by the room that it has.
      let mean = 0;
      for (let round = 0; round < 4; round++) {
        let [weight, weighted] = [0, 0];
        for (const bus of part.buses) {
          move[bus] = round === 0 ? supplyMW[bus] : push[bus] > mean ? outputMW[bus] : supplyMW[bus] - outputMW[bus];
          weight += move[bus];
          weighted += move[bus] * push[bus];
        }
        if (weight > 0) mean = weighted / weight;
      }
      let gain = 0;
      for (const bus of part.buses) gain += move[bus] * (push[bus] - mean) ** 2;
      if (!(gain > 0)) return false;
      for (const bus of part.buses) {
        const mw = outputMW[bus] - (excess / gain) * move[bus] * (push[bus] - mean);
        outputMW[bus] = Math.min(supplyMW[bus], Math.max(0, mw));
      }
      if (!this.balanceAndTry(part, balance)) continue;
      for (const bus of part.buses) if (supplyMW[bus] > 0) this.share[bus] = outputMW[bus] / supplyMW[bus];
      return true;
    }
    return false;
  }

  /** Meets the load that is not shed, moving each station in proportion to its room, and checks the flows. */
  private balanceAndTry({ buses, lines }: Part, { supplyMW, demandMW, shedMW }: Balance): boolean {
    const { outputMW, circuit } = this;
    let needed = 0;
    let output = 0;
    let supply = 0;
    for (const bus of buses) {
      needed += demandMW[bus] - shedMW[bus];
      output += outputMW[bus];
      supply += supplyMW[bus];
    }
    const raise = needed > output && supply > output ? Math.min(1, (needed - output) / (supply - output)) : 0;
    const keep = needed < output ? needed / output : 1;
    for (const bus of buses) {
      outputMW[bus] = keep * outputMW[bus] + raise * (supplyMW[bus] - outputMW[bus]);
      circuit.injectionMW[bus] = outputMW[bus] - demandMW[bus] + shedMW[bus];
    }
    return circuit.carries(lines);
  }
}
