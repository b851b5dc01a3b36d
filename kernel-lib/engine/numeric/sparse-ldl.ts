// Sparse factorisation A = L D Lᵀ of a real symmetric matrix, with L unit lower triangular and D diagonal.
import { entryOf, type Pattern } from "./ordering";

/** Pivots follow the pattern's elimination order, so one pattern serves many matrices and nothing is allocated. */
export class SparseLDL {
  /** By node: the diagonal of A, and after `factor` that of D⁻¹. */
  readonly diagonal: Float64Array;
  /** By `entry`: the off-diagonal of A, and after `factor` that of L. */
  readonly offDiagonal: Float64Array;

  constructor(private readonly pattern: Pattern) {
    this.diagonal = new Float64Array(pattern.size);
    this.offDiagonal = new Float64Array(pattern.other.length);
  }

  /** The place in `offDiagonal` of the entry that joins two neighbouring nodes. It is slow: look entries up once. */
  entry(a: number, b: number): number {
    return entryOf(this.pattern, a, b);
  }

  /** Factors the matrix in place. Returns false if a pivot is zero. */
  factor(): boolean {
    const { size, order, start, other, target } = this.pattern;
    const { diagonal, offDiagonal } = this;
    for (let p = 0, next = 0; p < size; p++) {
      const inverse = 1 / diagonal[order[p]];
      if (!Number.isFinite(inverse)) return false;
      diagonal[order[p]] = inverse;
      for (let i = start[p], end = start[p + 1]; i < end; i++) {
        const multiplier = offDiagonal[i] * inverse;
        diagonal[other[i]] -= multiplier * offDiagonal[i];
        for (let j = i + 1; j < end; j++) offDiagonal[target[next++]] -= multiplier * offDiagonal[j];
        offDiagonal[i] = multiplier;
      }
    }
    return true;
  }

  /** Replaces a right-hand side with the solution, by forward and back substitution. */
  solve(x: Float64Array): void {
    const { size, order, start, other } = this.pattern;
    const { diagonal, offDiagonal } = this;
    for (let p = 0; p < size; p++) {
      const value = x[order[p]];
      if (value === 0) continue;
      for (let i = start[p], end = start[p + 1]; i < end; i++) x[other[i]] -= offDiagonal[i] * value;
    }
    for (let p = size - 1; p >= 0; p--) {
      const node = order[p];
      let value = x[node] * diagonal[node];
      for (let i = start[p], end = start[p + 1]; i < end; i++) value -= offDiagonal[i] * x[other[i]];
      x[node] = value;
    }
  }
}
