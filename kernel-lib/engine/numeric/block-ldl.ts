// A = L D L' for a sparse symmetric indefinite matrix, such as a KKT matrix. The signs of D give its inertia.
import { ldlKernel } from "./block-ldl-kernel";
import { entryOf, type Pattern } from "./ordering";

/** The SIMD kernel needs a memory of its own, which pays from this many updates in a factorisation. */
const MANY_UPDATES = 5000;

/**
 * Sparse L D L' of a symmetric, indefinite matrix of 4 x 4 blocks, one block row for each node of a pattern. Pivoting
 * stays inside the diagonal blocks, so the pattern is reused as it is, and factoring allocates nothing. Blocks are stored by rows.
 */
export class BlockLDL {
  /** Node i's diagonal block starts at 16 i. Of each mirrored pair of blocks, the one in the later node's row is kept. */
  readonly values: Float64Array;
  /** The inverse of D, which is diagonal. */
  private readonly scale: Float64Array;
  private readonly unscaled: Float64Array;
  private readonly block = new Float64Array(16);
  private readonly kernel?: (place: number, firstTarget: number) => void;

  constructor(
    private readonly pattern: Pattern,
    simd = pattern.target.length >= MANY_UPDATES,
  ) {
    const { size, start, other } = pattern;
    const longestColumn = start.reduce((most, end, p) => Math.max(most, end - (start[p - 1] ?? 0)), 0);
    const lengths = { values: 16 * (size + other.length), scale: 4 * size, unscaled: 16 * longestColumn };
    const space = simd ? ldlKernel(pattern, lengths) : undefined;
    this.values = space?.arrays.values ?? new Float64Array(lengths.values);
    this.scale = space?.arrays.scale ?? new Float64Array(lengths.scale);
    this.unscaled = space?.arrays.unscaled ?? new Float64Array(lengths.unscaled);
    this.kernel = space?.run.eliminate;
  }

  /** Where the block between two nodes starts, and whether it is in the row of the first. Look blocks up once. */
  locate(a: number, b: number): { offset: number; inRow: boolean } {
    const { size, place } = this.pattern;
    return { offset: 16 * (a === b ? a : size + entryOf(this.pattern, a, b)), inRow: place[a] >= place[b] };
  }

  /**
   * Factors the part of the matrix on the active nodes, which must be joined to no others. Returns its number of
   * negative eigenvalues, or NaN if it is singular.
   */
  factor(active: Uint8Array): number {
    const { size, order, start } = this.pattern;
    const { kernel } = this;
    let negative = 0;
    for (let p = 0, next = 0; p < size; p++) {
      if (active[order[p]]) {
        negative += diagonalise(this.values, 16 * order[p], this.block, this.scale);
        if (kernel) kernel(p, next);
        else this.eliminate(p, next);
      }
      const count = start[p + 1] - start[p];
      next += (count * (count - 1)) >> 1;
    }
    return negative;
  }

  /** Eliminates the pivot in place p, once it is diagonalised. Its updates start at entry `next` of the pattern's targets. */
  private eliminate(p: number, next: number): void {
    const { size, order, start, other, target } = this.pattern;
    const { values: v, unscaled, scale } = this;
    const count = start[p + 1] - start[p];
    const pivot = 16 * order[p];
    const column = 16 * (size + start[p]);
    for (let k = 0; k < 16 * count; k++) unscaled[k] = 0;
    for (let i = 0; i < count; i++) addProduct(unscaled, 16 * i, v, column + 16 * i, v, pivot);
    // The column holds -L, so that every update is a sum.
    for (let k = 0; k < 16 * count; k++) v[column + k] = -unscaled[k] * scale[(pivot >> 2) + (k & 3)];
    for (let i = 0; i < count; i++) {
      addProduct(v, 16 * other[start[p] + i], v, column + 16 * i, unscaled, 16 * i);
      for (let j = i + 1; j < count; j++)
        addProduct(v, 16 * (size + target[next++]), v, column + 16 * j, unscaled, 16 * i);
    }
  }

  /** Replaces a right-hand side, four numbers a node and 0 at inactive ones, with the solution. */
  solve(active: Uint8Array, x: Float64Array): void {
    const { size, order, start, other } = this.pattern;
    const { values: v, scale } = this;
    for (let p = 0; p < size; p++) {
      if (!active[order[p]]) continue;
      const own = 4 * order[p];
      const t = 4 * own;
      const y0 = v[t] * x[own] + v[t + 1] * x[own + 1] + v[t + 2] * x[own + 2] + v[t + 3] * x[own + 3];
      const y1 = v[t + 4] * x[own] + v[t + 5] * x[own + 1] + v[t + 6] * x[own + 2] + v[t + 7] * x[own + 3];
      const y2 = v[t + 8] * x[own] + v[t + 9] * x[own + 1] + v[t + 10] * x[own + 2] + v[t + 11] * x[own + 3];
      const y3 = v[t + 12] * x[own] + v[t + 13] * x[own + 1] + v[t + 14] * x[own + 2] + v[t + 15] * x[own + 3];
      x[own] = y0 * scale[own];
      x[own + 1] = y1 * scale[own + 1];
      x[own + 2] = y2 * scale[own + 2];
      x[own + 3] = y3 * scale[own + 3];
      for (let i = start[p], at = 16 * (size + i); i < start[p + 1]; i++, at += 16) {
        const far = 4 * other[i];
        x[far] += v[at] * y0 + v[at + 1] * y1 + v[at + 2] * y2 + v[at + 3] * y3;
        x[far + 1] += v[at + 4] * y0 + v[at + 5] * y1 + v[at + 6] * y2 + v[at + 7] * y3;
        x[far + 2] += v[at + 8] * y0 + v[at + 9] * y1 + v[at + 10] * y2 + v[at + 11] * y3;
        x[far + 3] += v[at + 12] * y0 + v[at + 13] * y1 + v[at + 14] * y2 + v[at + 15] * y3;
      }
    }
    for (let p = size - 1; p >= 0; p--) {
      if (!active[order[p]]) continue;
      const own = 4 * order[p];
      let y0 = x[own];
      let y1 = x[own + 1];
      let y2 = x[own + 2];
      let y3 = x[own + 3];
      for (let i = start[p], at = 16 * (size + i); i < start[p + 1]; i++, at += 16) {
        const far = 4 * other[i];
        y0 += v[at] * x[far] + v[at + 4] * x[far + 1] + v[at + 8] * x[far + 2] + v[at + 12] * x[far + 3];
        y1 += v[at + 1] * x[far] + v[at + 5] * x[far + 1] + v[at + 9] * x[far + 2] + v[at + 13] * x[far + 3];
        y2 += v[at + 2] * x[far] + v[at + 6] * x[far + 1] + v[at + 10] * x[far + 2] + v[at + 14] * x[far + 3];
        y3 += v[at + 3] * x[far] + v[at + 7] * x[far + 1] + v[at + 11] * x[far + 2] + v[at + 15] * x[far + 3];
      }
      for (let c = 0, t = 4 * own; c < 4; c++, t++)
        x[own + c] = v[t] * y0 + v[t + 4] * y1 + v[t + 8] * y2 + v[t + 12] * y3;
    }
  }
}

/** out += A B', for 4 x 4 blocks at the given offsets. */
function addProduct(out: Float64Array, o: number, A: Float64Array, a: number, B: Float64Array, b: number): void {
  for (let j = 0; j < 4; j++, b += 4, o++) {
    const b0 = B[b];
    const b1 = B[b + 1];
    const b2 = B[b + 2];
    const b3 = B[b + 3];
    out[o] += A[a] * b0 + A[a + 1] * b1 + A[a + 2] * b2 + A[a + 3] * b3;
    out[o + 4] += A[a + 4] * b0 + A[a + 5] * b1 + A[a + 6] * b2 + A[a + 7] * b3;
    out[o + 8] += A[a + 8] * b0 + A[a + 9] * b1 + A[a + 10] * b2 + A[a + 11] * b3;
    out[o + 12] += A[a + 12] * b0 + A[a + 13] * b1 + A[a + 14] * b2 + A[a + 15] * b3;
  }
}

function addRow(m: Float64Array, into: number, factor: number, from: number): void {
  m[into] += factor * m[from];
  m[into + 1] += factor * m[from + 1];
  m[into + 2] += factor * m[from + 2];
  m[into + 3] += factor * m[from + 3];
}

/**
 * Replaces the symmetric block A at `o` with a T for which T A T' is diagonal, and stores that diagonal's inverse.
 * Each pivot is the largest diagonal entry left. Where an entry beside it is far larger, the two rows are added first,
 * which does the work of a 2 x 2 pivot. An explicit inverse would lose the small eigenvalues beside a barrier's huge
 * ones. Returns the number of negative eigenvalues, or NaN if the block is singular.
 */
function diagonalise(v: Float64Array, o: number, a: Float64Array, scale: Float64Array): number {
  for (let k = 0; k < 16; k++) {
    a[k] = v[o + k];
    v[o + k] = 0;
  }
  v[o] = v[o + 5] = v[o + 10] = v[o + 15] = 1;
  let negative = 0;
  for (let left = 15; left > 0;) {
    let p = 31 - Math.clz32(left);
    for (let r = 0; r < 4; r++) if (left & (1 << r) && Math.abs(a[5 * r]) > Math.abs(a[5 * p])) p = r;
    left ^= 1 << p;
    let q = p;
    for (let r = 0; r < 4; r++) if (left & (1 << r) && Math.abs(a[4 * p + r]) > Math.abs(a[4 * p + q])) q = r;
    if (Math.abs(a[4 * p + q]) > 4 * Math.abs(a[5 * p])) {
      addRow(a, 4 * p, 1, 4 * q);
      addRow(v, o + 4 * p, 1, o + 4 * q);
      for (let r = 0; r < 16; r += 4) a[r + p] += a[r + q];
    }
    const inverse = (scale[(o >> 2) + p] = 1 / a[5 * p]);
    if (!Number.isFinite(inverse)) return NaN;
    if (inverse < 0) negative++;
    for (let r = 0; r < 4; r++) {
      if (!(left & (1 << r))) continue;
      const factor = -a[4 * p + r] * inverse;
      addRow(a, 4 * r, factor, 4 * p);
      addRow(v, o + 4 * r, factor, o + 4 * p);
    }
  }
  return negative;
}
