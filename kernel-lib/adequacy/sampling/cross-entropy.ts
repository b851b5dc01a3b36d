// Fits the proposal by the cross-entropy method (R. Y. Rubinstein and D. P. Kroese, The Cross-Entropy Method, 2004). Each
// round draws a pilot sample and refits the mixture to the weighted states that curtail load. The mixture has three parts:
//
//   the true distribution    which bounds every weight, so that no cause of curtailment can be starved of samples
//   shortage                 large units fail more often, and hours of high net load come more often
//   contingency              one network element is forced out, with tilts of its own
//
// Thousands of probabilities cannot be fitted from a pilot. So each kind of variable gets one exponential tilt, and a
// component leaves that only on strong evidence. The pilot's states are not used in the estimate.
import { seededRandom } from "../../numeric/random";
import { sum } from "../../numeric/statistics";
import type { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { type Draw, type Part, Proposal } from "./proposal";
import { type Kind, KINDS, moments, tilted, tiltFor, type Variable, type Variables } from "./variables";

/** The true distribution's share, in the estimate and in the pilot, and the least share of any other part. */
export const DEFENSIVE_SHARE = 0.1;
const PILOT_DEFENSIVE_SHARE = 0.2;
const LEAST_SHARE = 0.1;
const ROUNDS = 3;
/** The counted effort that screening, and each round, may spend. */
const SCREENING_WORK = 6e9;
const ROUND_WORK = 1.5e9;
/** A component gets a probability of its own if it lies this many standard errors above the tilt's. */
const EVIDENCE = 4;
const MAX_PROBABILITY = 0.9;
/** A part is refitted only from this many effective samples. */
const LEAST_SAMPLES = 5;
/** At first, the contingency part has this many elements out besides the forced one, so that it finds N-2 cuts. */
const FIRST_EXTRA_OUTAGES = 0.7;
/** How the choice of the forced element is shared: by screening, by the pilot, by outage probability, and evenly. */
const FORCED_SHARES = [0.45, 0.35, 0.1, 0.1];

type Tilts = Record<Kind, number>;

export function fitProposal(
  problem: Problem,
  variables: Variables,
  dispatch: Dispatch,
  roundSize: number,
  report: (share: number) => void,
): Proposal {
  const { list, bands } = variables;
  const { loadSteps, firstUnit } = problem.system;
  const canFail = list.slice(0, firstUnit).map(({ probability }) => probability[1] ?? 0);
  const hasNetwork = canFail.some((q) => q > 0);
  const critical = screen(problem, dispatch, canFail, (share) => report(share / (ROUNDS + 1)));
  const forcedBy = (learned: number[]): number[] => mix([critical, learned, canFail, canFail.map(Math.sign)]);
  const truth = Proposal.plain(variables).parts[0];
  const withShare = (share: number, parts: readonly Part[]): Proposal =>
    new Proposal(variables, [
      { ...truth, share },
      ...parts.map((part) => ({ ...part, share: (1 - share) * part.share })),
    ]);

  const [shortage, contingency] = firstTilts(variables).map((tilts) => probabilities(list, tilts));
  let parts: Part[] = [{ share: hasNetwork ? 0.5 : 1, probability: shortage }];
  if (hasNetwork) parts.push({ share: 0.5, probability: contingency, forced: forcedBy([]) });
  const losses: Draw[] = [];
  const rounds: { proposal: Proposal; size: number }[] = [];
  const draw: Draw = { states: new Uint16Array(list.length), moved: [] };
  for (let round = 0; round < ROUNDS; round++) {
    const proposal = withShare(PILOT_DEFENSIVE_SHARE, parts);
    const random = seededRandom(problem.settings.seed, -1 - round);
    let size = 0;
    for (const lastWork = dispatch.work + ROUND_WORK; size < roundSize && dispatch.work < lastWork; size++) {
      proposal.draw(random(), random, draw);
      const hours = bands[draw.states[list.length - 1]];
      dispatch.setState(draw.states);
      if (dispatch.solve(hours[Math.floor(random() * hours.length)], loadSteps[draw.states[list.length - 2]].scale) > 0)
        losses.push({ states: draw.states.slice(), moved: [...draw.moved] });
      if (size % 100 === 0) report((round + 1 + size / roundSize) / (ROUNDS + 1));
    }
    rounds.push({ proposal, size });

    // Each loss is weighted against all rounds together, and shared among the parts by how likely each is to draw it.
    const weights = parts.map((): number[] => []);
    for (const loss of losses) {
      const weight = 1 / sum(rounds.map((each) => each.size * each.proposal.ratio(loss)));
      const ratio = proposal.ratio(loss);
      const toContingency = (proposal.terms[2] ?? 0) / ratio;
      weights[0].push(weight && weight * (1 - toContingency));
      weights[1]?.push(weight && weight * toContingency);
    }
    const total = sum(weights.map(sum));
    if (!(total > 0)) continue;
    parts = parts.map((part, j) => ({
      share: LEAST_SHARE + ((1 - LEAST_SHARE * parts.length) * sum(weights[j])) / total,
      probability: refit(list, part, losses, weights[j]),
      forced: part.forced && forcedBy(blame(part.forced, canFail, losses, weights[j])),
    }));
  }
  return withShare(DEFENSIVE_SHARE, parts);
}

/** The N-1 screening: each network element's outage probability if it alone curtails load in the worst hour, or else 0. */
function screen(
  { system, netLoadMW }: Problem,
  dispatch: Dispatch,
  canFail: number[],
  report: (share: number) => void,
): number[] {
  const hour = netLoadMW.reduce((worst, mw, each) => (mw > netLoadMW[worst] ? each : worst), 0);
  const states = new Uint16Array(system.components.length);
  const critical = canFail.map(() => 0);
  const lastWork = dispatch.work + SCREENING_WORK;
  const order = [...canFail.keys()].filter((k) => canFail[k] > 0).sort((a, b) => canFail[b] - canFail[a]);
  for (let place = 0; place < order.length && dispatch.work < lastWork; place++) {
    const k = order[place];
    states[k] = 1;
    dispatch.setState(states);
    if (dispatch.solve(hour) > 0) critical[k] = canFail[k];
    states[k] = 0;
    if (place % 100 === 0) report(place / order.length);
  }
  return critical;
}

/** A shortage starts from the tilt that uses up the reserve, and a contingency from one standard deviation. */
function firstTilts({ list, reserveMW }: Variables): Tilts[] {
  const of = (...kinds: Kind[]): Variable[] => list.filter(({ kind }) => kinds.includes(kind));
  const theta = tiltFor(of("units", "load"), reserveMW);
  const mild = (kind: Kind): number => Math.min(theta, 1 / Math.sqrt(moments(of(kind), 0).variance));
  return [
    { network: 0, units: theta, load: theta },
    { network: tiltFor(of("network"), FIRST_EXTRA_OUTAGES), units: mild("units"), load: mild("load") },
  ];
}

const probabilities = (list: readonly Variable[], tilts: Tilts): number[][] =>
  list.map((variable) => tilted(variable, tilts[variable.kind]));

/** The part whose mean stress of each kind is that of the weighted losses. */
function refit(
  list: readonly Variable[],
  part: Part,
  losses: readonly Draw[],
  weights: readonly number[],
): Part["probability"] {
  const total = sum(weights);
  const effective = 1 / sum(weights.map((weight) => (weight / total) ** 2));
  if (!(effective >= LEAST_SAMPLES)) return part.probability;
  const stress = { network: part.forced ? -1 : 0, units: 0, load: 0 };
  const [down, downSquares] = [0, 0].map(() => new Float64Array(list.length));
  losses.forEach(({ states, moved }, i) => {
    for (const v of moved) {
      stress[list[v].kind] += (weights[i] / total) * list[v].stress[states[v]];
      down[v] += weights[i] / total;
      downSquares[v] += (weights[i] / total) ** 2;
    }
  });
  const tilts = KINDS.map((kind) => [
    kind,
    tiltFor(
      list.filter((variable) => variable.kind === kind),
      stress[kind],
    ),
  ]);
  return probabilities(list, Object.fromEntries(tilts) as Tilts).map((q, v) => {
    const byTilt = sum(q.slice(1));
    const error = Math.sqrt(downSquares[v] * (1 - 2 * down[v]) + down[v] ** 2 / effective + byTilt / effective);
    if (list[v].kind !== "units" || byTilt >= MAX_PROBABILITY || !(down[v] - byTilt > EVIDENCE * error)) return q;
    const own = Math.min(MAX_PROBABILITY, down[v]);
    return q.map((each, state) => (state === 0 ? 1 - own : (each * own) / byTilt));
  });
}

/** By network element: the weight of the losses in which it is likely to have been the forced one. */
function blame(
  forced: readonly number[],
  canFail: number[],
  losses: readonly Draw[],
  weights: readonly number[],
): number[] {
  const blamed = forced.map(() => 0);
  losses.forEach(({ moved }, i) => {
    const out = moved.filter((k) => k < forced.length);
    const total = sum(out.map((k) => forced[k] / canFail[k]));
    for (const k of out) blamed[k] += (weights[i] * forced[k]) / canFail[k] / total;
  });
  return blamed;
}

/** One distribution from several lists of weights, by FORCED_SHARES. A list of zeros is left out. */
function mix(lists: readonly number[][]): number[] {
  const totals = lists.map(sum);
  const shares = FORCED_SHARES.map((share, j) => (totals[j] > 0 ? share : 0));
  return lists[0].map(
    (_, k) => sum(shares.map((share, j) => share && (share * lists[j][k]) / totals[j])) / sum(shares),
  );
}
