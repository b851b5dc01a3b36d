// Fits the proposal by the cross-entropy method (R. Y. Rubinstein and D. P. Kroese, The Cross-Entropy Method, 2004). Each
// round draws a pilot sample and refits the mixture to the weighted states that curtail load. The mixture's parts are:
//
//   the true distribution    which bounds every weight, so that no cause of curtailment can be starved of samples
//   stress                   large units fail more often, and hours of high net load come more often
//   shortfall                large units fail more often, and the hour is one whose net load the others cannot meet
//   contingency              a network element or a screened contingency is forced out, with tilts of its own
//   bare contingency         the same with no tilt, so that a poor fit cannot hide what screening has found
//
// Thousands of probabilities cannot be fitted from a pilot. So each kind of variable gets one exponential tilt, and a
// component leaves that only on strong evidence. The pilot's states are not used in the estimate.
import { seededRandom } from "../../../engine/numeric/random";
import { sum } from "../../../engine/numeric/statistics";
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { type Contingency, type Draw, type Part, Proposal, stressMW } from "./proposal";
import { Screening } from "./screening";
import { type Kind, KINDS, moments, tilted, tiltFor, type Variable, type Variables } from "./variables";

/** The true distribution's share, in the estimate and in the pilot, and the least share of any other part. */
export const DEFENSIVE_SHARE = 0.1;
const PILOT_DEFENSIVE_SHARE = 0.2;
const LEAST_SHARE = 0.05;
/** The first shares of the parts, in proportion. */
const FIRST_SHARES = { stress: 1, shortfall: 3, contingency: 2, bare: 1 };
/**
 * Losses and congestion curtail load with capacity to spare. The margin covers this share of the pilot's losses,
 * and so many standard deviations of the capacity beyond, where the pilot has seldom looked.
 */
const MARGIN_QUANTILE = 0.95;
const MARGIN_DEVIATIONS = 0.12;
const ROUNDS = 3;
/** The counted effort that each round may spend. */
const ROUND_WORK = 1.5e9;
/** A round ends early once it has this many states that curtail load. */
const ENOUGH_LOSSES = 250;
/** A component gets a probability of its own if it lies this many standard errors above the tilt's. */
const EVIDENCE = 4;
/** A fitted load keeps this share of its true distribution, for the rare outages that curtail load in any hour. */
const TRUE_LOAD_SHARE = 0.2;
const MAX_PROBABILITY = 0.9;
/** A part is refitted only from this many effective samples. */
const LEAST_SAMPLES = 5;
/** At first, the contingency part has this many elements out besides the forced one, so that it finds N-2 cuts. */
const FIRST_EXTRA_OUTAGES = 0.7;
/**
 * How the choice of the forced contingency is shared: by the pilot; among the network's cut sets, by probability and
 * evenly; among the cut sets of capacity; and among single elements, by probability and evenly.
 */
const FORCED_SHARES = [0.25, 0.3, 0.1, 0.2, 0.075, 0.075];

type Tilts = Record<Kind, number>;

interface Round {
  readonly proposal: Proposal;
  readonly size: number;
}

/** A state of the pilot that curtails load, and the sum over the rounds of their size times q / p. */
interface Loss extends Draw {
  density: number;
}

/** `report` takes the share done. */
export function fitProposal(
  problem: Problem,
  variables: Variables,
  dispatch: Dispatch,
  roundSize: number,
  report: (share: number) => void,
): Proposal {
  const { list } = variables;
  let stage = 0;
  const nextStage = (): ((share: number) => void) => {
    const done = stage++;
    return (share) => report((done + share) / (ROUNDS + 3));
  };
  const screening = new Screening(problem, dispatch);
  const units = [...problem.system.components.keys()].filter((k) => list[k].probability.length > 1);
  const singles: Contingency[] = (screening.elements.length > 0 ? screening.elements : units).map((k) => [k]);
  let found = screening.first(nextStage());
  const forcedBy = (learned: readonly number[]): Part["forced"] => {
    const contingencies = [...singles, ...found];
    const kinds = [
      ...singles.map(() => "single"),
      ...found.map((each) => (screening.isDueToNetwork(each) ? "network" : "capacity")),
    ];
    const [single, network, capacity] = ["single", "network", "capacity"].map((kind) =>
      contingencies.map((each, i) => (kinds[i] === kind ? screening.probability(each) : 0)),
    );
    const lists = [
      contingencies.map((_, i) => learned[i] ?? 0),
      network,
      network.map(Math.sign),
      capacity,
      single,
      single.map(Math.sign),
    ];
    return { contingencies, probability: mix(lists) };
  };
  const truth = Proposal.plain(variables).parts[0];
  const withTruth = (share: number, parts: readonly Part[]): Proposal =>
    new Proposal(variables, [
      ...parts.map((part) => ({ ...part, share: (1 - share) * part.share })),
      { ...truth, share },
    ]);

  let parts = firstParts(variables, truth, singles.length > 0 ? forcedBy([]) : undefined);
  const losses: Loss[] = [];
  const rounds: Round[] = [];
  while (rounds.length < ROUNDS) {
    const proposal = withTruth(PILOT_DEFENSIVE_SHARE, parts);
    const { size, drawn } = pilot(problem, variables, dispatch, { proposal, size: roundSize }, rounds, nextStage());
    rounds.push({ proposal, size });
    losses.push(...drawn);

    // Each loss is weighted against all rounds together, and shared among the parts by how likely each is to draw it.
    const weights = parts.map((): number[] => []);
    for (const loss of losses) {
      const ratio = proposal.ratio(loss);
      loss.density += size * ratio;
      const terms = parts.map((_, j) => proposal.terms[j] + (j === 0 ? proposal.terms[parts.length] : 0));
      terms.forEach((term, j) => weights[j].push(Number.isFinite(ratio) ? term / ratio / loss.density : 0));
    }
    const lolp = sum(weights.map(sum));
    if (rounds.length === 1) {
      found = [...found, ...screening.second(lolp, nextStage())];
      found = [...found, ...screening.random(found, lolp, -1 - ROUNDS, nextStage())];
    }
    parts = parts.map((part, j) => {
      const { blamed, ...unforced } = attribute(list, proposal, j, losses, weights[j]);
      return {
        ...part,
        share: lolp > 0 ? LEAST_SHARE + ((1 - LEAST_SHARE * parts.length) * sum(weights[j])) / lolp : part.share,
        probability: (part.probability !== truth.probability && refit(list, unforced)) || part.probability,
        forced: part.forced && forcedBy(blamed),
        marginMW:
          part.marginMW === undefined
            ? undefined
            : marginOf(
                variables,
                losses,
                weights[0].map((weight, i) => weight + weights[j][i]),
              ),
      };
    });
  }
  return withTruth(DEFENSIVE_SHARE, parts);
}

/** Draws a round of at most `size` states, and returns those that curtail load. */
function pilot(
  { system, settings }: Problem,
  { list, bands }: Variables,
  dispatch: Dispatch,
  { proposal, size: most }: Round,
  earlier: readonly Round[],
  report: (share: number) => void,
): { size: number; drawn: Loss[] } {
  const random = seededRandom(settings.seed, -1 - earlier.length);
  const draw: Draw = { states: new Uint16Array(list.length), moved: [] };
  const { states, moved } = draw;
  const drawn: Loss[] = [];
  const lastWork = dispatch.work + ROUND_WORK;
  let size = 0;
  for (; size < most && drawn.length < ENOUGH_LOSSES && dispatch.work < lastWork; size++) {
    report(size / most);
    proposal.draw(random(), random, draw);
    const hours = bands[states[list.length - 1]];
    const { scale } = system.loadSteps[states[list.length - 2]];
    dispatch.setState(states);
    if (dispatch.solve(hours[Math.floor(random() * hours.length)], scale) === 0) continue;
    const density = sum(earlier.map((round) => round.size * round.proposal.ratio(draw)));
    drawn.push({ states: states.slice(), moved: [...moved], density });
  }
  return { size, drawn };
}

/** Stress starts from the tilt that uses up the reserve, and a contingency from one standard deviation. */
function firstParts({ list, bands, reserveMW }: Variables, truth: Part, forced: Part["forced"]): Part[] {
  const of = (...kinds: Kind[]): Variable[] => list.filter(({ kind }) => kinds.includes(kind));
  const theta = tiltFor(of("units", "load"), reserveMW);
  const mild = (kind: Kind): number => {
    const { mean, variance } = moments(of(kind), 0);
    return Math.min(theta, tiltFor(of(kind), mean + Math.sqrt(variance)));
  };
  const stress = probabilities(list, { network: 0, units: theta, load: theta });
  const parts: Part[] = [{ share: FIRST_SHARES.stress, probability: stress }];
  if (bands.length > 1) parts.push({ share: FIRST_SHARES.shortfall, probability: stress, marginMW: 0 });
  if (forced) {
    const tilts = { network: tiltFor(of("network"), FIRST_EXTRA_OUTAGES), units: mild("units"), load: mild("load") };
    parts.push({ share: FIRST_SHARES.contingency, probability: probabilities(list, tilts), forced });
    parts.push({ share: FIRST_SHARES.bare, probability: truth.probability, forced });
  }
  const total = sum(parts.map(({ share }) => share));
  return parts.map((part) => ({ ...part, share: part.share / total }));
}

/** The capacity to spare, at the top of their bands, that nearly all the weighted losses stay below. */
function marginOf(variables: Variables, losses: readonly Draw[], weights: readonly number[]): number {
  const spareMW = losses.map((loss) => -variables.bandTopMW[loss.states.at(-1) as number] - stressMW(variables, loss));
  let left = MARGIN_QUANTILE * sum(weights);
  const last = [...losses.keys()].sort((a, b) => spareMW[a] - spareMW[b]).find((i) => (left -= weights[i]) < 0);
  const units = variables.list.filter(({ kind }) => kind === "units");
  return (
    (last === undefined ? 0 : Math.max(0, spareMW[last])) + MARGIN_DEVIATIONS * Math.sqrt(moments(units, 0).variance)
  );
}

const probabilities = (list: readonly Variable[], tilts: Tilts): number[][] =>
  list.map((variable) => tilted(variable, tilts[variable.kind]));

/** Weighted means over one part's losses, of the outages that it is unlikely to have forced. */
interface Unforced {
  /** The effective number of samples. */
  readonly effective: number;
  readonly stress: Record<Kind, number>;
  /** By variable: the weight of the losses in which it is not in state 0, and the sum of their squares. */
  readonly down: Float64Array;
  readonly downSquares: Float64Array;
}

/** Also, by contingency, the weight of the losses in which it is likely to have been the forced one. */
function attribute(
  list: readonly Variable[],
  proposal: Proposal,
  part: number,
  losses: readonly Draw[],
  weights: readonly number[],
): Unforced & { blamed: number[] } {
  const contingencies = proposal.parts[part].forced?.contingencies ?? [];
  const total = sum(weights);
  const blamed = contingencies.map(() => 0);
  const stress = { network: 0, units: 0, load: 0 };
  const [down, downSquares, forcedShare] = [0, 0, 0].map(() => new Float64Array(list.length));
  losses.forEach((loss, i) => {
    if (!(weights[i] > 0)) return;
    const weight = weights[i] / total;
    const terms = proposal.forcedTerms(part, loss);
    proposal.forcedTerms(part, loss, (place, term) => {
      blamed[place] += (weight * term) / terms;
      for (const k of contingencies[place]) forcedShare[k] += term / terms;
    });
    for (const v of loss.moved) {
      const own = weight * (1 - forcedShare[v]);
      stress[list[v].kind] += own * list[v].stress[loss.states[v]];
      down[v] += own;
      downSquares[v] += own * own;
      forcedShare[v] = 0;
    }
  });
  return { effective: 1 / sum(weights.map((weight) => (weight / total) ** 2)), stress, down, downSquares, blamed };
}

/** The probabilities whose mean stress of each kind is that of the losses, if there are enough of those. */
function refit(list: readonly Variable[], { effective, stress, down, downSquares }: Unforced): number[][] | undefined {
  if (!(effective >= LEAST_SAMPLES && effective < Infinity)) return undefined;
  const ofKind = (kind: Kind): Variable[] => list.filter((variable) => variable.kind === kind);
  const tilts = KINDS.map((kind) => [kind, tiltFor(ofKind(kind), stress[kind])]);
  return probabilities(list, Object.fromEntries(tilts) as Tilts).map((q, v) => {
    if (list[v].kind === "load")
      return q.map((each, state) => each + TRUE_LOAD_SHARE * (list[v].probability[state] - each));
    const byTilt = sum(q.slice(1));
    const error = Math.sqrt(downSquares[v] * (1 - 2 * down[v]) + down[v] ** 2 / effective + byTilt / effective);
    if (list[v].kind !== "units" || byTilt >= MAX_PROBABILITY || !(down[v] - byTilt > EVIDENCE * error)) return q;
    const own = Math.min(MAX_PROBABILITY, down[v]);
    return q.map((each, state) => (state === 0 ? 1 - own : (each * own) / byTilt));
  });
}

/** One distribution from several lists of weights, by FORCED_SHARES. A list of zeros is left out. */
function mix(lists: readonly (readonly number[])[]): number[] {
  const totals = lists.map(sum);
  const shares = FORCED_SHARES.map((share, j) => (totals[j] > 0 ? share : 0));
  return lists[0].map(
    (_, k) => sum(shares.map((share, j) => share && (share * lists[j][k]) / totals[j])) / sum(shares),
  );
}
