// What the studies in this folder say about the data that they simplify or leave out.
import type { Grid } from "../grid/grid";
import { hopsFrom } from "./hops";

/** The note of the symbolic studies, which cannot tell parallel circuits apart. */
export function parallelCircuitNotes(grid: Grid): string[] {
  const parallel = hopsFrom(grid).some((hops) => hops.some(({ head }, k) => head === hops[k - 1]?.head));
  return parallel ? ["Parallel circuits share one symbol c(i, j), so a route through them counts once."] : [];
}
