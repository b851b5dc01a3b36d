// Non-sequential Monte Carlo: E[X] ≈ Σ_n w_n X(x_n) / N over N independent draws x_n with weights w_n.
//
// A draw is a state and an hour. The frequency counts a curtailment that the hour before did not have, and one that a
// random transition ends.
import { Dispatch } from "../dispatch/dispatch";
import type { Problem } from "../problem";
import { failureRate } from "../system/components";
import { firstAbove } from "./mixture";
import { type Draw, type Draws, FAILURE_TRIALS, networkRepairTrials, Recorder, type Sums } from "./sums";

export class Sampler {
  private readonly dispatch: Dispatch;
  /** The rows that the present draw curtails, and by row its MW and its events. */
  private readonly rows: number[] = [];
  private readonly curtailedMW: Float64Array;
  private readonly events: Float64Array;
  /** By component: its rate of leaving state 0, and the running sum of those. */
  private readonly failureRates: number[];
  private readonly failureRatesBelow: number[];
  /** By component: the rate at which its repair is tried. */
  private readonly repairTrials: number[];

  constructor(
    private readonly problem: Problem,
    private readonly draws: Draws,
    private readonly isPaired: boolean,
  ) {
    const { system, rule } = problem;
    this.dispatch = new Dispatch(system, rule);
    this.curtailedMW = new Float64Array(this.dispatch.curtailment.length);
    this.events = new Float64Array(this.dispatch.curtailment.length);
    this.failureRates = system.components.map((component) =>
      component.probability.reduce((rate, _, state) => rate + (state && failureRate(component, state)), 0),
    );
    let below = 0;
    this.failureRatesBelow = this.failureRates.map((rate) => (below += rate));
    const networkTrials = networkRepairTrials(problem);
    this.repairTrials = system.components.map(({ repairRate = 0 }, k) =>
      k < system.firstUnit ? Math.max(repairRate, networkTrials) : repairRate,
    );
  }

  /** The sums over one chunk's draws, which depend on nothing but its number. */
  run(chunk: number, first: number, samples: number): Sums {
    const recorder = new Recorder(this.problem, this.dispatch, this.isPaired);
    this.draws.forEach(chunk, first, samples, (draw, n, random) => this.add(recorder, draw, n, random));
    return recorder.sums(samples, this.draws.unsearched);
  }

  private add(recorder: Recorder, draw: Draw, n: number, random: () => number): void {
    const { dispatch, rows, curtailedMW, events, problem } = this;
    const { period, loadSteps } = problem.system;
    const { hour } = draw;
    const { scale } = loadSteps[draw.loadStep];
    dispatch.setState(draw.states);
    if (dispatch.solve(hour, scale) === 0) return;

    curtailedMW.set(dispatch.curtailment);
    while (rows.length > 0) rows.pop();
    for (let row = 0; row < curtailedMW.length; row++) if (curtailedMW[row] > 0) rows.push(row);
    if (problem.hasRates && !period.isConstant) {
      dispatch.solve((hour || period.hours) - 1, scale);
      for (const row of rows) if (dispatch.curtailment[row] === 0) events[row] += period.hours;
    }
    if (problem.hasRates) this.tryTransition(draw, scale, random);

    const weight = this.draws.weightOf(draw);
    const days = period.isConstant ? period.calendar.days : problem.isDailyPeak[hour] * period.hours;
    for (const row of rows) {
      recorder.add(n, weight, row, { lolp: 1, edns: curtailedMW[row], days, events: events[row] });
      events[row] = 0;
    }
    const { total, squares } = recorder;
    const detailMW = weight * curtailedMW[problem.detailRow];
    for (const k of draw.down) {
      total.ednsWhileDown[k] += detailMW;
      squares.ednsWhileDown[k] += detailMW * detailMW;
    }
    if (period.isConstant || detailMW === 0) return;
    total.hourlyLolp[hour] += weight * period.hours;
    total.hourlyEdns[hour] += weight * period.hours * curtailedMW[problem.detailRow];
  }

  /** Makes one random transition, and counts an event for each row whose curtailment it ends. */
  private tryTransition({ states, down, hour }: Draw, scale: number, random: () => number): void {
    const { dispatch, failureRates, failureRatesBelow, repairTrials } = this;
    const { components, period } = this.problem.system;
    let repairs = 0;
    for (const k of down) repairs += repairTrials[k];
    const failures = failureRatesBelow[components.length - 1] ?? 0;
    let rate = repairs + FAILURE_TRIALS * failures;
    let [k, state, left] = [-1, 0, random() * rate];
    if (left < repairs) {
      for (let i = 0; i < down.length && k < 0; i++) if ((left -= repairTrials[down[i]]) < 0) k = down[i];
      if (k < 0) return;
      rate *= (components[k].repairRate ?? 0) / repairTrials[k];
    } else {
      k = firstAbove(failureRatesBelow, random() * failures);
      // A component that is already down has no such transition, so the trial ends nothing.
      if (!(failureRates[k] > 0) || states[k] > 0) return;
      left = random() * failureRates[k];
      do left -= failureRate(components[k], ++state);
      while (left >= 0 && state + 1 < components[k].probability.length);
      rate /= FAILURE_TRIALS;
    }
    const was = states[k];
    states[k] = state;
    dispatch.setState(states);
    dispatch.solve(hour, scale);
    states[k] = was;
    for (const row of this.rows) if (dispatch.curtailment[row] === 0) this.events[row] += rate * period.hours;
  }
}
