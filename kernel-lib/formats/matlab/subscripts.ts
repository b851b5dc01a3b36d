// Reading and assigning parts of a matrix: table(rows, columns) and vector(positions).
import { nonzeros } from "./operations";
import { type Budget, entry, fail, isScalar, linear, type Matrix, shape } from "./values";

/** A subscript's value. `undefined` is a lone colon. */
export type Subscript = Matrix | undefined;

/** The positions that a subscript picks, from 0. */
function positions(budget: Budget, subscript: Subscript, size: number, mayGrow = false): number[] {
  budget.spend(subscript?.data.length ?? size);
  if (!subscript) return Array.from({ length: size }, (_, k) => k);
  const picked = subscript.logical
    ? nonzeros(budget, subscript)
    : Array.from(subscript.data, (_, k) => linear(subscript, k) - 1);
  const bad = picked.find((k) => !Number.isInteger(k) || k < 0 || (k >= size && !mayGrow));
  return bad === undefined ? picked : fail(`the subscript ${bad + 1} is not a whole number from 1 to ${size}`);
}

function checkCount(subscripts: Subscript[]): void {
  if (subscripts.length !== 1 && subscripts.length !== 2) fail("a table takes one or two subscripts");
}

export function select(budget: Budget, table: Matrix, subscripts: Subscript[]): Matrix {
  checkCount(subscripts);
  const [first, second] = subscripts;
  if (subscripts.length === 2) {
    const [rows, columns] = [positions(budget, first, table.rows), positions(budget, second, table.columns)];
    const part = budget.filled(rows.length, columns.length, (i, j) => entry(table, rows[i], columns[j]));
    const { logical, offsets } = table;
    return { ...part, logical, offsets: offsets && rows.map((row) => offsets[row]) };
  }
  const picked = positions(budget, first, table.data.length);
  const isVector = ({ rows, columns }: Matrix): boolean => (rows === 1) !== (columns === 1);
  // A vector keeps its own direction; anything else takes the subscript's shape.
  let rows = picked.length;
  if (first && isVector(table) && (first.logical || isVector(first))) rows = table.rows === 1 ? 1 : rows;
  else if (first && (!first.logical || first.rows === 1)) rows = first.rows;
  const part = budget.filled(rows, rows && picked.length / rows, (i, j) => linear(table, picked[j * rows + i]));
  return { ...part, logical: table.logical };
}

/** The table after `table(subscripts) = value`. With two subscripts it grows as needed, padded with zeros. */
export function replace(budget: Budget, table: Matrix, subscripts: Subscript[], value: Matrix, at: number): Matrix {
  checkCount(subscripts);
  const logical = table.logical && value.logical;
  if (subscripts.length === 1) {
    const picked = positions(budget, subscripts[0], table.data.length);
    if (!isScalar(value) && value.data.length !== picked.length) {
      fail(`${picked.length} entries cannot take a ${shape(value)} table`);
    }
    const copy = budget.filled(table.rows, table.columns, (i, j) => entry(table, i, j));
    picked.forEach((k, n) => {
      copy.data[(k % table.rows) * table.columns + Math.floor(k / table.rows)] = linear(value, isScalar(value) ? 0 : n);
    });
    return { ...copy, logical, offsets: table.offsets };
  }
  const isNew = table.rows === 0 && table.columns === 0;
  const rows = positions(budget, subscripts[0], (isNew ? value : table).rows, true);
  const columns = positions(budget, subscripts[1], (isNew ? value : table).columns, true);
  const sides = (...sizes: number[]): string => sizes.filter((size) => size !== 1).join();
  if (!isScalar(value) && sides(rows.length, columns.length) !== sides(value.rows, value.columns)) {
    fail(`a ${rows.length} x ${columns.length} part cannot take a ${shape(value)} table`);
  }
  const reach = (picked: number[], size: number): number => picked.reduce((most, k) => Math.max(most, k + 1), size);
  const grown = budget.filled(reach(rows, table.rows), reach(columns, table.columns), (i, j) =>
    i < table.rows && j < table.columns ? entry(table, i, j) : 0,
  );
  budget.spend(rows.length * columns.length);
  rows.forEach((row, i) =>
    columns.forEach((column, j) => {
      grown.data[row * grown.columns + column] = value.data[isScalar(value) ? 0 : i * columns.length + j];
    }),
  );
  return { ...grown, logical, offsets: Array.from({ length: grown.rows }, (_, i) => table.offsets?.[i] ?? at) };
}

/** The table after `table(rows, :) = []` or `table(:, columns) = []`. */
export function remove(budget: Budget, table: Matrix, subscripts: Subscript[]): Matrix {
  if (subscripts.length !== 2 || (subscripts[0] && subscripts[1])) fail("only whole rows or columns can be deleted");
  const side = subscripts[1] ? 1 : 0;
  const size = side === 0 ? table.rows : table.columns;
  const keep = budget.filled(1, size, () => 1);
  for (const k of positions(budget, subscripts[side], size)) keep.data[k] = 0;
  return select(budget, table, subscripts.with(side, { ...keep, logical: true }));
}
