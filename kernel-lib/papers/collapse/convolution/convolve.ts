// Rigorous bounds on collapse for a large grid, on which several branches are out at any time. While its core holds
// together, the parts around the core shed islands independently of one another. With sums over those islands,
//
//   U:  abs(Σ w(b) over all buses − Σ net power) > d        the core's own island is not sustained
//   L:  Σ generation of those not sustained ≥ fatalLoss     the shed islands alone are a collapse
//   S:  all generation − Σ generation < fatalLoss           the core's island is too small for its loss to be one
//
// a collapse needs U or L, and follows from L, or from U without S. Each sum is a convolution over the parts, so
//
//   max(P(L), P(U) − P(S)) − P(core splits)  ≤  P(collapse)  ≤  P(U) + P(L) + P(core splits)
//
// Nothing assumes that collapse is monotone: a lost load that offsets a lost generator is part of the sum.
import { LimitError } from "../../../core/errors";
import type { Bounds } from "../../../engine/diagram/bounds";
import type { Budget } from "../../../engine/diagram/budget";
import { sum } from "../../../engine/numeric/statistics";
import { CALLER, type CollapseProblem } from "../criterion";
import { watched } from "../../../core/progress";
import { type Core, type CoreLimits, findCore } from "./core";
import { Effort, Exhausted } from "./effort";
import { Excursion } from "./excursion";
import { fold, type Measure } from "./fold";
import { partsAround } from "./parts";

/** The limit on all rounds together, in steps for each node of the budget. */
const STEPS_PER_NODE = 200;
/** The first round's thresholds, and the least and the most by which a round lowers one. */
const FIRST_ROUND: Thresholds = { core: 1e-6, state: 1e-9, largestPart: 80 };
const TIGHTENING = { least: 4, most: 300 };
/** Rounds stop when they could remove no more than this share of the distance between the bounds. */
const REDUCIBLE = 0.02;
/** Bounds this close, relative to the lower, differ only by rounding. */
const ROUNDING = 1e-14;
/** S is seldom close, so each bus's generation is rounded up to this many parts of the most that may be shed. */
const SMALL_CORE_UNITS = 256;

export interface Thresholds extends CoreLimits {
  /** The least probability of a state that is kept. */
  readonly state: number;
}

export interface Round {
  readonly core: Core;
  readonly unbalanced: Excursion;
  readonly lost: Excursion;
  readonly small: Excursion;
  readonly probability: Bounds;
}

export interface Convolution {
  readonly probability: Bounds;
  /** Collapses in the time unit of the branches' outage frequencies. */
  readonly frequency: Bounds;
  /** An estimate of each branch's Birnbaum importance, by row. It is 0 between two buses of the core. */
  readonly birnbaum: Float64Array;
  /** Why the bounds are not within the gap: the limit on work, a weak tie within the core, or L and S. */
  readonly limitedBy?: "work" | "bottleneck" | "islands";
}

/**
 * Lowers the thresholds until the bounds are within the gap, or the work reaches its limit. `cycles` is each branch's
 * outage frequency, by row.
 */
export function convolve(
  problem: CollapseProblem,
  cycles: readonly number[],
  gap: number,
  { maxNodes }: Budget,
): Convolution {
  const limit = STEPS_PER_NODE * maxNodes;
  let best: Round | undefined;
  let limitedBy: Convolution["limitedBy"];
  try {
    watched("Tightening the bounds on collapse", limit, (report) => {
      const effort = new Effort(limit, report);
      for (let thresholds: Thresholds | undefined = FIRST_ROUND; thresholds;) {
        const round = roundOf(problem, cycles, thresholds, effort);
        if (!best || widthOf(round.probability) <= widthOf(best.probability)) best = round;
        thresholds = tightened(thresholds, round, gap);
      }
    });
  } catch (error) {
    if (!(error instanceof Exhausted)) throw error;
    limitedBy = "work";
  }
  if (!best) {
    throw new LimitError(
      `${CALLER}: the convolution does not fit the work that a budget of ${maxNodes.toLocaleString("en-US")} nodes (maxNodes) allows. Raise the budget, or use a larger stepMW or method: "sampled".`,
    );
  }
  limitedBy ??= 4 * best.core.bottleneckRisk > widthOf(best.probability) ? "bottleneck" : "islands";
  const isClose = widthOf(best.probability) <= Math.max(gap, ROUNDING) * best.probability.lower;
  return { ...conclude(best, cycles), ...(!isClose && { limitedBy }) };
}

const widthOf = ({ lower, upper }: Bounds): number => upper - lower;

/** The next round's thresholds, or undefined if the bounds are close enough or no round could bring them much closer. */
function tightened(
  last: Thresholds,
  { core, unbalanced, lost, small, probability }: Round,
  gap: number,
): Thresholds | undefined {
  const width = widthOf(probability);
  const splitting = 2 * (core.risk - core.bottleneckRisk);
  const unknown = sum([unbalanced, lost, small].map((event) => widthOf(event.probability)));
  if (width <= Math.max(gap, ROUNDING) * probability.lower || splitting + unknown <= REDUCIBLE * width)
    return undefined;
  const allowed = (gap * Math.max(probability.lower, unbalanced.probability.lower)) / 2;
  const larger = Math.max(splitting, unknown);
  const divisor = (error: number): number =>
    error < larger && error <= Math.max(allowed, larger / TIGHTENING.most)
      ? 1
      : Math.min(TIGHTENING.most, Math.max(TIGHTENING.least, (4 * error) / allowed));
  return { ...last, core: last.core / divisor(splitting), state: last.state / divisor(unknown) };
}

/** The bounds that one pair of thresholds gives. */
export function roundOf(
  problem: CollapseProblem,
  cycles: readonly number[],
  thresholds: Thresholds,
  effort: Effort,
): Round {
  const { weights, tolerance, fatalLoss } = problem.balance;
  const core = findCore(problem, cycles, thresholds, effort);
  const parts = partsAround(problem.grid, core.member);
  const excursion = (measure: Measure, matters: Int32Array, low: number, high: number): Excursion => {
    const folded = parts
      .filter(({ buses }) => buses.some((bus) => matters[bus] !== 0))
      .map((part) => fold(part, measure, problem.odds, thresholds.state, effort));
    return new Excursion(folded, [low, high], thresholds.state, effort);
  };
  const none = new Int32Array(weights.length);
  const generation = weights.map((weight) => Math.max(weight, 0));
  const [net, spare] = [sum(weights), sum(generation) - fatalLoss];
  const unit = Math.max(1, Math.floor(spare / SMALL_CORE_UNITS));
  const units = generation.map((steps) => Math.ceil(steps / unit));
  const loss = (power: number, supply: number): number => (Math.abs(power) > tolerance ? supply : 0);

  const unbalanced = excursion(
    { net: weights, generation: none, score: (power) => power },
    weights,
    net - tolerance,
    net + tolerance,
  );
  const lost = excursion({ net: weights, generation, score: loss }, generation, -Infinity, fatalLoss - 1);
  const small = excursion(
    { net: none, generation: units, score: (_, supply) => supply },
    units,
    -Infinity,
    Math.floor(spare / unit),
  );
  const [U, L, S] = [unbalanced.probability, lost.probability, small.probability];
  const probability = {
    lower: Math.min(1, Math.max(0, Math.max(L.lower, U.lower - S.upper) - core.risk)),
    upper: Math.min(1, U.upper + L.upper + core.risk),
  };
  return { core, unbalanced, lost, small, probability };
}

/**
 * Adds the frequency, which is that of U, and the importances, which are those of the likelier of U and L. Collapse and U differ only during L, S or a split of the
 * core. Such an event E touches an outage of branch i, before or after, with probability at most P(E) + P(i is critical
 * for E). So it changes the frequency by at most P(E) Σ ν(i) + frequency(E).
 */
export function conclude(
  { core, unbalanced, lost, small, probability }: Round,
  cycles: readonly number[],
): Convolution {
  const events = [unbalanced, lost, small];
  const [own, ...others] = watched(
    "Finding the frequency and the importances",
    sum(events.map(({ size }) => size)),
    (report) => {
      let done = 0;
      const effort = new Effort(Infinity, () => report(done));
      return events.map((event) => event.sensitivities(cycles, effort, () => done++));
    },
  );
  const { frequency } = own;
  const { birnbaum } = lost.probability.lower > unbalanced.probability.lower ? others[0] : own;
  const doubt =
    sum(cycles) * (core.risk + lost.probability.upper + small.probability.upper) +
    core.frequency +
    sum(others.map((other) => other.frequency.upper));
  return {
    probability,
    frequency: { lower: Math.max(0, frequency.lower - doubt), upper: frequency.upper + doubt },
    birnbaum,
  };
}
