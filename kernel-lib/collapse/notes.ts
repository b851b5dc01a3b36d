// What a collapse study says about its assumptions and its accuracy.
import type { Bounds } from "../diagram/bounds";
import { unusedOutageNotes, unusedRatingNotes } from "../diagram/notes";
import type { Grid } from "../grid/grid";

/** Bounds are wide if the upper is more than this many times the lower. */
const WIDE = 1.1;

/** `meanHours` is the mean duration of a collapse, or undefined if the frequency could not be found. */
export function collapseNotes(grid: Grid, exact: boolean, bounds: Bounds, meanHours: number | undefined): string[] {
  const notes: string[] = [];
  if (!exact) {
    const advice = bounds.upper > WIDE * bounds.lower ? " For closer bounds, use a larger stepMW or maxNodes." : "";
    notes.push(
      `Not exact: the bounds are sure to hold, and the counts are exact as far as they go. Birnbaum importances and the mean duration are estimates.${advice}`,
    );
  }
  notes.push(...unusedRatingNotes(grid), ...unusedOutageNotes(grid, "buses", "generators"));
  if (grid.branches.some(({ directed }) => directed))
    notes.push("One-way branches are taken to carry power both ways.");
  if (meanHours === undefined && grid.branches.some(({ repairHours }) => repairHours))
    notes.push("No frequency is given, because some branches have no repair time. Pass repairHours to get one.");
  if (meanHours === Infinity)
    notes.push("No failure or repair was found that starts or ends a collapse, so its mean duration is infinite.");
  return notes;
}
