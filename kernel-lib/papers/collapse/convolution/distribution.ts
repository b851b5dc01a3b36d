// The distribution of a sum of independent whole numbers:
//
//   P(S + X = s) = Σ P(X = x) P(S = s − x)
//
// Far tails are left out, and their probability is counted as unknown. So each probability held is a lower bound.
import { firstWhere } from "../bisect";
import type { Effort } from "./effort";
import type { Folded } from "./fold";

/** The most values that a distribution may span. */
const MAX_SPAN = 2 ** 22;

export class Distribution {
  /** The probability of the first i values, and of all from the i-th on. Each tail thus keeps its own precision. */
  private readonly before: Float64Array;
  private readonly onwards: Float64Array;

  /** By default, a sum of nothing. `mass[i]` is the probability of the value `first + i`. */
  constructor(
    private readonly first = 0,
    private readonly mass = Float64Array.of(1),
    readonly unknown = 0,
  ) {
    const { length } = mass;
    const before = (this.before = new Float64Array(length + 1));
    const onwards = (this.onwards = new Float64Array(length + 1));
    for (let i = 0; i < length; i++) before[i + 1] = before[i] + mass[i];
    for (let i = length - 1; i >= 0; i--) onwards[i] = onwards[i + 1] + mass[i];
  }

  /** The probability of a value less than this one. */
  below(value: number): number {
    return this.before[Math.max(0, Math.min(this.mass.length, value - this.first))];
  }

  /** The probability of a value greater than this one. */
  above(value: number): number {
    return this.onwards[Math.max(0, Math.min(this.mass.length, value + 1 - this.first))];
  }

  /** Adds a part's X. For each of its values, a tail of the sum is left out if its probability is below `threshold`. */
  plus({ values, probabilities, unknown }: Folded, threshold: number, effort: Effort): Distribution {
    const { mass, before, onwards } = this;
    const terms: { shift: number; chance: number; start: number; end: number }[] = [];
    let [least, most] = [Infinity, -Infinity];
    unknown += this.unknown;
    probabilities.forEach((chance, i) => {
      const start = firstWhere(mass.length, (at) => chance * before[at + 1] >= threshold);
      const end = Math.max(
        start,
        firstWhere(mass.length, (at) => chance * onwards[at] < threshold),
      );
      unknown += chance * (before[start] + onwards[end]);
      if (start === end) return;
      terms.push({ shift: values[i], chance, start, end });
      least = Math.min(least, values[i] + start);
      most = Math.max(most, values[i] + end);
    });
    if (terms.length === 0) return new Distribution(0, new Float64Array(0), unknown);
    effort.require(most - least <= MAX_SPAN);
    effort.spend(terms.reduce((steps, { start, end }) => steps + end - start, 4 * (most - least)));
    const sum = new Float64Array(most - least);
    for (const { shift, chance, start, end } of terms) addScaled(sum, shift - least, mass, chance, start, end);
    return new Distribution(this.first + least, sum, unknown);
  }
}

function addScaled(
  sum: Float64Array,
  shift: number,
  mass: Float64Array,
  scale: number,
  start: number,
  end: number,
): void {
  for (let i = start; i < end; i++) sum[i + shift] += scale * mass[i];
}
