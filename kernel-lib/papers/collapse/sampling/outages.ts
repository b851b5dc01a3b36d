// Draws sequences of outages whose weighted states give an unbiased estimate of a probability. Let shocks strike branch
// i at the rate λ(i) = −ln(availability), and let a branch be out once struck. After unit time each branch is out with
// its own probability, independently. The number of shocks is Poisson with mean Λ = Σ λ(i), so only the branches that
// they strike need be drawn:
//
//   P(collapse) = E[ Σ Poisson(j; Λ) · (1 if the state after j shocks is fatal) ]
//
// Each sequence thus speaks for every number of outages, the rare large ones included.
import type { Odds } from "../../../grid/outages";
import { firstWhere } from "../bisect";
import type { Sequence } from "./batch";

/** Shocks are drawn until the Poisson tail is below this share of the weight that is sampled. */
const TAIL = 1e-12;

export interface OutageSampler {
  /** States of up to this many outages have no weight, because the caller adds their probability exactly. */
  readonly skipped: number;
  /** The most weight that a sequence can have, and the weight of the tail that none has. */
  readonly weight: number;
  readonly tail: number;
  /** The most outages in a sequence. */
  readonly length: number;
  draw(random: () => number): Sequence;
}

/** A sampler that leaves out the states of up to `exactUpTo` outages, unless outages are the rule. */
export function outageSampler(odds: readonly Odds[], exactUpTo: number): OutageSampler {
  let rate = 0;
  const cumulative = Float64Array.from(odds, ({ down }) => (rate -= Math.log1p(-down)));
  if (rate > odds.length) return plainSampler(odds);

  const poisson: number[] = [];
  let [logTerm, weight, tail] = [-rate, 0, Infinity];
  for (let j = 0; j <= exactUpTo || tail > TAIL * weight; j++) {
    poisson.push(Math.exp(logTerm));
    if (j > exactUpTo) weight += poisson[j];
    logTerm += Math.log(rate / (j + 1));
    if (j + 2 > rate) tail = Math.exp(logTerm) / (1 - rate / (j + 2));
  }
  const struckIn = new Float64Array(odds.length);
  let drawn = 0;
  const draw = (random: () => number): Sequence => {
    const branches: number[] = [];
    const weights = [0];
    drawn++;
    for (let j = 1; j < poisson.length; j++) {
      const shock = random() * rate;
      const branch = firstWhere(odds.length - 1, (i) => cumulative[i] > shock);
      if (struckIn[branch] !== drawn) {
        struckIn[branch] = drawn;
        branches.push(branch);
        weights.push(0);
      }
      if (branches.length > exactUpTo) weights[branches.length] += poisson[j];
    }
    return { branches, weights };
  };
  return { skipped: exactUpTo, weight, tail, length: poisson.length, draw };
}

/** One state at a time. Where most branches are out, this is quicker than drawing their many shocks. */
function plainSampler(odds: readonly Odds[]): OutageSampler {
  const draw = (random: () => number): Sequence =>
    oneState(
      [...odds.keys()].filter((branch) => random() < odds[branch].down),
      1,
    );
  return { skipped: -1, weight: 1, tail: 0, length: odds.length, draw };
}

/** The sequence whose only weight is on the state with all these branches out. */
export function oneState(branches: readonly number[], weight: number): Sequence {
  return { branches, weights: [...branches.map(() => 0), weight] };
}
