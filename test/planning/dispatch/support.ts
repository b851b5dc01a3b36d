import { Grid } from "../../../kernel-lib";
import { dice } from "../../support/grids";

/** A meshed grid with linear costs, a phase shifter, a radial bus, and now and then parallel circuits or a trip group. */
export function meshedGrid(seed, { equipment = true } = {}) {
  const { real, int, shuffle } = dice(seed);
  const n = int(4, 7);
  const line = (from, to) => {
    const ratingMVA = int(45, 130);
    return {
      ...{ from, to, r: 0.02 * real(), x: 0.05 + 0.15 * real(), shift: real() < 0.15 ? 4 * real() - 2 : 0 },
      ...{ ratingMVA: real() < 0.1 ? undefined : ratingMVA, emergencyRatingMVA: ratingMVA * (1 + 0.3 * real()) },
      ...(equipment && real() < 0.15 && { circuits: int(2, 3) }),
      ...(equipment && real() < 0.15 && { tripGroup: "tower" }),
      ...(equipment && real() < 0.2 && { currentRating: true, toRatedVm: 1.03 }),
    };
  };
  const unitBuses = [1, ...shuffle(Array.from({ length: n }, (_, i) => i + 2)).slice(0, 3)];
  return new Grid({
    name: `meshed ${seed}`,
    buses: Array.from({ length: n + 1 }, (_, i) => ({
      ...{ id: i + 1, type: i === 0 ? "reference" : undefined },
      ...{ loadMW: int(5, 50), loadMVAr: int(0, 8), minVm: 0.92, maxVm: 1.08 },
    })),
    branches: [
      ...Array.from({ length: n }, (_, i) => line(i + 1, ((i + 1) % n) + 1)),
      ...Array.from({ length: int(1, 3) }, () => line(int(1, 2), int(3, n))),
      line(int(1, n), n + 1),
    ],
    generators: unitBuses.map((bus) => ({
      ...{ bus, mw: int(20, 45), vm: 1.03, minMW: 0, maxMW: bus === 1 ? 400 : int(60, 150), minMVAr: -80, maxMVAr: 80 },
      cost: { model: "polynomial", coefficients: [int(10, 60), 0] },
    })),
  });
}
