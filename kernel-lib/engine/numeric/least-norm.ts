// The least-norm solution of linear inequalities that are given one at a time,
//
//   minimise |z|²   subject to   n_k·z <= b_k,
//
// by the dual active-set method of Goldfarb and Idnani (1983). With multipliers u >= 0, z = -Σ u_k n_k.

/** A new inequality this close to the span of the binding ones is taken to lie in it. */
const DEPENDENT = 1e-10;

export class LeastNorm {
  /** The shortest vector so far, and the square of its length. */
  readonly z: Float64Array;
  square = 0;
  /** The caller writes the next inequality's normal here. */
  readonly normal: Float64Array;
  private length = 0;
  /** The binding inequalities: their unit normals, multipliers, inner products and the Cholesky factor of those. */
  private count = 0;
  private readonly normals: Float64Array[];
  private readonly multiplier: Float64Array;
  private readonly gram: Float64Array;
  private readonly factor: Float64Array;
  private readonly coefficients: Float64Array;

  constructor(
    size: number,
    private readonly capacity: number,
  ) {
    this.z = new Float64Array(size);
    this.normal = new Float64Array(size);
    this.normals = Array.from({ length: capacity }, () => new Float64Array(size));
    [this.multiplier, this.coefficients] = [new Float64Array(capacity), new Float64Array(capacity)];
    [this.gram, this.factor] = [new Float64Array(capacity * capacity), new Float64Array(capacity * capacity)];
  }

  /** Restarts from the zero vector of this length. */
  reset(length: number): void {
    this.length = length;
    this.count = this.square = 0;
    this.z.fill(0, 0, length);
  }

  /** Adds the inequality that `normal`·z must fall by `excess`. False if that is infeasible, or too many are binding. */
  add(excess: number): boolean {
    const { normal, normals, multiplier, gram, coefficients, length, capacity, z } = this;
    const size = Math.sqrt(dot(normal, normal, length));
    if (this.count === capacity || !(size > 0)) return false;
    const added = normals[this.count];
    for (let i = 0; i < length; i++) added[i] = normal[i] / size;
    for (let j = 0; j <= this.count; j++) gram[capacity * this.count + j] = dot(added, normals[j], length);
    multiplier[this.count] = 0;
    for (let left = excess / size; ;) {
      const { count } = this;
      const free = this.project();
      let step = free > DEPENDENT ? left / free : Infinity;
      let leaving = -1;
      for (let j = 0; j < count; j++) {
        if (coefficients[j] > 0 && multiplier[j] < step * coefficients[j])
          step = multiplier[(leaving = j)] / coefficients[j];
      }
      if (step === Infinity) return false;
      for (let j = 0; j < count; j++) multiplier[j] -= step * coefficients[j];
      multiplier[count] += step;
      left -= step * free;
      if (leaving < 0) break;
      this.drop(leaving);
    }
    this.count++;
    z.fill(0, 0, length);
    for (let j = 0; j < this.count; j++) {
      const [row, weight] = [normals[j], multiplier[j]];
      for (let i = 0; i < length; i++) z[i] -= weight * row[i];
    }
    this.square = dot(z, z, length);
    return true;
  }

  /** Writes the newest normal's coefficients on the binding ones to `coefficients`, and returns the square of what is left. */
  private project(): number {
    const { factor, coefficients, count, capacity } = this;
    const free = this.factorRow(count);
    for (let j = count - 1; j >= 0; j--) {
      let sum = factor[capacity * count + j];
      for (let i = j + 1; i < count; i++) sum -= factor[capacity * i + j] * coefficients[i];
      coefficients[j] = sum / factor[capacity * j + j];
    }
    return free;
  }

  private factorRow(row: number): number {
    const { factor, gram, capacity } = this;
    let sum = 0;
    for (let j = 0; j <= row; j++) {
      sum = gram[capacity * row + j];
      for (let i = 0; i < j; i++) sum -= factor[capacity * row + i] * factor[capacity * j + i];
      factor[capacity * row + j] = j < row ? sum / factor[capacity * j + j] : Math.sqrt(Math.max(sum, 0));
    }
    return sum;
  }

  /** Removes an inequality from the active set. The later ones, and the newest, move up. */
  private drop(gone: number): void {
    const { normals, multiplier, gram, capacity } = this;
    const spare = normals[gone];
    for (let row = gone; row < this.count; row++) {
      normals[row] = normals[row + 1];
      multiplier[row] = multiplier[row + 1];
      for (let j = 0; j <= row; j++) gram[capacity * row + j] = gram[capacity * (row + 1) + j + +(j >= gone)];
    }
    normals[this.count--] = spare;
    for (let row = gone; row < this.count; row++) this.factorRow(row);
  }
}

function dot(a: Float64Array, b: Float64Array, length: number): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += a[i] * b[i];
  return sum;
}
