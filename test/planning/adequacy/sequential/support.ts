import { Grid } from "../../../../kernel-lib/grid";
import { dice } from "../../../support/grids";

export const method = "sequential";

/** A small, tight ring with fast outages, a derated unit, a common mode, maintenance and, by its seed, kinds of series. */
export function randomRing(seed, hours = 60) {
  const { real, int } = dice(seed);
  const fails = (most) => ({ outageProbability: int(2, most) / 100, repairHours: int(3, 20) });
  const shares = (least) => {
    const phase = 6 * real();
    return Array.from({ length: hours }, (_, hour) => least + (1 - least) * Math.abs(Math.sin(hour / 7 + phase)));
  };
  const maintenance = () => (seed % 2 ? [{ startHour: int(0, hours - 10), hours: int(2, 9) }] : undefined);
  const line = (from, to, more) => ({ from, to, x: 0.05 + 0.3 * real(), ratingMVA: int(30, 60), ...more });
  const series = [
    { load: shares(0.4) },
    { load: shares(0.4), generators: { 3: shares(0) } },
    { buses: { 2: shares(0.1), 3: shares(0.1), 4: shares(0.5) }, generators: { 3: shares(0) } },
    undefined,
  ][seed % 4];
  return new Grid({
    buses: [
      { id: 1 },
      { id: 2, loadMW: int(15, 30), shuntMW: seed % 3 ? 0 : 4 },
      { id: 3, loadMW: seed % 5 ? int(15, 30) : -8 },
      { id: 4, loadMW: int(15, 30), ...(seed % 3 === 1 && fails(3)) },
    ],
    branches: [
      line(1, 2, fails(8)),
      line(2, 3, { outageProbability: 0, maintenance: maintenance() }),
      line(3, 4, { outageProbability: 0, ratingMVA: int(8, 30) }),
      line(4, 1, fails(8)),
    ],
    generators: [
      { bus: 1, maxMW: 50, ...fails(10), states: [{ availableMW: 20, probability: 0.1 }] },
      { bus: 1, maxMW: 40, ...fails(10), maintenance: maintenance() },
      { bus: 3, maxMW: 30, ...fails(10) },
    ],
    commonModes: seed % 3 ? [{ generators: [2, 3], branches: [1], ...fails(3) }] : [],
    series,
  });
}

/** One bus whose load, in MW by hour, is served by a unit of 100 MW that never fails. */
export const oneBus = (load, ...storage) =>
  new Grid({
    buses: [{ id: 1, loadMW: 100 }],
    branches: [],
    generators: [{ bus: 1, maxMW: 100, outageProbability: 0 }],
    storage: storage.map((store) => ({ bus: 1, ...store })),
  }).withSeries({ unit: "MW", load });
