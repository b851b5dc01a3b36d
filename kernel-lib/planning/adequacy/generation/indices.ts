// Generation adequacy (hierarchical level I) from capacity outage probability tables. For available capacity C_h and
// load L_h in hour h,
//
//   LOLP_h = P(C_h < L_h)        EDNS_h = E[max(0, L_h − C_h)]
//   events = Σ_h  (frequency of C falling below L_h)  +  P(C_h < L_h and C_h−1 ≥ L_h−1)
//
// One table serves the units whose capacity is the same in an hour and the hour before. The few others, which follow
// a series or begin or end maintenance, are listed outcome by outcome.
import { watched } from "../../../core/progress";
import { topology } from "../../../grid/topology";
import { NEGLIGIBLE_MW } from "../capacity";
import { type Estimate, mapTally, type Tally, zeroTally } from "../estimate";
import type { Problem } from "../problem";
import { type Component, outageProbability } from "../system/components";
import { demandAt, type System } from "../system/system";
import { type FleetUnit, HourlyCapacity } from "./hourly-capacity";
import { certain, givenMode, netFlow, type States } from "./table";

/** The table rows and look-ups, some seconds of them, that the indices and that the contributions may take. */
const MAX_WORK = 1e9;
const MAX_CONTRIBUTION_WORK = 1e8;
const REPORT_WORK = 2e7;

interface Budget {
  left: number;
}

/** Runs some work on a budget. If it is long, the part that is spent shows as progress. */
function onBudget<T>(label: string, total: number, work: (budget: Budget) => T): T {
  let [left, reportAt] = [total, total - REPORT_WORK];
  const spend = (report: (percent: number) => void): T =>
    work({
      get left() {
        return left;
      },
      set left(now) {
        if ((left = now) > reportAt) return;
        reportAt = left - REPORT_WORK;
        report(Math.min(100, Math.floor(100 * (1 - left / total))));
      },
    });
  // The task starts at the first report, so a short study shows none.
  return watched(label, 100, spend, { quietSeconds: Number.MIN_VALUE });
}

/** The exact indices, or undefined if the tables are too large. With `detailOnly`, only the detail row's, less its events. */
export function generationTally(problem: Problem, detailOnly = false): Tally | undefined {
  const work = (budget: Budget): Tally | undefined => tallyOf(problem, fleetOf(problem.system), budget, detailOnly);
  return onBudget("Reading the capacity tables", MAX_WORK, work);
}

/** The same, with each component's contribution: the study is repeated with one of each kind made perfect. */
export function generationEstimate(problem: Problem): Estimate | undefined {
  const { system, detailRow } = problem;
  const mean = generationTally(problem);
  if (!mean) return undefined;
  const known = new Map<string, number | undefined>();
  const unitOf = new Map(fleetOf(system).map((unit) => [unit.states, unit]));
  const findContribution = (budget: Budget, component: Component, k: number): boolean => {
    const unit = unitOf.get(component);
    const isPlain = unit && !unit.varies && unit.modes.length === 0;
    const key = isPlain ? `${component.available} ${component.probability}` : `${k}`;
    if (!known.has(key)) known.set(key, tallyOf(problem, fleetOf(system, k), budget, true)?.edns[detailRow]);
    const ifPerfect = known.get(key);
    if (ifPerfect === undefined) return false;
    const saved = mean.edns[detailRow] - ifPerfect;
    mean.ednsWhileDown[k] = outageProbability(component) * mean.edns[detailRow] + component.probability[0] * saved;
    return true;
  };
  const isComplete = onBudget("Finding each unit's contribution", MAX_CONTRIBUTION_WORK, (budget) =>
    system.components.every((component, k) => findContribution(budget, component, k)),
  );
  const rows = new HourlyCapacity(system, fleetOf(system), { left: MAX_WORK }).rowsAt(0);
  return { method: "exact", mean, states: rows, omitted: 0, lacksContributions: !isComplete };
}

function fleetOf({ grid, period, units, components }: System, perfect = -1): FleetUnit[] {
  const states = components.map((component, k): States =>
    k === perfect ? certain(component.available[0]) : component,
  );
  return units.map(({ row, mw, component, modes }) => ({
    row,
    states: states[component] ?? certain(mw),
    modes: modes.map((mode) => states[mode]),
    varies: period.outputShare[row] !== undefined || Boolean(grid.generators[row].maintenance?.length),
  }));
}

/** A table cannot hold a common mode of a unit that varies by the hour, so each state of such a mode is studied apart. */
function tallyOf(
  problem: Problem,
  fleet: readonly FleetUnit[],
  budget: Budget,
  detailOnly: boolean,
): Tally | undefined {
  const mode = fleet.find(({ varies, modes }) => varies && modes.length > 0)?.modes[0];
  if (!mode) return sumOverHours(problem, new HourlyCapacity(problem.system, fleet, budget), detailOnly);
  let total = zeroTally(problem);
  for (const [state, probability] of mode.probability.entries()) {
    const part = tallyOf(problem, givenMode(fleet, mode, state), budget, detailOnly);
    if (!part) return undefined;
    const flow = netFlow(mode, state) * problem.system.period.hours;
    total = mapTally(
      total,
      (sum, key, i) => sum + probability * part[key][i] + (key === "events" ? flow * part.lolp[i] : 0),
    );
  }
  return total;
}

/** One hour's loads. A row is curtailed when the units' capacity is below its threshold. */
class Thresholds {
  readonly demandMW: Float64Array;
  /** By row: −Infinity for a bus with no demand. */
  readonly mw: Float64Array;
  totalMW = 0;
  private readonly supplyMW: Float64Array;
  private readonly busLive: Uint8Array;

  constructor(private readonly problem: Problem) {
    const buses = problem.rule.order.length;
    [this.demandMW, this.supplyMW, this.mw] = [buses, buses, buses + 1].map((length) => new Float64Array(length));
    this.busLive = topology(problem.grid).busLive;
  }

  /** In a priority order, a bus is curtailed once the shortfall exceeds all the demand before it. */
  set(hour: number, scale: number): void {
    const { demandMW, supplyMW, mw, busLive } = this;
    const { order, shedding } = this.problem.rule;
    demandAt(this.problem.system, hour, scale, demandMW, supplyMW);
    let [totalMW, restMW] = [0, 0];
    for (let bus = 0; bus < demandMW.length; bus++) {
      totalMW += demandMW[bus];
      restMW += demandMW[bus] - busLive[bus] * supplyMW[bus];
    }
    this.totalMW = totalMW;
    mw[order.length] = restMW;
    for (const bus of order) {
      mw[bus] = demandMW[bus] > NEGLIGIBLE_MW ? restMW : -Infinity;
      if (shedding === "priority") restMW -= demandMW[bus];
    }
  }
}

function sumOverHours(problem: Problem, capacity: HourlyCapacity, detailOnly: boolean): Tally | undefined {
  const { system, rule, detailRow, isDailyPeak } = problem;
  const { period, loadSteps, peakMW } = system;
  const buses = peakMW.length;
  const rows = detailOnly ? [detailRow] : [...rule.order.filter((bus) => peakMW[bus] > 0), buses];
  const hours = period.isConstant ? 1 : period.hours;
  const days = isDailyPeak.reduce((count, peak) => count + peak, 0);
  const tally = zeroTally(problem);
  const loads = loadSteps.map(() => [new Thresholds(problem), new Thresholds(problem)]);
  loadSteps.forEach(({ scale }, step) => loads[step][1].set(hours - 1, scale));
  let weight = 0;
  for (let hour = 0; hour < hours; hour++) {
    if (!capacity.setHour(hour, rows.length * loadSteps.length, hours)) return undefined;
    for (let step = 0; step < loadSteps.length; step++) {
      const { scale, probability } = loadSteps[step];
      const [now, before] = [loads[step][hour & 1], loads[step][1 - (hour & 1)]];
      now.set(hour, scale);
      weight += probability;
      for (const row of rows) {
        capacity.compare(now.mw[row], detailOnly ? Infinity : before.mw[row]);
        const { lolp, flow, onset } = capacity;
        let edns = capacity.edns;
        if (lolp === 0) continue;
        if (row < buses && rule.shedding === "proportional") edns *= now.demandMW[row] / now.totalMW;
        else if (row < buses) edns -= capacity.compare(now.mw[row] - now.demandMW[row], Infinity);
        tally.lolp[row] += probability * lolp;
        tally.edns[row] += probability * edns;
        tally.events[row] += probability * (period.isConstant ? flow * period.hours : flow + onset);
        tally.days[row] += probability * lolp * (period.isConstant ? days : isDailyPeak[hour]);
        if (row !== detailRow || period.isConstant) continue;
        tally.hourlyLolp[hour] += probability * lolp;
        tally.hourlyEdns[hour] += probability * edns;
      }
    }
  }
  return mapTally(tally, (value, key) =>
    key === "lolp" ? Math.min(1, value / weight) : key === "edns" ? value / weight : value,
  );
}
