// Sequential Monte Carlo by state durations: R. Billinton and W. Li, Reliability Assessment of Electric Power Systems
// Using Monte Carlo Methods. A year is cut into steps, within which nothing changes: a step ends at the hour, at a failure
// or a repair, or when a store fills or empties. The history advances, the operator dispatches, and a recorder listens.
import { LimitError } from "../../../core/errors";
import type { Problem } from "../problem";
import { History } from "./history";
import { Margins } from "./margins";
import { Operator } from "./operator";
import { type Screen, screenOf } from "./screen";
import { Shortfall } from "./shortfall";
import { Storage } from "./storage";

/** The counted effort of drawing one stay, and of one step besides its dispatch, in rough nanoseconds. */
const WORK_PER_STAY = 30;
const WORK_PER_STEP = 200;

export interface Recorder {
  /** A step that was dispatched. The simulation's parts describe it, and its storage is as at `end`. */
  record(start: number, end: number, curtailedMW: number): void;
  /** Given the curtailment by row just before the year began, if the year begins with some. */
  carryOver?(curtailment: Float64Array): void;
}

export class Simulation {
  readonly history: History;
  readonly storage: Storage;
  readonly operator: Operator;
  private readonly screen: Screen;
  private readonly shortfall: Shortfall;
  private ownWork = 0;

  /** A year that takes more counted effort than `maxYearWork` is refused. */
  constructor(
    readonly problem: Problem,
    private readonly maxYearWork = Infinity,
  ) {
    this.history = new History(problem);
    this.storage = new Storage(problem, this.history.processes);
    this.operator = new Operator(problem, this.storage);
    const margins = new Margins(problem);
    this.screen = screenOf(problem, this.history, margins);
    this.shortfall = new Shortfall(problem, this.history, margins);
  }

  /** The counted effort so far. That of a year does not depend on the years before. */
  get work(): number {
    return this.ownWork + this.screen.work + this.operator.dispatch.work;
  }

  /** Forgets the present network, so that the effort counted from here on does not depend on earlier work. */
  reset(): void {
    this.screen.reset();
    this.operator.dispatch.reset();
  }

  /** Simulates a year, as `follow` does. */
  run(year: number, recorder: Recorder, watchFrom = Infinity, until = this.problem.system.period.hours): void {
    this.history.draw(year);
    this.storage.startYear();
    this.reset();
    this.follow(recorder, 0, watchFrom, until);
  }

  /**
   * Follows the history that has been drawn, with the stores as they are at `from`. Before `watchFrom`, the recorder hears
   * only of steps that may matter, and the dispatch may hold nothing of them but the curtailment.
   */
  follow(recorder: Recorder, from: number, watchFrom: number, until: number): void {
    const { history, storage, operator, screen, shortfall } = this;
    const { dispatch } = operator;
    const { period, loadSteps } = this.problem.system;
    const maxWork = this.work + this.maxYearWork;
    screen.startYear();
    this.ownWork += WORK_PER_STAY * history.first[history.processes.length];
    const { scale } = loadSteps[history.loadStep];
    let dispatchedUntil = -1;
    for (let time = from; time < until;) {
      const safe = time >= watchFrom || storage.wantsCharge() ? time : screen.safeUntil(time);
      if (safe > time) {
        time = Math.min(safe, watchFrom);
        continue;
      }
      if (this.work > maxWork) throw this.tooSlow(time);
      history.moveTo(time);
      const stateEnd = history.nextTransition;
      const isQuick = shortfall.applies && time > 0 && watchFrom === Infinity;
      if (!isQuick && stateEnd !== dispatchedUntil) {
        dispatch.setState(history.states);
        dispatchedUntil = stateEnd;
      }
      const mw = isQuick ? shortfall.solve(Math.floor(time), scale, dispatch.curtailment) : operator.solve(time, scale);
      if (time === 0 && mw > 0 && recorder.carryOver) this.lookBack(recorder, scale);
      let end = period.isConstant ? stateEnd : Math.min(stateEnd, Math.floor(time) + 1);
      if (storage.stores.length > 0) end = storage.advance(time, end, dispatch.balance);
      if (end > time) recorder.record(time, end, mw);
      this.ownWork += WORK_PER_STEP;
      time = end;
    }
  }

  /** The period repeats, so a curtailment in its first moment is new only if its last hour would not have had it. */
  private lookBack(recorder: Recorder, scale: number): void {
    this.operator.solve(this.problem.system.period.hours - 1, scale);
    recorder.carryOver?.(this.operator.dispatch.curtailment);
    this.operator.solve(0, scale);
  }

  private tooSlow(time: number): LimitError {
    const { caller, grid, system } = this.problem;
    return new LimitError(
      `${caller}: the limit of about a minute's work passed at hour ${Math.floor(time)} of ${system.period.hours} in one year of ${grid.name}. Choose a simpler model or the method "importance", or set years to go on regardless.`,
    );
  }
}
