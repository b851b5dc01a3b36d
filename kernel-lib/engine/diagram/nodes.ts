// The raw form of an ordered binary decision diagram (Bryant 1986), shared by everything in this folder.
import type { Odds } from "../../grid/outages";

/** The terminals. Only a bounded diagram reaches UNKNOWN, which stands for the contingencies that it left undecided. */
export const NO = 0;
export const YES = 1;
export const UNKNOWN = 2;
/** The number of the first node that is not a terminal. */
export const FIRST = 3;
/** The level of a terminal: below every variable. */
export const BOTTOM = 2 ** 31 - 1;

/**
 * A reduced OBDD. Node n tests the element at `level[n]`, and leads to `low[n]` if that is out and to `high[n]` if it
 * is in service. Nodes are numbered from the deepest level up, so children come before their parents.
 */
export interface Nodes {
  readonly level: Int32Array;
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly root: number;
}

/** Each level's probability of being in service and of being out. */
export interface LevelOdds {
  readonly up: ArrayLike<number>;
  readonly down: ArrayLike<number>;
}

export function levelOdds(each: readonly Odds[]): LevelOdds {
  return { up: Float64Array.from(each, ({ up }) => up), down: Float64Array.from(each, ({ down }) => down) };
}

/** The diagram of a constant function, which is a single terminal. */
export function constantDiagram(root: number): Nodes {
  const terminals = Int32Array.of(NO, YES, UNKNOWN);
  return { level: terminals.map(() => BOTTOM), low: terminals, high: terminals, root };
}
