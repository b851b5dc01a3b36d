import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid, loadGrid, powerFlow } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { modelCases } from "./model-cases";
import { column, randomElectrical, reference, worstImbalanceMVA } from "./support";

const MODELS = ["ac", "dc"] as const;
const expected = reference("power-flow-models");

for (const [name, { grid, ...options }] of Object.entries(modelCases())) {
  test(`${name}: the AC and DC power flows are MATPOWER's`, () => {
    for (const model of MODELS) {
      const { buses, generators, dcLines } = powerFlow(grid, { model, ...options });
      const { dcLines: lines = [], ...values } = expected[name][model];
      for (const [key, list] of Object.entries(values))
        assertClose(column(key.startsWith("v") ? buses : generators, key), list, 1e-6, `${model} ${key}`);
      // MATPOWER gives what a line delivers and what its converters inject. It repeats the schedule of a line out of service.
      lines.forEach(([sent, delivered, fromQ, toQ], k) => {
        if (!grid.dcLines[k].inService) sent = delivered = fromQ = toQ = 0;
        assertClose([dcLines[k].fromMW, -dcLines[k].toMW], [sent, delivered], 1e-6);
        if (model === "ac") assertClose([-dcLines[k].fromMVAr, -dcLines[k].toMVAr], [fromQ, toQ], 1e-6);
      });
    }
  });
}

const offshore = new Grid({
  buses: [{ id: 1, type: "reference" }, { id: 2 }, { id: 3, loadMW: 48, loadMVAr: 5 }],
  branches: [{ from: 2, to: 3, x: 0.1 }],
  generators: [{ bus: 1, maxMW: 100 }],
  dcLines: [{ from: 1, to: 2, mw: 10, maxMW: 40, lossMW: 1, lossFactor: 0.02, toVm: 1.03 }],
});

test("an island with no unit draws what it needs through its DC line", () => {
  for (const model of MODELS) {
    const { generators, dcLines, lossesMW, unservedMW, references, buses, notes } = powerFlow(offshore, { model });
    assertClose(
      [generators[0].mw, dcLines[0].fromMW, dcLines[0].toMW, lossesMW, unservedMW],
      [50, 50, -48, 2, 0],
      1e-6,
    );
    assert.deepEqual([references, buses[1].vm], [[1, 2], model === "ac" ? 1.03 : 1]);
    assert.match(notes.join(" "), /DC line 1 .* 50 MW, where 10 MW was scheduled.*real power limits: DC line 1/);
  }
  const withCondenser = powerFlow(offshore.addGenerator({ bus: 3, maxMW: 0 }));
  assertClose(column(withCondenser.generators, "mw"), [50, 0], 1e-6);
});

test("an island that cannot be solved leaves no numbers in the island that feeds it", () => {
  const { converged, generators, notes } = powerFlow(offshore.scaleLoad(100));
  assert.deepEqual([converged, generators[0].mw], [false, NaN]);
  assert.match(notes.join(" "), /bus 1 has no solution, because a DC line feeds/);
});

test("a DC line with a dead end carries nothing, and says so", () => {
  for (const grid of [offshore.changeBus(2, { type: "isolated" }), offshore.changeGenerator(1, { inService: false })]) {
    const { dcLines, generators, unservedMW, notes } = powerFlow(grid);
    assert.deepEqual([dcLines[0].fromMW, dcLines[0].toMW, generators[0].mw, unservedMW], [0, 0, 0, 48]);
    assert.match(notes.join(" "), /carrying nothing: DC line 1/);
  }
});

test("a negative loss, conflicting set points and data that is not modelled are named", () => {
  const notes = (grid) => powerFlow(grid).notes.join(" ");
  const backwards = offshore.addGenerator({ bus: 3 }).changeDcLine(1, { mw: -80 });
  assert.match(notes(backwards), /loss.* is negative.*DC line 1/);
  assert.match(notes(offshore.addGenerator({ bus: 2, vm: 1 })), /set points at a bus differ.*bus 2/);
  assert.match(notes(offshore.changeBranch(1, { directed: true })), /AC power flow ignores one-way direction/);
  assert.deepEqual(powerFlow(loadGrid("case9")).notes, []);
});

test("on random grids with islands and DC lines, no power is lost or invented", () => {
  let [solved, fed] = [0, 0];
  for (let seed = 0; seed < 150; seed++) {
    const { real, int } = dice(seed + 1000);
    const whole = randomElectrical(seed);
    const bus = () => int(1, whole.buses.length);
    const grid = whole.with({
      branches: whole.branches.filter(() => real() < 0.55),
      dcLines: Array.from({ length: int(1, 4) }, () => ({
        ...{
          from: bus(),
          to: bus(),
          mw: int(-20, 20),
          lossMW: real(),
          lossFactor: 0.03 * real(),
          fromMVAr: int(-5, 5),
        },
        ...(real() < 0.5 && { toVm: 1.02, minToMVAr: -5, maxToMVAr: 5 }),
      })),
    });
    for (const model of MODELS) {
      const result = powerFlow(grid, { model, reactiveLimits: seed % 2 === 0, distributedSlack: seed % 3 === 0 });
      if (!result.converged) continue;
      solved++;
      fed += +/holds its voltage/.test(result.notes.join());
      assert.ok(worstImbalanceMVA(grid, result) < 1e-6, `${grid.name} ${model}`);
      result.dcLines.forEach(({ fromMW, toMW }, k) => {
        const { lossMW, lossFactor } = grid.dcLines[k];
        if (fromMW || toMW) assertClose(fromMW + toMW, lossMW + lossFactor * fromMW, 1e-9);
      });
    }
  }
  assert.ok(solved > 280 && fed > 40, `${solved} solved, ${fed} fed`);
});

test("a distributed slack moves each unit by its share, to a dispatch that needs no slack", () => {
  const grid = loadGrid("case30").scaleLoad(1.05);
  const rules = [
    [true, (unit) => unit.maxMW],
    ["schedule", (unit) => unit.mw],
    [{ 2: 3, 5: 1 }, (unit) => ({ 2: 3, 5: 1 })[unit.id] ?? 0],
  ];
  for (const model of MODELS) {
    for (const [distributedSlack, weight] of rules) {
      const shared = powerFlow(grid, { model, distributedSlack, reactiveLimits: true });
      const moves = shared.generators.map(({ mw }, g) => mw - grid.generators[g].mw);
      const scale = moves[1] / weight(grid.generators[1]);
      assert.ok(scale > 0 && shared.iterations <= (model === "dc" ? 1 : 12));
      assertClose(
        moves,
        grid.generators.map((unit) => scale * weight(unit)),
        1e-7,
      );
      const dispatched = grid.with({
        generators: grid.generators.map((unit, g) => ({ ...unit, mw: unit.mw + moves[g] })),
      });
      const single = powerFlow(dispatched, { model, reactiveLimits: true });
      assertClose(column(single.generators, "mw"), column(shared.generators, "mw"), 1e-6);
      assertClose(column(single.buses, "va"), column(shared.buses, "va"), 1e-6);
    }
  }
  assert.throws(() => powerFlow(grid, { distributedSlack: "equal" }), /distributedSlack must be true, false/);
  assert.throws(() => powerFlow(grid, { distributedSlack: { 99: 1 } }), /has no generator "99"/);
  assert.throws(() => powerFlow(grid, { distributedSlack: { 1: 0 } }), /gives no unit a weight/);
});
