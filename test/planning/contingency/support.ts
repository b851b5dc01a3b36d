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
