// Data beyond the paper's grids. The values are worked out by hand.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade, Grid, importance, loadGrid, optimalPowerFlow, outageEvaluator } from "../../../kernel-lib";
import { type CascadeOptions, topologicalImportance, withRatings } from "../../../kernel-lib";
import { onProgress } from "../../../kernel-lib/core/progress";
import { equipped, KINDS } from "../../engine/flow/equipped";
import { assertClose } from "../../support/assert";
import { dice, fixture } from "../../support/grids";
import { awkwardGrid, outages, READINGS } from "./support";

const input = (name) => loadGrid(fixture("cascade", name));

/** The MW served, on which the literal cascade and the fast path must agree. */
function served(grid, study = {}) {
  const { buses, branches, ...options } = study as CascadeOptions;
  const { servedMW } = cascade(grid, { buses, branches, ...options });
  assert.equal(outageEvaluator(grid, options)({ buses, branches }).servedMW, servedMW, `the fast path on ${grid.name}`);
  return servedMW;
}

const pair = (load, generators, branch = {}) =>
  new Grid({ buses: [{ id: 1 }, { id: 2, ...load }], branches: [{ from: 1, to: 2, x: 0.001, ...branch }], generators });

test("a negative load is supply", async () => {
  const grid = input("negative-load.json");
  for (const model of ["ac", "dc"]) {
    assert.deepEqual([served(grid, { model }), served(grid, { model, branches: [2] })], [50, 50]);
  }
  assert.equal(served(grid, { model: "dc", branches: [1] }), 20);
  assert.equal(served(grid.changeGenerator(1, { maxMW: 35 })), 50);
  assert.equal(served(grid.changeBus(3, { loadMW: -500 })), 50);
  assert.match(cascade(grid).notes.join(" "), /negative load counts as supply.*bus 3/);
  for (const changes of [{}, { loadMVAr: -5 }, { loadMW: 0, loadMVAr: -5 }]) {
    const { levels } = await importance(grid.changeBus(3, changes), { element: "branch", k: 1, workers: 1 });
    assert.equal(levels[0].ranking.find(({ id }) => id === 2).score, 0);
  }
});

test("minimum outputs are named, and units may be let shut down", () => {
  const grid = input("minimum-output.json");
  assert.equal(served(grid), 0);
  assert.match(cascade(grid).notes[0], /minimum outputs of generator 1, 2 add up to 80 MW.*only 70 MW/);
  assert.match(outageEvaluator(grid).notes.join(" "), /commitment: "free"/);
  assert.equal(served(grid, { commitment: "free" }), 70);
  assert.equal(served(grid.changeBus(2, { loadMW: 30 }), { commitment: "free" }), 0);
});

test("free commitment serves what the best set of running units does", () => {
  for (let seed = 1; seed <= 12; seed++) {
    const { int } = dice(seed);
    const base = awkwardGrid(seed);
    const grid = base.with({
      buses: base.buses.map((bus) => ({ ...bus, loadMW: Math.abs(bus.loadMW) })),
      generators: [1, 2, 3].map((bus) => ({ bus, minMW: int(25, 45), maxMW: int(45, 60) })),
    });
    const everyChoice = [[], [1], [2], [3], [1, 2], [1, 3], [2, 3]].map(
      (generators) => cascade(grid.without({ generators }), { model: "dc" }).servedMW,
    );
    assertClose(served(grid, { model: "dc", commitment: "free" }), Math.max(...everyChoice), 1e-6, `seed ${seed}`);
  }
});

test("a vector group or poor stored voltages do no harm", () => {
  for (const name of ["vector_group.m", "low_start.m"]) {
    assert.equal(served(input(name)), 30);
    const rated = input(name).changeBranch(1, { ratingMVA: 20 });
    assert.equal(served(rated, { area: "neighbours" }), 18);
    assertClose(cascade(rated).steps[1].loading, [1.6], 0.02);
  }
});

test("a capability curve limits what is served, on a single bus too", () => {
  // Q <= 60 - 0.6 P, and the load has Q = 0.5 P, so P <= 54.5.
  const unit = {
    maxMW: 100,
    minMVAr: -60,
    maxMVAr: 60,
    capability: { mw: [0, 100], minMVAr: [-60, 0], maxMVAr: [60, 0] },
  };
  const load = { loadMW: 80, loadMVAr: 40 };
  assert.equal(served(pair(load, [{ bus: 1, ...unit }])), 52);
  assert.equal(served(pair(load, [{ bus: 1, ...unit, capability: undefined }])), 80);
  assert.equal(cascade(pair(load, [{ bus: 2, ...unit }]), { branches: [1] }).servedMVAr, 12);
});

test("a dispatchable load gives reactive power only as it consumes", () => {
  // Each MVAr from the load costs 2 MW, so P + 2 Q <= 60.
  const generators = [
    { bus: 1, maxMW: 60, minMVAr: 0, maxMVAr: 0 },
    { bus: 2, minMW: -60, maxMW: 0, minMVAr: 0, maxMVAr: 30 },
  ];
  assert.equal(served(pair({ loadMW: 50, loadMVAr: 20 }, generators)), 32.5);
});

test("two reference buses hold their angles, and so the flow between them", () => {
  const grid = pair({ loadMW: 100, type: "reference" }, [{ bus: 1 }, { bus: 2, maxMW: 62 }]);
  assert.equal(served(grid, { model: "dc" }), 100);
  assert.equal(served(grid.changeBus(1, { type: "reference" }), { model: "dc" }), 60);
});

test("a DC line carries load, and is blocked if its far side cannot be saved", () => {
  const grid = input("link.m");
  const fed = { branches: [1, 3] };
  assert.deepEqual([served(grid, fed), served(grid.with({ dcLines: [] }), fed)], [80, 30]);
  assert.equal(served(grid.changeDcLine(1, { maxMW: 25 }), { ...fed, model: "dc" }), 40);
  const stuck = grid.changeDcLine(1, { minMW: 55 });
  assert.equal(served(stuck, fed), 30);
  assert.match(cascade(stuck, fed).steps.find(({ action }) => action === "trip").text, /DC line is blocked/);
});

test("the overloads are those at the DC line's schedule", () => {
  const grid = input("link.m").changeDcLine(1, { maxMW: 10 });
  assertClose(cascade(grid, { branches: [1], model: "dc" }).steps[1].loading, [2], 1e-9);
});

test("with every kind of equipment, the fast path sheds nothing exactly when the OPF is feasible", () => {
  const verdicts = new Set();
  KINDS.forEach((kinds, k) => {
    for (let seed = 1; seed <= 4; seed++) {
      const grid = equipped(kinds, seed).scaleLoad(1 + seed / 2);
      const isWhole = served(grid) >= cascade(grid).loadMW - 1e-6;
      assert.equal(isWhole, optimalPowerFlow(grid).status === "optimal", grid.name);
      verdicts.add(isWhole);
      served(grid, { ...outages(grid, "branches", 2, 1, seed)[0], ...READINGS[(4 * k + seed) % READINGS.length] });
    }
  });
  assert.equal(verdicts.size, 2);
});

test("data that is not modelled is named", async () => {
  const grid = loadGrid("case9").changeBranch(2, { directed: true }).addStorage({ bus: 5, powerMW: 5, energyMWh: 5 });
  const results = [
    cascade(grid),
    outageEvaluator(grid),
    await importance(grid, { k: 1, model: "dc", workers: 1 }),
    topologicalImportance(grid, { measure: "degree" }),
    withRatings(grid, { multiple: 1.5 }),
  ];
  for (const { notes } of results) assert.match(notes.join(" "), /ignores storage.*ignores one-way direction/);
  assert.deepEqual(cascade(loadGrid("case30")).notes, []);
});

test("a long cascade shows progress, and stops at its limit", (t) => {
  const grid = loadGrid("case30");
  let now = 0;
  t.mock.method(performance, "now", () => (now += 100));
  const seen = [];
  const stop = onProgress(({ label, finished }) => seen.push(`${label} ${finished}`));
  assert.throws(() => cascade(grid, { buses: [6], maxSeconds: 2 }), { name: "LimitError", message: /limit of 2 s/ });
  stop();
  assert.deepEqual([seen[0], seen.at(-1)], ["Cascade false", "Cascade true"]);
  assert.throws(() => outageEvaluator(grid, { maxSeconds: 0.1 }), /outageEvaluator: stopped at the limit/);
});
