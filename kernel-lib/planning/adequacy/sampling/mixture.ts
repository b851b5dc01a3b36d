// The distribution q from which importance sampling draws a state and an hour, in place of the true p. A draw x has the
// weight p(x) / q(x), so every mean is unbiased. q is a mixture of parts j, each with independent variables v:
//
//   q(x) / p(x) = Σ_j share_j × Π_v q_jv(x_v) / p_v(x_v) × Σ_S f_jS × Π_{k ∈ S} [k is out] / q_jk(out) × h_jS(hour)
//
// A part first picks a set S of components with probability f_jS, and forces it out. h is how much more often than by
// chance it then takes the hour from the window of S.
import { keyedRandom, keyOf } from "../../../engine/numeric/random";
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";
import { componentKey } from "../system/components";
import type { Draw } from "./sums";
import type { Variable } from "./tilts";
import type { Window } from "./windows";

/** Among the hardest hours of a window, about this share are drawn equally often. Below them, the odds fall with the rank. */
const HARDEST_SHARE = 0.002;
/** Multiples of this fill the unit interval more evenly than those of any other number. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;
const KEYS = { part: keyOf("part"), set: keyOf("set"), hour: keyOf("hour"), loadStep: keyOf("load step") };

export interface ForcedSet {
  readonly members: readonly number[];
  readonly window: Window;
  /** The chance that the part picks it. */
  readonly chance: number;
}

export interface Part {
  /** By variable and state. */
  readonly probability: readonly (readonly number[])[];
  readonly sets: readonly ForcedSet[];
  /**
   * "any" takes each hour of the window equally often, and "hard" favours the hardest. A number takes those hours of the
   * whole period that leave the state less than so many MW to spare.
   */
  readonly hours: "any" | "hard" | number;
}

interface Compiled extends Part {
  /** By variable: the probability of any state but 0. */
  readonly moves: Float64Array;
  /** The logarithm of q / p with every variable in state 0, and its change by variable and state. */
  readonly logBase: number;
  readonly logChange: readonly (readonly number[])[];
  /** By set: the running sum of f, and f over the probability that its members are out anyway. */
  readonly chanceUpTo: Float64Array;
  readonly gain: Float64Array;
  /** The sets by their first member, and at -1 those with none. */
  readonly beginning: ReadonlyMap<number, number[]>;
}

function compile(variables: readonly Variable[], part: Part): Compiled {
  const { probability, sets } = part;
  const logs = probability.map((q, v) => q.map((each, state) => Math.log(each / variables[v].probability[state])));
  const moves = Float64Array.from(probability, (q) => sum(q.slice(1)));
  const beginning = new Map<number, number[]>();
  sets.forEach(({ members: [first = -1] }, place) => {
    if (!beginning.has(first)) beginning.set(first, []);
    beginning.get(first)?.push(place);
  });
  let upTo = 0;
  return {
    probability,
    sets,
    hours: part.hours,
    moves,
    logBase: sum(logs.map((log) => log[0])),
    logChange: logs.map((log) => log.map((each) => each - log[0])),
    chanceUpTo: Float64Array.from(sets, ({ chance }) => (upTo += chance)),
    gain: Float64Array.from(sets, ({ members, chance }) => members.reduce((gain, k) => gain / moves[k], chance)),
    beginning,
  };
}

/** The first place in an ascending list whose value is above `level`, or else the last. */
export function firstAbove(values: ArrayLike<number>, level: number): number {
  let low = 0;
  for (let high = values.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle] <= level) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The state of a variable for a uniform number: the worst for the lowest numbers, and 0 above the sum of the others. */
export function stateAt(probability: readonly number[], level: number): number {
  let state = probability.length - 1;
  while (state > 0 && (level -= probability[state]) >= 0) state--;
  return state;
}

export class Mixture {
  /** By part. The first part's draws are spread evenly over its sets, so that each set gets its due. */
  shares: readonly number[];
  /** After `weightOf`: each part's q / p. */
  readonly ratios: Float64Array;

  private readonly parts: Compiled[];
  private readonly keys: Int32Array;
  private readonly current: Draw;
  /** By rank in the whole window: the capacity to spare if nothing fails. */
  private readonly spareMW: Float64Array;

  constructor(
    problem: Problem,
    private readonly variables: readonly Variable[],
    whole: Window,
    parts: readonly Part[],
  ) {
    const { components } = problem.system;
    this.parts = parts.map((part) => compile(variables, part));
    this.shares = parts.map(() => 1 / parts.length);
    this.ratios = new Float64Array(parts.length);
    this.keys = Int32Array.from(components, (component) => componentKey(problem.grid, component));
    this.current = { states: new Uint16Array(components.length), down: [], hour: 0, loadStep: 0 };
    this.spareMW = Float64Array.from(whole.hours, (hour) => -problem.netLoadMW[hour]);
  }

  /** The part of a seed's draw n, plus a fraction that picks its set. */
  placeOf(seed: number, n: number): number {
    const { shares } = this;
    const even = (keyedRandom(seed, 0)(KEYS.set) + n * GOLDEN) % 1;
    if (even < shares[0]) return even / shares[0];
    let [part, left] = [1, keyedRandom(seed, n)(KEYS.part) * (1 - shares[0])];
    while (part + 1 < shares.length && (left -= shares[part]) >= 0) part++;
    return part + ((even - shares[0]) / (1 - shares[0])) * (1 - 1e-12);
  }

  /** A seed's draw n. The object is used again for the next draw. */
  draw(seed: number, n: number): Draw {
    const { keys, current } = this;
    const { states, down } = current;
    const random = keyedRandom(seed, n);
    const place = this.placeOf(seed, n);
    const part = this.parts[Math.floor(place)];
    const { probability, moves } = part;
    const { members, window } = part.sets[firstAbove(part.chanceUpTo, place % 1)];
    while (down.length > 0) states[down.pop() as number] = 0;
    for (let i = 0; i < members.length; i++) {
      const k = members[i];
      states[k] = stateAt(probability[k], random(keys[k]) * moves[k]);
      down.push(k);
    }
    for (let k = 0; k < keys.length; k++) {
      const level = random(keys[k]);
      if (level >= moves[k] || states[k] > 0) continue;
      states[k] = stateAt(probability[k], level);
      down.push(k);
    }
    current.loadStep = stateAt(probability[keys.length], random(KEYS.loadStep));

    const level = random(KEYS.hour);
    const { length } = window.hours;
    const even = HARDEST_SHARE * length + 1;
    const rank =
      part.hours === "hard"
        ? even * ((1 + length / even) ** level - 1)
        : level * (part.hours === "any" ? length : this.shortHours(current, part.hours));
    current.hour = window.hours[Math.floor(rank)];
    return current;
  }

  weightOf(draw: Draw): number {
    const { down, states, loadStep } = draw;
    let total = 0;
    for (let j = 0; j < this.parts.length; j++) {
      const part = this.parts[j];
      let log = part.logBase + part.logChange[this.keys.length][loadStep];
      let gain = this.gainOf(part, -1, draw);
      for (let i = 0; i < down.length; i++) {
        log += part.logChange[down[i]][states[down[i]]];
        if (part.sets.length > 1 || gain === 0) gain += this.gainOf(part, down[i], draw);
      }
      total += this.shares[j] * (this.ratios[j] = gain && gain * Math.exp(log));
    }
    return 1 / total;
  }

  /** The terms of the sets that begin with one member. */
  private gainOf(part: Compiled, first: number, draw: Draw): number {
    const places = part.beginning.get(first);
    let total = 0;
    for (let i = 0; places && i < places.length; i++) {
      const { members, window } = part.sets[places[i]];
      let out = 1;
      while (out < members.length && draw.states[members[out]] > 0) out++;
      if (out >= members.length) total += part.gain[places[i]] * this.hourGain(part, window, draw);
    }
    return total;
  }

  private hourGain({ hours }: Part, window: Window, draw: Draw): number {
    const rank = window.rank.get(draw.hour);
    if (rank === undefined) return 0;
    if (hours === "any") return 1 / window.share;
    const { length } = window.hours;
    if (hours !== "hard") {
      const short = this.shortHours(draw, hours);
      return rank < short ? length / short : 0;
    }
    const even = HARDEST_SHARE * length + 1;
    return (Math.log1p(1 / (rank + even)) / Math.log1p(length / even)) * (length / window.share);
  }

  /** How many hours leave a state less than the margin to spare. It is at least 1. */
  private shortHours({ down, states, loadStep }: Draw, marginMW: number): number {
    const { variables, spareMW } = this;
    let mw = marginMW + variables[variables.length - 1].stress[loadStep];
    for (let i = 0; i < down.length; i++) mw += variables[down[i]].stress[states[down[i]]];
    return mw >= spareMW[spareMW.length - 1] ? spareMW.length : Math.max(1, firstAbove(spareMW, mw));
  }
}
