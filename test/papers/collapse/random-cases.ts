// Seeded random grids with their answers by brute force, which every mode of collapse is held to.
import { bruteForce, reached } from "../../engine/diagram/brute-force";
import { dice, randomMultigraph } from "../../support/grids";

/** The generation in balanced islands, straight from the definition. */
function sustained(branches, weights, tolerance) {
  const twoWay = branches.map((branch) => ({ ...branch, directed: false }));
  const generators = Object.keys(weights).filter((bus) => weights[bus] > 0);
  const net = (bus) => [...reached([Number(bus)], twoWay)].reduce((sum, other) => sum + weights[other], 0);
  return generators.reduce((sum, bus) => sum + (Math.abs(net(bus)) <= tolerance ? weights[bus] : 0), 0);
}

/** A random grid with several generators, and an r that some outage's sustained share meets exactly. */
export function randomCase(seed) {
  const { int, shuffle } = dice(seed + 1e6);
  const plain = randomMultigraph(seed, { maxBuses: 8, maxBranches: 10, directedShare: 0.1 });
  const grid = plain.with({ branches: plain.branches.map((branch) => ({ ...branch, repairHours: int(1, 20) })) });
  const scale = seed % 10 === 0 ? 5000 : 1;
  const weights = Object.fromEntries(grid.buses.map(({ id }) => [id, scale * int(-9, seed % 3 ? 9 : 1)]));
  const total = Object.values(weights).reduce((sum, weight) => sum + weight);
  weights[1] += scale * int(-1, 1) - total;
  if (Object.values(weights).every((weight) => weight <= 0)) weights[1] = scale;
  const generation = Object.values(weights).reduce((sum, weight) => sum + Math.max(weight, 0), 0);
  const tolerance = scale * int(0, 6);
  const met = sustained(shuffle(grid.branches).slice(int(1, 5)), weights, tolerance);
  const limit = met < generation && seed % 4 ? met : int(0, generation - 1);
  const elements = grid.branches.map((branch) => ({ branch, down: 1 - branch.availability }));
  let equalities = 0;
  const truth = bruteForce(elements, (out) => {
    const left = sustained(
      grid.branches.filter((branch) => !out.some((e) => e.branch === branch)),
      weights,
      tolerance,
    );
    equalities += +(left === limit && limit > 0);
    return left <= limit;
  });
  const frequency = truth.frequency(
    elements.map(({ branch, down }) => ({
      repair: 8760 / branch.repairHours,
      failure: ((8760 / branch.repairHours) * down) / (1 - down),
    })),
  );
  return { grid, options: { weights, tolerance, ratio: limit / generation }, elements, truth, frequency, equalities };
}
