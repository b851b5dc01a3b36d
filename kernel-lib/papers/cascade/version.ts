// The version of the cascade model, which keys checkpoints and stored results. A change to the model raises the version
// only for the grids whose results it can change, so that every other sweep still resumes.
import { DEGREE, networkOf } from "../../engine/flow/network";
import { capabilityLines } from "../../engine/flow/opf/constraints/capability-curves";
import { reactiveRatio } from "../../engine/flow/opf/power-factor";
import { layoutOf } from "../../engine/flow/opf/references";
import type { Grid } from "../../grid/grid";
import type { CascadeSettings } from "./model";
import { hasPoorVoltages } from "./overloads";
import { negativeLoads } from "./supply";

/** Version 1 could miss the normal solution across a larger phase shift. */
const SMALL_SHIFT = 10 * DEGREE;

type Settings = Pick<CascadeSettings, "model" | "area" | "ratings">;

/** The grid's data that version 1 ignored or misread under these settings, in words. */
export function misreadByVersion1(caller: string, grid: Grid, { model, area, ratings }: Settings): string[] {
  const network = networkOf(caller, grid, model);
  const { ac, unitLive, shift, branchLive } = network;
  const someUnit = (test: (g: number) => boolean): boolean => unitLive.some((live, g) => live && test(g));
  const ratedByFlow = typeof ratings === "number";
  const unwound = shift.some(
    (angle, l) => branchLive[l] && Math.abs(angle - (grid.branches[l].shift ?? 0) * DEGREE) > 1,
  );
  const found = {
    "negative loads": negativeLoads(grid, ac).length > 0,
    "DC lines": network.dcLines.live.includes(1),
    "capability curves": someUnit((g) => capabilityLines(network, g).length > 0),
    "dispatchable loads": ac && someUnit((g) => reactiveRatio(grid.generators[g]) !== undefined),
    "several reference buses": layoutOf(network).heldBuses.length > 0,
    "large phase shifts": unwound || ((ac || ratedByFlow) && network.largestShift > SMALL_SHIFT),
    "poor stored voltages": (ratedByFlow || (ac && area !== "island")) && hasPoorVoltages(network),
  };
  return Object.entries(found).flatMap(([words, holds]) => (holds ? [words] : []));
}

/** The oldest version of the model that gives today's results on this grid. */
export function modelVersionOf(caller: string, grid: Grid, settings: Settings): number {
  return misreadByVersion1(caller, grid, settings).length > 0 ? 2 : 1;
}
