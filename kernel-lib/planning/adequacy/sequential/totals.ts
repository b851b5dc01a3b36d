// The recorder of the indices. Years are independent samples, so it sums each year's values and their squares.
import { BATCHES } from "../../../core/pairing";
import { INDICES, type Index, type Largest } from "../estimate";
import type { Problem } from "../problem";
import { batchPlace, noLargest } from "../sampling/sums";
import { addValue, HISTOGRAM_LENGTH } from "./histogram";
import type { Recorder, Simulation } from "./simulation";

/** The quantities whose distributions are kept: the detail row's, in a year and in an event. */
export const MEASURES = [
  "yearHours",
  "yearEnergy",
  "yearEvents",
  "yearDays",
  "eventHours",
  "eventEnergy",
  "eventPeak",
] as const;
export type Measure = (typeof MEASURES)[number];
const PLACE = Object.fromEntries(MEASURES.map((measure, place) => [measure, place])) as Record<Measure, number>;

/** An unbroken stretch of curtailment in the detail row. */
export interface Event {
  year: number;
  start: number;
  end: number;
  energyMWh: number;
  peakMW: number;
}

/**
 * Sums over years. An index is by row, in hours, MWh, events and days, and so is the count of years with a loss.
 * With X the detail row's MWh in a year, and D those
 * of them while a component is down, `whileDown` is ΣD, and the next two are ΣD² and ΣDX. In a comparison, `batches` holds
 * each index by row and batch, at `batchPlace`.
 */
export type SumName =
  | Index
  | `${Index}Squares`
  | Measure
  | "lossYears"
  | "hourlyLolp"
  | "hourlyEdns"
  | "whileDown"
  | "whileDownSquares"
  | "whileDownProducts"
  | "dischargedMWh"
  | "batches";

export interface Totals<Values = Float64Array> {
  readonly sums: Record<SumName, Values>;
  /** The largest value of each measure. */
  readonly maxima: number[];
  /** Each index's largest value in one year and any row. It is absent if the years began in a checkpoint that lacks it. */
  readonly largest?: Largest;
  readonly counts: Record<"years" | "events" | "steps" | "work" | "failed" | "infeasible", number>;
  /** The event with the most energy not served. */
  worst: Event | null;
  /** The detail row's value of one index in each year, if that was asked for. */
  readonly yearly: number[];
}

export function lengthsOf({ grid, system }: Problem, isPaired = false): Record<SumName, number> {
  const { period, components } = system;
  const all = (names: readonly string[], length: number): [string, number][] => names.map((name) => [name, length]);
  return Object.fromEntries([
    ...all([...INDICES, ...INDICES.map((index) => `${index}Squares`), "lossYears"], grid.buses.length + 1),
    ...all(MEASURES, HISTOGRAM_LENGTH),
    ...all(["hourlyLolp", "hourlyEdns"], period.isConstant ? 0 : period.hours),
    ...all(["whileDown", "whileDownSquares", "whileDownProducts"], components.length),
    ["dischargedMWh", grid.storage.length],
    ["batches", isPaired ? batchPlace("lolp", grid.buses.length + 1, 0) : 0],
  ]) as Record<SumName, number>;
}

export function zeroTotals(lengths: Record<SumName, number>): Totals {
  const sums = Object.fromEntries(Object.entries(lengths).map(([name, length]) => [name, new Float64Array(length)]));
  return startingFrom(sums as Totals["sums"]);
}

function startingFrom(sums: Totals["sums"]): Totals {
  const counts = { years: 0, events: 0, steps: 0, work: 0, failed: 0, infeasible: 0 };
  return { sums, maxima: MEASURES.map(() => 0), largest: noLargest(), counts, worst: null, yearly: [] };
}

/** Empties an array into pairs of a place and a value that is not 0. */
function takePairs(values: Float64Array): number[] {
  const pairs: number[] = [];
  for (let place = 0; place < values.length; place++) if (values[place] > 0) pairs.push(place, values[place]);
  values.fill(0);
  return pairs;
}

export class TotalsRecorder implements Recorder {
  private totals: Totals;
  /** The present year's indices by row, and its MWh while each component is down. */
  private readonly year: Record<Index, Float64Array>;
  private readonly whileDown: Float64Array;
  /** By row: when its last curtailment ended. */
  private readonly lastEnd: Float64Array;
  private readonly event: Event = { year: 0, start: 0, end: 0, energyMWh: 0, peakMW: 0 };
  /** The detail row's days with any curtailment this year, and the first day that is not yet counted. */
  private days = 0;
  private nextDay = 0;
  private hasLoss = false;
  private readonly histograms: Float64Array[];
  /** For each index: this year's values, their sums, and the sums of their squares. */
  private readonly columns: { index: Index; values: Float64Array; sums: Float64Array; squares: Float64Array }[];

  constructor(
    private readonly simulation: Simulation,
    lengths: Record<SumName, number>,
    private readonly keptIndex?: Index,
  ) {
    const { sums } = (this.totals = zeroTotals(lengths));
    const [lolp, edns, events, days] = INDICES.map((index) => new Float64Array(lengths[index]));
    this.year = { lolp, edns, events, days };
    this.whileDown = new Float64Array(lengths.whileDown);
    this.lastEnd = new Float64Array(lengths.lolp).fill(-1);
    this.histograms = MEASURES.map((measure) => sums[measure]);
    this.columns = INDICES.map((index) => ({
      index,
      values: this.year[index],
      sums: sums[index],
      squares: sums[`${index}Squares`],
    }));
  }

  addYear(year: number): void {
    const { simulation, totals, keptIndex } = this;
    const { work } = simulation;
    this.event.year = year;
    simulation.run(year, this);
    totals.counts.years++;
    totals.counts.work += simulation.work - work;
    if (keptIndex) totals.yearly.push(this.year[keptIndex][simulation.problem.detailRow]);
    if (this.hasLoss) this.closeYear();
  }

  /** The totals since the last call, with each array as pairs of a place and a value. */
  take(): Totals<number[]> {
    const { totals } = this;
    const sums = Object.entries(totals.sums).map(([name, values]) => [name, takePairs(values)]);
    this.totals = startingFrom(totals.sums);
    return { ...totals, sums: Object.fromEntries(sums) };
  }

  carryOver(curtailment: Float64Array): void {
    curtailment.forEach((mw, row) => mw > 0 && (this.lastEnd[row] = 0));
  }

  record(start: number, end: number, curtailedMW: number): void {
    const { problem, operator, storage } = this.simulation;
    const { sums, counts } = this.totals;
    const { curtailment, status } = operator.dispatch;
    const hours = end - start;
    counts.steps++;
    if (status !== "solved") counts[status]++;
    for (const store of storage.stores) sums.dischargedMWh[store.row] += store.outMW * hours;
    if (curtailedMW === 0) return;

    const { year, lastEnd } = this;
    const { period } = problem.system;
    const peaks = period.isConstant ? period.calendar.days / period.hours : problem.isDailyPeak[Math.floor(start)];
    this.hasLoss = true;
    for (let row = 0; row < curtailment.length; row++) {
      if (curtailment[row] === 0) continue;
      year.lolp[row] += hours;
      year.edns[row] += hours * curtailment[row];
      year.days[row] += hours * peaks;
      if (lastEnd[row] !== start) year.events[row]++;
      lastEnd[row] = end;
    }
    if (curtailment[problem.detailRow] > 0) this.recordDetail(start, end, curtailment[problem.detailRow]);
  }

  private recordDetail(start: number, end: number, mw: number): void {
    const { event, whileDown } = this;
    const { hourlyLolp, hourlyEdns } = this.totals.sums;
    const { out, outCount } = this.simulation.history;
    const energyMWh = mw * (end - start);
    if (hourlyLolp.length > 0) {
      hourlyLolp[Math.floor(start)] += end - start;
      hourlyEdns[Math.floor(start)] += energyMWh;
    }
    for (let i = 0; i < outCount && out[i] < whileDown.length; i++) whileDown[out[i]] += energyMWh;
    const { calendar } = this.simulation.problem.system.period;
    const nextDay = calendar.dayOf(Math.ceil(end) - 1) + 1;
    this.days += nextDay - Math.max(this.nextDay, calendar.dayOf(start));
    this.nextDay = nextDay;
    if (event.end !== start) this.closeEvent();
    if (event.energyMWh === 0) event.start = start;
    event.end = end;
    event.energyMWh += energyMWh;
    event.peakMW = Math.max(event.peakMW, mw);
  }

  private closeEvent(): void {
    const { event, totals } = this;
    if (event.energyMWh === 0) return;
    totals.counts.events++;
    this.measure(PLACE.eventHours, event.end - event.start);
    this.measure(PLACE.eventEnergy, event.energyMWh);
    this.measure(PLACE.eventPeak, event.peakMW);
    if (event.energyMWh > (totals.worst?.energyMWh ?? 0)) totals.worst = { ...event };
    event.energyMWh = event.peakMW = 0;
  }

  private closeYear(): void {
    const { year, whileDown, lastEnd } = this;
    const { sums, largest } = this.totals;
    const { detailRow } = this.simulation.problem;
    this.closeEvent();
    this.measure(PLACE.yearHours, year.lolp[detailRow]);
    this.measure(PLACE.yearEnergy, year.edns[detailRow]);
    this.measure(PLACE.yearEvents, year.events[detailRow]);
    this.measure(PLACE.yearDays, this.days);
    for (let k = 0; k < whileDown.length; k++) {
      if (whileDown[k] === 0) continue;
      sums.whileDown[k] += whileDown[k];
      sums.whileDownSquares[k] += whileDown[k] * whileDown[k];
      sums.whileDownProducts[k] += whileDown[k] * year.edns[detailRow];
      whileDown[k] = 0;
    }
    for (let row = 0; row < lastEnd.length; row++) {
      if (lastEnd[row] < 0) continue;
      lastEnd[row] = -1;
      if (year.lolp[row] > 0) sums.lossYears[row]++;
      for (const column of this.columns) {
        const value = column.values[row];
        column.values[row] = 0;
        column.sums[row] += value;
        column.squares[row] += value * value;
        if (largest && value > largest[column.index]) largest[column.index] = value;
        if (sums.batches?.length) sums.batches[batchPlace(column.index, row, this.event.year % BATCHES)] += value;
      }
    }
    this.days = this.nextDay = 0;
    this.hasLoss = false;
  }

  private measure(place: number, value: number): void {
    const { maxima } = this.totals;
    addValue(this.histograms[place], value);
    if (value > maxima[place]) maxima[place] = value;
  }
}
