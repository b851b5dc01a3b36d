// The elimination of one pivot of block-ldl.ts, as a SIMD kernel (simd.ts). With T A T' = D for the pivot's block A, and C_i
// for the blocks of its column:
//
//   U_i = C_i T',   C_i ← -U_i D⁻¹,   and then   A_ji += C_j U_i'   for each j >= i.
//
// Every sum is taken in the order of the JavaScript loops, so the factors are the same to the last bit.
import type { Pattern } from "./ordering";
import { type Block, type Int, int, lanes, type Memory, type Pair, pair, range } from "./simd";
import { type Arrays, NoWorkspaceError, workspaces } from "./simd-workspace";

const LAYOUT = {
  order: Int32Array,
  start: Int32Array,
  other: Int32Array,
  target: Int32Array,
  values: Float64Array,
  scale: Float64Array,
  unscaled: Float64Array,
};

// A row of a 4 x 4 block is four numbers, which simd.ts reads as one of its own blocks. So block k has rows 4 k to 4 k + 3.
const ROWS = [0, 1, 2, 3];

/** The rows of a block's transpose, in variables. */
function transposed(memory: Memory, block: Int): Block[] {
  const rows = ROWS.map((r) => memory.block(block.times(4).plus(r)).map(pair));
  return ROWS.map((c) => {
    const lane = c % 2 ? 1 : 0;
    const half = (r: number): Pair => pair(lanes(rows[r][c >> 1], lane, rows[r + 1][c >> 1], lane));
    return [half(0), half(2)];
  });
}

/** One row times a matrix. */
function product(memory: Memory, row: Int, matrix: readonly Block[]): Pair[] {
  const entries = memory.elements(row).flat().map(pair);
  return [0, 1].map((half) => ROWS.map((k) => entries[k].times(matrix[k][half])).reduce((sum, term) => sum.plus(term)));
}

/** Eliminates the pivot in place p, whose block holds T. Its updates start at `firstTarget`. */
function eliminate(arrays: Arrays<typeof LAYOUT>, p: Int, firstTarget: Int): void {
  const { order, start, other, target, values, scale, unscaled } = arrays;
  const [node, first, end, next] = [order.int(p), start.int(p), start.int(p.plus(1)), firstTarget].map(int);
  const blockOf = (entry: Int): Int => order.length().plus(entry);
  const pivot = transposed(values, node);
  const negated = scale.block(node).map((half) => pair(half.times(-1)));
  range(first, end, (i) => {
    for (const r of ROWS) {
      const row = int(blockOf(i).times(4).plus(r));
      const u = product(values, row, pivot).map((half) => pair(half.plus(0)));
      unscaled.setBlock(i.minus(first).times(4).plus(r), u);
      values.setBlock(row, [u[0].times(negated[0]), u[1].times(negated[1])]);
    }
  });
  range(first, end, (i) => {
    const u = transposed(unscaled, i.minus(first));
    const update = (block: Int, j: Int): void => {
      const [into, from] = [block, blockOf(j)].map((k) => int(k.times(4)));
      for (const r of ROWS) {
        const [old, change] = [values.block(into.plus(r)), product(values, from.plus(r), u)];
        values.setBlock(into.plus(r), [old[0].plus(change[0]), old[1].plus(change[1])]);
      }
    };
    update(other.int(i), i);
    range(i.plus(1), end, (j) => {
      update(blockOf(target.int(next)), j);
      next.set(next.plus(1));
    });
  });
}

const workspace = workspaces(LAYOUT, { eliminate });

/** The kernel, with the arrays of a factorisation in its memory. Undefined where WebAssembly cannot run. */
export function ldlKernel(
  { order, start, other, target }: Pattern,
  lengths: Record<"values" | "scale" | "unscaled", number>,
): ReturnType<typeof workspace> | undefined {
  try {
    const indices = { order: order.length, start: start.length, other: other.length, target: target.length };
    const space = workspace({ ...indices, ...lengths });
    for (const [name, values] of Object.entries({ order, start, other, target }))
      space.arrays[name as keyof typeof indices].set(values);
    return space;
  } catch (error) {
    if (error instanceof NoWorkspaceError) return undefined;
    throw error;
  }
}
