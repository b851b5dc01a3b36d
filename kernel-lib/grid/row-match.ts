// An edit keeps most elements of a list, as the very same objects. What was compiled for their rows can be copied.

/** How far ahead to look for the next element that two lists share, after one has gained or lost some. */
const LOOK_AHEAD = 16;

type Column = Float64Array | Int32Array | Uint8Array;

/** The rows of a list that an earlier list also has, in the same order. With no earlier list, every row is fresh. */
export class RowMatch {
  /** The rows that must be compiled. */
  readonly fresh: number[] = [];
  readonly unchanged: boolean;
  private readonly runs: { row: number; source: number; length: number }[] = [];
  private readonly length: number;

  constructor(list: readonly object[], earlier?: readonly object[]) {
    this.length = list.length;
    // A frozen list is slow to index, and quick to copy.
    if (list !== earlier) this.match([...list], [...(earlier ?? [])]);
    this.unchanged = this.fresh.length === 0 && list.length === earlier?.length;
  }

  private match(list: readonly object[], earlier: readonly object[]): void {
    const sameLength = list.length === earlier.length;
    for (let row = 0, source = 0; row < list.length;) {
      const end = Math.min(source + LOOK_AHEAD, earlier.length);
      let found = source;
      while (found < end && earlier[found] !== list[row]) found++;
      if (found === end) {
        this.fresh.push(row++);
        if (sameLength) source = Math.max(source, row - 1);
        continue;
      }
      const most = Math.min(list.length - row, earlier.length - found);
      let length = 1;
      while (length < most && list[row + length] === earlier[found + length]) length++;
      this.runs.push({ row, source: found, length });
      row += length;
      source = found + length;
    }
  }

  /** A column of `width` numbers a row, with the shared rows copied. It is the earlier column itself if nothing changed. */
  carry<T extends Column>(Type: new (length: number) => T, earlier: T | undefined, width = 1): T {
    if (this.unchanged && earlier) return earlier;
    const column = new Type(width * this.length);
    if (!earlier) return column;
    for (const { row, source, length } of this.runs) {
      if (length > 16) column.set(earlier.subarray(width * source, width * (source + length)), width * row);
      else for (let k = 0; k < width * length; k++) column[width * row + k] = earlier[width * source + k];
    }
    return column;
  }
}
