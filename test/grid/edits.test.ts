import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, fromGraph, Grid, loadGrid, powerFlow, toGraph } from "../../kernel-lib";
import { hasContradictoryRates, oddsOf, ratesOf } from "../../kernel-lib/grid/outages";
import { statesOf } from "../../kernel-lib/grid/states";
import { assertClose } from "../support/assert";

const rbts = loadGrid("rbts");
const down = (element) => oddsOf(element).down;
const lolp = (grid) => adequacy(grid, { model: "generation" }).lolp;

test("a unit that fails twice as often keeps the repair time that its data implied", () => {
  const expected = lolp(rbts.changeGenerator(1, { outageProbability: 0.06 / 1.03 }));
  const byList = rbts.with({ generators: rbts.generators.with(0, { ...rbts.generator(1), failuresPerYear: 12 }) });
  for (const grid of [rbts.changeGenerator(1, { failuresPerYear: 12 }), byList]) {
    assertClose(down(grid.generator(1)), 0.0582524, 1e-7);
    assertClose(lolp(grid), expected, 1e-15);
  }
  assert.ok(expected > 1.2 * lolp(rbts));
});

test("whichever fields state the data, an edit to any one moves the probability and leaves no contradiction", () => {
  const all = { outageProbability: 0.1, availability: 0.9, failuresPerYear: 8760 / 90, repairHours: 10 };
  const edits = { outageProbability: 2 / 11, availability: 9 / 11, failuresPerYear: 8760 / 45, repairHours: 20 };
  const fields = Object.keys(all);
  for (let mask = 1; mask < 16; mask++) {
    const data = Object.fromEntries(Object.entries(all).filter((_, i) => mask & (1 << i)));
    if (!ratesOf(data)) continue;
    const grid = new Grid({ buses: [{ id: 1, ...data }], branches: [{ from: 1, to: 1, ...data }] });
    for (const field of fields) {
      const change = { [field]: edits[field] };
      const replaced = grid.with({ branches: [{ ...grid.branch(1), ...change }] }).branch(1);
      for (const element of [grid.changeBranch(1, change).branch(1), grid.changeBus(1, change).bus(1), replaced]) {
        assertClose(down(element), 2 / 11, 1e-12);
        assert.equal(element[field], edits[field]);
        assert.ok(!hasContradictoryRates(element), `${field} on ${Object.keys(data)}`);
      }
    }
  }
});

test("a unit's states may leave out its full outage, its full capacity, or neither", () => {
  const [full, half, out] = [
    [40, 0.92],
    [20, 0.05],
    [0, 0.03],
  ].map(([availableMW, probability]) => ({ availableMW, probability }));
  for (const states of [[half], [out, half], [half, full, out]]) {
    const grid = rbts.changeGenerator(1, { states });
    const table = (edited) =>
      statesOf(edited.generator(1)).map((state) => [state.availableMW, +state.probability.toFixed(7)]);
    assert.deepEqual(table(grid), [
      [40, 0.92],
      [20, 0.05],
      [0, 0.03],
    ]);
    assert.deepEqual(table(grid.changeGenerator(1, { maxMW: 80 })), [
      [80, 0.92],
      [40, 0.05],
      [0, 0.03],
    ]);
    assert.deepEqual(table(grid.changeGenerator(1, { outageProbability: 0.1 })), [
      [40, 0.85],
      [20, 0.05],
      [0, 0.1],
    ]);
    assert.deepEqual(table(grid.changeGenerator(1, { failuresPerYear: 12 }))[2], [0, 0.0582524]);
  }
  assert.throws(
    () => rbts.changeGenerator(1, { states: [{ ...half, availableMW: 50 }] }),
    /generator 1 .*50 MW.*maxMW 40/,
  );
  assert.throws(() => rbts.changeGenerator(1, { states: [full, full] }), /add up to 1.84/);
  assert.throws(() => rbts.changeGenerator(1, { states: [{ mw: 20, probability: 0.1 }] }), /states must be a list of/);
});

const equipped = rbts
  .addDcLine({ from: "1", to: 6, mw: 10 })
  .addStorage({ bus: 6, powerMW: 5, energyMWh: 20 })
  .addCommonMode({ branches: [1, 6], failuresPerYear: 0.15, repairHours: 16 })
  .withSeries({ load: [100, 50], buses: { 3: [85, 17] }, generators: { 1: [40, 10] } });

test("a removed element takes its equipment, its series and its place in a common mode with it", () => {
  assert.equal(equipped.dcLines[0].from, 1);
  const { dcLines, storage } = equipped.without({ buses: [6] });
  assert.deepEqual([dcLines, storage], [[], []]);
  assert.deepEqual(equipped.without({ branches: [1] }).commonModes[0].branches, [6]);
  const noBus1 = equipped.without({ buses: [1] });
  assert.deepEqual([noBus1.commonModes, Object.keys(noBus1.series)], [[], ["load", "buses"]]);
  assert.throws(() => rbts.addCommonMode({ branches: [1, 66] }), /common-mode outage 1: rbts has no branch 66/);
  assert.throws(() => rbts.addStorage({ bus: 7, powerMW: 1, energyMWh: 1 }), /storage unit 1 \(at bus 7\) names bus 7/);
  assert.throws(() => rbts.addStorage({ bus: 6, powerMW: 1 }), /energyMWh must be/);
  assert.deepEqual(fromGraph(toGraph(equipped)), equipped);
});

test("series are kept as shares, so that edits carry into every hour", () => {
  const expected = { load: [1, 0.5], buses: { 3: [1, 0.2] }, generators: { 1: [1, 0.25] } };
  assert.deepEqual(equipped.series, expected);
  assert.deepEqual(equipped.scaleLoad(2).changeBranch(2, { x: 1 }).series, expected);
  const same = [10, 20];
  const grid = rbts.withSeries({ buses: { 1: same, 4: same } });
  assert.deepEqual([grid.bus(1).loadMW, grid.series.buses], [20, { 1: [0.5, 1], 4: [0.25, 0.5] }]);
  assert.deepEqual(rbts.withSeries({ areas: { 1: [185, 37] } }).series.areas, { 1: [1, 0.2] });
  assert.equal(equipped.with({ series: undefined }).series, undefined);
});

test("series that cannot be meant are refused", () => {
  const refused = (series, message, grid = rbts) => assert.throws(() => grid.withSeries(series), message);
  refused({ load: [0.5, 1] }, /peaks at 1, against 185 MW.*unit: "share"/);
  refused({ load: [100, NaN] }, /the load has NaN at position 1/);
  refused({ generators: { 1: [10, -1] } }, /generator 1 has -1 at position 1/);
  refused({ generators: { 99: [10] } }, /generator "99", which the grid does not have/);
  refused({ buses: { 4: [10, 20, 30] } }, /bus 4 has 3 hours, and that of the load has 2/, equipped);
  refused({ start: "2021-02-29", load: [100] }, /starts on the hour/);
});

test("scaling the load can move the dispatch with it", () => {
  const grid = loadGrid("case39");
  const slack = (edited) => powerFlow(edited).generators[1].mw;
  assert.ok(slack(grid.scaleLoad(0.8)) < 0);
  assertClose(slack(grid.scaleLoad(0.8, { redispatch: true })) / slack(grid), 0.8, 0.02);
});
