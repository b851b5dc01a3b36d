// State enumeration: E[X] = Σ_s P(s) X(s), over all states s or those above a probability threshold.
import { watched } from "../../../core/progress";
import { Dispatch } from "../dispatch/dispatch";
import type { Model } from "../dispatch/types";
import { type Estimate, mapTally, ofSystem, type Tally, zeroTally } from "../estimate";
import { generationTally } from "../generation/indices";
import type { Problem } from "../problem";
import { FrequencyRecorder } from "./frequency";
import { OutageGroups } from "./outage-groups";
import { PeriodLoss, sumOver } from "./period-loss";
import { HourlySums } from "./period-sums";
import { countStates, type Enumeration, StateEnumerator } from "./states";

const MAX_STATES = 200_000;
/** The counted effort, some seconds, that enumeration may spend when the caller sets no limit. */
const MAX_WORK = 6e9;
/** "auto" tries a truncated enumeration only if the states that it omits are less probable than this. */
const MAX_OMITTED_PROBABILITY = 1e-3;
/** Enumeration stops once the omitted probability is this share of the LOLP. */
const NEGLIGIBLE = 1e-9;
/** An omitted probability below this is accepted whatever the LOLP, as a plain sample would not see it. */
const UNSEEN_PROBABILITY = 5e-7;
/** The counted effort between two reports of progress. */
const REPORT_WORK = 5e7;

/** Enumerates every state if they fit, or the most probable. Under "auto", it is undefined if that is not accurate enough. */
export function enumerationEstimate(problem: Problem): Estimate | undefined {
  const { settings, rule, system } = problem;
  const groups = new OutageGroups(problem);
  const enumerator = new StateEnumerator(groups.space);
  const maxStates = settings.maxStates ?? Math.ceil(MAX_STATES / effortOf(problem));
  const states = countStates(groups.space);
  const isForced = settings.method === "enumerate";
  const isWhole = states <= maxStates;
  const plan = isWhole ? [{ threshold: 0, states, omitted: 0 }] : enumerator.plan(maxStates);
  if (!isForced && plan[plan.length - 1].omitted > MAX_OMITTED_PROBABILITY) return undefined;

  const maxWork = isWhole || settings.maxStates ? Infinity : MAX_WORK;
  const { sum, done, covered, unsolved, dispatch } = sumStates(problem, rule.model, groups, enumerator, plan, maxWork);
  const counts = { states: done.states, failed: dispatch.counts.failed, infeasible: dispatch.counts.infeasible };
  const omitted = done.omitted + unsolved;
  // The probabilities add up to 1 but for rounding. Dividing by their sum makes a certain loss exactly 1.
  if (omitted === 0) return { method: "exact", mean: mapTally(sum, (value) => value / covered), omitted, ...counts };
  const unseen = settings.maxSamples ? 1 / settings.maxSamples : UNSEEN_PROBABILITY;
  if (!isForced && done.omitted > Math.max(settings.variation * ofSystem(sum.lolp), unseen)) return undefined;

  // The omitted states curtail at least what they do in the generation model, unless low voltages reduce shunts' demand.
  const isBounded = rule.model !== "generation" && !(rule.model === "ac" && system.shuntMW.some((mw) => mw !== 0));
  const whole = isBounded && done.omitted > 0 ? generationTally(problem) : undefined;
  if (!whole) return { method: "truncated", mean: sum, listed: sum, omitted, ...counts };
  const part = sumStates(problem, "generation", groups, enumerator, [done], Infinity).sum;
  const mean = mapTally(sum, (value, key, i) => value + Math.max(0, whole[key][i] - part[key][i]));
  return { method: "truncated", mean, listed: sum, omitted, ...counts };
}

/** How much more a state costs than one of a small grid at one load. A chain takes about ten solves. */
function effortOf({ grid, conditions, rule }: Problem): number {
  const size = grid.buses.length + grid.branches.length;
  if (rule.model === "ac") return Math.max(15, size) * conditions.count;
  const solves = Math.min(conditions.count, 10 * (conditions.chainStart.length - 1));
  return Math.max(1, size / 200) * Math.max(Math.min(solves, 10), solves / 10);
}

interface Sum {
  readonly sum: Tally;
  readonly done: Enumeration;
  /** The probability of the states evaluated, and of those among them in which a solve failed. */
  readonly covered: number;
  readonly unsolved: number;
  readonly dispatch: Dispatch;
}

/** Evaluates the states that each enumeration adds to the one before, while `maxWork` allows. */
function sumStates(
  problem: Problem,
  model: Model,
  groups: OutageGroups,
  enumerator: StateEnumerator,
  plan: readonly Enumeration[],
  maxWork: number,
): Sum {
  const { conditions, detailRow, hasRates } = problem;
  const dispatch = new Dispatch(problem.system, { ...problem.rule, model });
  const loss = new PeriodLoss(problem, dispatch);
  const [sum, hourly, frequency] = [
    zeroTally(problem),
    new HourlySums(problem),
    new FrequencyRecorder(problem, groups),
  ];
  const ednsAtLevel = groups.space.groups.map((levels) => new Float64Array(levels.length));
  let done: Enumeration = { threshold: Infinity, states: 0, omitted: 1 };
  let [covered, unsolved, states, reportAt] = [0, 0, 0, REPORT_WORK];

  const visit = (levels: Int32Array, probability: number, report: (states: number) => void): void => {
    if (probability >= done.threshold) return;
    const { failed } = dispatch.counts;
    const curtails = loss.evaluate(groups.statesAt(levels));
    covered += probability;
    if (dispatch.counts.failed > failed) unsolved += probability;
    states++;
    if (dispatch.work > reportAt) {
      reportAt = dispatch.work + REPORT_WORK;
      report(states);
    }
    if (!curtails) return;
    for (const row of loss.rows) {
      sum.lolp[row] += probability * (sumOver(loss.runs[row], conditions.hours) / conditions.hours[conditions.count]);
      sum.edns[row] += probability * loss.edns[row];
      sum.days[row] += probability * sumOver(loss.runs[row], conditions.days);
    }
    for (let g = 0; g < levels.length; g++) ednsAtLevel[g][levels[g]] += probability * loss.edns[detailRow];
    if (sum.hourlyLolp.length > 0) hourly.add(loss.pieces, probability);
    if (hasRates) frequency.record(levels, probability, loss);
  };
  watched("Enumerating states", plan[plan.length - 1].states, (report) => {
    for (const enumeration of plan) {
      if (done.omitted <= NEGLIGIBLE * ofSystem(sum.lolp)) break;
      if (done.states > 100 && (dispatch.work * enumeration.states) / done.states > maxWork) break;
      enumerator.list(enumeration.threshold, Infinity, (levels, probability) => visit(levels, probability, report));
      done = enumeration;
    }
    if (hasRates) frequency.addTo(sum, enumerator, done.threshold);
  });
  hourly.moveTo(sum);
  groups.groups.forEach(({ members, levels }, g) =>
    levels.forEach(({ down, probability }, level) =>
      members.forEach((k, member) => (sum.ednsWhileDown[k] += (ednsAtLevel[g][level] * down[member]) / probability)),
    ),
  );
  return { sum, done, covered, unsolved, dispatch };
}
