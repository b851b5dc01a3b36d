// The grids, sweeps and printed values that paper 5's scoreboard draws on.
import { withRatings } from "../cascade";
import { type Importance, loadImportance, type Ranked, type RankedElement } from "../importance";
import { loadGrid } from "../formats";
import type { Grid, Id } from "../grid";

export const GRIDS = ["case30", "case57", "case118"] as const;
export type GridName = (typeof GRIDS)[number];

/** Two values of k, and the correlation of their rankings. */
type Correlations = [number, number, string][];

export interface Paper5 {
  readonly table1: Record<GridName, Record<string, string>>;
  readonly substations: Record<GridName, string>;
  readonly table2: Correlations;
  readonly table3: Correlations;
  readonly table4: Correlations;
  readonly table5: Correlations;
  readonly topBuses: number[];
  readonly topBranchLabels: number[];
  readonly overloadedLabelsWithoutBus13: number[];
  readonly underratedByDC: number[];
  readonly bus8: Record<"loadMW" | "loadMVAr", string>;
  readonly bus37: Record<"degree" | "betweenness", string>;
  readonly pooled: Record<RankedElement, string>;
}

export const STAND_IN = "ratings in proportion to the base-case flows, within Table 1's range and with its total.";

export function ratedGrid(name: GridName): Grid {
  return name === "case30" ? loadGrid(name) : withRatings(loadGrid(name), "stand-in");
}

export function storedSweep(name: GridName, element: RankedElement, model: "ac" | "dc", k = 3): Importance {
  return loadImportance(loadGrid(name), `${name}-${element}-${model}`, { k });
}

/** Looks up an element's row in a ranking. */
export function rowIn({ ranking }: { ranking: readonly Ranked[] }): (id: Id) => Ranked {
  const rows = new Map(ranking.map((row) => [row.id, row]));
  return (id) => rows.get(id) as Ranked;
}

/** A set of numbered elements, as the scoreboard writes it. */
export function listed(ids: readonly Id[]): string {
  return ids.toSorted((a, b) => Number(a) - Number(b)).join(", ");
}
