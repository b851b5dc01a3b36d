// Keeps, of the contingencies that leave the generators in given islands, those that the grid survives. A state is a node
// of the graph of those contingencies, and the net power of each island so far. Since a bus's island is known as it enters,
// there is one sum for each island, where a decision diagram needs one for each group of buses on the frontier.
//
// An island's sum is replaced by its fate as soon as every way to finish gives it the same one. Near the end, where
// it has few ways to finish, its sum is lowered to the least that has the same fate in each of them.
import { firstWhere } from "../bisect";
import type { Balance } from "../criterion";
import type { Choice } from "./islands";
import { type Chooser, DEAD, type Layer } from "./layers";

const SUSTAINED = 2 ** 31 - 1;
const LOST = 2 ** 31 - 2;
/** An island's possible gains are listed where they are no more than this many. */
const MAX_ENDINGS = 64;

/** An island's generators: their weight, and what its loss counts towards a collapse. */
export interface Supply {
  readonly weight: number;
  readonly stake: number;
}

export class BalanceChooser implements Chooser {
  readonly arities: number[];
  /** The node, and then the sum of each island from 1. */
  readonly state: Int32Array;
  /** The weight that each layer gives to the island it chooses. Generators are counted from the start. */
  private readonly gains: number[];
  /** For each island, layer and node: the most that the island can yet gain, and the most that it can yet lose. */
  private readonly rise: Int32Array[][];
  private readonly fall: Int32Array[][];
  /** The most load that the vital islands, whose loss alone is a collapse, can yet take together. */
  private readonly vitalLoad: Int32Array[];
  /** For each island, layer and node: all that the island can yet gain, in ascending order, if the list is short. */
  private readonly endings: (number[] | undefined)[][][];
  private readonly stakes: number[];

  constructor(
    private readonly layers: readonly Layer[],
    choices: readonly Choice[],
    islandOf: Uint8Array,
    supplies: readonly Supply[],
    private readonly balance: Balance,
  ) {
    this.arities = layers.map(({ arity }) => arity);
    this.state = Int32Array.of(0, ...supplies.map(({ weight }) => weight));
    this.stakes = [0, ...supplies.map(({ stake }) => stake)];
    this.gains = choices.map(({ entering }) =>
      entering && !islandOf[entering.bus] ? balance.weights[entering.bus] : 0,
    );
    this.rise = supplies.map((_, i) => this.longest((gain, island) => (island === i + 1 ? gain : 0)));
    this.fall = supplies.map((_, i) => this.longest((gain, island) => (island === i + 1 ? -gain : 0)));
    this.endings = supplies.map((_, i) => this.listEndings(i + 1));
    this.vitalLoad = this.longest((gain, island) =>
      this.stakes[island] >= balance.fatalLoss ? Math.max(-gain, 0) : 0,
    );
  }

  advance(layer: number, choice: number): boolean {
    const { state, stakes } = this;
    const { tolerance, fatalLoss } = this.balance;
    const { arity, children } = this.layers[layer];
    const node = (state[0] = children[state[0] * arity + choice]);
    if (node === DEAD) return false;
    let lost = 0;
    let surplus = 0;
    for (let island = 1; island < state.length; island++) {
      if (state[island] < LOST) {
        const net = (state[island] += island === choice ? this.gains[layer] : 0);
        const most = net + this.rise[island - 1][layer + 1][node];
        const least = net - this.fall[island - 1][layer + 1][node];
        if (least > tolerance || most < -tolerance) state[island] = LOST;
        else if (most <= tolerance && least >= -tolerance) state[island] = SUSTAINED;
        else {
          const endings = this.endings[island - 1][layer + 1][node];
          if (endings) state[island] = leastAlike(net, endings, tolerance);
          if (stakes[island] >= fatalLoss && net > tolerance) surplus += net - tolerance;
        }
      }
      if (state[island] === LOST) lost += stakes[island];
    }
    return lost < fatalLoss && surplus <= this.vitalLoad[layer + 1][node];
  }

  private listEndings(island: number): (number[] | undefined)[][] {
    const lists: (number[] | undefined)[][] = [[[0]]];
    for (let layer = this.layers.length - 1; layer >= 0; layer--) {
      const { arity, children } = this.layers[layer];
      const below = lists[lists.length - 1];
      const listAt = (_: unknown, node: number): number[] | undefined => {
        const sums = new Set<number>();
        for (const [choice, child] of children.subarray(node * arity, (node + 1) * arity).entries()) {
          if (child === DEAD) continue;
          const later = below[child];
          if (!later) return undefined;
          for (const gain of later) sums.add(gain + (choice === island ? this.gains[layer] : 0));
        }
        return sums.size > MAX_ENDINGS ? undefined : [...sums].sort((a, b) => a - b);
      };
      lists.push(Array.from({ length: children.length / arity }, listAt));
    }
    return lists.reverse();
  }

  /** For each layer and node, the greatest total length of a path to the end. */
  private longest(length: (gain: number, choice: number) => number): Int32Array[] {
    const totals = [new Int32Array(1)];
    for (let layer = this.layers.length - 1; layer >= 0; layer--) {
      const { arity, children } = this.layers[layer];
      const below = totals[totals.length - 1];
      const here = new Int32Array(children.length / arity).fill(-SUSTAINED);
      children.forEach((child, edge) => {
        const node = Math.floor(edge / arity);
        if (child !== DEAD) here[node] = Math.max(here[node], below[child] + length(this.gains[layer], edge % arity));
      });
      totals.push(here);
    }
    return totals.reverse();
  }
}

/** The least net power that the same endings bring within the tolerance, or LOST if none does. */
function leastAlike(net: number, endings: readonly number[], tolerance: number): number {
  const first = firstWhere(endings.length, (i) => net + endings[i] >= -tolerance);
  let end = first;
  while (end < endings.length && net + endings[end] <= tolerance) end++;
  if (first === end) return LOST;
  const least = -tolerance - endings[first];
  return end < endings.length ? Math.max(least, tolerance + 1 - endings[end]) : least;
}
