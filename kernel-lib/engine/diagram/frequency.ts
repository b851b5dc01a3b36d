// The failure frequency of a system whose elements fail and are repaired independently. With ν(i) the outage frequency
// of element i,
//
//   frequency = Σ ν(i) P(the outcome with i out differs from the outcome with i in service)
//
// In a coherent system that probability is the Birnbaum importance. Here a repair can also cause a failure, and the two
// directions cancel in the Birnbaum importance. So both children of each node are followed down together, as a pair,
// until their outcomes are known.
import { type Budget, overBudget } from "./budget";
import type { Bounds } from "./bounds";
import { arrivalProbabilities, terminalProbabilities, birnbaumImportances } from "./evaluate";
import { FIRST, type LevelOdds, NO, type Nodes, UNKNOWN, YES } from "./nodes";
import { RecordTable } from "./table";

/**
 * A pair of nodes is not followed, and widens the bounds instead, if its rate is below this share of the frequency, or
 * of the gap between the bounds that a bounded diagram already has.
 */
const NEGLIGIBLE = { ofFrequency: 1e-17, ofGap: 1e-6 };

/**
 * The steady-state frequency of entering YES. `cycles` is each level's outage frequency. In each cycle of failure and
 * repair, the system enters YES once if that element is critical, in either direction, and otherwise not at all.
 */
export function frequency(nodes: Nodes, odds: LevelOdds, cycles: readonly number[], budget: Budget): Bounds {
  const { level, low, high, root } = nodes;
  const arrival = arrivalProbabilities(nodes, odds);
  const net = birnbaumImportances(nodes, odds, YES, arrival).reduce(
    (sum, change, i) => sum + Math.abs(change) * cycles[i],
    0,
  );
  const chance = [NO, YES, UNKNOWN].map((terminal) => terminalProbabilities(nodes, odds, terminal));
  const waiting: ({ pairs: RecordTable; rates: number[] } | undefined)[] = [];
  const pair = new Int32Array(2);
  let [sure, followed] = [0, 0];
  // Two contingencies that are both undecided may have different outcomes.
  let undecided = arrival[UNKNOWN] * cycles.reduce((sum, rate) => sum + rate, 0);
  const negligible = Math.max(NEGLIGIBLE.ofFrequency * net, NEGLIGIBLE.ofGap * undecided);
  const bounded = arrival[UNKNOWN] > 0;

  const follow = (one: number, other: number, rate: number): void => {
    if (one === other) return;
    const [a, b] = [(pair[0] = Math.min(one, other)), (pair[1] = Math.max(one, other))];
    if (a === UNKNOWN) undecided += rate * (chance[NO][b] + chance[YES][b]);
    else if (a < FIRST) {
      sure += rate * chance[a === YES ? NO : YES][b];
      undecided += rate * chance[UNKNOWN][b];
    } else if (rate <= negligible || (bounded && followed === budget.maxNodes)) undecided += rate;
    else {
      const { pairs, rates } = (waiting[level[b]] ??= { pairs: new RecordTable(2), rates: [] });
      const number = pairs.add(pair);
      if (number < rates.length) rates[number] += rate;
      else if (++followed <= budget.maxNodes) rates.push(rate);
      else throw overBudget(budget);
    }
  };

  for (let at = 0, n = root; at < cycles.length; at++) {
    for (; n >= FIRST && level[n] === at; n--) follow(low[n], high[n], cycles[at] * arrival[n]);
    const here = waiting[at];
    waiting[at] = undefined;
    here?.rates.forEach((rate, i) => {
      const [a, b] = [here.pairs.records[2 * i], here.pairs.records[2 * i + 1]];
      follow(level[a] === at ? low[a] : a, low[b], rate * odds.down[at]);
      follow(level[a] === at ? high[a] : a, high[b], rate * odds.up[at]);
    });
  }
  return { lower: sure, upper: sure + undecided };
}
