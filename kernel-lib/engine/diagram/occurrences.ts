// Counts the low-order contingencies that each element is part of. If every element is out with probability q,
//
//   P(YES given that i is out) = P(YES) + (1 − q) Birnbaum(i)
//
// and the first coefficients of this polynomial in q give the counts, as in count.ts.
import { binomials } from "./count";
import { FIRST, type Nodes, YES } from "./nodes";

/**
 * For each level, the number of contingencies of order `upTo` or less that include it and end at YES. The polynomials
 * are truncated after `upTo` terms, so they stay exact in doubles for an `upTo` of about 3.
 */
export function occurrences({ level, low, high, root }: Nodes, levels: number, upTo: number): number[] {
  // chance[j][n] is the coefficient of q^j in node n's probability of YES. `arrival` holds the same coefficient of the
  // probability of reaching each node, and change[j] that of each level's Birnbaum importance.
  const chance = Array.from({ length: upTo }, () => new Float64Array(level.length));
  const change = chance.map(() => new Float64Array(levels));
  chance.forEach((term, j) => {
    const lesser = chance[j - 1];
    term[YES] = j === 0 ? 1 : 0;
    for (let n = FIRST; n < term.length; n++) term[n] = term[high[n]] + (j && lesser[low[n]] - lesser[high[n]]);
  });
  let [lesser, arrival] = [new Float64Array(level.length), new Float64Array(level.length)];
  for (let j = 0; j < upTo; j++, [lesser, arrival] = [arrival, lesser.fill(0)]) {
    arrival[root] = j === 0 ? 1 : 0;
    for (let n = root; n >= FIRST; n--) {
      if (arrival[n] === 0 && lesser[n] === 0) continue;
      arrival[low[n]] += lesser[n];
      arrival[high[n]] += arrival[n] - lesser[n];
      for (let i = 0; i + j < upTo; i++)
        change[i + j][level[n]] += arrival[n] * (chance[i][low[n]] - chance[i][high[n]]);
    }
  }
  // The coefficient of q^j counts once for each way to add further outages without exceeding the order `upTo`.
  const ways = chance.map((_, j) =>
    Number(binomials(levels - 1 - j, upTo - 1 - j).reduce((sum, count) => sum + count)),
  );
  return Array.from({ length: levels }, (_, at) =>
    ways.reduce((sum, count, j) => sum + count * (chance[j][root] + change[j][at] - (j && change[j - 1][at])), 0),
  );
}
