// Every state of a small grid, one by one: the independent answer that diagrams are held to.

/**
 * Visits all 2^n outages of some elements, each { down } with its probability of being out. `fails` is given the list
 * of those that are out.
 */
export function bruteForce(elements, fails) {
  const verdicts = Array.from({ length: 2 ** elements.length }, (_, mask) =>
    fails(elements.filter((_, i) => mask & (1 << i))),
  );
  const chance = (mask, skip = -1) =>
    elements.reduce(
      (product, { down }, i) => (i === skip ? product : product * (mask & (1 << i) ? down : 1 - down)),
      1,
    );
  const sum = (term) => verdicts.reduce((total, _, mask) => total + term(mask), 0);
  const failing = verdicts.flatMap((verdict, mask) => (verdict ? [elements.filter((_, i) => mask & (1 << i))] : []));
  const change = (i, mask) => (mask & (1 << i) ? 0 : verdicts[mask | (1 << i)] - verdicts[mask]);
  return {
    failing,
    probability: sum((mask) => verdicts[mask] * chance(mask)),
    counts: Array.from({ length: elements.length + 1 }, (_, k) =>
      BigInt(failing.filter((out) => out.length === k).length),
    ),
    birnbaum: elements.map((_, i) => sum((mask) => change(i, mask) * chance(mask, i))),
    /** The rate of passing from a sound state to a failed one, given each element's rates of failure and repair. */
    frequency: (rates) =>
      sum((mask) =>
        verdicts[mask]
          ? 0
          : chance(mask) *
            rates.reduce(
              (rate, { failure, repair }, i) => rate + verdicts[mask ^ (1 << i)] * (mask & (1 << i) ? repair : failure),
              0,
            ),
      ),
  };
}

/** The ids of the buses that can be reached from some, over these branches and past no bus that is down. */
export function reached(sources, branches, down = new Set()) {
  const seen = new Set(sources.filter((bus) => !down.has(bus)));
  for (const bus of seen) {
    for (const { from, to, directed } of branches) {
      if (from === bus && !down.has(to)) seen.add(to);
      if (to === bus && !directed && !down.has(from)) seen.add(from);
    }
  }
  return seen;
}
