// How often a diagram's answer turns to YES as elements fail and are repaired. When a repair can also cause a failure,
// Birnbaum's differences cancel, so this follows both children of each node down together until their answers part.
import { type Budget, overBudget } from "./budget";
import type { Bounds } from "./bounds";
import { arrivals, chances, sensitivities } from "./evaluate";
import { FIRST, type LevelOdds, NO, type Nodes, UNKNOWN, YES } from "./nodes";
import { RecordTable } from "./table";

/**
 * A pair of nodes is not followed, and widens the bounds instead, if its rate is below this share of the answer, or of
 * the doubt that a bounded diagram starts with.
 */
const NEGLIGIBLE = { ofAnswer: 1e-17, ofDoubt: 1e-6 };

/**
 * The steady rate of passing into YES. `cycles` is each level's rate of going out and coming back. In each cycle the
 * answer turns to YES once if the element decides it, whichever way round, and never otherwise.
 */
export function frequency(nodes: Nodes, odds: LevelOdds, cycles: readonly number[], budget: Budget): Bounds {
  const { level, low, high, root } = nodes;
  const arrival = arrivals(nodes, odds);
  const net = sensitivities(nodes, odds, YES, arrival).reduce(
    (sum, change, i) => sum + Math.abs(change) * cycles[i],
    0,
  );
  const chance = [NO, YES, UNKNOWN].map((terminal) => chances(nodes, odds, terminal));
  const waiting: ({ pairs: RecordTable; rates: number[] } | undefined)[] = [];
  const pair = new Int32Array(2);
  let [sure, followed] = [0, 0];
  // Two outages that are both unknown may have different answers.
  let doubtful = arrival[UNKNOWN] * cycles.reduce((sum, rate) => sum + rate, 0);
  const negligible = Math.max(NEGLIGIBLE.ofAnswer * net, NEGLIGIBLE.ofDoubt * doubtful);
  const bounded = arrival[UNKNOWN] > 0;

  const follow = (one: number, other: number, rate: number): void => {
    if (one === other) return;
    const [a, b] = [(pair[0] = Math.min(one, other)), (pair[1] = Math.max(one, other))];
    if (a === UNKNOWN) doubtful += rate * (chance[NO][b] + chance[YES][b]);
    else if (a < FIRST) {
      sure += rate * chance[a === YES ? NO : YES][b];
      doubtful += rate * chance[UNKNOWN][b];
    } else if (rate <= negligible || (bounded && followed === budget.maxNodes)) doubtful += rate;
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
  return { lower: sure, upper: sure + doubtful };
}
