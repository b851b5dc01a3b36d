import { Grid } from "../../../kernel-lib";
import { dice } from "../../support/grids";
import { randomElectrical } from "../../engine/flow/support";

/**
 * A small grid that may have several slack buses or none, units at PQ buses, units with differing set points on one bus,
 * elements out of service, islands, DC lines, and more load than it can carry.
 */
export function awkwardGrid(seed) {
  const { real, int } = dice(seed + 1e6);
  const grid = randomElectrical(seed);
  const n = grid.buses.length;
  const type = () => ["reference", "reference", "pq", "pq", "pv", "pv", "isolated"][int(0, 15)];
  const stress = real() < 0.2 ? 2 + 4 * real() : 1;
  const converter = () => (real() < 0.5 ? 1 + 0.02 * real() : undefined);
  return grid
    .with({
      buses: grid.buses.map((bus) => ({ ...bus, type: type(), va: seed % 4 ? 2 * real() : undefined })),
      branches: grid.branches.map((branch) => ({
        ...branch,
        inService: real() < 0.93,
        bFrom: real() < 0.1 ? 0.02 : undefined,
        emergencyRatingMVA: real() < 0.5 ? 1.2 * branch.ratingMVA : undefined,
      })),
      generators: grid.generators.map((unit) => ({
        ...unit,
        inService: unit.id === 1 || real() < 0.9,
        vm: real() < 0.8 ? 1 + 0.04 * real() : undefined,
        mvar: int(-5, 5),
        maxMVAr: int(5, 60),
      })),
      dcLines:
        real() < 0.3
          ? [{ from: 1, to: int(2, n), mw: int(-10, 20), lossFactor: 0.02, fromVm: converter(), toVm: converter() }]
          : [],
    })
    .changeBus(grid.generators[0].bus, { type: real() < 0.6 ? "reference" : undefined })
    .scaleLoad(stress);
}

/**
 * An awkward grid that also has condensers, units that cannot form a grid, narrow real and reactive ranges, ratings that are
 * currents or that fall after an outage, parallel circuits and trip groups.
 */
export function constrainedGrid(seed) {
  const { real, int } = dice(seed + 2e6);
  const grid = awkwardGrid(seed);
  const extra = Array.from({ length: int(0, 3) }, (_, k) => ({
    ...{ id: 10 + k, bus: int(1, grid.buses.length), mw: int(0, 10), maxMW: int(10, 30) },
    ...{ vm: 1 + 0.04 * real(), maxMVAr: int(0, 20) },
  }));
  return grid.with({
    generators: [...grid.generators, ...extra].map((unit) => ({
      ...unit,
      minMVAr: -int(0, 20),
      ...(real() < 0.5 && { minMW: int(0, unit.mw), maxMW: unit.mw + int(0, 25) }),
      ...(unit.id !== 1 && real() < 0.15 && { mw: 0, minMW: 0, maxMW: 0 }),
      ...(unit.id !== 1 && real() < 0.25 && { gridForming: false }),
      ...(unit.id === 1 && { mw: Math.max(1, unit.mw) }),
    })),
    branches: grid.branches.map((branch) => ({
      ...branch,
      ...(real() < 0.4 && { currentRating: true, fromRatedVm: 0.95 + 0.1 * real() }),
      ...(real() < 0.1 && { emergencyRatingMVA: 0.7 * branch.ratingMVA }),
      ...(real() < 0.25 ? { circuits: int(2, 3) } : real() < 0.25 && { tripGroup: `group ${int(1, 2)}` }),
    })),
  });
}

/** Buses 3 and 4 have a condenser and 60 MW of load, which a DC line brings them. */
export const fedByDcLine = new Grid({
  buses: [{ id: 1, type: "reference" }, { id: 2 }, { id: 3, type: "pv" }, { id: 4, loadMW: 60, loadMVAr: 10 }],
  branches: [1, 1, 3, 3].map((from) => ({ from, to: from + 1, r: 0.05, x: 0.1, ratingMVA: 70 })),
  generators: [
    { bus: 1, mw: 60, maxMW: 200, vm: 1.03 },
    { bus: 3, mw: 0, maxMW: 0, vm: 1.03 },
  ],
  dcLines: [{ from: 2, to: 3, mw: 20, maxMW: 100 }],
});
