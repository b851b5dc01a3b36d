// Plain Monte Carlo over states alone: each draw is a level of every outage group, and is summed over all the hours.
//
// A seed's draws are the same in every release. They come from one stream, with one number for each group of the
// network and then for each station by bus, so a chunk first skips the numbers of those before it. In a comparison,
// each component has a keyed number instead.
import { keyedRandom, seededRandom } from "../../../engine/numeric/random";
import { Dispatch } from "../dispatch/dispatch";
import { OutageGroups } from "../enumeration/outage-groups";
import { PeriodLoss, sumOver } from "../enumeration/period-loss";
import { entryCounter, HourlySums } from "../enumeration/period-sums";
import type { Problem } from "../problem";
import { componentKey } from "../system/components";
import { stateAt } from "./mixture";
import { FAILURE_TRIALS, networkRepairTrials, Recorder, type Sums } from "./sums";

/** A period with more chains than this costs too much to sum over. */
const MAX_CHAINS = 8;
/** Stands for a station whose units never fail. It takes a number all the same. */
const NO_GROUP = -1;

/** A transition to another level, an hour, and the rate at which it is tried. */
interface Move {
  readonly to: number;
  readonly rate: number;
  readonly trials: number;
}

export function sumsWholePeriod(problem: Problem): boolean {
  return problem.settings.method === "sample" && problem.conditions.chainStart.length - 1 <= MAX_CHAINS;
}

export class PeriodSampler {
  private readonly dispatch: Dispatch;
  private readonly groups: OutageGroups;
  private readonly loss: PeriodLoss;
  private readonly entries: ReturnType<typeof entryCounter>;
  /** The groups in the order in which they are drawn, and each one's present level. */
  private readonly order: number[];
  private readonly levels: Int32Array;
  /** By group and level. */
  private readonly moves: Move[][][];
  /** By row: the present draw's events that end with a transition. */
  private readonly ended: Float64Array;
  private readonly keys: number[];
  private stream: () => number;
  private drawn = 0;

  constructor(
    private readonly problem: Problem,
    private readonly isPaired: boolean,
  ) {
    const { system, rule, settings } = problem;
    this.dispatch = new Dispatch(system, rule);
    const { groups, space } = (this.groups = new OutageGroups(problem));
    this.loss = new PeriodLoss(problem, this.dispatch);
    this.entries = entryCounter(problem);
    this.levels = new Int32Array(groups.length);
    this.ended = new Float64Array(this.dispatch.curtailment.length);
    this.stream = seededRandom(settings.seed);
    this.keys = system.components.map((component) => componentKey(problem.grid, component));

    const groupOf = new Map(groups.map(({ members }, g) => [members[0], g]));
    const stations = new Map(system.units.toSorted((a, b) => a.bus - b.bus).map(({ bus }) => [bus, [] as number[]]));
    for (const { bus, component } of system.units)
      if (groupOf.has(component)) stations.get(bus)?.push(groupOf.get(component) as number);
    const ofStations = [...stations.values()].flatMap((own) => (own.length > 0 ? own : NO_GROUP));
    this.order = [...Array(space.networkGroups).keys(), ...ofStations];

    const networkTrials = networkRepairTrials(problem);
    this.moves = groups.map(({ levels }, g) =>
      this.groups.transitions(g).map((each, level) =>
        each.map(({ to, rate }) => {
          const isFailure = levels[to].value < levels[level].value;
          const least = g < space.networkGroups ? networkTrials : 0;
          return { to, rate, trials: isFailure ? FAILURE_TRIALS * rate : Math.max(rate, least) };
        }),
      ),
    );
  }

  /** The sums over the draws from the `first` on. */
  run(first: number, samples: number): Sums {
    const { problem, order } = this;
    const { seed } = problem.settings;
    if (this.isPaired) this.drawn = first;
    if (this.drawn > first) [this.stream, this.drawn] = [seededRandom(seed), 0];
    for (let skip = (first - this.drawn) * order.length; skip > 0; skip--) this.stream();
    this.drawn = first + samples;
    const random = seededRandom(seed, -1 - first);
    const hourly = new HourlySums(problem);
    const recorder = new Recorder(problem, this.dispatch, this.isPaired, hourly.sums);
    for (let n = first; n < first + samples; n++) {
      if (this.isPaired) this.drawPaired(n);
      else this.draw();
      if (!this.loss.evaluate(this.groups.statesAt(this.levels))) continue;
      if (problem.hasRates) this.tryTransition(random);
      this.record(recorder, n);
      hourly.add(this.loss.pieces, 1);
    }
    return recorder.sums(samples, 0);
  }

  private drawPaired(n: number): void {
    const { system, settings } = this.problem;
    const random = keyedRandom(settings.seed, n);
    const stateOf = (k: number): number => stateAt(system.components[k].probability, random(this.keys[k]));
    for (let g = 0; g < this.levels.length; g++) this.levels[g] = this.groups.levelOf(g, stateOf);
  }

  private draw(): void {
    const { order, levels, stream } = this;
    const { groups } = this.groups.space;
    for (let place = 0; place < order.length; place++) {
      let left = stream();
      if (order[place] === NO_GROUP) continue;
      const probabilities = groups[order[place]];
      let level = 0;
      while ((left -= probabilities[level]) >= 0 && level + 1 < probabilities.length) level++;
      levels[order[place]] = level;
    }
  }

  private record(recorder: Recorder, n: number): void {
    const { total, squares } = recorder;
    const { loss, ended, problem } = this;
    const { hours, days, count } = problem.conditions;
    for (const row of loss.rows) {
      recorder.add(n, 1, row, {
        lolp: sumOver(loss.runs[row], hours) / hours[count],
        edns: loss.edns[row],
        days: sumOver(loss.runs[row], days),
        events: ended[row] + this.entries(loss.runs[row]),
      });
      ended[row] = 0;
    }
    const edns = loss.edns[problem.detailRow];
    this.groups.groups.forEach(({ members, levels }, g) => {
      const { down, probability } = levels[this.levels[g]];
      for (let m = 0; m < members.length; m++) {
        total.ednsWhileDown[members[m]] += (edns * down[m]) / probability;
        squares.ednsWhileDown[members[m]] += (edns * edns * down[m]) / probability;
      }
    });
  }

  /** Makes one random transition in one of the hours with curtailment, which stands for them all. */
  private tryTransition(random: () => number): void {
    const { dispatch, loss, levels, moves, ended } = this;
    const { hours, hour, scale } = this.problem.conditions;
    let trials = 0;
    for (let g = 0; g < levels.length; g++) for (const move of moves[g][levels[g]]) trials += move.trials;
    let [group, move, left] = [-1, undefined as Move | undefined, random() * trials];
    while (!move && ++group < levels.length)
      move = moves[group][levels[group]].find((each) => (left -= each.trials) < 0);
    if (!move) return;

    const runs = loss.runs[ended.length - 1];
    const lostHours = sumOver(runs, hours);
    let run = 0;
    for (
      left = random() * lostHours;
      run + 2 < runs.length && left >= hours[runs[run + 1]] - hours[runs[run]];
      run += 2
    )
      left -= hours[runs[run + 1]] - hours[runs[run]];
    let condition = runs[run];
    while (condition + 1 < runs[run + 1] && hours[condition + 1] - hours[runs[run]] <= left) condition++;

    const was = levels[group];
    levels[group] = move.to;
    dispatch.setState(this.groups.statesAt(levels));
    dispatch.solve(hour[condition], scale[condition]);
    levels[group] = was;
    for (const row of loss.rows) {
      const wasCurtailed = loss.runs[row].findLastIndex((edge) => edge <= condition) % 2 === 0;
      if (wasCurtailed && dispatch.curtailment[row] === 0) ended[row] = (lostHours * trials * move.rate) / move.trials;
    }
  }
}
