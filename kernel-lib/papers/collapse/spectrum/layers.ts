// A layered graph of choices, built from a state machine and reduced as a decision diagram is. Unlike a diagram, it may
// guess: a layer's choices need not be the states of a branch. Each path from the root to the end is one solution.
import { RecordTable } from "../../../engine/diagram/table";

export const DEAD = -1;

export interface Layer {
  /** The number of choices at each node. */
  readonly arity: number;
  /** For each node and choice, a node of the next layer or DEAD. The root and the end are node 0 of their layers. */
  readonly children: Int32Array;
}

export interface Chooser {
  readonly arities: readonly number[];
  /** The working state, which holds the root's at first. */
  readonly state: Int32Array;
  /** Advances the state by a choice, and says whether it may still lead to a solution. */
  advance(layer: number, choice: number): boolean;
}

/** The most states to add between two calls of `grow`. */
const STRIDE = 2 ** 16;

/**
 * The reduced graph, or undefined if there is no solution. `grow` is told of the nodes that are added, and of how many
 * words the layer's states fill, so that it can stop the work.
 */
export function buildLayers(chooser: Chooser, grow: (nodes: number, words: number) => void): Layer[] | undefined {
  const { state, arities } = chooser;
  const words = state.length;
  let [states, next] = [new RecordTable(words), new RecordTable(words)];
  states.add(state);
  const layers = arities.map((arity, layer): Layer => {
    const { records, size } = states;
    const children = new Int32Array(arity * size);
    next.clear(size);
    for (let node = 0, edge = 0; node < size; node++) {
      if (node % STRIDE === 0) grow(Math.min(STRIDE, size - node), next.size * words);
      for (let choice = 0; choice < arity; choice++, edge++) {
        for (let word = 0; word < words; word++) state[word] = records[node * words + word];
        children[edge] = chooser.advance(layer, choice) ? next.add(state) : DEAD;
      }
    }
    [states, next] = [next, states];
    return { arity, children };
  });

  let below = new Int32Array(states.size);
  for (let layer = layers.length - 1; layer >= 0; layer--) {
    grow(0, 0);
    const { arity, children } = layers[layer];
    const unique = new RecordTable(arity);
    const record = new Int32Array(arity);
    const numbers = new Int32Array(children.length / arity);
    for (let node = 0, edge = 0; node < numbers.length; node++) {
      let alive = false;
      for (let choice = 0; choice < arity; choice++, edge++) {
        record[choice] = children[edge] === DEAD ? DEAD : below[children[edge]];
        alive ||= record[choice] !== DEAD;
      }
      numbers[node] = alive ? unique.add(record) : DEAD;
    }
    layers[layer] = { arity, children: unique.records.slice(0, arity * unique.size) };
    below = numbers;
  }
  return below[0] === DEAD ? undefined : layers;
}

/**
 * The number of solutions with k outages, modulo a number of at most 2^52, for k from 0 to `upTo`. An outage is choice 0
 * of a layer that is a branch. Only two orders are held at once.
 */
export function countSolutions(
  layers: readonly Layer[],
  isBranch: readonly boolean[],
  upTo: number,
  modulus: number,
  onOrder: () => void,
): number[] {
  const sizes = [...layers.map(({ arity, children }) => children.length / arity), 1];
  const totals = new Array<number>(upTo + 1).fill(0);
  // A layer whose counts are all 0 is left undefined, as most are at the higher orders.
  let fewer: (Float64Array | undefined)[] = [];
  const zeros = new Float64Array(sizes.reduce((most, size) => Math.max(most, size)));
  const stores = [0, 1].map(() => sizes.map((size) => new Float64Array(size)));
  for (let k = 0; k === 0 || (k <= upTo && fewer.some(Boolean)); k++) {
    onOrder();
    const counts = new Array<Float64Array | undefined>(sizes.length).fill(undefined);
    if (k === 0) counts[layers.length] = Float64Array.of(1);
    for (let layer = layers.length - 1; layer >= 0; layer--) {
      const [first, rest] = [(isBranch[layer] ? fewer : counts)[layer + 1], counts[layer + 1]];
      const sums = stores[k & 1][layer];
      if ((first ?? rest) && addChildren(layers[layer], first ?? zeros, rest ?? zeros, sums, modulus))
        counts[layer] = sums;
    }
    totals[k] = counts[0]?.[0] ?? 0;
    fewer = counts;
  }
  return totals;
}

/** Sums each node's children, reading choice 0 from `first` and the others from `rest`. Says whether any sum is not 0. */
function addChildren(
  { arity, children }: Layer,
  first: Float64Array,
  rest: Float64Array,
  sums: Float64Array,
  modulus: number,
): boolean {
  let any = false;
  for (let node = 0, edge = 0; node < sums.length; node++, edge += arity) {
    let sum = children[edge] === DEAD ? 0 : first[children[edge]];
    for (let choice = 1; choice < arity; choice++) {
      if (children[edge + choice] !== DEAD) sum += rest[children[edge + choice]];
      if (sum >= modulus) sum -= modulus;
    }
    sums[node] = sum;
    if (sum !== 0) any = true;
  }
  return any;
}
