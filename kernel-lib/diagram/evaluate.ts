// Probabilities on a diagram, each in one pass over its nodes.
import { FIRST, type LevelOdds, type Nodes } from "./nodes";

/** Each node's probability of ending at a terminal. Only sums of products, so a tiny value keeps its digits. */
export function chances({ level, low, high }: Nodes, { up, down }: LevelOdds, terminal: number): Float64Array {
  const chance = new Float64Array(level.length);
  chance[terminal] = 1;
  for (let n = FIRST; n < chance.length; n++) {
    chance[n] = down[level[n]] * chance[low[n]] + up[level[n]] * chance[high[n]];
  }
  return chance;
}

/** Each node's probability of being passed on the way down. At a terminal, that is the probability of its answer. */
export function arrivals({ level, low, high, root }: Nodes, { up, down }: LevelOdds): Float64Array {
  const arrival = new Float64Array(level.length);
  arrival[root] = 1;
  for (let n = root; n >= FIRST; n--) {
    arrival[low[n]] += down[level[n]] * arrival[n];
    arrival[high[n]] += up[level[n]] * arrival[n];
  }
  return arrival;
}

/** For each level, the probability of a terminal with that element out, less that with it in service (Birnbaum 1969). */
export function sensitivities(nodes: Nodes, odds: LevelOdds, terminal: number, arrival: Float64Array): Float64Array {
  const { level, low, high } = nodes;
  const chance = chances(nodes, odds, terminal);
  const sensitivity = new Float64Array(odds.up.length);
  for (let n = FIRST; n < chance.length; n++) sensitivity[level[n]] += arrival[n] * (chance[low[n]] - chance[high[n]]);
  return sensitivity;
}

/** For each node, the fewest outages on a way to the terminal, or a number above any count if there is no way. */
export function fewestOutages({ level, low, high }: Nodes, terminal: number): Int32Array {
  const fewest = new Int32Array(level.length).fill(NEVER, 0, FIRST);
  fewest[terminal] = 0;
  for (let n = FIRST; n < fewest.length; n++) fewest[n] = Math.min(fewest[low[n]] + 1, fewest[high[n]]);
  return fewest;
}

export const NEVER = 2 ** 30;
