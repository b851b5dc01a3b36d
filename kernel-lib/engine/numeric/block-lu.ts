// A = L U for a sparse matrix with a symmetric pattern, such as a power flow Jacobian.
import { entryOf, type Pattern } from "./ordering";

/** Masking an index changes nothing, but tells the compiler that the offsets made from it cannot overflow. */
const INDEX = 0x3ffffff;

/**
 * Sparse LU of a matrix of 2 x 2 blocks, one block row for each node of a pattern. Pivots are whole diagonal blocks, so
 * the pattern is reused as it is, and factoring allocates nothing. Blocks are stored by rows.
 */
export class BlockLU {
  /** The matrix, and after `factor` its factors. Node i's diagonal block starts at 4 i; `offset` finds the others. */
  readonly values: Float64Array;
  /** After `factor`: how many pivots have a negative determinant. */
  negativePivots = 0;

  constructor(private readonly pattern: Pattern) {
    this.values = new Float64Array(4 * pattern.size + 8 * pattern.other.length);
  }

  /** Where the block in a row and column starts. It is slow: look blocks up once. */
  offset(row: number, column: number): number {
    const { size, place } = this.pattern;
    if (row === column) return 4 * row;
    return 4 * size + 8 * entryOf(this.pattern, row, column) + (place[row] < place[column] ? 0 : 4);
  }

  /** Factors the part of the matrix on the active nodes, which must be joined to no others. False if it is singular. */
  factor(active: Uint8Array): boolean {
    const { size, order, start, other, target } = this.pattern;
    const v = this.values;
    const base = 4 * (size & INDEX);
    this.negativePivots = 0;
    for (let p = 0, next = 0; p < size; p++) {
      const first = start[p];
      const end = start[p + 1];
      if (!active[order[p]]) {
        next += ((end - first) * (end - first - 1)) >> 1;
        continue;
      }
      const d = 4 * (order[p] & INDEX);
      const scale = 1 / (v[d] * v[d + 3] - v[d + 1] * v[d + 2]);
      if (!Number.isFinite(scale)) return false;
      if (scale < 0) this.negativePivots++;
      const a = v[d + 3] * scale;
      const b = -v[d + 1] * scale;
      const c = -v[d + 2] * scale;
      const e = v[d] * scale;
      v[d] = a;
      v[d + 1] = b;
      v[d + 2] = c;
      v[d + 3] = e;
      // Entry i's multiplier L_i = A_i D⁻¹ replaces its lower block. Going backwards, those of the later entries j are ready.
      const pairs = ((end - first) * (end - first - 1)) >> 1;
      let joinedAt = (next += pairs);
      for (let i = end - 1; i >= first; i--) {
        const upper = base + 8 * (i & INDEX);
        const u0 = v[upper];
        const u1 = v[upper + 1];
        const u2 = v[upper + 2];
        const u3 = v[upper + 3];
        const a0 = v[upper + 4];
        const a1 = v[upper + 5];
        const a2 = v[upper + 6];
        const a3 = v[upper + 7];
        const l0 = a0 * a + a1 * c;
        v[upper + 4] = l0;
        const l1 = a0 * b + a1 * e;
        v[upper + 5] = l1;
        const l2 = a2 * a + a3 * c;
        v[upper + 6] = l2;
        const l3 = a2 * b + a3 * e;
        v[upper + 7] = l3;
        const diagonal = 4 * (other[i] & INDEX);
        v[diagonal] -= l0 * u0 + l1 * u2;
        v[diagonal + 1] -= l0 * u1 + l1 * u3;
        v[diagonal + 2] -= l2 * u0 + l3 * u2;
        v[diagonal + 3] -= l2 * u1 + l3 * u3;
        for (let later = end - 1; later > i; later--) {
          const j = base + 8 * (later & INDEX);
          const joined = base + 8 * (target[--joinedAt] & INDEX);
          let m0 = v[j];
          let m1 = v[j + 1];
          let m2 = v[j + 2];
          let m3 = v[j + 3];
          v[joined] -= l0 * m0 + l1 * m2;
          v[joined + 1] -= l0 * m1 + l1 * m3;
          v[joined + 2] -= l2 * m0 + l3 * m2;
          v[joined + 3] -= l2 * m1 + l3 * m3;
          m0 = v[j + 4];
          m1 = v[j + 5];
          m2 = v[j + 6];
          m3 = v[j + 7];
          v[joined + 4] -= m0 * u0 + m1 * u2;
          v[joined + 5] -= m0 * u1 + m1 * u3;
          v[joined + 6] -= m2 * u0 + m3 * u2;
          v[joined + 7] -= m2 * u1 + m3 * u3;
        }
      }
    }
    return true;
  }

  /** Replaces a right-hand side, two numbers a node and 0 at inactive ones, with the solution. */
  solve(active: Uint8Array, x: Float64Array): void {
    const { size, order, start, other } = this.pattern;
    const v = this.values;
    const base = 4 * (size & INDEX);
    for (let p = 0; p < size; p++) {
      const node = order[p] & INDEX;
      if (!active[node]) continue;
      const x0 = x[2 * node];
      const x1 = x[2 * node + 1];
      for (let i = start[p], end = start[p + 1]; i < end; i++) {
        const at = base + 8 * (i & INDEX) + 4;
        const row = 2 * (other[i] & INDEX);
        x[row] -= v[at] * x0 + v[at + 1] * x1;
        x[row + 1] -= v[at + 2] * x0 + v[at + 3] * x1;
      }
    }
    for (let p = size - 1; p >= 0; p--) {
      const node = order[p] & INDEX;
      if (!active[node]) continue;
      let x0 = x[2 * node];
      let x1 = x[2 * node + 1];
      for (let i = start[p], end = start[p + 1]; i < end; i++) {
        const at = base + 8 * (i & INDEX);
        const row = 2 * (other[i] & INDEX);
        const y0 = x[row];
        const y1 = x[row + 1];
        x0 -= v[at] * y0 + v[at + 1] * y1;
        x1 -= v[at + 2] * y0 + v[at + 3] * y1;
      }
      x[2 * node] = v[4 * node] * x0 + v[4 * node + 1] * x1;
      x[2 * node + 1] = v[4 * node + 2] * x0 + v[4 * node + 3] * x1;
    }
  }

  /** The same for the matrix's transpose. */
  solveTransposed(active: Uint8Array, x: Float64Array): void {
    const { size, order, start, other } = this.pattern;
    const v = this.values;
    const base = 4 * size;
    for (let p = 0; p < size; p++) {
      const node = order[p];
      if (x[2 * node] === 0 && x[2 * node + 1] === 0) continue;
      const x0 = v[4 * node] * x[2 * node] + v[4 * node + 2] * x[2 * node + 1];
      const x1 = v[4 * node + 1] * x[2 * node] + v[4 * node + 3] * x[2 * node + 1];
      x[2 * node] = x0;
      x[2 * node + 1] = x1;
      for (let i = start[p], at = base + 8 * i; i < start[p + 1]; i++, at += 8) {
        x[2 * other[i]] -= v[at] * x0 + v[at + 2] * x1;
        x[2 * other[i] + 1] -= v[at + 1] * x0 + v[at + 3] * x1;
      }
    }
    for (let p = size - 1; p >= 0; p--) {
      const node = order[p];
      if (!active[node]) continue;
      let x0 = x[2 * node];
      let x1 = x[2 * node + 1];
      for (let i = start[p], at = base + 8 * i + 4; i < start[p + 1]; i++, at += 8) {
        x0 -= v[at] * x[2 * other[i]] + v[at + 2] * x[2 * other[i] + 1];
        x1 -= v[at + 1] * x[2 * other[i]] + v[at + 3] * x[2 * other[i] + 1];
      }
      x[2 * node] = x0;
      x[2 * node + 1] = x1;
    }
  }
}
