import assert from "node:assert/strict";
import { test } from "node:test";
import {
  adequacy,
  contingencyAnalysis,
  Grid,
  headroom,
  ieeeHourlyLoad,
  loadGrid,
  powerFlow,
  tables,
} from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { meshedGrid } from "../dispatch/support";

/** The grid with a share of a result's change made by hand. */
function changed(grid, result, mw) {
  const base = powerFlow(grid, { model: result.model });
  let next = grid.changeBus(result.bus, { loadMW: grid.bus(result.bus).loadMW + (result.add === "load" ? mw : -mw) });
  for (const unit of result.takenUpBy) {
    const before = base.generators.find(({ id }) => id === unit.generator).mw;
    next = next.changeGenerator(unit.generator, { mw: before + (unit.mw * mw) / result.mw });
  }
  return next;
}

/** How far each limit is broken, by its kind, element and outage. */
function brokenLimits(grid, options) {
  const { base, contingencies } = contingencyAnalysis(grid, { ...options, listExisting: true });
  return new Map(
    [base, ...contingencies].flatMap(({ name, violations }) =>
      violations
        .filter(({ kind }) => kind !== "unserved")
        .map(({ kind, id, value, limit }) => [`${kind} ${id} ${name}`, Math.abs(value - limit)]),
    ),
  );
}

test("the headroom breaks no limit, a little more breaks the one that it names, and the units stay within theirs", () => {
  const kinds = new Set();
  for (let seed = 1; seed <= 36; seed++) {
    const grid = meshedGrid(seed).scaleLoad(0.6, { redispatch: true });
    const study = {
      model: seed % 3 ? "dc" : "ac",
      outages: ["branches", "all", []][seed % 4] ?? "branches",
      rating: "emergency",
    };
    const options = { ...study, add: seed % 5 < 3 ? "load" : "generation", takenUpBy: seed % 2 ? "slack" : "all" };
    const before = brokenLimits(grid, study);
    const worsened = (result, mw) =>
      [...brokenLimits(changed(grid, result, mw), study)]
        .filter(([key, size]) => size > (before.get(key) ?? -1) + 3e-4)
        .map(([key]) => key);
    for (const row of headroom(grid, options).buses.slice(-3)) {
      const result = headroom(grid, { ...options, bus: row.id });
      const label = `seed ${seed}, bus ${row.id}`;
      assertClose(row.mw, result.mw, 1e-9, label);
      if (result.mw === 0) continue;
      const { kind, id, contingency } = result.limit;
      kinds.add(kind);
      assert.deepEqual(worsened(result, result.mw), [], label);
      const outputs = (mw) => powerFlow(changed(grid, result, mw), { model: study.model }).generators;
      const isOutside = ({ id, mw }) => mw < -1e-3 || mw > grid.generator(id).maxMW + 1e-3;
      const takers = (mw) => outputs(mw).filter(({ id }) => result.takenUpBy.some(({ generator }) => generator === id));
      assert.ok(!takers(result.mw).some(isOutside), label);
      if (kind === "unit") assert.ok(takers(result.mw + 0.1).some(isOutside), label);
      else if (kind !== "diverged")
        assert.ok(worsened(result, result.mw + 0.1).includes(`${kind} ${id} ${contingency}`), label);
    }
  }
  for (const kind of ["overload", "unit", "shortfall"]) assert.ok(kinds.has(kind), kind);
});

test("on a larger grid, the formulas for every bus at once agree with bisection", () => {
  const case39 = loadGrid("case39").scaleLoad(0.7, { redispatch: true });
  const grid = case39.with({
    branches: case39.branches.map((branch) => ({ ...branch, ratingMVA: 2 * branch.ratingMVA })),
  });
  // A DC line that carries nothing changes no flow, but the formulas are not used beside one.
  const bisected = grid.addDcLine({ from: 1, to: 2, mw: 0 });
  for (const add of ["load", "generation"]) {
    const options = { model: "dc", outages: ["branches", "generators"], takenUpBy: "all", add };
    const { buses } = headroom(grid, options);
    for (const { id, mw } of buses.filter((_, row) => row % 6 === 0)) {
      assertClose(mw, headroom(bisected, { ...options, bus: id }).mw, 0.05, `${add} at bus ${id}`);
    }
    assert.ok(buses.some(({ mw }) => mw > 100));
  }
});

const twin = (loadMW, unit = {}) =>
  new Grid({
    buses: [{ id: 1, type: "reference" }, { id: 2, loadMW }, { id: 3 }],
    branches: [1, 2].map(() => ({ from: 1, to: 2, x: 0.1, ratingMVA: 100 })),
    generators: [{ bus: 1, minMW: 10, maxMW: 500, ...unit }],
  });

test("two lines to one load, by hand", () => {
  const at = (grid, options) => headroom(grid, { bus: 2, model: "dc", ...options });
  assertClose(at(twin(60)).mw, 140, 1e-3);
  const firm = at(twin(60), { outages: "branches" });
  assertClose([firm.mw, firm.takenUpBy[0].mw], [40, 40], 1e-3);
  assert.deepEqual([firm.limit.kind, firm.limit.id, firm.limit.outage.branches], ["overload", 2, [1]]);
  const generation = at(twin(60), { add: "generation" });
  assert.deepEqual([generation.mw, generation.limit], [50, { kind: "unit", id: 1 }]);
  assert.deepEqual(at(twin(60), { bus: 3 }).limit.kind, "unserved");
  assert.equal(at(twin(60, { maxMW: undefined }), { bus: 1 }).mw, Infinity);

  const overloaded = at(twin(120), { outages: "branches" });
  assert.equal(overloaded.mw, 0);
  // A larger rating has more rounding than the search's tolerance, and the AC model has no formulas.
  const large = twin(120).with({ baseMVA: 1e4 }).scaleLoad(100).changeGenerator(1, { maxMW: 1e5 });
  const strong = large.with({ branches: large.branches.map((branch) => ({ ...branch, ratingMVA: 1e4 })) });
  assert.equal(at(strong, { outages: "branches", model: "ac" }).mw, 0);
  assert.match(overloaded.notes[0], /Limits are broken with nothing added, after the loss of branch 1/);
  assertClose(at(twin(120), { outages: "branches", worsenedByPercent: 5 }).mw, 5, 1e-3);
  assert.equal(at(twin(120), { outages: "branches", add: "generation" }).mw, 110);
});

test("in AC a voltage limit can bind, and sooner at a lower power factor", () => {
  const grid = twin(20).changeBus(2, { minVm: 0.998 });
  const [unity, lagging] = [1, 0.9].map((powerFactor) => headroom(grid, { bus: 2, powerFactor }));
  assert.deepEqual(unity.limit, { kind: "undervoltage", id: 2 });
  // With no reactive load, P = V √(1 − V²) / x.
  assertClose(20 + unity.mw, (100 * 0.998 * Math.sqrt(1 - 0.998 ** 2)) / 0.05, 0.05);
  assert.ok(lagging.mw < unity.mw / 2);
});

test("against an LOLE target, the headroom meets it and a little more does not", () => {
  const grid = loadGrid("rbts");
  const study = { model: "generation", profile: ieeeHourlyLoad() };
  const { mw, intervals } = headroom(grid, { ...study, bus: 3, lole: 3 });
  const lole = (added) => adequacy(grid.changeBus(3, { loadMW: 85 + added }), study).lole;
  assert.ok(mw > 1 && lole(mw) <= 3 && lole(intervals.mw[1]) > 3 && intervals.mw[1] - mw < 0.05);
  const none = headroom(grid, { ...study, bus: 3, lole: 0.5 });
  assert.equal(none.mw, 0);
  assert.match(none.notes[0], /above the target already/);
});

test("a sampled LOLE gives an interval that holds the exact headroom", () => {
  const study = { model: "generation", bus: 3, lole: 400 };
  const exact = headroom(loadGrid("rbts"), study).mw;
  const { intervalKind, intervals } = headroom(loadGrid("rbts"), { ...study, method: "sample", variation: 0.05 });
  assert.ok(intervalKind === "confidence" && intervals.mw[0] <= exact && exact <= intervals.mw[1], `${intervals.mw}`);
});

test("every bus shows as a table, and options that cannot apply are refused", () => {
  const grid = loadGrid("rts79");
  const result = headroom(grid, { model: "dc", outages: "branches" });
  assert.equal(tables(JSON.parse(JSON.stringify(result)))[0].rows.length, 24);
  assert.throws(() => headroom(grid, { lole: 3, outages: "branches" }), /outages applies only without lole/);
  assert.throws(() => headroom(grid, { lole: 3, add: "generation" }), /more generation never raises the LOLE/);
  assert.throws(() => headroom(grid, { bus: 99 }), /has no bus 99/);
  assert.throws(() => headroom(grid, { maxSeconds: 0 }), { name: "LimitError" });
  assert.throws(() => headroom(grid.scaleLoad(9)), /has no solution with nothing added/);
});
