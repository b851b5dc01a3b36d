// What the map shows of one version of a grid: its islands, its power flow, and the measures that follow from them.
import { GridbookError } from "../../../core/errors";
import { type PowerFlow, powerFlow, type PowerFlowOptions } from "../../../engine/flow";
import { type Grid, islands, sourceBuses } from "../../../grid";
import { indexOf } from "../../../grid/grid";
import { brokenLimit, isOverloaded } from "../../figures/grid/flow";
import type { Reading } from "../page/protocol";
import { busRows, type Entry, entriesOf, isInService } from "./items";
import type { Measure } from "./measures";

/** A unit counts as above its capacity only beyond this margin, so that one at its capacity raises no alarm. */
const MARGIN_MW = 1e-4;

export interface Survey {
  readonly flow: PowerFlow | undefined;
  readonly readings: Reading[];
  readonly measures: Measure[];
  readonly notes: string[];
  readonly error?: string;
}

/** The result, or the reason that gridbook gives for refusing. */
export function orRefusal<T extends object>(work: () => T): T | string {
  try {
    return work();
  } catch (error) {
    if (error instanceof GridbookError) return error.message;
    throw error;
  }
}

/** The best power flow that a grid allows, and why it is no better. */
export function chooseFlow(grid: Grid): { options: PowerFlowOptions | false; notes: string[] } {
  if (grid.generators.length === 0) return { options: false, notes: ["No flows are shown, as the grid has no units."] };
  const ac = orRefusal(() => powerFlow(grid));
  if (typeof ac !== "string" && ac.converged) return { options: { model: "ac" }, notes: [] };
  const dc = orRefusal(() => powerFlow(grid, { model: "dc" }));
  if (typeof dc === "string") return { options: false, notes: [`No flows are shown. ${dc}`] };
  const reason = typeof ac === "string" ? ac : "The AC power flow of the base grid does not converge.";
  return { options: { model: "dc" }, notes: [`The DC power flow is shown. ${reason}`] };
}

/** By bus row, its island's number, from the largest down, with those that have a source first. A bus that is out has -1. */
function islandLabels(grid: Grid): number[] {
  const labels = grid.buses.map(() => -1);
  const sources = new Set(sourceBuses(grid));
  islands(grid)
    .map(({ buses }) => ({ buses, lives: Number(buses.some((id) => sources.has(id))) }))
    .sort((a, b) => b.lives - a.lives || b.buses.length - a.buses.length)
    .forEach(({ buses }, k) => buses.forEach((id) => (labels[indexOf("explore", grid, "bus", id)] = k)));
  return labels;
}

/** By bus row, whether some unit reaches it. A grid with no units at all is a plain network, and nothing in it is dead. */
function reached(grid: Grid, labels: readonly number[]): boolean[] {
  const islandOf = (id: number | string): number => labels[indexOf("explore", grid, "bus", id)];
  const supplied = new Set(grid.generators.length > 0 ? sourceBuses(grid).map(islandOf) : labels);
  const links = grid.dcLines.filter(({ inService }) => inService).map(({ from, to }) => [from, to].map(islandOf));
  // A set's iterator also visits what is added on the way.
  for (const island of supplied)
    for (const ends of links) if (island >= 0 && ends.includes(island)) for (const end of ends) supplied.add(end);
  return labels.map((label) => label >= 0 && supplied.has(label));
}

function solvedReading({ kind, element, row }: Entry, flow: PowerFlow): Reading {
  if (kind === "dcLine") return { mw: flow.dcLines[row].fromMW };
  if (kind === "branch") {
    const { fromMW, loading } = flow.branches[row];
    if (loading === undefined) return { mw: fromMW };
    const reading = { mw: fromMW, loading: 100 * loading };
    return isOverloaded(loading) ? { ...reading, alarm: "Overloaded", excess: loading - 1 } : reading;
  }
  if (kind === "generator") {
    const [{ mw }, { maxMW = Infinity }] = [flow.generators[row], element];
    return mw > maxMW + MARGIN_MW
      ? { mw, alarm: "Above its capacity", excess: (mw - maxMW) / (Math.abs(maxMW) || mw) }
      : { mw };
  }
  if (flow.model === "dc") return {};
  const { vm } = flow.buses[row];
  const limit = brokenLimit(element, vm);
  if (limit === undefined) return { vm };
  return {
    vm,
    alarm: `${vm < limit ? "Below" : "Above"} its voltage limit of ${limit} pu`,
    excess: Math.abs(vm - limit),
  };
}

/** The decimals of a sum of power: more in a small grid, so that a feeder's load does not read as 0.0 MW. */
function decimalsOfPower({ buses }: Grid): number {
  const loadMW = buses.reduce((sum, bus) => sum + Math.abs(bus.loadMW), 0);
  return loadMW === 0 || loadMW >= 100 ? 1 : loadMW >= 5 ? 2 : 4;
}

/** The measures of a power flow. None has a value unless every energised island was solved. */
function flowMeasures(grid: Grid, flow: PowerFlow | undefined, model: string, readings: readonly Reading[]): Measure[] {
  const entries = entriesOf(grid);
  const of = (kind: Entry["kind"]): Reading[] => readings.filter((_, item) => entries[item].kind === kind);
  const alarms = (kind: Entry["kind"]): number => of(kind).filter(({ alarm }) => alarm).length;
  const extreme = (pick: (a: number, b: number) => number, values: (number | undefined)[]): number | undefined => {
    const known = values.filter((value) => value !== undefined);
    return known.length > 0 ? known.reduce((a, b) => pick(a, b)) : undefined;
  };
  const count = (label: string, value: number): Measure => ({ label, value, decimals: 0, alarm: value > 0 });
  const list: Measure[] = [];
  if (grid.branches.some(({ ratingMVA }) => ratingMVA && ratingMVA < Infinity)) {
    const value = extreme(
      Math.max,
      of("branch").map(({ loading }) => loading),
    );
    list.push({ label: "Highest loading (%)", value, decimals: 1, alarm: alarms("branch") > 0 });
    list.push(count("Overloaded branches", alarms("branch")));
  }
  if (grid.generators.some(({ maxMW }) => maxMW !== undefined)) {
    const excess = of("generator").map(({ mw = 0, alarm }, g) => (alarm ? mw - (grid.generators[g].maxMW ?? 0) : 0));
    const value = excess.reduce((sum, mw) => sum + mw, 0);
    list.push({ label: "Over unit capacity (MW)", value, decimals: decimalsOfPower(grid), alarm: value > 0 });
  }
  if (model === "ac") {
    list.push({
      label: "Lowest voltage (pu)",
      value: extreme(
        Math.min,
        of("bus").map(({ vm }) => vm),
      ),
      decimals: 3,
    });
    if (grid.buses.some(({ minVm, maxVm }) => (minVm ?? maxVm) !== undefined))
      list.push(count("Voltage violations", alarms("bus")));
    list.push({ label: "Losses (MW)", value: flow?.lossesMW, decimals: decimalsOfPower(grid) + 1 });
  }
  return flow?.converged ? list : list.map(({ label, decimals }) => ({ label, decimals, value: undefined }));
}

export function survey(grid: Grid, options: PowerFlowOptions | false): Survey {
  const outcome = options ? orRefusal(() => powerFlow(grid, options)) : undefined;
  const flow = typeof outcome === "string" ? undefined : outcome;
  const labels = islandLabels(grid);
  const isEnergised = flow ? flow.buses.map(({ vm }) => vm !== 0) : reached(grid, labels);
  const readings = entriesOf(grid).map((entry): Reading => {
    const buses = busRows(grid, entry);
    const own =
      entry.kind === "bus" ? { mw: entry.element.loadMW, island: Math.max(0, labels[entry.row]) || undefined } : {};
    if (!isInService(entry)) return { ...own, state: entry.kind === "branch" && entry.element.tie ? "open" : "out" };
    if (!buses.every((row) => isEnergised[row])) return { ...own, state: "dead" };
    if (!flow) return own;
    const isSolved = buses.every((row) => !Number.isNaN(flow.buses[row].vm));
    return { ...own, ...(isSolved ? solvedReading(entry, flow) : { state: "unsolved" }) };
  });

  const measures: Measure[] = [{ label: "Islands", value: new Set(labels.filter((k) => k >= 0)).size, decimals: 0 }];
  if (grid.buses.some(({ loadMW }) => loadMW > 0) && grid.generators.length > 0) {
    const value = grid.buses.reduce((sum, { loadMW }, row) => sum + (isEnergised[row] ? 0 : Math.max(0, loadMW)), 0);
    measures.push({ label: "Load cut off (MW)", value, decimals: decimalsOfPower(grid), alarm: value > 0 });
  }
  if (options) measures.push(...flowMeasures(grid, flow, options.model ?? "ac", readings));
  const diverged =
    flow && !flow.converged ? "The power flow did not converge, so the grey part has no flows." : undefined;
  return {
    flow,
    readings,
    measures,
    notes: flow?.notes ?? [],
    error: typeof outcome === "string" ? outcome : diverged,
  };
}
