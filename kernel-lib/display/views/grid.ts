import { type Grid, islands } from "../../grid";
import type { Display } from "../sink";
import { summary, table } from "../table";

/** A grid at a glance, with its elements folded away below. */
export function gridView(grid: Grid): Display[] {
  const units = grid.generators.filter(({ inService }) => inService);
  const rated = units.length > 0 && units.every(({ maxMW }) => maxMW !== undefined);
  const totals = {
    Buses: grid.buses.length,
    Branches: grid.branches.length,
    Units: grid.generators.length,
    Islands: islands(grid).length,
    "Load (MW)": grid.buses.reduce((sum, { loadMW }) => sum + loadMW, 0) || undefined,
    "Capacity (MW)": rated ? units.reduce((sum, { maxMW = 0 }) => sum + maxMW, 0) : undefined,
  };
  const lists = Object.entries({
    Buses: grid.buses,
    Branches: grid.branches,
    Units: grid.generators,
    [`Notes from reading it (${grid.notes.length})`]: grid.notes.map((note) => ({ note })),
  });
  return [
    summary(totals, { title: grid.name, note: grid.source }),
    ...lists
      .filter(([, rows]) => rows.length > 0)
      .map(([title, rows]) => table<object>(rows, { title, collapsed: true })),
  ];
}
