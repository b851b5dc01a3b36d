// Non-sequential Monte Carlo: E[X] ≈ Σ_n w_n X(x_n) / N over N independent draws x_n with weights w_n.
//
// A draw is a state and an hour. The frequency counts a curtailment that the hour before did not have, and one that a
// random transition ends.
import { seededRandom } from "../../../engine/numeric/random";
import { Dispatch } from "../dispatch/dispatch";
import type { Tally } from "../estimate";
import type { Problem } from "../problem";
import { failureRate } from "../system/components";
import { type Draw, firstAbove, Proposal } from "./proposal";
import { add, FAILURE_TRIALS, networkRepairTrials, type Sums, sumsOver } from "./sums";
import { type Variables, variablesOf } from "./variables";

export class Sampler {
  readonly dispatch: Dispatch;
  readonly variables: Variables;
  proposal: Proposal;

  private readonly draw: Draw;
  /** The rows that the present draw curtails, and by row its events. */
  private readonly rows: number[] = [];
  private readonly events: Float64Array;
  /** By component: its rate of leaving state 0, and the running sum of those. */
  private readonly failureRates: number[];
  private readonly failureRatesBelow: number[];
  /** By component: the rate at which its repair is tried. */
  private readonly repairTrials: number[];
  private random = Math.random;

  constructor(private readonly problem: Problem) {
    const { system, rule } = problem;
    this.dispatch = new Dispatch(system, rule);
    this.variables = variablesOf(problem);
    this.proposal = Proposal.plain(this.variables);
    this.draw = { states: new Uint16Array(this.variables.list.length), moved: [] };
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
  run(chunk: number, samples: number): Sums {
    const random = (this.random = seededRandom(this.problem.settings.seed, chunk));
    return sumsOver(this.problem, this.dispatch, { samples }, (total, squares) => {
      // Draws of one part come together, as they often have the same network.
      for (const pick of new Float64Array(samples).map(random).sort()) {
        this.proposal.draw(pick, random, this.draw);
        this.addHour(total, squares);
      }
    });
  }

  private addHour(total: Tally, squares: Tally): void {
    const { dispatch, rows, events, problem } = this;
    const { period, loadSteps } = problem.system;
    const { states } = this.draw;
    const band = this.variables.bands[states[states.length - 1]];
    const hour = band[Math.floor(this.random() * band.length)];
    const { scale } = loadSteps[states[states.length - 2]];
    dispatch.setState(states);
    if (dispatch.solve(hour, scale) === 0) return;

    const { curtailment } = dispatch;
    const weight = 1 / this.proposal.ratio(this.draw);
    const days = period.isConstant ? Math.ceil(period.hours / 24) : problem.isDailyPeak[hour] * period.hours;
    this.listRows();
    for (const row of rows) {
      add(total.lolp, squares.lolp, row, weight);
      add(total.edns, squares.edns, row, weight * curtailment[row]);
      add(total.days, squares.days, row, weight * days);
    }
    const detailMW = curtailment[problem.detailRow];
    this.addWhileDown(total, squares, weight * detailMW);
    if (!period.isConstant && detailMW > 0) {
      total.hourlyLolp[hour] += weight * period.hours;
      total.hourlyEdns[hour] += weight * period.hours * detailMW;
    }
    if (!problem.hasRates) return;
    if (!period.isConstant) {
      dispatch.solve((hour || period.hours) - 1, scale);
      for (const row of rows) if (curtailment[row] === 0) events[row] += period.hours;
    }
    this.tryTransition(hour, scale);
    for (const row of rows) {
      add(total.events, squares.events, row, weight * events[row]);
      events[row] = 0;
    }
  }

  private listRows(): void {
    const { curtailment } = this.dispatch;
    while (this.rows.length > 0) this.rows.pop();
    for (let row = 0; row < curtailment.length; row++) if (curtailment[row] > 0) this.rows.push(row);
  }

  private addWhileDown(total: Tally, squares: Tally, edns: number): void {
    for (const k of this.draw.moved)
      if (k < total.ednsWhileDown.length) add(total.ednsWhileDown, squares.ednsWhileDown, k, edns);
  }

  /** Makes one random transition, and counts an event for each row whose curtailment it ends. */
  private tryTransition(hour: number, scale: number): void {
    const { dispatch, failureRates, failureRatesBelow, repairTrials, random } = this;
    const { components, period } = this.problem.system;
    const { states, moved } = this.draw;
    let repairs = 0;
    for (const k of moved) if (k < components.length) repairs += repairTrials[k];
    const failures = failureRatesBelow[components.length - 1] ?? 0;
    let rate = repairs + FAILURE_TRIALS * failures;
    let [k, state, left] = [-1, 0, random() * rate];
    if (left < repairs) {
      for (let i = 0; i < moved.length && k < 0; i++)
        if (moved[i] < components.length && (left -= repairTrials[moved[i]]) < 0) k = moved[i];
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
