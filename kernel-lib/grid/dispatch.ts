// Writes a solved state back into a grid's schedule. The outputs alone are not enough: without the voltage set points, a
// power flow finds other voltages and other reactive flows.
import { GridbookError, quote } from "../core/errors";
import type { Bus, DcLine, Generator, GridInput, Id } from "./types";

const CALLER = "Grid.withDispatch";

/** What `withDispatch` reads of the result of `powerFlow` or `optimalPowerFlow`. */
export interface SolvedState {
  readonly model: "ac" | "dc";
  readonly buses: readonly { readonly id: Id; readonly vm: number; readonly va: number }[];
  readonly generators: readonly { readonly id: Id; readonly mw: number; readonly mvar: number }[];
  readonly dcLines: readonly {
    readonly id: Id;
    readonly fromMW: number;
    readonly fromMVAr: number;
    readonly toMVAr: number;
  }[];
}

interface Lists {
  readonly name: string;
  readonly buses: readonly Bus[];
  readonly generators: readonly Generator[];
  readonly dcLines: readonly DcLine[];
}

/** A grid's buses, units and DC lines at a solved state. Those that are out of service or not energised stay as they are. */
export function dispatched(grid: Lists, result: SolvedState): GridInput {
  if (![result?.buses, result?.generators, result?.dcLines].every(Array.isArray)) {
    throw new GridbookError(`${CALLER}: expected the result of powerFlow or optimalPowerFlow, not ${quote(result)}.`);
  }
  const busRows = matched("bus", grid.name, grid.buses, result.buses);
  const unitRows = matched("unit", grid.name, grid.generators, result.generators);
  const lineRows = matched("DC line", grid.name, grid.dcLines, result.dcLines);
  const unsolved = busRows.find(({ vm, va }) => !Number.isFinite(vm) || !Number.isFinite(va));
  if (unsolved) {
    throw new GridbookError(
      `${CALLER}: the result has no solution at bus ${unsolved.id}, so it has no dispatch. Its notes say why.`,
    );
  }

  const ac = result.model === "ac";
  const voltageAt = new Map(busRows.map(({ id, vm }) => [String(id), vm]));
  const vmAt = (bus: Id): number => voltageAt.get(String(bus)) ?? 0;
  const buses = grid.buses.map((bus, row) => {
    const { vm, va } = busRows[row];
    return vm > 0 ? { ...bus, va, ...(ac && { vm }) } : bus;
  });
  const generators = grid.generators.map((unit, row) => {
    const { mw, mvar } = unitRows[row];
    const vm = vmAt(unit.bus);
    return unit.inService && vm > 0 ? { ...unit, mw, ...(ac && { mvar, vm }) } : unit;
  });
  const dcLines = grid.dcLines.map((line, row) => {
    if (!line.inService || vmAt(line.from) === 0 || vmAt(line.to) === 0) return line;
    const { fromMW, fromMVAr, toMVAr } = lineRows[row];
    if (!ac) return { ...line, mw: fromMW };
    // A result gives the power that enters the line, and the grid gives the power that is injected into the bus.
    return {
      ...line,
      mw: fromMW,
      fromMVAr: 0 - fromMVAr,
      toMVAr: 0 - toMVAr,
      ...(line.fromVm && { fromVm: vmAt(line.from) }),
      ...(line.toVm && { toVm: vmAt(line.to) }),
    };
  });
  return { buses, generators, dcLines };
}

/** The result's row for each element, in the grid's order. Both must have the same elements. */
function matched<Row extends { readonly id: Id }>(
  noun: string,
  gridName: string,
  elements: readonly { readonly id: Id }[],
  rows: readonly Row[],
): Row[] {
  const advice = "Use a result of this grid.";
  const unused = new Map(rows.map((row) => [String(row.id), row]));
  const inOrder = elements.map(({ id }) => {
    const row = unused.get(String(id));
    if (!row)
      throw new GridbookError(`${CALLER}: the result has no ${noun} ${quote(id)}, which ${gridName} has. ${advice}`);
    unused.delete(String(id));
    return row;
  });
  const [extra] = unused.values();
  if (extra)
    throw new GridbookError(
      `${CALLER}: ${gridName} has no ${noun} ${quote(extra.id)}, which the result has. ${advice}`,
    );
  return inOrder;
}
