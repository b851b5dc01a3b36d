// Frontier-based construction of an OBDD (Sekine, Imai and Tani 1995). Each level applies the Shannon expansion to one
// element's state x:
//
//   f = x̄ · f(element out) + x · f(element in service)
//
// Partial contingencies that leave the frontier in the same state have the same remaining function, so they share a
// node. The levels are expanded from the top down, and then reduced from the bottom up.
import { type Budget, overBudget, withinMemory } from "./budget";
import type { FrontierPlan } from "./frontier";
import { BOTTOM, FIRST, type LevelOdds, type Nodes, UNKNOWN } from "./nodes";
import { grown, RecordTable } from "./table";

/** What `advance` returns while the answer still depends on later steps. */
export const OPEN = -1;

/**
 * A Boolean function of the elements' states, as a state machine that reads one element at a time. Its state starts as
 * zeros.
 */
export interface Machine {
  readonly plan: FrontierPlan;
  /** The working state. The builder fills it before each call of `advance`, and reads it after. */
  readonly state: Int32Array;
  /**
   * Advances the state by one step, whose element is in service or out. Returns YES or NO once the answer is decided,
   * which it must be at the last step, and OPEN until then.
   */
  advance(step: number, up: boolean): number;
}

/**
 * A bounded diagram keeps a state if at most `outages` outages lead to it, or if it has at least this `probability`.
 */
export interface Pruning {
  readonly outages: number;
  readonly probability: number;
  readonly odds: LevelOdds;
}

/** A level's states may fill this many words for each node of the budget, so that wide states cannot exhaust memory. */
const WORDS_PER_NODE = 2;
const MIN_WORDS = 2 ** 20;

/** The reduced diagram of a machine with at least one step. The budget counts nodes before reduction. */
export function buildNodes(machine: Machine, budget: Budget, pruning?: Pruning): Nodes {
  return withinMemory(budget, () => reduce(machine.plan, expandLevels(machine, budget, pruning)));
}

/**
 * Expands every level. For each step it returns the low and the high child of each state, which is a terminal, or FIRST
 * plus the number of a state of the next step.
 */
function expandLevels(machine: Machine, budget: Budget, pruning?: Pruning): Int32Array[] {
  const words = machine.state.length;
  const widest = Math.max(WORDS_PER_NODE * budget.maxNodes, MIN_WORDS) / words;
  let [states, next] = [new RecordTable(words), new RecordTable(words)];
  states.add(machine.state.fill(0));
  let reach: Reach = { outages: Int32Array.of(0), probability: Float64Array.of(1) };
  let nodes = 1;
  return machine.plan.steps.map(({ level }, step) => {
    next.clear(states.size);
    const room = Math.min(budget.maxNodes - nodes, widest);
    const children = expand(machine, step, states, next, room);
    if (!children) throw overBudget(budget);
    if (pruning) reach = prune(children, next, reach, level, pruning);
    nodes += next.size;
    [states, next] = [next, states];
    return children;
  });
}

/** The Shannon expansion of every state of one level. Returns undefined if the next level needs over `room` states. */
function expand(
  machine: Machine,
  step: number,
  states: RecordTable,
  next: RecordTable,
  room: number,
): Int32Array | undefined {
  const { state } = machine;
  const { records, width, size } = states;
  const certain = machine.plan.steps[step].level < 0;
  const children = new Int32Array(2 * size);
  for (let edge = 0; edge < children.length; edge++) {
    const start = (edge >> 1) * width;
    for (let word = 0; word < width; word++) state[word] = records[start + word];
    const outcome = machine.advance(step, certain || (edge & 1) === 1);
    children[edge] = outcome === OPEN ? FIRST + next.add(state) : outcome;
    if (next.size > room) return undefined;
  }
  return children;
}

/**
 * For each state of a level, the lowest order of a contingency that leads to it, and the probability of reaching it.
 */
interface Reach {
  readonly outages: Int32Array;
  readonly probability: Float64Array;
}

/** Drops the next level's states that the pruning rule does not keep, and redirects their edges to UNKNOWN. */
function prune(children: Int32Array, next: RecordTable, above: Reach, level: number, keep: Pruning): Reach {
  const outages = new Int32Array(next.size).fill(BOTTOM);
  const probability = new Float64Array(next.size);
  const odds = level < 0 ? [0, 1] : [keep.odds.down[level], keep.odds.up[level]];
  for (let edge = 0; edge < children.length; edge++) {
    const child = children[edge] - FIRST;
    if (child < 0) continue;
    outages[child] = Math.min(outages[child], above.outages[edge >> 1] + 1 - (edge & 1));
    probability[child] += above.probability[edge >> 1] * odds[edge & 1];
  }
  const { records, width } = next;
  const renumbered = new Int32Array(next.size).fill(UNKNOWN);
  let kept = 0;
  for (let i = 0; i < renumbered.length; i++) {
    if (outages[i] > keep.outages && probability[i] < keep.probability) continue;
    for (let word = 0; word < width; word++) records[kept * width + word] = records[i * width + word];
    outages[kept] = outages[i];
    probability[kept] = probability[i];
    renumbered[i] = FIRST + kept++;
  }
  // The table is only read by number from here on, so its hash slots may go stale.
  next.size = kept;
  for (let edge = 0; edge < children.length; edge++) {
    if (children[edge] >= FIRST) children[edge] = renumbered[children[edge] - FIRST];
  }
  return { outages, probability };
}

/** Merges the nodes that have the same children, and skips those whose two children are the same. */
function reduce({ steps }: FrontierPlan, levels: Int32Array[]): Nodes {
  const unique = new RecordTable(2);
  const distinct: Int32Array[] = [];
  let below: Int32Array = new Int32Array(0);
  let size = FIRST;
  for (let children = levels.pop(); children; children = levels.pop()) {
    below = merge(children, below, unique, size);
    // The level's own array is free now, and long enough for its distinct nodes.
    children.set(unique.records.subarray(0, 2 * unique.size));
    distinct.push(children.subarray(0, 2 * unique.size));
    size += unique.size;
  }
  const [level, low, high] = [0, 1, 2].map(() => grown(Int32Array.of(0, 1, 2), size));
  level.fill(BOTTOM, 0, FIRST);
  let n = FIRST;
  distinct.forEach((pairs, depth) => {
    level.fill(steps[steps.length - 1 - depth].level, n, n + pairs.length / 2);
    for (let i = 0; i < pairs.length; i += 2, n++) {
      low[n] = pairs[i];
      high[n] = pairs[i + 1];
    }
  });
  return { level, low, high, root: below[0] };
}

/** The final number of each state of a level, given those of the level below. New nodes are numbered from `first`. */
function merge(children: Int32Array, below: Int32Array, unique: RecordTable, first: number): Int32Array {
  const numbers = new Int32Array(children.length / 2);
  const pair = new Int32Array(2);
  unique.clear(numbers.length);
  for (let i = 0; i < numbers.length; i++) {
    const low = children[2 * i];
    const high = children[2 * i + 1];
    pair[0] = low < FIRST ? low : below[low - FIRST];
    pair[1] = high < FIRST ? high : below[high - FIRST];
    numbers[i] = pair[0] === pair[1] ? pair[0] : first + unique.add(pair);
  }
  return numbers;
}
