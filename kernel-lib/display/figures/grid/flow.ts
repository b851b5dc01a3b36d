// How a solved power flow is drawn.
import { GridbookError, quote } from "../../../core/errors";
import type { BranchFlow, BusFlow } from "../../../engine/flow";
import type { Branch, Bus, Grid, Id } from "../../../grid";
import { indexOf, indicesOf } from "../../../grid/grid";
import type { Colouring, DrawGridOptions } from "./options";

type Flow = NonNullable<DrawGridOptions["flow"]>;

/** The voltage scale reaches at least this far either side of 1 per unit. */
const LEAST_VOLTAGE_SPAN = 0.05;
/** A limit is violated only beyond these margins, so that a value at its limit raises no alarm. */
const MARGIN = { share: 1e-6, pu: 1e-6 };

export interface Violation {
  /** "Branch 9: 112%" */
  readonly text: string;
  /** How far it is beyond its limit. */
  readonly excess: number;
}

/** By row. */
export interface Violations {
  readonly buses: ReadonlyMap<number, Violation>;
  readonly branches: ReadonlyMap<number, Violation>;
}

export const isOverloaded = (loading: number): boolean => loading > 1 + MARGIN.share;

/** The limit that a bus's voltage is beyond, if any. */
export function brokenLimit({ minVm = -Infinity, maxVm = Infinity }: Bus, vm: number): number | undefined {
  if (vm < minVm - MARGIN.pu) return minVm;
  return vm > maxVm + MARGIN.pu ? maxVm : undefined;
}

/** A value to some decimals, or to more if those would make it read as its limit. */
function beyond(value: number, limit: number, decimals: number): string {
  while (value.toFixed(decimals) === limit.toFixed(decimals)) decimals++;
  return value.toFixed(decimals);
}

function byId<T extends { readonly id: Id }>(rows: readonly T[]): (element: { readonly id: Id }) => T | undefined {
  const map = new Map(rows.map((row) => [String(row.id), row]));
  return ({ id }) => map.get(String(id));
}

function branchColouring({ branches }: Flow, flowOf: (branch: Branch) => BranchFlow | undefined): Colouring<Branch> {
  if (branches.some(({ loading }) => loading !== undefined)) {
    return {
      value: (branch) => 100 * (flowOf(branch)?.loading ?? NaN),
      label: "Loading (%)",
      range: [0, 120],
      scale: "loading",
    };
  }
  return { value: (branch) => Math.abs(flowOf(branch)?.fromMW ?? NaN), label: "Flow (MW)", scale: "calm" };
}

function busColouring(
  grid: Grid,
  { model, buses }: Flow,
  flowOf: (bus: Bus) => (BusFlow & { price?: number }) | undefined,
): Colouring<Bus> {
  if (model === "ac") {
    // A bus beyond its limit is red, so it need not stretch the scale and leave all the others grey.
    const calm = buses.filter(({ id, vm }) => vm > 0 && brokenLimit(grid.bus(id), vm) === undefined);
    const span = calm.reduce((most, { vm }) => Math.max(most, Math.abs(vm - 1)), LEAST_VOLTAGE_SPAN);
    const value = (bus: Bus): number | undefined => flowOf(bus)?.vm || undefined;
    return { value, label: "Voltage (pu)", range: [1 - span, 1 + span], scale: "voltage" };
  }
  return buses.some((bus) => "price" in bus)
    ? { value: (bus) => flowOf(bus)?.price, label: "Price ($/MWh)" }
    : { value: (bus) => flowOf(bus)?.va, label: "Angle (degrees)", scale: "voltage" };
}

/** The options that show a flow, under any that the user gave. */
export function withFlow(grid: Grid, options: DrawGridOptions, flow: Flow): DrawGridOptions {
  if (!Array.isArray(flow?.buses) || !Array.isArray(flow.branches) || flow.model === undefined) {
    throw new GridbookError(`drawGrid: flow must be the result of powerFlow or optimalPowerFlow, not ${quote(flow)}.`);
  }
  // A flow of some other grid is refused, by the first element that this grid lacks.
  indicesOf(
    "drawGrid: flow",
    grid,
    "bus",
    flow.buses.map(({ id }) => id),
  );
  indicesOf(
    "drawGrid: flow",
    grid,
    "branch",
    flow.branches.map(({ id }) => id),
  );
  const [busFlow, branchFlow] = [byId(flow.buses), byId(flow.branches)];
  const isDead = (id: Id): boolean => (busFlow({ id })?.vm ?? 0) === 0;
  const isSolved = !flow.buses.some(({ vm }) => Number.isNaN(vm));
  return {
    branchColour: branchColouring(flow, branchFlow),
    busColour: busColouring(grid, flow, busFlow),
    arrows: (branch) => branchFlow(branch)?.fromMW,
    ...options,
    title: isSolved ? options.title : `${options.title ?? grid.name} (no solution was found for the grey buses)`,
    out: {
      buses: [...(options.out?.buses ?? []), ...grid.buses.map(({ id }) => id).filter(isDead)],
      branches: [
        ...(options.out?.branches ?? []),
        ...grid.branches.filter((branch) => branch.inService && !branchFlow(branch)).map(({ id }) => id),
      ],
    },
  };
}

/** A flow's overloads and voltage violations. Where the user's own measure colours buses or branches, they have none. */
export function violationsOf(grid: Grid, { flow, busColour, branchColour }: DrawGridOptions): Violations {
  const [buses, branches] = [new Map<number, Violation>(), new Map<number, Violation>()];
  if (flow && !branchColour) {
    for (const { id, loading = 0 } of flow.branches) {
      if (!isOverloaded(loading)) continue;
      const text = `${typeof id === "number" ? `Branch ${id}` : id}: ${beyond(100 * loading, 100, 0)}%`;
      branches.set(indexOf("drawGrid", grid, "branch", id), { text, excess: loading - 1 });
    }
  }
  if (flow?.model === "ac" && !busColour) {
    for (const { id, vm } of flow.buses) {
      const row = indexOf("drawGrid", grid, "bus", id);
      const limit = vm > 0 ? brokenLimit(grid.buses[row], vm) : undefined;
      if (limit === undefined) continue;
      const text = `${typeof id === "number" ? `Bus ${id}` : id}: ${beyond(vm, limit, 3)} pu`;
      buses.set(row, { text, excess: Math.abs(vm - limit) });
    }
  }
  return { buses, branches };
}
