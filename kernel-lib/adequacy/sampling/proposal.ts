// The distribution q from which importance sampling draws, in place of the true p. A sample x then has the weight
// p(x) / q(x), so that any mean is unbiased. q is a mixture of parts, each with independent variables:
//
//   q(x) / p(x) = Σ_j share_j × Π_v q_jv(x_v) / p_v(x_v) × (Σ_k forced_jk [k is out] / q_jk(out), if part j forces)
//
// A part that forces first picks one network element k with probability forced_k, and takes it out.
import type { Variables } from "./variables";

export interface Part {
  readonly share: number;
  /** By variable and state. */
  readonly probability: readonly (readonly number[])[];
  /** By variable, from the first: the probability that it is the one forced to state 1. */
  readonly forced?: readonly number[];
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
  readonly forcedBelow: Float64Array;
}

export class Proposal {
  /** After `ratio`: each part's term of it. */
  readonly terms: Float64Array;
  private readonly compiled: Compiled[];

  constructor(
    { list }: Variables,
    readonly parts: readonly Part[],
  ) {
    this.terms = new Float64Array(parts.length);
    this.compiled = parts.map((part) => {
      const logs = part.probability.map((q, v) => q.map((each, state) => Math.log(each / list[v].probability[state])));
      let below = 0;
      return {
        ...part,
        moves: Float64Array.from(part.probability, (q) => q.reduce((sum, each, state) => sum + (state && each), 0)),
        logBase: logs.reduce((sum, log) => sum + log[0], 0),
        logChange: logs.map((log) => log.map((each) => each - log[0])),
        forcedBelow: Float64Array.from(part.forced ?? [], (each) => (below += each)),
      };
    });
  }

  /** The true distribution, whose weights are all 1. */
  static plain(variables: Variables): Proposal {
    return new Proposal(variables, [{ share: 1, probability: variables.list.map(({ probability }) => probability) }]);
  }

  /** Draws from the part that `pick`, a uniform random number, falls in. */
  draw(pick: number, random: () => number, { states, moved }: Draw): void {
    let index = 0;
    while (index + 1 < this.compiled.length && (pick -= this.compiled[index].share) >= 0) index++;
    const { probability, moves, forcedBelow } = this.compiled[index];
    while (moved.length > 0) states[moved.pop() as number] = 0;
    // One random number serves a run of variables that stay in state 0: it is compared with the run's probability.
    for (let v = 0, level = random(), stays = 1; v < moves.length; v++) {
      stays *= 1 - moves[v];
      if (stays > level) continue;
      const q = probability[v];
      let state = 1;
      if (q.length > 2)
        for (let left = random() * moves[v] - q[1]; left >= 0 && state + 1 < q.length;) left -= q[++state];
      if (moves[v] > 0) states[moved[moved.push(v) - 1]] = state;
      [level, stays] = [random(), 1];
    }
    if (forcedBelow.length === 0) return;
    const level = random() * forcedBelow[forcedBelow.length - 1];
    let forced = 0;
    for (let high = forcedBelow.length - 1; forced < high;) {
      const middle = (forced + high) >> 1;
      if (forcedBelow[middle] <= level) forced = middle + 1;
      else high = middle;
    }
    if (states[forced] === 0) states[moved[moved.push(forced) - 1]] = 1;
  }

  /** q / p at a draw. */
  ratio({ states, moved }: Draw): number {
    let total = 0;
    for (let j = 0; j < this.compiled.length; j++) {
      const { share, logBase, logChange, forced, moves } = this.compiled[j];
      let log = logBase;
      let picks = forced ? 0 : 1;
      for (const v of moved) {
        log += logChange[v][states[v]];
        if (forced && v < forced.length) picks += forced[v] / moves[v];
      }
      total += this.terms[j] = picks && share * picks * Math.exp(log);
    }
    return total;
  }
}
