// The distribution q from which importance sampling draws, in place of the true p. A sample x then has the weight
// p(x) / q(x), so that any mean is unbiased. q is a mixture of parts, each with independent variables v:
//
//   q(x) / p(x) = Σ_j share_j × Π_v q_jv(x_v) / p_v(x_v) × c_j(x)
//
// c_j is 1 but for two kinds of part. One first picks a contingency S with probability f_S, and forces it out. The other
// draws the hour last, from the bands of net load that the capacity left cannot meet:
//
//   c = Σ_S f_S Π_{k ∈ S} [k is out] / q_k(out)            c = [the band is one of those] / p(those bands)
import type { Variables } from "./variables";

/** Some components that are out together. */
export type Contingency = readonly number[];

export interface Part {
  readonly share: number;
  /** By variable and state. */
  readonly probability: readonly (readonly number[])[];
  readonly forced?: { readonly contingencies: readonly Contingency[]; readonly probability: readonly number[] };
  /** If set, the band is one that may leave less than this to spare, and its entry in `probability` is not used. */
  readonly marginMW?: number;
}

/** Each variable's state, and the variables that are not in state 0. */
export interface Draw {
  readonly states: Uint16Array;
  readonly moved: number[];
}

interface Compiled extends Part {
  /** By variable: the probability of any state but 0. */
  readonly moves: Float64Array;
  /** The logarithm of q / p with every variable in state 0, and its change by variable and state. */
  readonly logBase: number;
  readonly logChange: readonly (readonly number[])[];
  /** By contingency: the running sum of f, and its term of c. By variable: the contingencies that begin with it. */
  readonly forcedBelow: Float64Array;
  readonly forcedTerm: Float64Array;
  readonly beginning: readonly (readonly number[])[];
}

function compile({ list }: Variables, part: Part): Compiled {
  const band = list.length - 1;
  const seeksShortfall = part.marginMW !== undefined;
  const probability = seeksShortfall ? part.probability.with(band, list[band].probability) : part.probability;
  const logs = probability.map((q, v) => q.map((each, state) => Math.log(each / list[v].probability[state])));
  const moves = Float64Array.from(probability, (q) => q.reduce((sum, each, state) => sum + (state && each), 0));
  if (seeksShortfall) moves[band] = 0;
  const { contingencies = [], probability: forced = [] } = part.forced ?? {};
  const beginning = list.map((): number[] => []);
  contingencies.forEach(([first], place) => beginning[first].push(place));
  let below = 0;
  return {
    share: part.share,
    probability,
    forced: part.forced,
    marginMW: part.marginMW,
    moves,
    logBase: logs.reduce((sum, log) => sum + log[0], 0),
    logChange: logs.map((log) => log.map((each) => each - log[0])),
    forcedBelow: Float64Array.from(forced, (each) => (below += each)),
    forcedTerm: Float64Array.from(forced, (each, place) => contingencies[place].reduce((f, k) => f / moves[k], each)),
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

/** A state other than 0, by the probabilities `q`, of which `moves` is the sum. */
function downState(q: readonly number[], moves: number, random: () => number): number {
  let state = 1;
  if (q.length > 2) for (let left = random() * moves - q[1]; left >= 0 && state + 1 < q.length;) left -= q[++state];
  return state;
}

export class Proposal {
  /** After `ratio`: each part's term of it. */
  readonly terms: Float64Array;
  private readonly compiled: Compiled[];
  /** By band: the true probability of it and of those below it. */
  private readonly bandsUpTo: Float64Array;

  constructor(
    private readonly variables: Variables,
    readonly parts: readonly Part[],
  ) {
    this.terms = new Float64Array(parts.length);
    this.compiled = parts.map((part) => compile(variables, part));
    let below = 0;
    this.bandsUpTo = Float64Array.from(variables.list[variables.list.length - 1].probability, (p) => (below += p));
  }

  /** The true distribution, whose weights are all 1. */
  static plain(variables: Variables): Proposal {
    return new Proposal(variables, [{ share: 1, probability: variables.list.map(({ probability }) => probability) }]);
  }

  /** Draws from the part that `pick`, a uniform random number, falls in. */
  draw(pick: number, random: () => number, draw: Draw): void {
    const { states, moved } = draw;
    let index = 0;
    while (index + 1 < this.compiled.length && (pick -= this.compiled[index].share) >= 0) index++;
    const { probability, moves, forced, forcedBelow, marginMW } = this.compiled[index];
    while (moved.length > 0) states[moved.pop() as number] = 0;
    // One random number serves a run of variables that stay in state 0: it is compared with the run's probability.
    for (let v = 0, level = random(), stays = 1; v < moves.length; v++) {
      stays *= 1 - moves[v];
      if (stays > level || moves[v] === 0) continue;
      states[v] = downState(probability[v], moves[v], random);
      moved.push(v);
      level = random();
      stays = 1;
    }
    if (marginMW !== undefined) {
      const first = this.firstShortBand(draw, marginMW);
      const below = first > 0 ? this.bandsUpTo[first - 1] : 0;
      const band = Math.max(first, firstAbove(this.bandsUpTo, below + random() * (1 - below)));
      if (band > 0) states[moved[moved.push(states.length - 1) - 1]] = band;
    }
    if (!forced) return;
    for (const k of forced.contingencies[firstAbove(forcedBelow, random() * forcedBelow[forcedBelow.length - 1])])
      if (states[k] === 0) states[moved[moved.push(k) - 1]] = downState(probability[k], moves[k], random);
  }

  /** q / p at a draw. */
  ratio(draw: Draw): number {
    const { states, moved } = draw;
    let total = 0;
    for (let j = 0; j < this.compiled.length; j++) {
      const { share, logBase, logChange, forced, marginMW } = this.compiled[j];
      let log = logBase;
      for (let i = 0; i < moved.length; i++) log += logChange[moved[i]][states[moved[i]]];
      const c = forced ? this.forcedTerms(j, draw) : marginMW === undefined ? 1 : this.shortfallTerm(draw, marginMW);
      total += this.terms[j] = c && share * c * Math.exp(log);
    }
    return total;
  }

  /** c for a part that forces. `visit` is given each contingency that the draw contains, and its term. */
  forcedTerms(part: number, { states, moved }: Draw, visit?: (place: number, term: number) => void): number {
    const { forced, forcedTerm, beginning } = this.compiled[part];
    let total = 0;
    for (let i = 0; forced && i < moved.length; i++) {
      const places = beginning[moved[i]];
      for (let n = 0; n < places.length; n++) {
        const members = forced.contingencies[places[n]];
        let out = 1;
        while (out < members.length && states[members[out]] > 0) out++;
        if (out < members.length) continue;
        total += forcedTerm[places[n]];
        visit?.(places[n], forcedTerm[places[n]]);
      }
    }
    return total;
  }

  private shortfallTerm(draw: Draw, marginMW: number): number {
    const first = this.firstShortBand(draw, marginMW);
    if (draw.states[draw.states.length - 1] < first) return 0;
    return first > 0 ? 1 / (1 - this.bandsUpTo[first - 1]) : 1;
  }

  /** The lowest band that may leave less than the margin to spare, or else the highest. */
  private firstShortBand(draw: Draw, marginMW: number): number {
    return firstAbove(this.variables.bandTopMW, -stressMW(this.variables, draw) - marginMW);
  }
}

/** What a draw's unit outages and load step add to the net load. */
export function stressMW({ list }: Variables, { states, moved }: Draw): number {
  let mw = 0;
  for (let i = 0; i < moved.length; i++) {
    const { kind, stress } = list[moved[i]];
    if (kind !== "network" && moved[i] < list.length - 1) mw += stress[states[moved[i]]];
  }
  return mw;
}
