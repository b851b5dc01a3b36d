// A distributed slack in the AC solver. Each island that has one gains an unknown, its imbalance λ, and an equation, its slack
// bus's real power mismatch r. With J u = mismatch, J v = w for the units' shares w, and the slack bus's row a of the Jacobian,
//
//   Δλ = (a u − r) / (w_slack − a v)        step = u + v Δλ
//
// Δλ is stored in place of the slack bus's angle, which is held, so that Broyden's method treats it like any other unknown.
import type { Network } from "../../../engine/flow/network";
import type { OutageState } from "../post-outage-topology";
import type { SharedIsland, SharedSlack } from "../shared-slack";
import type { AcModel } from "./model";

interface Border {
  readonly island: SharedIsland;
  /** The slack bus's node. */
  readonly node: number;
  /** The row a, as the places of the unknowns that it involves and the derivatives by them. */
  places: number[];
  derivatives: number[];
  /** w_slack − a v, and r. */
  pivot: number;
  mismatch: number;
}

export class Imbalances {
  /** By unit: the real output that the model's `scheduled` holds, in per unit. */
  readonly output: Float64Array;
  private borders: Border[] = [];
  /** By node: its island's label. By label, from -1 for a bus that is out: Δλ. */
  private readonly labelOfNode: Int32Array;
  private readonly change: Float64Array;
  private readonly response: Float64Array;

  /** `responseStep` is the number of a place in `steps` that is free to hold v. */
  constructor(
    private readonly network: Network,
    private readonly model: AcModel,
    private readonly shared: SharedSlack,
    private readonly responseStep: number,
  ) {
    const { size } = network;
    this.output = shared.intactOutput.slice();
    this.labelOfNode = new Int32Array(size);
    this.change = new Float64Array(size + 1);
    this.response = model.arrays.steps.subarray(2 * size * responseStep, 2 * size * (responseStep + 1));
  }

  /** Starts a contingency, once `scheduled` has lost the outage's units and loads. */
  start(state: OutageState): void {
    const { unitBus, size, pattern } = this.network;
    const { label } = state.islands;
    this.output.set(this.shared.intactOutput);
    this.change.fill(0);
    for (let node = 0; node < size; node++) this.labelOfNode[node] = label[pattern.order[node]];
    this.borders = this.shared.islandsAfter(state).map((island) => {
      this.schedule(island);
      const node = pattern.place[unitBus[island.slackUnit]];
      return { island, node, places: [], derivatives: [], pivot: 1, mismatch: 0 };
    });
  }

  /** Works out v and a, once the factors are up to date. */
  linearise(state: OutageState): void {
    const { unitBus, pattern } = this.network;
    const { share } = this.shared.allocation;
    const { response } = this;
    response.fill(0);
    for (const { island } of this.borders)
      for (const g of island.units) response[2 * pattern.place[unitBus[g]]] += share[g];
    for (const border of this.borders) border.pivot = response[2 * border.node];
    this.model.run.solve(this.responseStep);
    for (const border of this.borders) {
      this.findSlackRow(border, state);
      border.pivot -= rowTimes(border, response, 0);
    }
  }

  /** The largest mismatch at the slack buses. */
  mismatch(): number {
    const { voltage, current, scheduled } = this.model.arrays;
    let worst = 0;
    for (const border of this.borders) {
      const at = 2 * border.node;
      border.mismatch = scheduled[at] - voltage[at] * current[at] - voltage[at + 1] * current[at + 1];
      worst = Math.max(worst, Math.abs(border.mismatch));
    }
    return worst;
  }

  /** Turns the u that is in `steps` number n into the whole step. */
  extendStep(n: number): void {
    const { steps } = this.model.arrays;
    const { labelOfNode, change, response } = this;
    const first = response.length * n;
    for (const border of this.borders)
      change[border.island.label + 1] = (rowTimes(border, steps, first) - border.mismatch) / border.pivot;
    for (let node = 0; node < labelOfNode.length; node++) {
      const by = change[labelOfNode[node] + 1];
      steps[first + 2 * node] += by * response[2 * node];
      steps[first + 2 * node + 1] += by * response[2 * node + 1];
    }
    for (const { node, island } of this.borders) steps[first + 2 * node] = change[island.label + 1];
  }

  /** Moves each Δλ out of the unknowns, and into the units' outputs. */
  takeStep(): void {
    const { unknowns } = this.model.arrays;
    for (const { node, island } of this.borders) {
      island.imbalance += unknowns[2 * node];
      unknowns[2 * node] = 0;
      this.schedule(island);
    }
  }

  private schedule(island: SharedIsland): void {
    const { unitBus } = this.network;
    const { scheduled, place } = this.model.arrays;
    const { shared, output } = this;
    shared.allocate(island);
    for (const g of island.units) {
      const power = shared.outputOf(g);
      scheduled[2 * place[unitBus[g]]] += power - output[g];
      output[g] = power;
    }
  }

  /** With A = Vs conj(Yst Vt), the slack bus's P has the derivatives Im A by δt and Re A by ut. */
  private findSlackRow(border: Border, state: OutageState): void {
    const { start, branch, neighbour, from, pattern } = this.network;
    const { voltage, arcY } = this.model.arrays;
    const bus = pattern.order[border.node];
    const s = 2 * border.node;
    border.places = [];
    border.derivatives = [];
    for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
      const l = branch[slot];
      const arc = from[l] === bus ? 2 * l : 2 * l + 1;
      const t = 2 * pattern.place[neighbour[slot]];
      const share = state.shareLeft(l);
      const real = share * (arcY[4 * arc + 2] * voltage[t] - arcY[4 * arc + 3] * voltage[t + 1]);
      const imaginary = share * (arcY[4 * arc + 2] * voltage[t + 1] + arcY[4 * arc + 3] * voltage[t]);
      border.places.push(t, t + 1);
      border.derivatives.push(voltage[s + 1] * real - voltage[s] * imaginary);
      border.derivatives.push(voltage[s] * real + voltage[s + 1] * imaginary);
    }
  }
}

function rowTimes({ places, derivatives }: Border, vector: Float64Array, first: number): number {
  let sum = 0;
  for (let k = 0; k < places.length; k++) sum += derivatives[k] * vector[first + places[k]];
  return sum;
}
