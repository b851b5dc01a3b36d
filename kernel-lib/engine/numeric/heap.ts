/** A priority queue: a binary heap that gives its least item first. A push or a pop costs O(log n). */
export class Heap<T> {
  private readonly items: T[] = [];

  constructor(private readonly compare: (a: T, b: T) => number) {}

  get size(): number {
    return this.items.length;
  }

  push(item: T): void {
    const { items } = this;
    let at = items.length;
    for (; at > 0 && this.compare(item, items[(at - 1) >> 1]) < 0; at = (at - 1) >> 1) items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  pop(): T | undefined {
    const { items } = this;
    const [least, last] = [items[0], items.pop() as T];
    if (items.length === 0) return least;
    let at = 0;
    for (let child = 1; child < items.length; at = child, child = 2 * at + 1) {
      if (child + 1 < items.length && this.compare(items[child + 1], items[child]) < 0) child++;
      if (this.compare(items[child], last) >= 0) break;
      items[at] = items[child];
    }
    items[at] = last;
    return least;
  }
}
