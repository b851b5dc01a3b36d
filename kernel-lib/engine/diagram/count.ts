// Exact counts of contingencies on an OBDD. If each of n elements is out with probability q, and N(k) contingencies of
// order k end at YES, then
//
//   P(YES) = Σ N(k) q^k (1 − q)^(n − k)
//
// so the counts follow from the coefficients of that polynomial. They outgrow a double, so each is found modulo several
// numbers and recombined by the Chinese remainder theorem. This keeps the passes over the nodes in typed arrays.
import { LimitError } from "../../core/errors";
import { withJson } from "../../core/result";
import { fewestOutages, NEVER } from "./evaluate";
import { FIRST, type Nodes, YES } from "./nodes";

/** The most node visits that one count may take: about a minute. */
const MAX_VISITS = 2e10;

/** C(n, k) for k from 0 to `upTo`. */
export function binomials(n: number, upTo: number): bigint[] {
  const row = [1n];
  for (let k = 1; k <= upTo; k++) row.push((row[k - 1] * BigInt(n - k + 1)) / BigInt(k));
  return row;
}

/** Pairwise coprime odd numbers whose product exceeds the bound, small enough that three add up exactly in a double. */
function moduliAbove(bound: bigint): number[] {
  const moduli: number[] = [];
  for (let product = 1n, modulus = 2n ** 51n - 1n; product <= bound; modulus -= 2n) {
    if (inverse(product, modulus) === undefined) continue;
    moduli.push(Number(modulus));
    product *= modulus;
  }
  return moduli;
}

/** The inverse of a value modulo another, if they are coprime (extended Euclid). */
function inverse(value: bigint, modulus: bigint): bigint | undefined {
  let [a, b, x, y] = [value % modulus, modulus, 1n, 0n];
  while (b > 0n) [a, b, x, y] = [b, a % b, y, x - (a / b) * y];
  return a === 1n ? (x + modulus) % modulus : undefined;
}

/** Whole numbers from 0 to `bound`, from a function that gives them modulo any odd number. */
export function fromResidues(bound: bigint, residues: (modulus: number) => readonly number[]): bigint[] {
  let values: bigint[] = [];
  let product = 1n;
  for (const modulus of moduliAbove(bound)) {
    const m = BigInt(modulus);
    const factor = inverse(product, m) as bigint;
    values = residues(modulus).map((residue, i) => {
      const known = values[i] ?? 0n;
      return known + product * (((BigInt(residue) + m - (known % m)) * factor) % m);
    });
    product *= m;
  }
  return values;
}

/** How many of the 2^levels states of the elements end at YES. */
export function countAll({ level, low, high, root }: Nodes, levels: number): bigint {
  const share = new Float64Array(level.length);
  share[YES] = 1;
  return fromResidues(2n ** BigInt(levels), (modulus) => {
    // A node's share of all states is the mean of its children's, whatever levels they skip.
    for (let n = FIRST; n < share.length; n++) {
      const sum = share[low[n]] + share[high[n]];
      const half = (sum === 2 * Math.floor(sum / 2) ? sum : sum + modulus) / 2;
      share[n] = half < modulus ? half : half - modulus;
    }
    return [Number((BigInt(share[root]) << BigInt(levels)) % BigInt(modulus))];
  })[0];
}

/**
 * The number of contingencies of order k that end at YES, for k from 0 to `upTo`. A node's probability is the
 * polynomial high + q (low − high), which is found one coefficient at a time. In JSON the counts are decimal text.
 */
export function countByOrder(caller: string, nodes: Nodes, levels: number, upTo: number): bigint[] {
  const bound = binomials(levels, Math.min(upTo, levels >> 1)).at(-1) as bigint;
  const size = nodes.level.length;
  if (((size + upTo + levels) * upTo * bound.toString(2).length) / 51 > MAX_VISITS) {
    throw new LimitError(
      `${caller}: counting contingencies of up to ${upTo} elements on ${size.toLocaleString("en-US")} nodes would take more than ${MAX_VISITS.toExponential()} steps. Count up to a lower order (countUpTo).`,
    );
  }
  let [last, next] = [new Float64Array(size), new Float64Array(size)];
  const totals = fromResidues(bound, (modulus) => {
    // The counts are the coefficients of the sum of c[j] x^j (1 + x)^(levels - j), by Horner's rule in 1 + x.
    const counts = new Array<number>(upTo + 1).fill(0);
    last.fill(0);
    for (let j = 0; j <= levels; j++) {
      for (let k = Math.min(j, upTo); k > 0; k--) counts[k] = (counts[k] + counts[k - 1]) % modulus;
      if (j > upTo) continue;
      next[YES] = j === 0 ? 1 : 0;
      nextCoefficient(nodes, last, next, modulus);
      counts[j] = (counts[j] + next[nodes.root]) % modulus;
      [last, next] = [next, last];
    }
    return counts;
  });
  return withJson(totals, () => totals.map(String));
}

function nextCoefficient({ low, high }: Nodes, last: Float64Array, next: Float64Array, modulus: number): void {
  for (let n = FIRST; n < next.length; n++) {
    const sum = next[high[n]] + last[low[n]] - last[high[n]];
    next[n] = sum + modulus * (+(sum < 0) - +(sum >= modulus));
  }
}

/** Generates on demand each contingency of order k that ends at YES, as the levels that are out. */
export function* contingenciesOfOrder(nodes: Nodes, levels: number, k: number): Generator<number[], void, undefined> {
  const { level, low, high, root } = nodes;
  const fewest = fewestOutages(nodes, YES);
  // The fewest elements that must stay in service on a path to YES, which limits how many more can be out.
  const spared = fewestOutages({ ...nodes, low: high, high: low }, YES);
  const out: number[] = [];
  const stack = [{ node: root, at: 0, taken: 0 }];
  for (let top = stack.pop(); top; top = stack.pop()) {
    let { node, at } = top;
    out.length = top.taken;
    for (; fewest[node] <= k - out.length && spared[node] < NEVER; at++) {
      if (k - out.length > levels - at - spared[node]) break;
      if (out.length === k) {
        yield [...out];
        break;
      }
      const asked = level[node] === at;
      stack.push({ node: asked ? high[node] : node, at: at + 1, taken: out.length });
      out.push(at);
      if (asked) node = low[node];
    }
  }
}
