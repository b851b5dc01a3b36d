// A negative load is supply, such as embedded generation or an import. The cascade sees it as a unit.
import type { Grid } from "../../grid/grid";
import { topology } from "../../grid/topology";
import type { Bus } from "../../grid/types";

/** The buses in service whose load gives power and takes no real power. The DC model sees only real power. */
export function negativeLoads(grid: Grid, ac: boolean): Bus[] {
  const { busLive } = topology(grid);
  return grid.buses.filter(({ loadMW, loadMVAr }, i) => busLive[i] && (loadMW < 0 || (ac && !loadMW && loadMVAr < 0)));
}

/**
 * The grid with each negative load as a unit that may be turned down to 0, and that holds no voltage. Buses and branches
 * keep their rows.
 */
export function withNegativeLoadsAsUnits(grid: Grid, ac: boolean): Grid {
  const sources = new Set(negativeLoads(grid, ac));
  if (sources.size === 0) return grid;
  const { unitBus, unitLive } = topology(grid);
  const plants = new Set(unitBus.filter((_, g) => unitLive[g]));
  const units = [...sources].map(({ id, loadMW, loadMVAr }) => ({
    id: `negative load at bus ${id}`,
    bus: id,
    mw: -loadMW,
    mvar: -loadMVAr,
    maxMW: -loadMW,
    minMVAr: Math.min(0, -loadMVAr),
    maxMVAr: Math.max(0, -loadMVAr),
  }));
  return grid.with({
    buses: grid.buses.map((bus, i) =>
      sources.has(bus) ? { ...bus, loadMW: 0, loadMVAr: 0, type: plants.has(i) ? bus.type : "pq" } : bus,
    ),
    generators: [...grid.generators, ...units],
  });
}
