// The event that the sum S of the parts' independent X leaves a range. Its probability comes from one convolution. Its
// frequency and the branches' importances need the sum R of all the parts but one:
//
//   P(event | X = x)                   = P(R < low − x) + P(R > high − x)
//   frequency                          = Σ rate(x ↔ y) P(the event differs between R + x and R + y)
import type { Bounds } from "../../../engine/diagram/bounds";
import { Distribution } from "./distribution";
import type { Effort } from "./effort";
import { addImportances, type Folded, visitChanges } from "./fold";

export class Excursion {
  readonly probability: Bounds;

  constructor(
    private readonly parts: readonly Folded[],
    private readonly range: readonly [low: number, high: number],
    private readonly threshold: number,
    effort: Effort,
  ) {
    const sum = this.add(new Distribution(), 0, parts.length, effort);
    const lower = sum.below(range[0]) + sum.above(range[1]);
    this.probability = { lower, upper: lower + sum.unknown };
  }

  /** The number of parts, which is how often `sensitivities` calls `onPart`. */
  get size(): number {
    return this.parts.length;
  }

  /** Bounds on the frequency, given each branch's own by row, and an estimate of each branch's Birnbaum importance. */
  sensitivities(
    cycles: readonly number[],
    effort: Effort,
    onPart: () => void,
  ): { frequency: Bounds; birnbaum: Float64Array } {
    const [low, high] = this.range;
    const birnbaum = new Float64Array(cycles.length);
    const fastest = cycles.reduce((most, rate) => Math.max(most, rate), Number.MIN_VALUE);
    let [lower, undecided] = [0, 0];
    this.leaveEachOut(new Distribution(), 0, this.size, effort, (part, rest) => {
      const under = Float64Array.from(part.values, (x) => rest.below(low - x));
      const over = Float64Array.from(part.values, (x) => rest.above(high - x));
      const chances = under.map((chance, i) => chance + over[i]);
      addImportances(part, chances, birnbaum);
      const known = rest.below(Infinity);
      const lost = visitChanges(part, cycles, this.threshold * fastest, (i, j, rate) => {
        // If the two ranges of R overlap, the outcomes differ between their ends. If not, they differ within either.
        const overlap = Math.abs(part.values[i] - part.values[j]) <= high - low;
        const differ = overlap
          ? Math.abs(under[i] - under[j]) + Math.abs(over[i] - over[j])
          : Math.max(0, 2 * known - chances[i] - chances[j]);
        lower += rate * differ;
      });
      const outages = part.levels.reduce((sum, { row }) => sum + (cycles[row] ?? 0), 0);
      undecided += lost + outages * (part.unknown + rest.unknown);
      onPart();
    });
    return { frequency: { lower, upper: lower + undecided }, birnbaum };
  }

  private add(sum: Distribution, first: number, end: number, effort: Effort): Distribution {
    return this.parts.slice(first, end).reduce((soFar, part) => soFar.plus(part, this.threshold, effort), sum);
  }

  /** Visits each part with the sum of all the others. Halving the list adds each part only log(parts) times. */
  private leaveEachOut(
    outside: Distribution,
    first: number,
    end: number,
    effort: Effort,
    visit: (part: Folded, rest: Distribution) => void,
  ): void {
    if (end - first === 1) visit(this.parts[first], outside);
    if (end - first <= 1) return;
    const middle = (first + end) >> 1;
    this.leaveEachOut(this.add(outside, middle, end, effort), first, middle, effort, visit);
    this.leaveEachOut(this.add(outside, first, middle, effort), middle, end, effort, visit);
  }
}
