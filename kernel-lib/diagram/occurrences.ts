import { binomials } from "./count";
import { FIRST, type Nodes, YES } from "./nodes";

/**
 * For each level, the number of outages of up to `upTo` elements that include it and end at YES. As in `countBySize`,
 * probabilities are polynomials in one outage probability q, here cut off early enough to stay exact in doubles for an
 * `upTo` of 3 or so.
 */
export function occurrences({ level, low, high, root }: Nodes, levels: number, upTo: number): number[] {
  // chance[j][n] is the coefficient of q^j in node n's probability of YES, and arrival[j][n] in that of passing it.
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
  // With one element out, the probability is the whole plus (1 - q) times its change. Its term in q^j stands for each
  // way to add further outages, up to the size allowed.
  const ways = chance.map((_, j) =>
    Number(binomials(levels - 1 - j, upTo - 1 - j).reduce((sum, count) => sum + count)),
  );
  return Array.from({ length: levels }, (_, at) =>
    ways.reduce((sum, count, j) => sum + count * (chance[j][root] + change[j][at] - (j && change[j - 1][at])), 0),
  );
}
