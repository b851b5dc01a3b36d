// What a study on a diagram says about the data that it leaves out.
import type { Grid } from "../grid/grid";
import { oddsOf } from "../grid/outages";

/** A note for each kind of element that has outage data, but never fails in the study. */
export function unusedOutageNotes(grid: Grid, ...kinds: ("buses" | "generators")[]): string[] {
  return kinds
    .filter((kind) => grid[kind].some((element) => (oddsOf(element)?.down ?? 0) > 0))
    .map((kind) => `The grid's ${kind} have outage data, but they never fail in this study.`);
}

/** A note if the grid has ratings, which a study of connection alone does not enforce. */
export function unusedRatingNotes(grid: Grid): string[] {
  return grid.branches.some(({ ratingMVA }) => ratingMVA)
    ? ["Branch ratings are not enforced: a branch in service carries any amount of power."]
    : [];
}
