// A = L U for a sparse matrix with a symmetric pattern, such as a power flow Jacobian.
import { entryOf, type Pattern } from "./ordering";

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
    const base = 4 * size;
    this.negativePivots = 0;
    for (let p = 0, next = 0; p < size; p++) {
      const first = start[p];
      const end = start[p + 1];
      if (!active[order[p]]) {
        next += ((end - first) * (end - first - 1)) >> 1;
        continue;
      }
      const d = 4 * order[p];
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
      for (let i = first; i < end; i++) {
        for (let row = base + 8 * i + 4; row < base + 8 * i + 8; row += 2) {
          const left = v[row];
          v[row] = left * a + v[row + 1] * c;
          v[row + 1] = left * b + v[row + 1] * e;
        }
      }
      for (let i = first; i < end; i++) {
        const upper = base + 8 * i;
        subtractProduct(v, 4 * other[i], upper + 4, upper);
        for (let j = i + 1; j < end; j++) {
          const joined = base + 8 * target[next++];
          subtractProduct(v, joined, upper + 4, base + 8 * j);
          subtractProduct(v, joined + 4, base + 8 * j + 4, upper);
        }
      }
    }
    return true;
  }

  /** Replaces a right-hand side, two numbers a node and 0 at inactive ones, with the solution. */
  solve(active: Uint8Array, x: Float64Array): void {
    const { size, order, start, other } = this.pattern;
    const v = this.values;
    const base = 4 * size;
    for (let p = 0; p < size; p++) {
      if (!active[order[p]]) continue;
      const x0 = x[2 * order[p]];
      const x1 = x[2 * order[p] + 1];
      for (let i = start[p], at = base + 8 * i + 4; i < start[p + 1]; i++, at += 8) {
        x[2 * other[i]] -= v[at] * x0 + v[at + 1] * x1;
        x[2 * other[i] + 1] -= v[at + 2] * x0 + v[at + 3] * x1;
      }
    }
    for (let p = size - 1; p >= 0; p--) {
      const node = order[p];
      if (!active[node]) continue;
      let x0 = x[2 * node];
      let x1 = x[2 * node + 1];
      for (let i = start[p], at = base + 8 * i; i < start[p + 1]; i++, at += 8) {
        x0 -= v[at] * x[2 * other[i]] + v[at + 1] * x[2 * other[i] + 1];
        x1 -= v[at + 2] * x[2 * other[i]] + v[at + 3] * x[2 * other[i] + 1];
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

function subtractProduct(v: Float64Array, into: number, left: number, right: number): void {
  const a = v[left];
  const b = v[left + 1];
  const c = v[left + 2];
  const d = v[left + 3];
  v[into] -= a * v[right] + b * v[right + 2];
  v[into + 1] -= a * v[right + 1] + b * v[right + 3];
  v[into + 2] -= c * v[right] + d * v[right + 2];
  v[into + 3] -= c * v[right + 1] + d * v[right + 3];
}
