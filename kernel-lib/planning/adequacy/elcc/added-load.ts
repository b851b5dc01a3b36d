// A study's grid and profile with more load. The buses share it in proportion to their `loadMW`.
import { GridbookError } from "../../../core/errors";
import type { Grid } from "../../../grid/grid";
import { hoursOf } from "../../../grid/series";
import { sum } from "../../../engine/numeric/statistics";
import type { Problem } from "../problem";
import type { Elcc } from "./types";

export interface AddedLoad {
  /** The most negative amount that leaves no hour's load below 0. */
  readonly lowestMW: number;
  apply(grid: Grid, mw: number): { grid: Grid; profile?: readonly number[] };
}

export function addedLoadOf({ caller, system, settings: { profile } }: Problem, shape: Elcc["addedLoad"]): AddedLoad {
  const { loadMW, period } = system;
  const hourlyMW = new Float64Array(period.hours);
  let leastShare = Infinity;
  period.loadShare.forEach((shares, bus) => {
    if (loadMW[bus] === 0) return;
    for (let hour = 0; hour < period.hours; hour++) {
      hourlyMW[hour] += loadMW[bus] * shares[hour];
      leastShare = Math.min(leastShare, shares[hour]);
    }
  });
  const baseMW = shape === "flat" ? sum(loadMW) : hourlyMW.reduce((a, b) => Math.max(a, b));
  if (!(baseMW > 0)) {
    throw new GridbookError(`${caller}: the buses' loadMW add up to ${baseMW}, so there is no load to add to.`);
  }
  return {
    lowestMW: -baseMW * (shape === "flat" ? Math.max(0, leastShare) : 1),
    apply(grid, mw) {
      const { series } = grid;
      const share = mw / baseMW;
      if (mw === 0) return { grid, profile };
      if (shape === "scaled" || !(profile || series)) return { grid: grid.scaleLoad(1 + share), profile };
      const raised = (values: readonly number[]): number[] =>
        values.map((value) => (value < 0 ? value + share : Math.max(0, value + share)));
      if (profile || !series) return { grid, profile: raised(profile ?? []) };
      const each = (group: typeof series.buses = {}): Record<string, number[]> =>
        Object.fromEntries(Object.entries(group).map(([key, values]) => [key, raised(values)]));
      const load = raised(series.load ?? Array<number>(hoursOf(series)).fill(1));
      return { grid: grid.withSeries({ unit: "share", load, areas: each(series.areas), buses: each(series.buses) }) };
    },
  };
}
