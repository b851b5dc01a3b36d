// MATLAB's values and the operations on them that case files use.
import { inFull, LIMITS } from "../limits";

/** Real numbers, row by row. A matrix is never changed once made. */
export interface Matrix {
  readonly kind: "matrix";
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array;
  /** Whether it came from a comparison, so that as a subscript it is a mask. */
  readonly logical?: boolean;
  /** Where each row was typed in the file. */
  readonly offsets?: readonly number[];
}

/** A cell array of numbers and text. */
export interface Cells {
  readonly kind: "cells";
  readonly rows: (number | string)[][];
  readonly offsets: readonly number[];
}

export type Value = Matrix | Cells | string;

/** What is wrong with a statement. The evaluator adds the line, unless `at` gives a closer offset. */
export class StatementError extends Error {
  constructor(
    message: string,
    readonly at?: number,
    readonly pastLimit: boolean = false,
  ) {
    super(message);
  }
}

export function fail(problem: string, at?: number): never {
  throw new StatementError(problem, at);
}

/** Allocates matrices within a budget proportional to the file's size, which keeps time and memory linear in it. */
export class Budget {
  private left: number;

  constructor(characters: number) {
    this.left = Math.min(1_000_000 + 20 * characters, 5 * LIMITS.values);
  }

  spend(count: number): void {
    this.left -= count;
    if (count <= LIMITS.values && this.left >= 0) return;
    const most = `${inFull(LIMITS.values)} in one table, and in all a million plus 20 for each character of the file`;
    throw new StatementError(`the statements compute too many numbers. The limit is ${most}`, undefined, true);
  }

  zeros(rows: number, columns: number): Matrix {
    this.spend(Math.max(rows * columns, rows, columns));
    return { kind: "matrix", rows, columns, data: new Float64Array(rows * columns) };
  }

  filled(rows: number, columns: number, value: (row: number, column: number) => number): Matrix {
    const matrix = this.zeros(rows, columns);
    for (let i = 0, k = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.data[k++] = value(i, j);
    return matrix;
  }
}

export const scalar = (value: number): Matrix => ({
  kind: "matrix",
  rows: 1,
  columns: 1,
  data: Float64Array.of(value),
});
export const isScalar = (matrix: Matrix): boolean => matrix.data.length === 1;
export const shape = ({ rows, columns }: Matrix): string => `${rows} x ${columns}`;

/** An entry, where a single row or column stands for as many as are needed. */
export const entry = ({ rows, columns, data }: Matrix, i: number, j: number): number =>
  data[(rows === 1 ? 0 : i) * columns + (columns === 1 ? 0 : j)];

/** The entry at a position counted down the columns, as MATLAB counts. */
export const linear = ({ rows, columns, data }: Matrix, k: number): number =>
  data[(k % rows) * columns + Math.floor(k / rows)];

export function numbers(value: Value): Matrix {
  if (typeof value !== "string" && value.kind === "matrix") return value;
  return fail(`expected numbers, but found ${typeof value === "string" ? "text" : "a cell array"}`);
}

export function single(value: Value): number {
  const matrix = numbers(value);
  return isScalar(matrix) ? matrix.data[0] : fail(`expected one number, but found a ${shape(matrix)} table`);
}

export const truth = (value: number): boolean =>
  Number.isNaN(value) ? fail("NaN is neither true nor false") : !!value;

/** Applies an operation to matching entries. */
export function combine(budget: Budget, a: Matrix, b: Matrix, operation: (x: number, y: number) => number): Matrix {
  const [rows, columns] = (["rows", "columns"] as const).map((side) => {
    if (a[side] === b[side] || b[side] === 1) return a[side];
    return a[side] === 1 ? b[side] : fail(`a ${shape(a)} table and a ${shape(b)} table do not match in size`);
  });
  return budget.filled(rows, columns, (i, j) => operation(entry(a, i, j), entry(b, i, j)));
}

/** Joins blocks side by side, and rows of blocks one under another. */
export function concatenate(budget: Budget, blocks: (number | Matrix)[][], offsets: readonly number[]): Matrix {
  let [rows, columns] = [0, 0];
  let logical = true;
  const heights = blocks.map((row, r) => {
    let [height, width] = [0, 0];
    for (const block of row) {
      const isNumber = typeof block === "number";
      if (!isNumber && block.data.length === 0) continue;
      if (height > 0 && height !== (isNumber ? 1 : block.rows)) fail("this row's parts differ in height", offsets[r]);
      height = isNumber ? 1 : block.rows;
      width += isNumber ? 1 : block.columns;
      logical &&= !isNumber && block.logical === true;
    }
    if (rows > 0 && height > 0 && width !== columns) {
      fail(`this row has ${width} columns, but the table's first row has ${columns}`, offsets[r]);
    }
    columns ||= width;
    rows += height;
    return height;
  });
  const { data } = budget.zeros(rows, columns);
  const rowOffsets: number[] = [];
  let k = 0;
  blocks.forEach((row, r) => {
    for (let i = 0; i < heights[r]; i++) {
      if (i > 0) budget.spend(row.length);
      const first = row[0];
      rowOffsets.push((typeof first !== "number" && first.offsets?.[i]) || offsets[r]);
      for (const block of row) {
        if (typeof block === "number") data[k++] = block;
        else if (block.rows > 0) for (let j = 0; j < block.columns; j++) data[k++] = block.data[i * block.columns + j];
      }
    }
  });
  return { kind: "matrix", rows, columns, data, logical: logical && rows > 0, offsets: rowOffsets };
}
