import { readFileSync } from "node:fs";
import { AREAS, OVERLOADS, SHEDDINGS } from "../../../kernel-lib/papers/cascade/model";
import { Grid } from "../../../kernel-lib/grid";
import { dice, fixture } from "../../support/grids";

/** MATPOWER's results on case30: each sweep's options, with its outages and the load that each leaves. */
export function referenceSweeps() {
  const sweeps = JSON.parse(readFileSync(fixture("reference", "cascade-case30.json"), "utf8"));
  return Object.entries<{ out; servedMW; servedMVAr }>(sweeps).map(([name, { out, servedMW, servedMVAr }]) => {
    const [model, area, element] = name.split(" ");
    const cases = out.map((ids, i) => ({
      outage: { [element === "bus" ? "buses" : "branches"]: ids },
      served: [servedMW[i], servedMVAr?.[i] ?? 0],
    }));
    return { name, options: { model, area } as object, cases };
  });
}

export const READINGS = AREAS.flatMap((area) =>
  OVERLOADS.flatMap((overloads) => SHEDDINGS.map((shedding) => ({ area, overloads, shedding }))),
);

/** Seeded outages of k buses or branches. */
export function outages(grid, element, k, length, seed = 1) {
  const { shuffle } = dice(seed);
  return Array.from({ length }, () => ({ [element]: shuffle(grid[element].map(({ id }) => id)).slice(0, k) }));
}

/** A small, stressed grid with taps, shifts, shunts, angle limits, negative loads, and units that must run or share a bus. */
export function awkwardGrid(seed) {
  const { real, int } = dice(seed);
  const n = int(3, 8);
  const sometimes = (value, otherwise = 0) => (real() < 0.15 ? value : otherwise);
  return new Grid({
    buses: Array.from({ length: n }, (_, i) => ({
      id: i + 1,
      area: int(1, 2),
      loadMW: sometimes(-5, 40 * real()),
      loadMVAr: 15 * real(),
      shuntMVAr: sometimes(5),
      minVm: 0.94,
      maxVm: 1.06,
    })),
    branches: Array.from({ length: n + 2 }, (_, l) => {
      const to = 2 + (l % (n - 1));
      return {
        from: int(1, to - 1),
        to,
        r: 0.03 * real(),
        x: 0.05 + 0.2 * real(),
        b: 0.02 * real(),
        tap: sometimes(0.98),
        shift: sometimes(1),
        ratingMVA: sometimes(0, 15 + 50 * real()),
        minAngle: sometimes(-3, -360),
        maxAngle: sometimes(3, 360),
      };
    }),
    generators: Array.from({ length: int(1, 4) }, () => ({
      bus: int(1, n),
      mw: 20,
      minMW: sometimes(10),
      maxMW: sometimes(Infinity, 20 + 80 * real()),
      minMVAr: -20,
      maxMVAr: 40,
    })),
  });
}
