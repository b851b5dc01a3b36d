// The shortest vector that meets linear inequalities given one at a time: the dual method of Goldfarb and Idnani (1983).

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
  private readonly along: Float64Array;

  constructor(
    size: number,
    private readonly most: number,
  ) {
    this.z = new Float64Array(size);
    this.normal = new Float64Array(size);
    this.normals = Array.from({ length: most }, () => new Float64Array(size));
    [this.multiplier, this.along] = [new Float64Array(most), new Float64Array(most)];
    [this.gram, this.factor] = [new Float64Array(most * most), new Float64Array(most * most)];
  }

  /** Starts anew from the zero vector of this length. */
  reset(length: number): void {
    this.length = length;
    this.count = this.square = 0;
    this.z.fill(0, 0, length);
  }

  /** Asks that `normal`·z fall by `excess`, while those that bind stay met. False if it cannot, or too many bind. */
  add(excess: number): boolean {
    const { normal, normals, multiplier, gram, along, length, most, z } = this;
    const size = Math.sqrt(dot(normal, normal, length));
    if (this.count === most || !(size > 0)) return false;
    const added = normals[this.count];
    for (let i = 0; i < length; i++) added[i] = normal[i] / size;
    for (let j = 0; j <= this.count; j++) gram[most * this.count + j] = dot(added, normals[j], length);
    multiplier[this.count] = 0;
    for (let left = excess / size; ;) {
      const { count } = this;
      const free = this.project();
      let step = free > DEPENDENT ? left / free : Infinity;
      let slack = -1;
      for (let j = 0; j < count; j++) {
        if (along[j] > 0 && multiplier[j] < step * along[j]) step = multiplier[(slack = j)] / along[j];
      }
      if (step === Infinity) return false;
      for (let j = 0; j < count; j++) multiplier[j] -= step * along[j];
      multiplier[count] += step;
      left -= step * free;
      if (slack < 0) break;
      this.drop(slack);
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

  /** Writes the newest normal's coefficients on the binding ones to `along`, and returns the square of what is left. */
  private project(): number {
    const { factor, along, count, most } = this;
    const free = this.factorRow(count);
    for (let j = count - 1; j >= 0; j--) {
      let sum = factor[most * count + j];
      for (let i = j + 1; i < count; i++) sum -= factor[most * i + j] * along[i];
      along[j] = sum / factor[most * j + j];
    }
    return free;
  }

  private factorRow(row: number): number {
    const { factor, gram, most } = this;
    let sum = 0;
    for (let j = 0; j <= row; j++) {
      sum = gram[most * row + j];
      for (let i = 0; i < j; i++) sum -= factor[most * row + i] * factor[most * j + i];
      factor[most * row + j] = j < row ? sum / factor[most * j + j] : Math.sqrt(Math.max(sum, 0));
    }
    return sum;
  }

  /** Forgets a binding inequality. The later ones, and the newest, move up. */
  private drop(gone: number): void {
    const { normals, multiplier, gram, most } = this;
    const spare = normals[gone];
    for (let row = gone; row < this.count; row++) {
      normals[row] = normals[row + 1];
      multiplier[row] = multiplier[row + 1];
      for (let j = 0; j <= row; j++) gram[most * row + j] = gram[most * (row + 1) + j + +(j >= gone)];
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
