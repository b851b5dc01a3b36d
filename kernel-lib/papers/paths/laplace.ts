// The symbolic Laplace expansion of a sparse determinant, along its first row and then recursively:
//
//   det A = Σ (−1)^j A(0, j) det(A without row 0 and column j), over the columns j with A(0, j) ≠ 0

/** One product of the expansion: the column that it takes from each row, and the sign of that permutation. */
export interface Product {
  readonly sign: number;
  readonly columns: number[];
}

/** A minor that turns out to be 0 costs time too, so the number of minors examined is limited. */
const MOST_MINORS = 200_000;

/**
 * The products of the expansion. `rows` lists the columns of each row's non-zero entries. The products are counted
 * first, with each minor's count memoised, and the result is undefined if there are more than `most`.
 */
export function laplace(rows: readonly (readonly number[])[], most: number): Product[] | undefined {
  const size = rows.length;
  const bit = Array.from({ length: size }, (_, column) => 1n << BigInt(column));
  // `due[row]` holds the columns whose last non-zero entry is in that row. A product must have used them by then.
  const due = rows.map(() => 0n);
  for (let column = 0; column < size; column++) {
    const last = rows.findLastIndex((row) => row.includes(column));
    if (last < 0) return [];
    due[last] |= bit[column];
  }
  const counts = new Map<string, number>();
  const choices = (row: number, taken: bigint): number[] =>
    rows[row].filter((column) => !(taken & bit[column]) && !(due[row] & ~(taken | bit[column])));
  const count = (row: number, taken: bigint): number => {
    if (row === size) return 1;
    const key = taken.toString(32);
    let total = counts.get(key);
    if (total !== undefined) return total;
    total = counts.size > MOST_MINORS ? Infinity : 0;
    for (const column of choices(row, taken)) if (total <= most) total += count(row + 1, taken | bit[column]);
    counts.set(key, total);
    return total;
  };
  if (count(0, 0n) > most) return undefined;

  const products: Product[] = [];
  const columns: number[] = [];
  const expand = (row: number, taken: bigint, sign: number): void => {
    if (row === size) return void products.push({ sign, columns: [...columns] });
    for (const column of choices(row, taken)) {
      if (count(row + 1, taken | bit[column]) === 0) continue;
      // The sign alternates with the entry's position among the columns that remain.
      const place = columns.reduce((left, earlier) => left - +(earlier < column), column);
      columns.push(column);
      expand(row + 1, taken | bit[column], place % 2 ? -sign : sign);
      columns.pop();
    }
  };
  expand(0, 0n, 1);
  return products;
}
