import { dice } from "../support/grids";
import { randomElectrical } from "../flow/support";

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
