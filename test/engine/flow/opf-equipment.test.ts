import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid, loadGrid, optimalPowerFlow, powerFlow } from "../../../kernel-lib";
import { worstViolation } from "../../../kernel-lib/engine/flow/opf-audit";
import { assertClose, assertRelative } from "../../support/assert";
import { dice } from "../../support/grids";
import { comparedGrids, equipped, KINDS, linear, twoBuses } from "./equipped";
import { randomElectrical, reference } from "./support";

const MODELS = ["ac", "dc"] as const;
const notesOf = (result) => result.notes.join(" ");

const dispatchable = twoBuses({ x: 0.01, ratingMVA: 50 }, {}, [
  { bus: 2, minMW: -80, maxMW: 0, minMVAr: -60, maxMVAr: 0, cost: linear(100) },
]);
const curved = twoBuses({ x: 0.05 }, {}, [{ bus: 1, maxMW: 100, minMVAr: 0, maxMVAr: 0, cost: linear(50) }])
  .changeBus(1, { loadMW: 80, loadMVAr: 30 })
  .changeGenerator(1, { maxMW: 100, capability: { mw: [0, 100], minMVAr: [-60, 0], maxMVAr: [60, 0] } });
/** Two AC islands, of which the first has the cheaper unit. */
const linked = twoBuses({ inService: false, x: 1 }, { loadMW: 60 }, [{ bus: 2, cost: linear(50) }]).with({
  dcLines: [{ from: 1, to: 2, minMW: 0, maxMW: 40, lossMW: 1, lossFactor: 0.05, cost: linear(2) }],
});

test("each kind of equipment has MATPOWER's cost, and is infeasible where MATPOWER finds no solution", () => {
  const recorded = reference("opf-equipment");
  for (const grid of comparedGrids()) {
    for (const model of MODELS) {
      const [{ status, cost }, expected] = [optimalPowerFlow(grid, { model }), recorded[grid.name][model]];
      if (expected === null) assert.equal(status, "infeasible", `${grid.name} ${model}`);
      else assertRelative(cost, expected, 2e-6, `${grid.name} ${model}`);
    }
  }
});

test("no solve fails on random grids with each kind of equipment", () => {
  for (const kinds of KINDS)
    for (let seed = 10; seed < 40; seed++)
      for (const model of MODELS)
        assert.notEqual(
          optimalPowerFlow(equipped(kinds, seed), { model }).status,
          "failed",
          `${kinds} ${seed} ${model}`,
        );
});

test("a dispatchable load keeps its power factor, or a note says that it has none", () => {
  const { cost, generators } = optimalPowerFlow(dispatchable);
  assertClose([cost, generators[1].mw, generators[1].mvar], [-3591.05, -39.9, -29.93], 0.01);
  const free = optimalPowerFlow(dispatchable.changeGenerator(2, { maxMVAr: 10 }));
  assertClose(free.generators[1].mw, -50, 0.01);
  assert.match(notesOf(free), /free reactive power: generator 2/);
});

test("a capability curve binds in the AC model alone", () => {
  assertClose(optimalPowerFlow(curved).cost, 2000, 1e-3);
  assertClose(optimalPowerFlow(curved, { model: "dc" }).cost, 800, 1e-3);
  const reversed = curved.changeGenerator(1, { capability: { mw: [100, 0], minMVAr: [0, -60], maxMVAr: [0, 60] } });
  assertClose(optimalPowerFlow(reversed).cost, 2000, 1e-3);
});

test("every reference bus keeps its angle, as in the power flow", () => {
  const grid = loadGrid("case9").changeBus(1, { va: 10 }).changeBus(2, { type: "reference", va: 14 });
  for (const model of MODELS) {
    for (const { buses } of [optimalPowerFlow(grid, { model }), powerFlow(grid, { model })])
      assertClose([buses[0].va, buses[1].va], [10, 14], 1e-9);
  }
  // With no stored angle, a reference bus is held at the angle that the phase shifts give it.
  const shifted = twoBuses({ x: 0.1, shift: 150 }, { type: "reference", loadMW: 30 }, [{ bus: 2, cost: linear(50) }]);
  for (const model of MODELS) {
    const { cost, buses } = optimalPowerFlow(shifted.changeBus(1, { va: 10 }), { model });
    assertClose([cost, buses[1].va], [1500, -140], 1e-3);
  }
});

test("islands that a DC line joins are solved together, each at its own angle", () => {
  for (const model of MODELS) {
    const { cost, dcLines, buses, references, lossesMW } = optimalPowerFlow(linked.changeBus(2, { va: 7 }), { model });
    assertClose([dcLines[0].fromMW, dcLines[0].toMW, lossesMW, cost], [40, -37, 3, 40 * 12 + 23 * 50], 1e-4);
    assertClose([buses[0].price, buses[1].price, buses[0].va, buses[1].va], [10, 50, 0, 7], 1e-4);
    assert.deepEqual(references, [1, 2]);
    // With no unit of its own, the second island lives on the line, at the price of the power that it delivers.
    const fed = optimalPowerFlow(linked.without({ generators: [2] }).scaleLoad(0.3), { model });
    assertClose([fed.dcLines[0].fromMW, fed.buses[1].price, fed.unservedMW], [20, 12 / 0.95, 0], 1e-4);
  }
  const backwards = linked.with({ dcLines: [{ from: 2, to: 1, minMW: -40, maxMW: 0, lossFactor: 0.05 }] });
  const result = optimalPowerFlow(backwards);
  assertClose(result.dcLines[0].toMW, 40, 1e-4);
  assert.match(notesOf(result), /loss is negative on DC line 1/);
});

test("vector groups and poor stored voltages change no cost", () => {
  const shifted = twoBuses({ r: 0.01, x: 0.06, tap: 1, shift: 150 }, { loadMW: 30, loadMVAr: 10 });
  assertClose(optimalPowerFlow(shifted).cost, 300.84, 0.005);
  for (let seed = 0; seed < 40; seed++) {
    const { int, real } = dice(seed);
    const limited = randomElectrical(seed);
    const plain = limited.with({ branches: limited.branches.map((line) => ({ ...line, minAngle: 0, maxAngle: 0 })) });
    // Each bus is turned by a multiple of 30°, and each shift is given from 0° to 360°, as a clock number is.
    const clock = new Map(plain.buses.map(({ id }) => [id, int(0, 11)]));
    const turned = new Grid({
      buses: plain.buses.map((bus) => ({ ...bus, vm: real(), va: 360 * real() })),
      branches: plain.branches.map((line) => ({
        ...line,
        shift: line.shift + 30 * ((12 + clock.get(line.from) - clock.get(line.to)) % 12),
      })),
      generators: plain.generators,
    });
    for (const model of MODELS) {
      const [ours, expected] = [turned, plain].map((grid) => optimalPowerFlow(grid, { model }));
      assert.equal(ours.status, expected.status, `${seed} ${model}`);
      if (ours.status === "optimal") assertRelative(ours.cost, expected.cost, 1e-6, `${seed} ${model}`);
    }
  }
});

test("angle limits hold whichever turn the phase shift is written in", () => {
  const grid = twoBuses({ r: 0.01, x: 0.06, tap: 1 }, { loadMW: 30, loadMVAr: 10 });
  // The load adds about 1° to a shift of -30°.
  const limits = [
    [-60, 60, "optimal"],
    [300, 340, "optimal"],
    [-360, -25, "optimal"],
    [-35, 360, "optimal"],
    [-60, -29.5, "infeasible"],
    [-360, -29.5, "infeasible"],
    [-25, 360, "infeasible"],
  ] as const;
  for (const model of MODELS)
    for (const shift of [-30, 330])
      for (const [minAngle, maxAngle, expected] of limits) {
        const { status } = optimalPowerFlow(grid.changeBranch(1, { shift, minAngle, maxAngle }), { model });
        assert.equal(status, expected, `${model}, shift ${shift}, from ${minAngle} to ${maxAngle}`);
      }
});

test("line-end shunts count as bus shunts do", () => {
  const line = { r: 0.01, x: 0.06, tap: 0.98 };
  const atEnds = twoBuses({ ...line, gFrom: 0.02, bFrom: -0.1, gTo: 0.01, bTo: 0.2 }, { loadMW: 30 });
  const atBuses = twoBuses(line, { loadMW: 30, shuntMW: 1, shuntMVAr: 20 }).changeBus(1, {
    shuntMW: 2,
    shuntMVAr: -10,
  });
  assertRelative(optimalPowerFlow(atEnds).cost, optimalPowerFlow(atBuses).cost, 1e-7);
});

test("the separate check sees a breach of each constraint", () => {
  const breach = (grid, changed) => worstViolation(changed, optimalPowerFlow(grid)).where;
  const line = (changes) => linked.with({ dcLines: [{ ...linked.dcLines[0], ...changes }] });
  assert.match(breach(dispatchable, dispatchable.changeGenerator(2, { minMVAr: -70 })), /power factor of generator 2/);
  assert.match(breach(curved.changeGenerator(1, { capability: undefined }), curved), /capability curve of generator 1/);
  assert.match(breach(linked, line({ maxMW: 30 })), /flow limits of DC line 1/);
  assert.match(breach(linked, line({ lossMW: 2 })), /loss of DC line 1/);
  assert.match(breach(linked, line({ minToMVAr: 5 })), /reactive limits of DC line 1/);
  const case9 = loadGrid("case9");
  assert.match(breach(case9, case9.changeBus(2, { type: "reference" })), /angle of reference bus 2/);
});
