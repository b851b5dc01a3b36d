// What a study on a diagram says about the data that it leaves out.
import type { Grid } from "../../grid/grid";

/** A note if the grid has ratings, which a study of connection alone does not enforce. */
export function unusedRatingNotes(grid: Grid): string[] {
  return grid.branches.some(({ ratingMVA }) => ratingMVA)
    ? ["Branch ratings are not enforced: a branch in service carries any amount of power."]
    : [];
}
