// Folds one part of a grid into the distribution of a sum over the islands that it sheds from the core:
//
//   X = Σ score(net power of the island, its generation)
//
// The part's branches are decided one by one, as in a decision diagram, and contingencies that leave the frontier in the
// same state share a node. The nodes of the last level are the values of X. A node that is too unlikely is dropped, and
// its probability is counted as unknown.
import { grown, RecordTable } from "../../../engine/diagram/table";
import type { Odds } from "../../../grid/outages";
import type { Effort } from "./effort";
import { CORE, type Part, type PartStep } from "./parts";

const DROPPED = -1;
const CERTAIN: Odds = { up: 1, down: 0 };
/** The most words that the states of one level may fill. */
const MAX_WORDS = 2 ** 24;
const STEPS_PER_WORD = 20;

/** A quantity that adds up over islands. A sum that `score` does not read should be zeros, so that more states merge. */
export interface Measure {
  readonly net: Int32Array;
  readonly generation: Int32Array;
  /** A whole number, which is 0 if both sums are. */
  score(net: number, generation: number): number;
}

interface Level {
  readonly row: number;
  readonly odds: Odds;
  /** The probability of reaching each node. */
  readonly arrival: Float64Array;
  /** Each node's child with the branch out, and with it in service, or DROPPED. */
  readonly children: Int32Array;
}

export interface Folded {
  readonly levels: readonly Level[];
  readonly values: Int32Array;
  readonly probabilities: Float64Array;
  readonly unknown: number;
}

// A state has three words for each slot: the bus's group, and that group's two sums if the slot names it. A group is
// named by its lowest slot, so the buses that are joined to the core have group 0, as do free slots. The core needs no
// sums, and its second word holds X so far.
const [GROUP, NET, GENERATION, WORDS] = [0, 1, 2, 3];
const SUM = 1;

export function fold(part: Part, measure: Measure, odds: readonly Odds[], threshold: number, effort: Effort): Folded {
  const words = WORDS * part.width;
  const state = new Int32Array(words);
  let [states, next] = [new RecordTable(words), new RecordTable(words)];
  states.add(state);
  let arrival = Float64Array.of(1);
  let unknown = 0;
  const levels = part.steps.map((step): Level => {
    const { records, size } = states;
    effort.require(size * words <= MAX_WORDS);
    effort.spend(STEPS_PER_WORD * size * (words + 10));
    const level = { row: step.row, odds: odds[step.row] ?? CERTAIN, arrival, children: new Int32Array(2 * size) };
    const { children } = level;
    const reach = new Float64Array(2 * size);
    next.clear(size);
    for (let edge = 0; edge < children.length; edge++) {
      for (let word = 0; word < words; word++) state[word] = records[(edge >> 1) * words + word];
      advance(state, step, (edge & 1) === 1, measure);
      children[edge] = next.add(state);
      reach[children[edge]] += arrival[edge >> 1] * (edge & 1 ? level.odds.up : level.odds.down);
    }
    const renumbered = new Int32Array(next.size).fill(DROPPED);
    next.size = 0;
    for (let node = 0; node < renumbered.length; node++) {
      if (reach[node] < threshold) unknown += reach[node];
      else {
        next.records.copyWithin(next.size * words, node * words, (node + 1) * words);
        reach[next.size] = reach[node];
        renumbered[node] = next.size++;
      }
    }
    for (let edge = 0; edge < children.length; edge++) children[edge] = renumbered[children[edge]];
    arrival = reach.slice(0, next.size);
    [states, next] = [next, states];
    return level;
  });
  const values = Int32Array.from(arrival, (_, node) => states.records[node * words + SUM]);
  return { levels, values, probabilities: arrival, unknown };
}

function advance(state: Int32Array, { a, b, entering, leaving }: PartStep, up: boolean, measure: Measure): void {
  if (entering >= 0) {
    state[WORDS * a + GROUP] = a;
    state[WORDS * a + NET] = measure.net[entering];
    state[WORDS * a + GENERATION] = measure.generation[entering];
  }
  const one = state[WORDS * a + GROUP];
  const other = state[WORDS * b + GROUP];
  if (up && one !== other) moveGroup(state, Math.max(one, other), Math.min(one, other));
  for (const slot of leaving) {
    const at = WORDS * slot;
    const names = state[at + GROUP] === slot;
    state[at + GROUP] = CORE;
    if (!names) continue;
    let heir = at;
    while (heir < state.length && state[heir + GROUP] !== slot) heir += WORDS;
    if (heir >= state.length) state[SUM] += measure.score(state[at + NET], state[at + GENERATION]);
    moveGroup(state, slot, heir < state.length ? heir / WORDS : CORE);
  }
}

function moveGroup(state: Int32Array, group: number, into: number): void {
  for (let word = NET; word <= GENERATION; word++) {
    if (into !== CORE) state[WORDS * into + word] += state[WORDS * group + word];
    state[WORDS * group + word] = 0;
  }
  for (let at = WORDS * group; at < state.length; at += WORDS)
    if (state[at + GROUP] === group) state[at + GROUP] = into;
}

/** Adds each branch's Birnbaum importance to `byRow`, given the probability of an event at each value of X. */
export function addImportances(folded: Folded, chances: Float64Array, byRow: Float64Array): void {
  // A dropped node is taken to be an average one.
  const mean = chances.reduce((sum, chance, i) => sum + chance * folded.probabilities[i], 0);
  let below = chances;
  for (const { row, odds, arrival, children } of folded.levels.toReversed()) {
    const after = below;
    below = arrival.map((reach, node) => {
      const out = children[2 * node] === DROPPED ? mean : after[children[2 * node]];
      const inService = children[2 * node + 1] === DROPPED ? mean : after[children[2 * node + 1]];
      if (row >= 0) byRow[row] += reach * (out - inService);
      return odds.down * out + odds.up * inService;
    });
  }
}

/**
 * Tells `visit` how often an outage in the part moves X between two values, which it names by their places in `values`.
 * Both children of each node are followed down together. Returns the rate of the pairs that were lost or were too rare
 * to follow, which is less than `threshold` for each.
 */
export function visitChanges(
  { levels }: Folded,
  cycles: readonly number[],
  threshold: number,
  visit: (one: number, other: number, rate: number) => void,
): number {
  const pair = new Int32Array(2);
  let [pairs, next] = [new RecordTable(2), new RecordTable(2)];
  let [rates, nextRates] = [new Float64Array(0), new Float64Array(0)];
  let lost = 0;
  const follow = (one: number, other: number, rate: number): void => {
    if (one === DROPPED || other === DROPPED) lost += rate;
    else if (one !== other) {
      pair[0] = one;
      pair[1] = other;
      const number = next.add(pair);
      if (number === nextRates.length) nextRates = grown(nextRates, 2 * number);
      nextRates[number] += rate;
    }
  };
  for (const { row, odds, arrival, children } of levels) {
    next.clear(pairs.size);
    nextRates = new Float64Array(pairs.size + 16);
    for (let i = 0; i < pairs.size; i++) {
      const one = 2 * pairs.records[2 * i];
      const other = 2 * pairs.records[2 * i + 1];
      if (rates[i] < threshold) lost += rates[i];
      else {
        follow(children[one], children[other], rates[i] * odds.down);
        follow(children[one + 1], children[other + 1], rates[i] * odds.up);
      }
    }
    if (row >= 0)
      arrival.forEach((reach, node) => follow(children[2 * node], children[2 * node + 1], reach * cycles[row]));
    [pairs, next, rates] = [next, pairs, nextRates];
  }
  for (let i = 0; i < pairs.size; i++) visit(pairs.records[2 * i], pairs.records[2 * i + 1], rates[i]);
  return lost;
}
