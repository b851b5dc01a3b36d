// Inner loops as WebAssembly with 128-bit SIMD. A complex number, or a column of a 2 x 2 block, is then one register, and no
// array access is checked, which makes them several times quicker than the same loops in JavaScript.
//
// A kernel is written as TypeScript over the values below. It runs once, and each operation records its instruction
// (WebAssembly Core Specification 2.0, section 5.4). So `range` and `when` stand for `for` and `if`, and a value is computed
// again wherever it is used, unless `int` or `pair` has put it in a variable.

/** Nested, so that joining two pieces of code copies neither. `flatten` writes them out once. */
export type Bytes = number | readonly Bytes[];

const [I32, V128] = [0x7f, 0x7b];
const [BLOCK, LOOP, IF, NO_RESULT, END, BRANCH, BRANCH_IF] = [0x02, 0x03, 0x04, 0x40, 0x0b, 0x0c, 0x0d];
const [LOCAL_GET, LOCAL_SET, I32_LOAD, I32_STORE, F64_STORE, I32_CONST] = [0x20, 0x21, 0x28, 0x36, 0x39, 0x41];
const INT = { isLess: 0x48, isAtLeast: 0x4e, add: 0x6a, sub: 0x6b, mul: 0x6c, toReal: 0xb7 };
const [SPLAT, GREATER, OR] = [0x14, 0x4a, 0x50];
const LANES = { load: 0x00, loadSplat: 0x0a, store: 0x0b, constant: 0x0c, shuffle: 0x0d, extract: 0x21, anyTrue: 0x53 };
const REAL = { nearest: 0x94, abs: 0xec, sqrt: 0xef, add: 0xf0, sub: 0xf1, mul: 0xf2, div: 0xf3, max: 0xf7 };

/** A whole number in signed LEB128, which is also a valid unsigned one where it is not negative. */
export function leb(value: number): number[] {
  return value >= -64 && value < 64 ? [value & 0x7f] : [(value & 0x7f) | 0x80, ...leb(value >> 7)];
}

export function flatten(code: Bytes, bytes: number[] = []): number[] {
  if (typeof code === "number") bytes.push(code);
  else for (let k = 0; k < code.length; k++) flatten(code[k], bytes);
  return bytes;
}

const simd = (operation: number): Bytes => [0xfd, leb(operation)];
const intCode = (value: Int | number): Bytes => (typeof value === "number" ? [I32_CONST, leb(value)] : value.code);

/** The function that is being recorded. Its first two variables are its arguments. */
let current: { types: number[]; prologue: Bytes[]; body: Bytes[]; headers: Map<number, Int> };
const emit = (...parts: Bytes[]): void => void current.body.push(parts);

/** A 32-bit integer. */
export class Int {
  constructor(readonly code: Bytes) {}
  plus(other: Int | number): Int {
    return this.with(other, INT.add);
  }
  minus(other: Int | number): Int {
    return this.with(other, INT.sub);
  }
  times(other: Int | number): Int {
    return this.with(other, INT.mul);
  }
  isLess(other: Int | number): Int {
    return this.with(other, INT.isLess);
  }
  isAtLeast(other: Int | number): Int {
    return this.with(other, INT.isAtLeast);
  }
  toPair(): Pair {
    return new Pair([this.code, INT.toReal, simd(SPLAT)]);
  }

  private with(other: Int | number, operation: number): Int {
    return new Int([this.code, intCode(other), operation]);
  }
}

/** Two doubles. Arithmetic works on each of the two lanes, and a plain number stands in both. */
export class Pair {
  constructor(readonly code: Bytes) {}
  plus(other: Pair | number): Pair {
    return this.with(other, REAL.add);
  }
  minus(other: Pair | number): Pair {
    return this.with(other, REAL.sub);
  }
  times(other: Pair | number): Pair {
    return this.with(other, REAL.mul);
  }
  over(other: Pair | number): Pair {
    return this.with(other, REAL.div);
  }
  max(other: Pair | number): Pair {
    return this.with(other, REAL.max);
  }
  /** A mask, for `or` and `isNonzero`. */
  exceeds(other: Pair | number): Pair {
    return this.with(other, GREATER);
  }
  or(other: Pair): Pair {
    return this.with(other, OR);
  }
  abs(): Pair {
    return new Pair([this.code, simd(REAL.abs)]);
  }
  sqrt(): Pair {
    return new Pair([this.code, simd(REAL.sqrt)]);
  }
  nearest(): Pair {
    return new Pair([this.code, simd(REAL.nearest)]);
  }
  isNonzero(): Int {
    return new Int([this.code, simd(LANES.anyTrue)]);
  }
  /** One lane, in both lanes. */
  first(): Pair {
    return lanes(this, 0, this, 0);
  }
  second(): Pair {
    return lanes(this, 1, this, 1);
  }
  swapped(): Pair {
    return lanes(this, 1, this, 0);
  }
  /** The sum of the lanes, in both lanes. */
  sum(): Pair {
    return this.plus(this.swapped());
  }

  private with(other: Pair | number, operation: number): Pair {
    return new Pair([this.code, (typeof other === "number" ? constant(other) : other).code, simd(operation)]);
  }
}

export function constant(first: number, second = first): Pair {
  return new Pair([simd(LANES.constant), ...new Uint8Array(Float64Array.of(first, second).buffer)]);
}

/** The bytes of each lane of two pairs, as a shuffle numbers them. */
const LANE_BYTES = [0, 8, 16, 24].map((start) => Array.from({ length: 8 }, (_, k) => start + k));

/** A lane of `a`, and then a lane of `b`. */
export function lanes(a: Pair, ofA: 0 | 1, b: Pair, ofB: 0 | 1): Pair {
  return new Pair([a.code, b.code, simd(LANES.shuffle), LANE_BYTES[ofA], LANE_BYTES[2 + ofB]]);
}

const firstLane = (value: Pair): Bytes => [value.code, simd(LANES.extract), 0];

function variable<T extends Int | Pair>(
  type: number,
  make: (code: Bytes) => T,
  value: Bytes,
): T & { set(to: T): void } {
  const index = leb(current.types.push(type) + 1);
  emit(value, [LOCAL_SET], index);
  return Object.assign(make([LOCAL_GET, index]), { set: (to: T) => emit(to.code, [LOCAL_SET], index) });
}

/** A new variable. */
export const int = (value: Int | number): Int & { set(to: Int): void } =>
  variable(I32, (code) => new Int(code), intCode(value));
export const pair = (value: Pair): Pair & { set(to: Pair): void } =>
  variable(V128, (code) => new Pair(code), value.code);

export function when(condition: Int, body: () => void): void {
  emit(condition.code, [IF, NO_RESULT]);
  body();
  emit([END]);
}

/** Loops from `first` up to but not including `end`, or over the same numbers backwards. */
export function range(first: Int | number, end: Int | number, body: (index: Int) => void, backwards = false): void {
  const [index, stop] = backwards ? [int(end), int(first)] : [int(first), int(end)];
  emit([BLOCK, NO_RESULT, LOOP, NO_RESULT], (backwards ? stop.isAtLeast(index) : index.isAtLeast(stop)).code, [
    BRANCH_IF,
    1,
  ]);
  if (backwards) index.set(index.minus(1));
  body(index);
  if (!backwards) index.set(index.plus(1));
  emit([BRANCH, 0, END, END]);
}

/** A 2 x 2 matrix, as its two columns. */
export type Block = readonly [Pair, Pair];

/** An array in the kernels' memory, whose address and length in numbers are at `header`. Each index counts its own items. */
export class Memory {
  constructor(private readonly header: number) {}
  length = (): Int => this.field(this.header + 4);
  int = (index: Int): Int => new Int([this.address(index, 4), I32_LOAD, 2, 0]);
  /** One double, in both lanes. */
  real = (index: Int): Pair => new Pair([this.address(index, 8), simd(LANES.loadSplat), 3, 0]);
  pair = (index: Int): Pair => new Pair([this.address(index, 16), simd(LANES.load), 4, 0]);
  block = (index: Int): Block => [this.column(index, 0), this.column(index, 1)];
  /** A block's four numbers, column by column, each in both lanes. */
  elements = (index: Int): Pair[][] =>
    [0, 16].map((column) =>
      [0, 8].map((row) => new Pair([this.address(index, 32), simd(LANES.loadSplat), 3, column + row])),
    );
  setInt = (index: Int, value: Int | number): void => emit(this.address(index, 4), intCode(value), [I32_STORE, 2, 0]);
  setReal = (index: Int, value: Pair): void => emit(this.address(index, 8), firstLane(value), [F64_STORE, 3, 0]);
  setPair = (index: Int, value: Pair): void => emit(this.address(index, 16), value.code, simd(LANES.store), [4, 0]);
  setBlock = (index: Int, columns: readonly Pair[]): void =>
    columns.forEach(({ code }, k) => emit(this.address(index, 32), code, simd(LANES.store), [4, 16 * k]));

  private column(index: Int, k: number): Pair {
    return new Pair([this.address(index, 32), simd(LANES.load), 4, 16 * k]);
  }

  private address(index: Int, bytes: number): Bytes {
    return this.field(this.header).plus(index.times(bytes)).code;
  }

  /** A field of the header, which each function reads once, as it starts. */
  private field(at: number): Int {
    if (!current.headers.has(at)) {
      const index = leb(current.types.push(I32) + 1);
      current.prologue.push(intCode(at), I32_LOAD, 2, 0, LOCAL_SET, index);
      current.headers.set(at, new Int([LOCAL_GET, index]));
    }
    return current.headers.get(at) as Int;
  }
}

/** Records a function of two integers, which returns the first lane of its result. Gives its variables and its code. */
export function record(kernel: (first: Int, second: Int) => Pair | void): Bytes {
  current = { types: [], prologue: [], body: [], headers: new Map() };
  const result = kernel(new Int([LOCAL_GET, 0]), new Int([LOCAL_GET, 1])) ?? constant(0);
  const { types, prologue, body } = current;
  return [leb(types.length), types.map((type) => [1, type]), prologue, body, firstLane(result), END];
}
