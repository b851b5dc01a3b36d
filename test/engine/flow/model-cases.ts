// Grids that exercise one part each of MATPOWER's model. fixtures/reference/power-flow-models.json has its solutions.
import { loadGrid } from "../../../kernel-lib";
import { input } from "./support";

const converters = { fromVm: 1.01, toVm: 1, minFromMVAr: -10, maxFromMVAr: 10, minToMVAr: -10, maxToMVAr: 10 };
const unit = (bus, fields) => ({ bus, mw: 5, mvar: 0, minMW: 0, maxMW: 50, vm: 1.025, ...fields });

export function modelCases() {
  const case9 = loadGrid("case9").with({ generators: loadGrid("case9").generators.map((g) => ({ ...g, vm: 1.025 })) });
  const withUnits = (...units) => case9.with({ generators: [...case9.generators, ...units] });
  const dcLines = case9.with({
    dcLines: [
      { from: 4, to: 7, mw: 40, minMW: 1, maxMW: 60, lossMW: 1, lossFactor: 0.02, ...converters },
      { from: 2, to: 5, mw: -15, minMW: -20, maxMW: 20, ...converters, fromVm: 1.025, toVm: 1.02 },
      { from: 6, to: 9, mw: 30, minMW: 0, maxMW: 50, ...converters, inService: false },
    ],
  });
  const load = unit(5, { mw: -40, mvar: -20, minMW: -40, maxMW: 0, minMVAr: -20, maxMVAr: 0 });
  return {
    dcLines: { grid: dcLines },
    dcLinesAtLimits: { grid: dcLines, reactiveLimits: "one-way" },
    twoReferences: { grid: case9.changeBus(2, { type: "reference", va: 5 }) },
    unlimitedBesideLimited: { grid: input("reactive_share"), reactiveLimits: "one-way" },
    oneSidedLimit: {
      grid: withUnits(unit(2, { minMVAr: -5, maxMVAr: Infinity }), unit(3, { minMVAr: -Infinity, maxMVAr: 2 })),
    },
    noRangeBesideRange: { grid: withUnits(unit(2, { minMVAr: 7, maxMVAr: 7 })) },
    noRangeAtAll: {
      grid: withUnits(unit(2, { minMVAr: 7, maxMVAr: 7 })).changeGenerator(2, { minMVAr: 1, maxMVAr: 1 }),
    },
    severalAtTheirLimits: {
      grid: withUnits(unit(2, { minMVAr: -1, maxMVAr: 2 }), unit(2, { minMVAr: 1, maxMVAr: 1 })).changeGenerator(2, {
        maxMVAr: 3,
      }),
      reactiveLimits: "one-way",
    },
    pqUnitBeyondItsLimit: {
      grid: withUnits(unit(5, { mvar: 30, minMVAr: 0, maxMVAr: 10 })),
      reactiveLimits: "one-way",
    },
    dispatchableLoad: { grid: input("dispatchable_load") },
    dispatchableLoadAtPvBus: { grid: withUnits(load, { ...load, bus: 2 }) },
    dispatchableLoadAtSlackBus: { grid: withUnits({ ...load, bus: 1 }) },
  };
}
