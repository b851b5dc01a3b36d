// What a collapse study says about its assumptions and its accuracy.
import { unusedRatingNotes } from "../../engine/diagram/notes";
import type { Grid } from "../../grid/grid";
import { type Scope, unmodelled } from "../../grid/scope";
import type { Convolution } from "./convolution/convolve";

/** An island's fate rests on its scheduled balance alone, so no limit plays a part. */
const SCOPE: Scope = {
  name: "The collapse study",
  aspects: ["power", "schedule", "network", "reliability"],
  models: ["load", "schedule", "branchOutages"],
};

/** What every mode leaves out of the grid's data. */
export function scopeNotes(grid: Grid): string[] {
  return [...unusedRatingNotes(grid), ...unmodelled(grid, SCOPE)];
}

export function convolutionNotes({ limitedBy }: Convolution): string[] {
  const notes = [
    "The bounds come from a convolution. The diagram decides only the orders that are counted, so its own bounds are wider.",
  ];
  if (limitedBy === "work") notes.push("The work reached its limit (maxNodes) before the bounds were within the gap.");
  if (limitedBy === "bottleneck") {
    notes.push(
      "The bounds cannot come within the gap, because a large region hangs on a few branches. The chance that it breaks away is bounded, but not what follows.",
    );
  }
  if (limitedBy === "islands") {
    notes.push(
      'The bounds cannot come within the gap, because the islands that break away often hold enough generation to decide a collapse. Try method: "diagram" with a larger stepMW, or method: "sampled".',
    );
  }
  return notes;
}

/** `meanHours` is the mean duration of a collapse, or undefined if the frequency could not be found. */
export function collapseNotes(grid: Grid, exact: boolean, meanHours: number | undefined): string[] {
  const notes: string[] = [];
  if (!exact)
    notes.push("The probability and any frequency are lower bounds. Importances and durations are estimates.");
  notes.push(...scopeNotes(grid));
  if (meanHours === undefined && grid.branches.some(({ repairHours }) => repairHours))
    notes.push("No frequency is given, because some branches have no repair time. Pass repairHours to get one.");
  if (meanHours === Infinity)
    notes.push("No failure or repair was found that starts or ends a collapse, so its mean duration is infinite.");
  return notes;
}
