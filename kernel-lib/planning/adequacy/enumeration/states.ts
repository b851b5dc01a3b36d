// State enumeration over independent outage groups. It knows nothing of grids. A state s gives each
// group k a level s_k, and has probability
//
//   P(s) = Π_k p_k(s_k)

/**
 * Outage groups, each at one of several levels. The first `networkGroups` change the network, which is costly to set up
 * again, so an enumeration changes them as seldom as it can.
 */
export interface StateSpace {
  /** Each group's probabilities, positive and in descending order: level 0 is the most probable. */
  readonly groups: readonly (readonly number[])[];
  readonly networkGroups: number;
}

export type StateVisitor = (levels: Int32Array, probability: number) => void;

/** The states whose probability is `threshold` or more, and the probability of all the others. */
export interface Enumeration {
  readonly threshold: number;
  readonly states: number;
  readonly omitted: number;
}

export function countStates({ groups }: StateSpace): number {
  return groups.reduce((count, group) => count * group.length, 1);
}

/**
 * Enumerates states depth first from the most probable one. Each further outage (a move from level 0) lowers the
 * probability, so the search is pruned at a threshold.
 */
export class StateEnumerator {
  private readonly highestProbability: number;
  /** The groups in search order: network groups first, and within each kind by descending outage probability. */
  private readonly order: number[];
  /** Each level's probability as a share of level 0's, by place in `order`. */
  private readonly ratios: number[][];
  /** The total relative probability of all states of the groups from a place on. */
  private readonly weightFrom: Float64Array;
  /** The same for the states whose first outage lies between a place and the last group of its kind. */
  private readonly weightFirstOutage: Float64Array;

  constructor(private readonly space: StateSpace) {
    const { groups, networkGroups } = space;
    const lead = (group: number): number => (groups[group][1] ?? 0) / groups[group][0];
    this.order = [...groups.keys()].sort(
      (a, b) => Number(b < networkGroups) - Number(a < networkGroups) || lead(b) - lead(a),
    );
    this.ratios = this.order.map((group) => groups[group].map((probability) => probability / groups[group][0]));
    this.highestProbability = groups.reduce((product, group) => product * group[0], 1);
    this.weightFrom = new Float64Array(groups.length + 1).fill(1);
    this.weightFirstOutage = new Float64Array(groups.length + 1);
    for (let place = groups.length - 1; place >= 0; place--) {
      const withOutage = this.ratios[place].slice(1).reduce((a, b) => a + b, 0) * this.weightFrom[place + 1];
      this.weightFrom[place] = this.weightFrom[place + 1] + withOutage;
      this.weightFirstOutage[place] =
        withOutage + (place + 1 === networkGroups ? 0 : this.weightFirstOutage[place + 1]);
    }
  }

  /** Visits the states with probability `threshold` or more. Returns undefined if there are more than `maxStates`. */
  list(threshold: number, maxStates: number, visit?: StateVisitor): Enumeration | undefined {
    const { order, ratios, weightFrom, weightFirstOutage } = this;
    const { networkGroups } = this.space;
    const levels = new Int32Array(order.length);
    let [states, covered, omitted] = [0, 0, 0];

    const addOutages = (first: number, end: number, probability: number): void => {
      for (let place = first; place < end && states <= maxStates; place++) {
        const ratio = ratios[place];
        if (probability * (ratio[1] ?? 0) < threshold) {
          omitted += probability * weightFirstOutage[place];
          return;
        }
        for (let level = 1; level < ratio.length; level++) {
          const next = probability * ratio[level];
          levels[order[place]] = level;
          if (next >= threshold) visitState(place + 1, next);
          else omitted += next * weightFrom[place + 1];
        }
        levels[order[place]] = 0;
      }
    };
    const visitState = (place: number, probability: number): void => {
      if (++states > maxStates) return;
      covered += probability;
      visit?.(levels, probability);
      addOutages(Math.max(place, networkGroups), order.length, probability);
      addOutages(place, networkGroups, probability);
    };

    visitState(0, this.highestProbability);
    // The direct sum keeps the digits of a tiny remainder, but its weights overflow when no state is likely.
    return states > maxStates ? undefined : { threshold, states, omitted: covered < 0.5 ? 1 - covered : omitted };
  }

  /** Counts the states at ever lower thresholds, until they exceed `maxStates` or omit a negligible probability. */
  plan(maxStates: number): Enumeration[] {
    const enumerations: Enumeration[] = [];
    for (let threshold = this.highestProbability || 1; threshold > 0; threshold /= 4) {
      const enumeration = this.list(threshold, maxStates);
      if (!enumeration) break;
      if (enumeration.states > (enumerations.at(-1)?.states ?? 0)) enumerations.push(enumeration);
      if (enumeration.omitted < 1e-24) break;
    }
    // If more than `maxStates` states tie with the most probable one, only that one is enumerated.
    return enumerations.length > 0
      ? enumerations
      : [{ threshold: 2 * this.highestProbability, states: 1, omitted: 1 - this.highestProbability }];
  }
}
