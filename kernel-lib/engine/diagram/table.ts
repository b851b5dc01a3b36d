/** A hash set of fixed-width integer records, numbered in order of insertion. It allocates no object for a record. */
export class RecordTable {
  size = 0;
  /** Record i fills words i * width to (i + 1) * width - 1. The array is replaced as the table grows. */
  records: Int32Array;
  /** Open addressing: a record's number plus one, or 0. */
  private slots: Int32Array = new Int32Array(64);
  private mask = 63;

  constructor(readonly width: number) {
    this.records = new Int32Array(32 * width);
  }

  /** Empties the table, and readies it for about this many records. */
  clear(expected: number): void {
    this.size = 0;
    this.resize(2 ** Math.ceil(Math.log2(2 * expected + 64)));
  }

  /** The record's number, which is `size - 1` if it is new. */
  add(record: Int32Array): number {
    const { width, slots, records, mask } = this;
    let slot = hash(record, 0, width) & mask;
    for (let held = slots[slot]; held !== 0; held = slots[(slot = (slot + 1) & mask)]) {
      const start = (held - 1) * width;
      let word = 0;
      while (word < width && records[start + word] === record[word]) word++;
      if (word === width) return held - 1;
    }
    const start = this.size * width;
    if (start === records.length) this.records = grown(records, 2 * start);
    for (let word = 0; word < width; word++) this.records[start + word] = record[word];
    slots[slot] = ++this.size;
    if (2 * this.size > mask) this.resize(2 * (mask + 1));
    return this.size - 1;
  }

  private resize(capacity: number): void {
    if (capacity > this.slots.length) this.slots = new Int32Array(capacity);
    else this.slots.fill(0, 0, capacity);
    const { width, slots, records, size } = this;
    const mask = (this.mask = capacity - 1);
    for (let i = 0; i < size; i++) {
      let slot = hash(records, i * width, width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = i + 1;
    }
  }
}

function hash(words: Int32Array, start: number, width: number): number {
  let mixed = 0;
  for (let i = start; i < start + width; i++) {
    mixed = Math.imul(mixed ^ words[i], 0x9e3779b1);
    mixed ^= mixed >>> 15;
  }
  mixed = Math.imul(mixed, 0x85ebca6b);
  return mixed ^ (mixed >>> 13);
}

/** A longer copy of a typed array. */
export function grown<T extends Int32Array | Float64Array>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length);
  longer.set(array);
  return longer;
}
