// Counter-based random numbers. The n-th number of an element in a year is a hash of the seed, the element's name, the
// year and n. Any year can thus be replayed alone, and an element has the same history in every variant of a grid:
// common random numbers.

/** The odd number nearest to 2³² over the golden ratio. Its multiples spread evenly over the 32-bit words. */
const GOLDEN = 0x9e3779b9 | 0;

/** A bijection of 32-bit words in which each bit changes about half of the others: MurmurHash3's final mix. */
function mix(word: number): number {
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return word ^ (word >>> 16);
}

/** For each of 256 equal parts of the range from 1/2 to 1: the logarithm of its middle, and its middle's reciprocal over 2³². */
const MIDDLES = Float64Array.from({ length: 256 }, (_, part) => (256.5 + part) / 512);
const LOGARITHMS = MIDDLES.map(Math.log);
const RECIPROCALS = MIDDLES.map((middle) => 1 / middle / 2 ** 32);

/**
 * −ln(word / 2³²) for an odd word read as unsigned, to within 4e-12. It takes a third of the time of `Math.log`, by a
 * table and three terms of the series of ln(1 + r).
 */
export function exponentialOf(word: number): number {
  const zeros = Math.clz32(word);
  const scaled = word << zeros;
  const part = (scaled >>> 23) & 255;
  const r = (scaled + 4294967296) * RECIPROCALS[part] - 1;
  return zeros * Math.LN2 - LOGARITHMS[part] - r * (1 - r * (0.5 - r * (1 / 3)));
}

/** A list of stays: the state of each, and the time that it ends. */
interface Stays {
  readonly stayState: Uint16Array;
  readonly stayEnd: Float64Array;
}

export class Stream {
  /** Two words from the seed and the name, and two from those and the year. The first of these counts the draws. */
  private readonly words = new Int32Array(4);

  constructor(seed: number, name: string) {
    const { words } = this;
    words[1] = GOLDEN;
    for (const letter of `${seed} ${name}`) {
      words[0] = mix(words[0] + (letter.codePointAt(0) as number));
      words[1] = mix(words[1] ^ words[0]) + GOLDEN;
    }
  }

  startYear(year: number): void {
    const { words } = this;
    words[2] = mix(words[0] ^ mix((year + words[1]) | 0));
    words[3] = mix((words[1] + Math.imul(year, GOLDEN)) | 0);
  }

  /** A uniform number strictly between 0 and 1. */
  uniform(): number {
    const { words } = this;
    const count = (words[2] = (words[2] + GOLDEN) | 0);
    return (mix(mix(count) ^ words[3]) + 2147483648.5) / 4294967296;
  }

  /**
   * Writes stays in states 0 and 1 by turns, from place `at` until one reaches `hours`. Each has an exponential length, with
   * the mean at `means[2 k + state]`. Returns the place after the last, or -1 if they do not fit.
   */
  stays(
    { stayState, stayEnd }: Stays,
    at: number,
    state: number,
    means: Float64Array,
    k: number,
    hours: number,
  ): number {
    const { words } = this;
    const key = words[3];
    let count = words[2];
    for (let time = 0; time < hours; state ^= 1) {
      if (at === stayEnd.length) return -1;
      count = (count + GOLDEN) | 0;
      stayState[at] = state;
      stayEnd[at++] = time += means[2 * k + state] * exponentialOf(mix(mix(count) ^ key) | 1);
    }
    words[2] = count;
    return at;
  }

  /** A position from `first` on, drawn in proportion to `weights`, which add up to `total` from there. */
  choose(weights: ArrayLike<number>, first = 0, total = 1): number {
    let left = this.uniform() * total;
    let place = first;
    while (place + 1 < weights.length && (left -= weights[place]) >= 0) place++;
    return place;
  }
}
