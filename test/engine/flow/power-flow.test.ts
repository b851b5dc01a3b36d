import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid, powerFlow } from "../../../kernel-lib";
import { worstViolation } from "../../../kernel-lib/engine/flow/opf-audit";
import { assertClose } from "../../support/assert";
import { shuffled } from "../../support/grids";
import { column, input, randomElectrical, reference } from "./support";

for (const [name, expected] of Object.entries(reference("power-flow"))) {
  test(`${name} has MATPOWER's AC and DC power flows`, () => {
    const { converged, buses, branches } = powerFlow(loadGrid(name));
    assert.ok(converged);
    assert.deepEqual(column(buses, "id"), expected.bus);
    assertClose(column(buses, "vm"), expected.vm, 1e-6);
    assertClose(column(buses, "va"), expected.va, 1e-6);
    assertClose(column(branches, "fromMW"), expected.acFromMW, 1e-4);
    assertClose(column(branches, "fromMVAr"), expected.acFromMVAr, 1e-4);
    assertClose(column(powerFlow(loadGrid(name), { model: "dc" }).branches, "fromMW"), expected.dcFromMW, 1e-4);
  });
}

test("reactive limits, and the shares of several units on a bus, are MATPOWER's", () => {
  const { case118WithReactiveLimits: limited, rts79Units } = reference("options");
  const { buses, generators, notes } = powerFlow(loadGrid("case118"), { reactiveLimits: true });
  assertClose(column(buses, "vm"), limited.vm, 1e-6);
  assertClose(column(buses, "va"), limited.va, 1e-6);
  assertClose(column(generators, "mvar"), limited.mvar, 1e-4);
  assert.match(notes.join(), /no longer holding their voltage/);
  const units = powerFlow(loadGrid("rts79")).generators;
  assertClose(column(units, "mw"), rts79Units.mw, 1e-4);
  assertClose(column(units, "mvar"), rts79Units.mvar, 1e-4);
});

test("a dead reference is replaced, and dark load is reported", () => {
  const { references, unservedMW, buses, notes } = powerFlow(input("dead_parts"));
  assert.deepEqual([references, unservedMW, buses[3].vm], [[2], 25, 0]);
  assert.match(notes.join(" "), /Bus 2 is the slack bus.*bus 4, so 25 MW is unserved/);
});

test("each island has its own reference, and a unit above its limit is named", () => {
  for (const model of ["ac", "dc"]) {
    const { converged, references, notes } = powerFlow(input("two_islands"), { model });
    assert.deepEqual([converged, references], [true, [1, 3]]);
    assert.match(notes.join(" "), /generator 2 at bus 3 makes 50.* above its limit of 30 MW/);
  }
});

test("a branch with no impedance is refused by name", () => {
  for (const model of ["ac", "dc"])
    assert.throws(() => powerFlow(input("zero_impedance"), { model }), /powerFlow: branch 2 \(2-3\) has no impedance/);
});

test("a load beyond the limit gives no numbers, and leaves nothing behind for the next solve", () => {
  const grid = loadGrid("case14");
  const before = powerFlow(grid);
  assert.equal(powerFlow(grid, { maxIterations: 1 }).converged, false);
  assert.deepEqual(powerFlow(grid), before);
  const { converged, buses } = powerFlow(grid.scaleLoad(10));
  assert.deepEqual([converged, buses[3].vm], [false, NaN]);
  assert.deepEqual(powerFlow(grid.without({ buses: column(grid.buses, "id") })).buses, []);
});

test("on random grids every bus balances by separate arithmetic, in any order of the rows", () => {
  for (let seed = 0; seed < 100; seed++) {
    const limited = randomElectrical(seed);
    const grid = limited.with({
      buses: limited.buses.map((bus) => ({ ...bus, minVm: undefined, maxVm: undefined })),
      branches: limited.branches.map((branch) => ({ ...branch, ratingMVA: 0, minAngle: 0, maxAngle: 0 })),
      generators: limited.generators.map(({ id, bus, mw, vm }) => ({ id, bus, mw, vm, minMW: -Infinity })),
    });
    for (const model of ["ac", "dc"]) {
      const result = powerFlow(grid, { model });
      assert.ok(result.converged && worstViolation(grid, result).size < 1e-8, grid.name);
      const other = powerFlow(shuffled(grid, seed), { model }).buses.sort((a, b) => a.id - b.id);
      assertClose(column(other, "va"), column(result.buses, "va"), 1e-6, grid.name);
    }
  }
});

test("a jumper of next to no impedance is solved as a joint, and named", () => {
  const jumper = (x) => loadGrid("case118").changeBranch(20, { r: 0, x, b: 0 });
  const voltages = ({ buses }) => buses.flatMap(({ vm, va }) => [vm, va]);
  for (const model of ["ac", "dc"] as const) {
    const [stiff, mild] = [1e-9, 1e-6].map((x) => powerFlow(jumper(x), { model }));
    assertClose(voltages(stiff), voltages(mild), 1e-4);
    assert.match(stiff.notes.join(), /impedance of branch 20 \(12-16\) is so small/);
    assert.doesNotMatch(mild.notes.join(), /impedance/);
  }
  assert.equal(powerFlow(jumper(1e-9), { tolerance: 1e-9 }).converged, false);
  assert.equal(powerFlow(jumper(1e-14)).converged, false);
});

test("tolerancePU sets the largest mismatch, and tolerance is another name for it", () => {
  const grid = loadGrid("case30");
  const loose = powerFlow(grid, { tolerancePU: 1e-2 });
  assert.ok(loose.iterations < powerFlow(grid).iterations);
  assert.deepEqual(powerFlow(grid, { tolerance: 1e-2 }), loose);
  assert.throws(() => powerFlow(grid, { tolerancePU: 1e-2, tolerance: 1e-2 }), /Give only tolerancePU/);
  assert.throws(() => powerFlow(grid, { tolerancePU: -1 }), /tolerancePU must be/);
});
