// The contingencies that leave the generators in given islands, with no regard to power. Each bus is given its island as
// it enters the frontier, as a guess, and the branches must then bear the guess out:
//
//   a branch between two different islands is out
//   the buses of each island are connected
//
// Island 0 stands for all those with no generator, and need not be connected. Each contingency fits exactly one guess.
import type { FrontierPlan, Step } from "../../../engine/diagram/frontier";
import type { Chooser } from "./layers";

/** A layer chooses the island of a bus that enters, or else decides the step's branch, if it has one. */
export interface Choice {
  readonly step: Step;
  readonly entering?: Step["entering"][number];
}

export function choicesOf({ steps }: FrontierPlan): Choice[] {
  return steps.flatMap((step) => [...step.entering.map((entering) => ({ step, entering })), { step }]);
}

export class IslandChooser implements Chooser {
  static readonly maxWidth = 255;
  readonly arities: number[];
  readonly state: Int32Array;
  /** Each slot's island, and its group: the slot, among the buses joined to it, of the one that leaves last. */
  private readonly island: Uint8Array;
  private readonly group: Uint8Array;
  /** 1 for an island that has left the frontier, which no further bus may join. */
  private readonly complete: Uint8Array;

  /** `islandOf` is each generator's island, from 1 to `islands`, by row. It is 0 for a bus that may be in any. */
  constructor(
    private readonly choices: readonly Choice[],
    width: number,
    private readonly islandOf: Uint8Array,
    islands: number,
  ) {
    this.arities = choices.map(({ step, entering }) => (entering ? islands + 1 : step.branch < 0 ? 1 : 2));
    this.state = new Int32Array(Math.ceil((2 * width + islands + 1) / 4));
    this.island = new Uint8Array(this.state.buffer, 0, width);
    this.group = new Uint8Array(this.state.buffer, width, width);
    this.complete = new Uint8Array(this.state.buffer, 2 * width, islands + 1);
  }

  advance(layer: number, choice: number): boolean {
    const { island, group, complete } = this;
    const { step, entering } = this.choices[layer];
    if (entering) {
      island[entering.slot] = choice;
      group[entering.slot] = choice === 0 ? 0 : entering.slot;
      return !complete[choice] && (this.islandOf[entering.bus] || choice) === choice;
    }
    const { a, b, leavesAt, leaving } = step;
    if (choice === 1) {
      if (island[a] !== island[b]) return false;
      const [kept, merged] = leavesAt[group[a]] > leavesAt[group[b]] ? [group[a], group[b]] : [group[b], group[a]];
      for (let slot = 0; slot < group.length; slot++)
        if (island[slot] > 0 && group[slot] === merged && island[a] > 0) group[slot] = kept;
    }
    for (const slot of leaving) {
      const own = island[slot];
      const isLast = own > 0 && group[slot] === slot;
      island[slot] = group[slot] = 0;
      if (!isLast) continue;
      if (island.includes(own)) return false;
      complete[own] = 1;
    }
    return true;
  }
}
