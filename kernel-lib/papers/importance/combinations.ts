// The k-subsets of 0 to n - 1, each in ascending order: counted, listed lexicographically, or drawn at random.

/** C(n, k), exact up to 2^53. */
export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let count = 1n;
  for (let i = 1; i <= Math.min(k, n - k); i++) count = (count * BigInt(n - i + 1)) / BigInt(i);
  return Number(count);
}

/** Writes the subset at position `index` of the lexicographic order. */
export function combinationAt(n: number, index: number, subset: Int32Array): void {
  let candidate = 0;
  for (let place = 0; place < subset.length; place++, candidate++) {
    for (; ; candidate++) {
      const startingHere = binomial(n - candidate - 1, subset.length - place - 1);
      if (index < startingHere) break;
      index -= startingHere;
    }
    subset[place] = candidate;
  }
}

/** Steps to the next subset, which must exist. */
export function nextCombination(n: number, subset: Int32Array): void {
  const k = subset.length;
  let place = k - 1;
  while (subset[place] === n - k + place) place--;
  subset[place]++;
  while (++place < k) subset[place] = subset[place - 1] + 1;
}

/** Writes a subset drawn uniformly from those that contain `member`. */
export function randomCombination(n: number, member: number, random: () => number, subset: Int32Array): void {
  subset[0] = member;
  for (let size = 1; size < subset.length; size++) {
    // Draw a position among those not taken, then step over the taken ones to find it.
    let drawn = Math.floor(random() * (n - size));
    let place = 0;
    for (; place < size && subset[place] <= drawn; place++) drawn++;
    subset.copyWithin(place + 1, place, size);
    subset[place] = drawn;
  }
}
