// The state that advances: one year of failures and repairs, in continuous time. Each element is the Markov process of
// system/components.ts. It starts the year in a state drawn from its long-run probabilities p, and stays
//
//   in state 0 for an exponential time of mean p_0 / (μ (1 − p_0)), and in any other for one of mean 1 / μ.
import { GridbookError, LimitError } from "../../../core/errors";
import { formatNumber } from "../../../core/format";
import { describe } from "../../../grid/elements";
import { type Grid, listOf } from "../../../grid/grid";
import type { Generator, Kind } from "../../../grid/types";
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";
import { type Component, unitComponent } from "../system/components";
import { oddsOf } from "../../../grid/outages";
import { Stream } from "./streams";

/** The most failures and repairs that a period may be expected to have. */
const MAX_TRANSITIONS = 2_000_000;

/** Something that fails at random. */
export interface Process extends Omit<Component, "kind"> {
  readonly kind: Kind;
}

const downOf = ({ probability }: Process): number => sum(probability.slice(1));
const nameOf = (grid: Grid, { kind, row }: Process): string => describe(kind, listOf(grid, kind)[row]);

/** How many failures and repairs a process is expected to have in an hour. */
export const transitionRate = (process: Process): number => 2 * (process.repairRate ?? 0) * downOf(process);

/** The system's components, in their order, and then the storage that can fail. */
export function processesOf({ caller, grid, system }: Problem): Process[] {
  const storage = grid.storage.flatMap((store, row): Process[] => {
    const hasData = oddsOf(store) || (store.failuresPerYear ?? store.repairHours) !== undefined;
    if (!store.inService || !hasData) return [];
    if (!oddsOf(store)) {
      throw new GridbookError(
        `${caller}: ${describe("storage", store)} has only one of failuresPerYear and repairHours. Give it both.`,
      );
    }
    const component = unitComponent(caller, store as unknown as Generator, row, 1);
    return component ? [{ ...component, kind: "storage" }] : [];
  });
  const processes = [...system.components, ...storage];
  const lacking = processes.filter(({ repairRate }) => repairRate === undefined);
  if (lacking.length > 0) {
    const others = lacking.length > 1 ? ` (as do ${lacking.length - 1} more elements)` : "";
    throw new GridbookError(
      `${caller}: a simulation in order of time needs to know how long outages last, and ${nameOf(grid, lacking[0])} has an outage probability only${others}. Give it repairHours or failuresPerYear.`,
    );
  }
  const transitions = system.period.hours * sum(processes.map(transitionRate));
  if (transitions > MAX_TRANSITIONS) {
    const busiest = processes.reduce((a, b) => (transitionRate(b) > transitionRate(a) ? b : a));
    throw new LimitError(
      `${caller}: a year would have ${formatNumber(Math.round(transitions))} failures and repairs, and the limit is ${formatNumber(MAX_TRANSITIONS)}. Check the rates of ${nameOf(grid, busiest)}, which has the most.`,
    );
  }
  return processes;
}

/** Why the grid's storage cannot be followed through time, or undefined if it can. */
export function storageObstacle(problem: Problem): string | undefined {
  try {
    processesOf(problem);
    return undefined;
  } catch (error) {
    if (error instanceof GridbookError) return error.message.replace(`${problem.caller}: `, "");
    throw error;
  }
}

/** Whether every year is the same, so that one is enough. */
export const isCertain = (problem: Problem): boolean =>
  problem.system.loadSteps.length === 1 && processesOf(problem).every(({ probability }) => probability.length === 1);

export class History {
  readonly processes: readonly Process[];
  /** The year's step of the load forecast. */
  loadStep = 0;
  /** Process k's stays are those from `first[k]` to before `first[k + 1]`. Each has a state, and the time that it ends. */
  readonly first: Int32Array;
  stayState = new Uint16Array(1024);
  stayEnd = new Float64Array(1024);
  /** From `moveTo`: each process's stay and state, and the time of the next transition. */
  readonly stay: Int32Array;
  readonly states: Uint16Array;
  nextTransition = 0;
  /** The first `outCount` places list the processes that are not in state 0, in order. */
  readonly out: Int32Array;
  outCount = 0;

  private readonly hours: number;
  private readonly streams: Stream[];
  private readonly loadStream: Stream;
  private readonly loadProbability: number[];
  /** By process: the probability of any state but 0, and a pair of the mean hours in state 0 and in another. */
  private readonly down: Float64Array;
  private readonly meanHours: Float64Array;

  constructor(problem: Problem) {
    const { grid, system, settings } = problem;
    const processes = (this.processes = processesOf(problem));
    this.hours = system.period.hours;
    this.streams = processes.map(({ kind, row }) => new Stream(settings.seed, `${kind} ${listOf(grid, kind)[row].id}`));
    this.loadStream = new Stream(settings.seed, "load");
    this.loadProbability = system.loadSteps.map(({ probability }) => probability);
    this.down = Float64Array.from(processes, downOf);
    this.meanHours = Float64Array.from(
      processes.flatMap(({ repairRate = 0, probability }, k) => [
        ((1 / repairRate) * probability[0]) / this.down[k],
        1 / repairRate,
      ]),
    );
    this.first = new Int32Array(processes.length + 1);
    this.stay = new Int32Array(processes.length);
    this.out = new Int32Array(processes.length);
    this.states = new Uint16Array(processes.length);
  }

  /** Draws a year, which depends on nothing but the seed and its number. */
  draw(year: number): void {
    const { processes, streams, first, stay, stayState, hours, down, meanHours } = this;
    let count = 0;
    for (let k = 0; k < processes.length; k++) {
      const stream = streams[k];
      const start = (first[k] = stay[k] = count);
      stream.startYear(year);
      const isOut = stream.uniform() < down[k];
      count = stream.stays(this, start, isOut ? 1 : 0, meanHours, k, hours);
      if (count < 0) {
        this.grow();
        return this.draw(year);
      }
      const { probability } = processes[k];
      for (let at = isOut ? start : start + 1; probability.length > 2 && at < count; at += 2)
        stayState[at] = stream.choose(probability, 1, down[k]);
    }
    first[processes.length] = count;
    this.nextTransition = 0;
    this.loadStream.startYear(year);
    this.loadStep = this.loadStream.choose(this.loadProbability);
  }

  /**
   * Draws the history from `from` until an hour after a random moment in a given hour, at which the system's components
   * have given states. Returns that moment. Each process looks the same run backwards, so its past is drawn as its future
   * is. An earlier `from` only adds to the past of the same n.
   */
  drawAround(n: number, at: { states: Uint16Array; hour: number; loadStep: number }, from: number): number {
    const { processes, streams, first, hours, down, meanHours } = this;
    this.loadStep = at.loadStep;
    this.loadStream.startYear(n);
    const time = at.hour + this.loadStream.uniform();
    let count = 0;
    const addStay = (state: number, end: number): void => {
      if (count === this.stayEnd.length) this.grow();
      this.stayState[count] = state;
      this.stayEnd[count++] = end;
    };
    for (let k = 0; k < processes.length; k++) {
      const stream = streams[k];
      const after = (state: number): number => (state > 0 ? 0 : stream.choose(processes[k].probability, 1, down[k]));
      const lengthOf = (state: number): number => -meanHours[2 * k + Math.sign(state)] * Math.log(stream.uniform());
      stream.startYear(n);
      const present = k < at.states.length ? at.states[k] : stream.choose(processes[k].probability);
      // The future is drawn first, so that it does not depend on how long the past is. Its last stay ends with the period.
      const future: [state: number, end: number][] = [];
      for (let [state, end] = [present, time]; end < hours; state = after(state)) {
        end += lengthOf(state);
        if (end >= time + 1) end = hours;
        future.push([state, end]);
      }
      const past: typeof future = [];
      for (let [state, end] = [present, time - lengthOf(present)]; end > from; end -= lengthOf(state)) {
        state = after(state);
        past.push([state, end]);
      }
      first[k] = count;
      for (const [state, end] of past.reverse()) addStay(state, end);
      for (const [state, end] of future) addStay(state, end);
    }
    first[processes.length] = count;
    return time;
  }

  /** Goes back to each process's first stay. */
  rewind(): void {
    this.stay.set(this.first.subarray(0, this.stay.length));
    this.nextTransition = 0;
  }

  /** Advances to a time within the period, which is never earlier than the last. */
  moveTo(time: number): void {
    if (time < this.nextTransition) return;
    const { stay, states, stayState, stayEnd, out } = this;
    let next = this.hours;
    let outCount = 0;
    for (let k = 0; k < stay.length; k++) {
      let at = stay[k];
      while (stayEnd[at] <= time) at++;
      stay[k] = at;
      if ((states[k] = stayState[at]) > 0) out[outCount++] = k;
      if (stayEnd[at] < next) next = stayEnd[at];
    }
    this.nextTransition = next;
    this.outCount = outCount;
  }

  private grow(): void {
    const { stayState, stayEnd } = this;
    this.stayState = new Uint16Array(2 * stayState.length);
    this.stayEnd = new Float64Array(2 * stayEnd.length);
    this.stayState.set(stayState);
    this.stayEnd.set(stayEnd);
  }
}
