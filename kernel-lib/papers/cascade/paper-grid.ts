// The grid as paper 5 sees it: any unit can keep an island alive, a rating is in MVA, and each branch fails by itself.
import type { Grid } from "../../grid/grid";

const IGNORED = {
  generators: ["gridForming"],
  branches: ["currentRating", "fromRatedVm", "toRatedVm", "circuits", "tripGroup"],
} as const;

/**
 * The grid without the fields that the cascade ignores and the shared solvers might not. So those fields change neither a
 * result nor the identity of a stored sweep.
 */
export function asPaperGrid(grid: Grid): Grid {
  const generators = withoutFields(grid.generators, IGNORED.generators);
  const branches = withoutFields(grid.branches, IGNORED.branches);
  return generators === grid.generators && branches === grid.branches ? grid : grid.with({ generators, branches });
}

function withoutFields<T extends object>(elements: readonly T[], fields: readonly (keyof T)[]): readonly T[] {
  if (!elements.some((element) => fields.some((field) => element[field] !== undefined))) return elements;
  const cleared = Object.fromEntries(fields.map((field) => [field, undefined]));
  return elements.map((element) => ({ ...element, ...cleared }));
}
