// Files of other programs that hold something easily lost. The right values are those programs' own, or were worked by hand.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { adequacy, contingencyAnalysis, optimalPowerFlow, powerFlow } from "../../kernel-lib";
import { loadGrid, saveGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { assertClose, assertSurvivesSaving } from "./other-formats";
import { loadText, scratchFile } from "./support";

const path = (name) => fixture("inputs", "programs", name);
const load = (name) => loadGrid(path(name));
const optimum = (name, model = "dc") => optimalPowerFlow(load(name), { model });
const vm = (name, id) => powerFlow(load(name)).buses.find((bus) => bus.id === id).vm;

function overTime(name) {
  const grid = load(name);
  const reliable = grid.with({ generators: grid.generators.map((unit) => ({ ...unit, outageProbability: 0 })) });
  return adequacy(reliable, { model: "generation", method: "sequential" });
}

test("optima are those of PyPSA and pandapower", () => {
  const costs = {
    ...{ "pypsa-periods": 4500, "pypsa-peak-availability": 4000, "pypsa-p-set": 5200, "pypsa-s-max-pu-zero": 16000 },
    ...{ "pp-impedance-rating.json": 200, "pp-storage-opf.json": 130 },
  };
  for (const [name, cost] of Object.entries(costs)) assertClose(optimum(name).cost, cost, 1e-3);
  assertClose(optimum("pp-ext-grid-voltage.json", "ac").cost, 169.167, 2e-3);
  assertClose(optimum("pp-gen-voltage.json", "ac").cost, 341.782, 2e-3);
  assert.equal(load("pypsa-unbuilt").dcLines[0].maxMW, 0);
});

test("power flows are those of pandapower and PSS/E", () => {
  assertClose(powerFlow(load("pp-slack-angle.json")).generators[0].mw, 49.899, 1e-3);
  assertClose(vm("pp-user-options.json", 1), 0.9053, 1e-5);
  assertClose(vm("tap-dependent.json", 1), 0.9018, 1e-4);
  assertClose(vm("remote-vsc.raw", 3), 1, 1e-5);
  assertClose(powerFlow(load("to-mpc.mat")).generators[0].mw, 20.0705, 1e-4);
  const loadings = { "pp-line-current.json": 1.01657, "pp-trafo-current.json": 1.04398, "current-ratings.raw": 1.0081 };
  for (const [name, loading] of Object.entries(loadings))
    assertClose(powerFlow(load(name)).branches.at(-1).loading, loading, 1e-4);
});

test("a contingency is what a breaker takes out", () => {
  assert.equal(load("circuits").branch("l").circuits, 2);
  const windings = load("three-winding.json").branches.filter(({ tripGroup }) => tripGroup === "trafo3w 0");
  assert.equal(windings.length, 3);
  const [line] = load("outage-limit.json").branches;
  assertClose(line.postOutageRatingMVA / line.ratingMVA, 0.7);
  assert.ok(contingencyAnalysis(load("outage-limit.json"), { rating: "emergency" }).contingencies[0].violations.length);
});

test("units retire, and a level load keeps its hours", () => {
  assertClose(overTime("retired").eens, 20);
  assertClose(overTime("level-series").eens, 80);
});

test("what is not modelled is named by the studies that it could affect, by no others, and after saving", () => {
  assert.match(optimum("pypsa-typed-parallel").notes.join(), /typed transformers in parallel \(num_parallel\), at t/);
  assert.match(overTime("store-weighting").notes.join(), /weighting of snapshots for storage \(stores\)/);
  assert.match(overTime("energy-limit").notes.join(), /energy limits \(e_sum_max\), at hydro/);
  const grid = load("pypsa-e-sum-max");
  assertSurvivesSaving(grid);
  const saved = scratchFile("saved.m");
  saveGrid(grid, saved);
  for (const each of [grid, loadGrid(saved), grid.scaleLoad(0.5)]) {
    assert.match(optimalPowerFlow(each, { model: "dc" }).notes.join(), /e_sum_max/);
    assert.doesNotMatch(powerFlow(each).notes.join(), /ignores the file's/);
  }
});

test("files that other programs and people write load whole", () => {
  const typed = load("pypsa-no-network-file");
  assert.equal(typed.bus("B").loadMW, 45);
  assertClose(typed.branch("L").x, 0.1);
  for (const name of ["version-23.raw", "whole-case-ic1.raw"]) assert.equal(load(name).bus(2).loadMW, 50);
  for (const name of ["blank-winding.raw", "same-circuit-id.raw"]) assert.equal(load(name).branches.length, 2);
  assert.deepEqual(
    load("char-names.mat").buses.map(({ name }) => name),
    ["Zürich", "Bern", "Genève"],
  );
  assert.deepEqual(load("sparse-logical.mat").extra.ls, [
    [1, 0],
    [0, 1],
  ]);
  assert.throws(() => load("old-pandapower.json"), /pandapower 1 wrote it.*save it again/);
  const change = fs.readFileSync(path("whole-case-ic1.raw"), "utf8").replace("230, 3", "230, 1");
  assert.throws(() => loadText("a.raw", change), /line 1: IC is 1 and there is no swing bus/);
});
