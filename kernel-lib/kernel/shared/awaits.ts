// Stops waiting code for good: after an interrupt, an `await` that a cell had reached is never resumed.

let interrupts = 0;

/** Leaves every `await` that a cell is now waiting at unanswered. */
export function abandonAwaits(): void {
  interrupts++;
}

/** What cells' `await` and `for await` are compiled to pass their operands through. */
export const guards = {
  value<T>(awaited: T): Promise<Awaited<T>> {
    const before = interrupts;
    return new Promise((resolve, reject) => {
      Promise.resolve(awaited).then(
        (value) => interrupts === before && resolve(value),
        (error) => interrupts === before && reject(error),
      );
    });
  },

  items<T>(source: AsyncIterable<T> | Iterable<T>): AsyncIterable<T> {
    const iterator = (async function* () {
      for await (const item of source) yield item;
    })();
    return {
      [Symbol.asyncIterator]: () => ({
        next: () => guards.value(iterator.next()),
        return: () => guards.value(iterator.return()),
      }),
    };
  },
};
