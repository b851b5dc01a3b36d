// The readings of the paper's load shedding, on a chain of buses whose flows can be added up by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade, Grid, loadGrid, outageEvaluator } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";

/** A unit at bus 1 feeds 100 MW at each of buses 2 to 5. Branch k joins buses k and k + 1. */
const chain = (ratings, maxMW = 1000) =>
  new Grid({
    buses: [1, 2, 3, 4, 5].map((id) => ({ id, loadMW: id > 1 ? 100 : 0 })),
    branches: ratings.map((ratingMVA, k) => ({ from: k + 1, to: k + 2, x: 0.01, ratingMVA })),
    generators: [{ bus: 1, maxMW }],
  });

function assertServes(grid, options, loads) {
  const result = cascade(grid, { model: "dc", ...options });
  const byBus = result.buses.slice(1).map(({ servedMW }) => servedMW);
  assertClose(byBus, loads, 1e-6);
  assertClose(outageEvaluator(grid, { model: "dc", ...options })({}).servedMW, result.servedMW, 1e-6);
}

test("the neighbours of an overloaded branch's ends shed with them", () => {
  const grid = chain([381, 0, 0, 0]);
  assertServes(grid, { area: "ends" }, [80, 100, 100, 100]);
  assertServes(grid, { area: "neighbours" }, [90, 90, 100, 100]);
  assertServes(grid, { area: "island" }, [95, 95, 95, 95]);
});

test("neighbours are those of the intact grid", () => {
  const grid = chain([381, 0, 0, 0]).addBranch({ from: 1, to: 5, x: 0.01 });
  const { steps } = cascade(grid, { model: "dc", area: "neighbours", branches: [5] });
  assert.deepEqual(steps[2].buses, [2, 3, 5]);
});

test("with no overload, an island that is short blacks out under neighbours alone", () => {
  const grid = chain([0, 0, 0, 0], 381);
  assertServes(grid, { area: "ends" }, [95, 95, 95, 95]);
  assertServes(grid, { area: "neighbours" }, [0, 0, 0, 0]);
});

test("a step may shed 5% of the load that is left", () => {
  assertServes(chain([381, 0, 0, 0]), { area: "ends", shedding: "remaining" }, [100 * 0.95 ** 5, 100, 100, 100]);
});

test("overloads that are found anew let a relieved area stop shedding", () => {
  const grid = chain([351, 0, 0, 91]);
  assertServes(grid, { area: "ends" }, [80, 100, 80, 80]);
  assertServes(grid, { area: "ends", overloads: "anew" }, [70, 100, 90, 90]);
});

test("the mismatch lies at every bus that could bear the shortage, and their neighbours shed with them", () => {
  // Buses 4 and 5 lie beyond the weak branch, whose ends are buses 3 and 4.
  const grid = chain([0, 0, 181, 0]);
  assert.deepEqual(cascade(grid, { model: "dc", area: "mismatch" }).steps[1].buses.toSorted(), [4, 5]);
  assertServes(grid, { area: "mismatch" }, [100, 90, 90, 90]);
  assertServes(grid, { area: "local" }, [90, 90, 90, 90]);
});

test("a low voltage with no overload costs only the load around it, unless the area is neighbours", () => {
  // With no reactive load or losses, bus 5 keeps 0.95 pu up to 0.95 × √(1 − 0.95²) / 0.33 = 89.9 MW from a stiff bus 4.
  const grid = new Grid({
    buses: [1, 2, 3, 4, 5].map((id) => ({ id, loadMW: id > 1 ? 100 : 0, minVm: 0.95, maxVm: 1 })),
    branches: [1e-4, 1e-4, 1e-4, 0.33].map((x, k) => ({ from: k + 1, to: k + 2, x })),
    generators: [{ bus: 1, maxMW: 1000 }],
  });
  for (const area of ["local", "mismatch"]) assertServes(grid, { model: "ac", area }, [100, 100, 85, 85]);
  assertServes(grid, { model: "ac", area: "neighbours" }, [0, 0, 0, 0]);
});

test("without its branch 35, case57 is blacked out by the neighbours reading alone", () => {
  const lostMW = (area) => {
    const { loadMW, servedMW } = cascade(loadGrid("case57"), { branches: [35], ratings: "stand-in", area });
    return loadMW - servedMW;
  };
  assertClose(lostMW("neighbours"), 1250.8, 1e-6);
  for (const area of ["local", "mismatch"]) assert.ok(lostMW(area) > 0.3 && lostMW(area) < 3, area);
});
