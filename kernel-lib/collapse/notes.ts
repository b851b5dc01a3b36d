// What a collapse study says about its assumptions and its accuracy.
import { unusedOutageNotes, unusedRatingNotes } from "../diagram/notes";
import type { Grid } from "../grid/grid";

/** `meanHours` is the mean duration of a collapse, or undefined if the frequency could not be found. */
export function collapseNotes(grid: Grid, exact: boolean, meanHours: number | undefined): string[] {
  const notes: string[] = [];
  if (!exact)
    notes.push("The probability and any frequency are lower bounds. Importances and durations are estimates.");
  notes.push(...unusedRatingNotes(grid), ...unusedOutageNotes(grid, "buses", "generators"));
  if (grid.branches.some(({ directed }) => directed))
    notes.push("One-way branches are taken to carry power both ways.");
  if (meanHours === undefined && grid.branches.some(({ repairHours }) => repairHours))
    notes.push("No frequency is given, because some branches have no repair time. Pass repairHours to get one.");
  if (meanHours === Infinity)
    notes.push("No failure or repair was found that starts or ends a collapse, so its mean duration is infinite.");
  return notes;
}
