// The states of independent parts: listed from the likeliest down, or drawn at random. Knows nothing of grids.

/**
 * Parts that each take one of several levels. A state is a level for each part. The first `slowParts` are costly to
 * change, so a listing changes them as seldom as it can.
 */
export interface StateSpace {
  /** Each part's probabilities, all above zero and falling: level 0 is the likeliest. */
  readonly parts: readonly (readonly number[])[];
  readonly slowParts: number;
}

export type StateVisitor = (levels: Int32Array, probability: number) => void;

/** The states whose probability is `threshold` or more, and the probability of all the others. */
export interface Listing {
  readonly threshold: number;
  readonly states: number;
  readonly omitted: number;
}

export function countStates({ parts }: StateSpace): number {
  return parts.reduce((count, part) => count * part.length, 1);
}

/** Lists states as departures from the likeliest one. Each departure lowers the probability, so a branch can be cut. */
export class StateLister {
  private readonly likeliest: number;
  /** The parts in listing order: slow before quick, and within each the one likeliest to depart first. */
  private readonly order: number[];
  /** Each level's probability as a share of level 0's, by place in `order`. */
  private readonly ratios: number[][];
  /** The relative weight of every state of the parts from a place on. */
  private readonly weightFrom: Float64Array;
  /** The relative weight of those whose first departure is from a place to the end of its group. */
  private readonly weightDeparting: Float64Array;

  constructor(private readonly space: StateSpace) {
    const { parts, slowParts } = space;
    const lead = (part: number): number => (parts[part][1] ?? 0) / parts[part][0];
    this.order = [...parts.keys()].sort((a, b) => Number(b < slowParts) - Number(a < slowParts) || lead(b) - lead(a));
    this.ratios = this.order.map((part) => parts[part].map((probability) => probability / parts[part][0]));
    this.likeliest = parts.reduce((product, part) => product * part[0], 1);
    this.weightFrom = new Float64Array(parts.length + 1).fill(1);
    this.weightDeparting = new Float64Array(parts.length + 1);
    for (let place = parts.length - 1; place >= 0; place--) {
      const departing = this.ratios[place].slice(1).reduce((a, b) => a + b, 0) * this.weightFrom[place + 1];
      this.weightFrom[place] = this.weightFrom[place + 1] + departing;
      this.weightDeparting[place] = departing + (place + 1 === slowParts ? 0 : this.weightDeparting[place + 1]);
    }
  }

  /** Visits the states with probability `threshold` or more. Gives up, with undefined, past `maxStates` of them. */
  list(threshold: number, maxStates: number, visit?: StateVisitor): Listing | undefined {
    const { order, ratios, weightFrom, weightDeparting } = this;
    const { slowParts } = this.space;
    const levels = new Int32Array(order.length);
    let [states, covered, omitted] = [0, 0, 0];

    const depart = (first: number, end: number, probability: number): void => {
      for (let place = first; place < end && states <= maxStates; place++) {
        const ratio = ratios[place];
        if (probability * (ratio[1] ?? 0) < threshold) {
          omitted += probability * weightDeparting[place];
          return;
        }
        for (let level = 1; level < ratio.length; level++) {
          const next = probability * ratio[level];
          levels[order[place]] = level;
          if (next >= threshold) arrive(place + 1, next);
          else omitted += next * weightFrom[place + 1];
        }
        levels[order[place]] = 0;
      }
    };
    const arrive = (place: number, probability: number): void => {
      if (++states > maxStates) return;
      covered += probability;
      visit?.(levels, probability);
      depart(Math.max(place, slowParts), order.length, probability);
      depart(place, slowParts, probability);
    };

    arrive(0, this.likeliest);
    // The direct sum keeps the digits of a tiny remainder, but its weights overflow when no state is likely.
    return states > maxStates ? undefined : { threshold, states, omitted: covered < 0.5 ? 1 - covered : omitted };
  }

  /** Ever longer listings, counted but not visited, up to `maxStates` or until they leave out next to nothing. */
  plan(maxStates: number): Listing[] {
    const listings: Listing[] = [];
    for (let threshold = this.likeliest || 1; threshold > 0; threshold /= 4) {
      const listing = this.list(threshold, maxStates);
      if (!listing) break;
      if (listing.states > (listings.at(-1)?.states ?? 0)) listings.push(listing);
      if (listing.omitted < 1e-24) break;
    }
    // More states may tie with the likeliest than fit: then it stands alone.
    return listings.length > 0 ? listings : [{ threshold: 2 * this.likeliest, states: 1, omitted: 1 - this.likeliest }];
  }
}

/** Writes a random state into `levels`, with one number from `random` for each part. */
export function drawState({ parts }: StateSpace, random: () => number, levels: Int32Array): void {
  for (let part = 0; part < parts.length; part++) {
    const probabilities = parts[part];
    let level = 0;
    for (let left = random() - probabilities[0]; left >= 0 && level + 1 < probabilities.length;) {
      left -= probabilities[++level];
    }
    levels[part] = level;
  }
}
