// How a solved power flow is drawn.
import { GridbookError, quote } from "../../../core/errors";
import type { BranchFlow, BusFlow } from "../../../engine/flow";
import type { Branch, Bus, Grid, Id } from "../../../grid";
import { indicesOf } from "../../../grid/grid";
import type { Colouring, DrawGridOptions } from "./options";

type Flow = NonNullable<DrawGridOptions["flow"]>;

/** The voltage scale reaches at least this far either side of 1 per unit. */
const LEAST_VOLTAGE_SPAN = 0.05;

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
  return { value: (branch) => Math.abs(flowOf(branch)?.fromMW ?? NaN), label: "Flow (MW)" };
}

function busColouring(
  { model, buses }: Flow,
  flowOf: (bus: Bus) => (BusFlow & { price?: number }) | undefined,
): Colouring<Bus> {
  if (model === "ac") {
    const span = buses.reduce((most, { vm }) => (vm > 0 ? Math.max(most, Math.abs(vm - 1)) : most), LEAST_VOLTAGE_SPAN);
    return { value: (bus) => flowOf(bus)?.vm, label: "Voltage (pu)", range: [1 - span, 1 + span], scale: "diverging" };
  }
  return buses.some((bus) => "price" in bus)
    ? { value: (bus) => flowOf(bus)?.price, label: "Price ($/MWh)" }
    : { value: (bus) => flowOf(bus)?.va, label: "Angle (degrees)" };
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
    busColour: busColouring(flow, busFlow),
    arrows: (branch) => branchFlow(branch)?.fromMW,
    ...options,
    title: isSolved ? options.title : `${options.title ?? grid.name} (no solution was found for the grey buses)`,
    out: {
      buses: [...(options.out?.buses ?? []), ...grid.buses.map(({ id }) => id).filter(isDead)],
      branches: [
        ...(options.out?.branches ?? []),
        ...grid.branches.filter((branch) => !branchFlow(branch)).map(({ id }) => id),
      ],
    },
  };
}
