// Probabilities on an OBDD, each in one pass over its nodes. With p and q the probabilities that a node's element is in
// service and out, the Shannon expansion gives
//
//   P(node)     = q P(low) + p P(high)                        of ending at a given terminal
//   A(child)    = Σ A(parent) × (q or p),   A(root) = 1       of reaching a node
//   Birnbaum(i) = Σ A(node) (P(low) − P(high))                over the nodes of level i
import { FIRST, type LevelOdds, type Nodes } from "./nodes";

/** Each node's probability of ending at a terminal. Nothing is subtracted, so a tiny value keeps its precision. */
export function terminalProbabilities(
  { level, low, high }: Nodes,
  { up, down }: LevelOdds,
  terminal: number,
): Float64Array {
  const chance = new Float64Array(level.length);
  chance[terminal] = 1;
  for (let n = FIRST; n < chance.length; n++) {
    chance[n] = down[level[n]] * chance[low[n]] + up[level[n]] * chance[high[n]];
  }
  return chance;
}

/** The probability of reaching each node from the root. At a terminal, that is the probability of its outcome. */
export function arrivalProbabilities({ level, low, high, root }: Nodes, { up, down }: LevelOdds): Float64Array {
  const arrival = new Float64Array(level.length);
  arrival[root] = 1;
  for (let n = root; n >= FIRST; n--) {
    arrival[low[n]] += down[level[n]] * arrival[n];
    arrival[high[n]] += up[level[n]] * arrival[n];
  }
  return arrival;
}

/**
 * For each level, the probability of a terminal with that element out, minus that with it in service (Birnbaum 1969).
 */
export function birnbaumImportances(
  nodes: Nodes,
  odds: LevelOdds,
  terminal: number,
  arrival: Float64Array,
): Float64Array {
  const { level, low, high } = nodes;
  const chance = terminalProbabilities(nodes, odds, terminal);
  const sensitivity = new Float64Array(odds.up.length);
  for (let n = FIRST; n < chance.length; n++) sensitivity[level[n]] += arrival[n] * (chance[low[n]] - chance[high[n]]);
  return sensitivity;
}

/** For each node, the fewest outages on a path to the terminal, or at least NEVER if there is no such path. */
export function fewestOutages({ level, low, high }: Nodes, terminal: number): Int32Array {
  const fewest = new Int32Array(level.length).fill(NEVER, 0, FIRST);
  fewest[terminal] = 0;
  for (let n = FIRST; n < fewest.length; n++) fewest[n] = Math.min(fewest[low[n]] + 1, fewest[high[n]]);
  return fewest;
}

export const NEVER = 2 ** 30;
