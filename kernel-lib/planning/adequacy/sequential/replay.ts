// The recorder of one event, hour by hour. The event's year is simulated again from its number.
import { listOf } from "../../../grid/grid";
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";
import { demandAt } from "../system/system";
import { Simulation } from "./simulation";
import type { Event } from "./totals";
import type { EventHour, EventOutage, WorstEvent } from "./types";

/** The hours shown before an event and after it. */
const CONTEXT_HOURS = 12;

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

export function replay(problem: Problem, event: Event): WorstEvent {
  const { grid, system, detailRow } = problem;
  const simulation = new Simulation(problem);
  const { history, storage, operator } = simulation;
  const { curtailment, balance } = operator.dispatch;
  const from = Math.max(0, Math.floor(event.start) - CONTEXT_HOURS);
  const until = Math.min(system.period.hours, Math.ceil(event.end) + CONTEXT_HOURS);
  const zeros = { demandMW: 0, availableMW: 0, dischargeMW: 0, chargeMW: 0, storedMWh: 0, curtailedMW: 0 };
  const hours = Array.from({ length: until - from }, (_, i): Mutable<EventHour> => ({ hour: from + i, ...zeros }));
  const [busMWh, demandMW, supplyMW] = [0, 0, 0].map(() => new Float64Array(grid.buses.length));

  const record = (start: number, end: number): void => {
    if (end <= from) return;
    const { stores } = storage;
    demandAt(system, balance.hour, balance.scale, demandMW, supplyMW);
    const gainMW = sum(stores.map(({ efficiency, inMW, outMW }) => efficiency * inMW - outMW));
    for (let hour = Math.max(from, Math.floor(start)); hour < Math.min(until, end); hour++) {
      const [row, stop] = [hours[hour - from], Math.min(end, hour + 1)];
      const share = stop - Math.max(start, hour);
      row.demandMW += share * sum(demandMW);
      row.availableMW += share * sum(balance.supplyMW);
      row.dischargeMW += share * sum(stores.map(({ outMW }) => outMW));
      row.chargeMW += share * sum(stores.map(({ inMW }) => inMW));
      row.curtailedMW += share * curtailment[detailRow];
      row.storedMWh = sum(stores.map(({ storedMWh }) => storedMWh)) - gainMW * (end - stop);
    }
    const inside = Math.max(0, Math.min(end, event.end) - Math.max(start, event.start));
    busMWh.forEach((_, bus) => (busMWh[bus] += inside * curtailment[bus]));
  };
  simulation.run(event.year, { record }, from, until);

  const { first, stayState, stayEnd } = history;
  const outages = history.processes.flatMap(({ kind, row, available }, k) => {
    const found: EventOutage[] = [];
    for (let stay = first[k]; stay < first[k + 1]; stay++) {
      const [startHour, endHour] = [stay > first[k] ? stayEnd[stay - 1] : 0, stayEnd[stay]];
      if (stayState[stay] === 0 || endHour <= from || startHour >= until) continue;
      const lost = kind === "generator" && { lostMW: available[0] - available[stayState[stay]] };
      found.push({ kind, id: listOf(grid, kind)[row].id, startHour, endHour, ...lost });
    }
    return found;
  });
  return {
    year: event.year + 1,
    startHour: event.start,
    durationHours: event.end - event.start,
    energyMWh: event.energyMWh,
    peakMW: event.peakMW,
    loadScale: system.loadSteps[history.loadStep].scale,
    hours,
    outages: outages.sort((a, b) => a.startHour - b.startHour),
    buses: grid.buses.flatMap(({ id }, bus) => (busMWh[bus] > 0 ? { id, energyMWh: busMWh[bus] } : [])),
  };
}
