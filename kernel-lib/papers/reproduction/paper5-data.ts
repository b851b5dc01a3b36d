// The grids, sweeps and printed values that paper 5's scoreboard draws on.
import { type CascadeModelOptions, withRatings } from "../cascade";
import { type Importance, loadImportance, type Ranked, type RankedElement } from "../importance";
import { loadGrid } from "../../formats";
import type { Grid, Id } from "../../grid";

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

/** Only case30 has the paper's own ratings. */
export const standInFor = (name: GridName): string | undefined => (name === "case30" ? undefined : STAND_IN);

/** One way to fill the gaps in the paper's load shedding. */
export type Reading = Required<Pick<CascadeModelOptions, "area" | "overloads" | "shedding">>;
/** The library's default, and the reading that fits Table 2 best. */
export const DEFAULT: Reading = { area: "island", overloads: "once", shedding: "initial" };
export const BEST: Reading = { ...DEFAULT, area: "neighbours" };
/** The readings that shed around the OPF's mismatch. They were run with the other two options at their defaults only. */
export const LOCAL: Reading = { ...DEFAULT, area: "local" };
export const MISMATCH: Reading = { ...DEFAULT, area: "mismatch" };
/** The readings that have AC and DC sweeps of every grid. A conclusion is tested under each. */
export const COMPARED: readonly Reading[] = [BEST, LOCAL, MISMATCH, DEFAULT];

/** How far a combined ranking goes: to N-3, as in the paper, unless the stored sweep ends at N-2. */
export function depthOf(name: GridName, reading: Reading): number {
  return name !== "case30" && [LOCAL, MISMATCH].includes(reading) ? 2 : 3;
}

/** A stored sweep's name lists the parts of its reading that are not the default. */
export function sweepName(name: GridName, element: RankedElement, model: "ac" | "dc", reading = BEST): string {
  const own = (["area", "overloads", "shedding"] as const).filter((key) => reading[key] !== DEFAULT[key]);
  return [name, element, model, ...own.map((key) => reading[key])].join("-");
}

export function ratedGrid(name: GridName): Grid {
  return name === "case30" ? loadGrid(name) : withRatings(loadGrid(name), "stand-in");
}

/** Many conclusions read the same sweep, so each is loaded once. */
const loaded = new Map<string, Importance>();

export function storedSweep(
  name: GridName,
  element: RankedElement,
  model: "ac" | "dc",
  reading: Reading,
  k = depthOf(name, reading),
): Importance {
  const sweep = sweepName(name, element, model, reading);
  const key = `${sweep} ${k}`;
  const result = loaded.get(key) ?? loadImportance(loadGrid(name), sweep, { k });
  loaded.set(key, result);
  return result;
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
