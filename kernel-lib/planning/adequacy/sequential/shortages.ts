// Storage where losses are rare: the hours around each sampled shortage are simulated, and the rest of the year is not.
//
// Storage discharges only to avoid curtailment, so a moment can lose load with it only if it would without. A draw is a
// state at a moment t, with its importance weight. If it is short without storage, its past is drawn backwards from t, and
// the stores are followed through that past. The draw then counts what is curtailed at t.
//
// The past must reach back far enough for the stores to forget how they began. It does if they fill though they began
// empty, or end alike from empty and from full. Otherwise it is lengthened, at most to the start of the period. This is
// coupling from the past (J. G. Propp and D. B. Wilson, Random Structures and Algorithms 9, 1996).
//
// A curtailment that begins at s is seen by any draw in the hour after s that is short without storage. If those fill D
// hours of it, each counts 1 / D of the event.
import { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { type Draw, type Draws, Recorder as Sampled, type Sums } from "../sampling/sums";
import { storageObstacle } from "./history";
import { type Recorder, Simulation } from "./simulation";
import { hasStorage } from "./storage";

/** The past is first so many hours longer than the slowest store takes to fill, and then grows by this factor. */
const PAST = { spareHours: 6, growth: 4 };
/** Two runs agree if no store's energy differs by more than this share of its capacity. */
const SAME_SHARE = 1e-9;

/** Whether a study that samples by importance models the grid's storage. */
export const samplesStorage = (problem: Problem): boolean =>
  ["auto", "importance"].includes(problem.settings.method) && hasStorage(problem) && !storageObstacle(problem);

/** What one run through a past shows of the moment at its end. */
class Moment implements Recorder {
  /** By row: the curtailment at the moment. */
  readonly curtailedMW: Float64Array;
  /** Each store's energy when it last changed course, an hour or more before the moment. */
  storedMWh: number[] = [];
  /** Whether all the stores had been full together by then. */
  wereFull = false;
  /** The curtailments that began in the hour before the moment, and the shortages without storage around it. */
  private starts: { row: number; time: number }[] = [];
  private shortages: { start: number; end: number }[] = [];
  private readonly lastEnd: Float64Array;
  private time = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly withoutStorage: Dispatch,
  ) {
    this.curtailedMW = new Float64Array(withoutStorage.curtailment.length);
    this.lastEnd = new Float64Array(withoutStorage.curtailment.length);
  }

  /** Follows the history from `from`, where the stores have the given share of their energy. */
  simulate(from: number, time: number, share: number): void {
    const { simulation } = this;
    const { storage, problem } = simulation;
    this.time = time;
    this.starts = [];
    this.shortages = [];
    this.wereFull = false;
    this.lastEnd.fill(-1);
    storage.startYear();
    if (from > 0) for (const store of storage.stores) store.storedMWh = share * store.energyMWh;
    this.storedMWh = storage.stores.map(({ storedMWh }) => storedMWh);
    simulation.history.rewind();
    simulation.follow(this, from, Math.max(0, time - 1), Math.min(problem.system.period.hours, time + 1));
  }

  carryOver(curtailment: Float64Array): void {
    curtailment.forEach((mw, row) => mw > 0 && (this.lastEnd[row] = 0));
  }

  record(start: number, end: number, curtailedMW: number): void {
    const { time, lastEnd, withoutStorage } = this;
    const { storage, operator, history } = this.simulation;
    const { curtailment, balance } = operator.dispatch;
    for (let row = 0; curtailedMW > 0 && row < curtailment.length; row++) {
      if (curtailment[row] === 0) continue;
      if (lastEnd[row] !== start && start > time - 1 && start <= time) this.starts.push({ row, time: start });
      lastEnd[row] = end;
    }
    if (end <= time - 1) {
      storage.stores.forEach((store, place) => (this.storedMWh[place] = store.storedMWh));
      this.wereFull ||= !storage.wantsCharge();
      return;
    }
    const holdsMoment = start <= time && time < end;
    if (holdsMoment) this.curtailedMW.set(curtailment);
    if (this.starts.length === 0) return;
    if (curtailedMW === 0 && !holdsMoment) {
      withoutStorage.setState(history.states);
      if (withoutStorage.solve(balance.hour, balance.scale) === 0) return;
    }
    this.shortages.push({ start, end });
  }

  /** This draw's share of the events that began in a row. */
  events(row: number): number {
    let events = 0;
    for (const { time } of this.starts.filter((each) => each.row === row)) {
      let hours = 0;
      for (const { start, end } of this.shortages)
        hours += Math.max(0, Math.min(end, time + 1) - Math.max(start, time));
      events += 1 / hours;
    }
    return events;
  }
}

/** Takes the place of the sampler of sampling/sampler.ts, and meets the same draws. */
export class ShortageSampler {
  private readonly withoutStorage: Dispatch;
  private readonly simulation: Simulation;
  private readonly moment: Moment;
  /** It is infinite if some store cannot charge, since that one never forgets. */
  private readonly firstPastHours: number;

  constructor(
    private readonly problem: Problem,
    private readonly draws: Draws,
    private readonly isPaired: boolean,
  ) {
    this.withoutStorage = new Dispatch(problem.system, problem.rule);
    this.simulation = new Simulation(problem);
    this.moment = new Moment(this.simulation, this.withoutStorage);
    const hoursToFill = this.simulation.storage.stores.map(
      ({ energyMWh, efficiency, chargeMW }) => energyMWh && energyMWh / (efficiency * chargeMW),
    );
    this.firstPastHours = PAST.spareHours + Math.max(0, ...hoursToFill);
  }

  /** The sums over one chunk's draws, which depend on nothing but its number. */
  run(chunk: number, first: number, samples: number): Sums {
    const { problem, simulation, withoutStorage, draws } = this;
    const { period, loadSteps } = problem.system;
    const { counts } = simulation.operator.dispatch;
    const before = { work: simulation.work, ...counts };
    const sampled = new Sampled(problem, withoutStorage, this.isPaired);
    simulation.reset();
    draws.forEach(chunk, first, samples, (draw, n, random) => {
      withoutStorage.setState(draw.states);
      if (withoutStorage.solve(draw.hour, loadSteps[draw.loadStep].scale) === 0) return;
      // Where all hours are alike, the draws name only the first. To a store they differ, since it starts the period afresh.
      this.simulateAround(period.isConstant ? { ...draw, hour: Math.floor(random() * period.hours) } : draw, n);
      this.add(sampled, draw, n);
    });
    const sums = sampled.sums(samples, draws.unsearched);
    sums.work += simulation.work - before.work;
    sums.failed += counts.failed - before.failed;
    sums.infeasible += counts.infeasible - before.infeasible;
    return sums;
  }

  private simulateAround(draw: Draw, n: number): void {
    const { moment } = this;
    const { history, storage } = this.simulation;
    for (let pastHours = this.firstPastHours; ; pastHours *= PAST.growth) {
      const from = Math.max(0, Math.floor(draw.hour - pastHours));
      const time = history.drawAround(n, draw, from);
      moment.simulate(from, time, 0);
      if (from === 0 || moment.wereFull) return;
      const fromEmpty = moment.storedMWh;
      moment.simulate(from, time, 1);
      const differs = (mwh: number, place: number): boolean =>
        Math.abs(mwh - fromEmpty[place]) > SAME_SHARE * storage.stores[place].energyMWh;
      if (!moment.storedMWh.some(differs)) return;
    }
  }

  private add(sampled: Sampled, draw: Draw, n: number): void {
    const { problem, moment } = this;
    const { period } = problem.system;
    const weight = this.draws.weightOf(draw);
    const peaks = period.isConstant ? period.calendar.days : problem.isDailyPeak[draw.hour] * period.hours;
    moment.curtailedMW.forEach((edns, row) => {
      const [lolp, events] = [Math.sign(edns), period.hours * moment.events(row)];
      if (lolp > 0 || events > 0) sampled.add(n, weight, row, { lolp, edns, days: lolp * peaks, events });
    });
    const detailMW = weight * moment.curtailedMW[problem.detailRow];
    const { total, squares } = sampled;
    for (const k of draw.down) {
      total.ednsWhileDown[k] += detailMW;
      squares.ednsWhileDown[k] += detailMW * detailMW;
    }
    if (period.isConstant || detailMW === 0) return;
    total.hourlyLolp[draw.hour] += weight * period.hours;
    total.hourlyEdns[draw.hour] += detailMW * period.hours;
  }
}
