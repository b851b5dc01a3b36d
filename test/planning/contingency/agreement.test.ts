// Each contingency against a power flow of the grid with those elements removed, and a plain check of the limits.
import assert from "node:assert/strict";
import { test } from "node:test";
import { contingencyAnalysis, loadGrid, powerFlow } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { awkwardGrid, fedByDcLine } from "./support";

function checkAgainstPowerFlow(grid, options, { outages, k, rating = "normal" }, seen = {}) {
  const analysis = contingencyAnalysis(grid, { ...options, outages, k, rating, listExisting: true });
  const before = new Map(powerFlow(grid, options).generators.map(({ id, mw }) => [id, mw]));
  for (const row of analysis.contingencies) {
    const { branches, generators, buses, dcLines } = row;
    const label = `${grid.name}, ${JSON.stringify(options)}, ${row.name}`;
    const flow = powerFlow(grid.without({ branches, generators, buses, dcLines }), options);
    seen[row.status] = (seen[row.status] ?? 0) + 1;
    assert.equal(row.status === "diverged", !flow.converged, label);
    const ownLoad = buses.reduce((sum, id) => sum + Math.max(0, grid.bus(id).loadMW), 0);
    assertClose(row.unservedMW, flow.unservedMW + ownLoad, 1e-9, `${label}: unserved`);
    if (!flow.converged) {
      assert.deepEqual([row.maxLoading, row.minVm, row.severity, row.rank], [NaN, NaN, Infinity, 1], label);
      continue;
    }
    const loadings = flow.branches.flatMap(({ loading }) => loading ?? []);
    if (loadings.length === 0) assert.equal(row.maxLoading, undefined, label);
    else assertClose(row.maxLoading, Math.max(...loadings), 1e-6, `${label}: loading`);
    const live = flow.buses.filter(({ vm }) => vm > 0);
    if (live.length > 0) assertClose(row.minVm, Math.min(...live.map(({ vm }) => vm)), 1e-7, `${label}: voltage`);

    const expected = new Map();
    for (const { id, loading } of flow.branches) {
      const { ratingMVA, emergencyRatingMVA } = grid.branch(id);
      const limit = (rating === "emergency" && emergencyRatingMVA) || ratingMVA;
      if (loading * ratingMVA > limit * (1 + 1e-6)) expected.set(`overload ${id}`, loading * ratingMVA);
    }
    for (const { id, vm } of options.model === "ac" ? live : []) {
      if (vm < grid.bus(id).minVm - 1e-6) expected.set(`undervoltage ${id}`, vm);
      if (vm > grid.bus(id).maxVm + 1e-6) expected.set(`overvoltage ${id}`, vm);
    }
    const found = row.violations.filter(({ kind }) => /over|under/.test(kind));
    assert.deepEqual(found.map(({ kind, id }) => `${kind} ${id}`).sort(), [...expected.keys()].sort(), label);
    for (const { kind, id, value } of found) assertClose(value, expected.get(`${kind} ${id}`), 1e-4, label);

    const changes = new Map(flow.generators.map(({ id, mw }) => [id, mw - before.get(id)]));
    for (const { generator, mw } of row.pickup) assertClose(mw, changes.get(generator), 1e-4, `${label}: pickup`);
    assert.ok(
      row.pickup.length >= Math.min(5, [...changes.values()].filter((mw) => Math.abs(mw) > 0.01).length),
      label,
    );
  }
  return seen;
}

for (const options of [
  { model: "ac" },
  { model: "dc" },
  { model: "ac", reactiveLimits: true },
  { model: "ac", distributedSlack: true },
  { model: "dc", distributedSlack: "schedule" },
]) {
  test(`every outage of awkward grids gets its own power flow's answer: ${JSON.stringify(options)}`, () => {
    const seen = {};
    const seeds = Number(process.env.GRIDBOOK_SEEDS ?? (Object.keys(options).length > 1 ? 15 : 50));
    for (let seed = 1; seed <= seeds; seed++) {
      const list = { outages: ["all", "buses"], k: seed % 5 ? 1 : 2, rating: seed % 2 ? "normal" : "emergency" };
      checkAgainstPowerFlow(awkwardGrid(seed), options, list, seen);
    }
    assert.ok(seen.secure > 50 && seen.violations > 50, JSON.stringify(seen));
    if (options.model === "ac" && seeds >= 50) assert.ok(seen.diverged > 0, "no contingency diverged");
  });
}

test("so does every outage where a DC line feeds an island that has only a condenser", () => {
  for (const model of ["ac", "dc"]) checkAgainstPowerFlow(fedByDcLine, { model }, { outages: ["all", "buses"], k: 2 });
});

test("so does every outage of the standard grids, of which case300 has some that diverge", () => {
  for (const name of ["rts79", "case39", "case57"]) {
    for (const model of ["ac", "dc"]) checkAgainstPowerFlow(loadGrid(name), { model }, { outages: ["all", "buses"] });
  }
  assert.ok(checkAgainstPowerFlow(loadGrid("case300"), { model: "ac" }, { outages: "branches" }).diverged > 0);
});

test("no answer depends on the contingencies before it", () => {
  for (const model of ["ac", "dc"]) {
    const grid = loadGrid("case39").scaleLoad(1.1, { redispatch: true });
    const forwards = contingencyAnalysis(grid, { model, outages: ["all", "buses"] }).contingencies;
    const backwards = contingencyAnalysis(grid, { model, outages: forwards.toReversed() }).contingencies;
    assert.deepEqual(backwards.toReversed(), forwards);
  }
});
