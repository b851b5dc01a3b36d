import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade } from "../../../kernel-lib/papers/cascade/cascade";
import { outageEvaluator } from "../../../kernel-lib/papers/cascade/evaluator";
import { withRatings } from "../../../kernel-lib/papers/cascade/ratings";
import { OpfSolver } from "../../../kernel-lib/engine/flow/opf/solver";
import { optimalPowerFlow } from "../../../kernel-lib/engine/flow/optimal-power-flow";
import { loadGrid } from "../../../kernel-lib/formats/load";
import { Grid } from "../../../kernel-lib/grid";
import { assertClose } from "../../support/assert";
import { fixture, shuffled } from "../../support/grids";
import { outages, referenceSweeps } from "./support";

const case30 = loadGrid("case30");
const input = (name) => loadGrid(fixture("inputs", `${name}.m`));
const actions = ({ steps }) => steps.map(({ action }) => action);

for (const { name, options, cases } of referenceSweeps()) {
  test(`the literal cascade serves MATPOWER's load: ${name}`, () => {
    for (const { outage, served } of cases.filter((_, i) => cases.length < 100 || i % 7 === 0)) {
      const { servedMW, servedMVAr, solverFailures } = cascade(case30, { ...outage, ...options });
      assertClose([servedMW, servedMVAr, solverFailures], [...served, 0], 0.01, JSON.stringify(outage));
    }
  });
}

test("without bus 13, the paper's two branches are overloaded and one step of shedding is enough", () => {
  const result = cascade(case30, { buses: [13] });
  assert.deepEqual(actions(result), ["outage", "overload", "shed", "stable"]);
  const ends = result.steps[1].branches.map((id) => `${case30.branch(id).from}-${case30.branch(id).to}`);
  assert.deepEqual(ends, ["6-8", "15-23"]);
  assert.ok(result.steps[1].loading.every((share) => share > 1));
  assert.equal(result.servedMW, 179.74);
  const damaged = case30.without({ buses: [13] });
  assert.equal(optimalPowerFlow(damaged).status, "infeasible");
  assert.equal(optimalPowerFlow(damaged.scaleLoad(0.95)).status, "optimal");
});

test("after 20 steps the overloaded branches trip, and shed load is not restored", () => {
  const result = cascade(case30, { branches: [31, 32], area: "ends" });
  assert.equal(actions(result).filter((action) => action === "shed").length, 20);
  assert.deepEqual(result.tripped, [10, 30, 35]);
  assert.deepEqual(actions(result).slice(-4), ["trip", "stable", "alone", "blackout"]);
  const lost = result.buses.filter(({ loadMW, servedMW }) => servedMW < loadMW).map(({ id }) => id);
  assert.deepEqual(lost, [8, 15, 23, 24, 26]);
});

test("the trace, the buses and the totals tell one story, whatever the order of the rows", () => {
  const other = shuffled(case30, 3);
  for (const outage of outages(case30, "buses", 3, 20)) {
    const { servedMW, steps, buses } = cascade(case30, { ...outage, area: "ends" });
    const byBus = buses.reduce((sum, bus) => sum + bus.servedMW, 0);
    const reordered = cascade(other, { ...outage, area: "ends" }).servedMW;
    assertClose([steps.at(-1).remainingMW, byBus, reordered], [servedMW, servedMW, servedMW], 1e-6);
    assert.ok(steps.every((step, k) => k === 0 || step.remainingMW <= steps[k - 1].remainingMW));
  }
});

test("each island has its own reference and limits, and needs no cost table", () => {
  const grid = input("two_islands");
  assert.equal(cascade(grid, { model: "dc" }).servedMW, 70);
  // With losses, the 30 MW unit cannot carry 30 MW of load.
  assert.equal(cascade(grid).servedMW, 67.5);
  assert.equal(outageEvaluator(grid, { model: "dc" })({}).servedMW, 70);
  assert.equal(outageEvaluator(grid)({}).servedMW, 67.5);
});

test("a lone bus serves real and reactive load separately", () => {
  const generators = [1, 2].map(() => ({ bus: 1, maxMW: 20, maxMVAr: 50 }));
  const result = cascade(new Grid({ buses: [{ id: 1, loadMW: 50, loadMVAr: 30 }], generators }));
  assert.deepEqual([result.servedMW, result.servedMVAr], [40, 30]);
});

test("with every bus removed or isolated, nothing is served", () => {
  const buses = case30.buses.map(({ id }) => id);
  const isolated = case30.with({ buses: case30.buses.map((bus) => ({ ...bus, type: "isolated" })) });
  for (const [grid, outage] of [
    [case30, { buses }],
    [case30.without({ buses }), {}],
    [isolated, {}],
  ] as [Grid, object][]) {
    assert.equal(cascade(grid, outage).servedMW, 0);
    assert.equal(outageEvaluator(grid)(outage).servedMW, 0);
  }
});

test("a grid with no ratings is said to have none, and results name its own ids", () => {
  const grid = input("scattered_ids");
  const result = cascade(grid);
  assert.match(result.notes.join(" "), /no ratings.*set ratings/);
  assert.match(outageEvaluator(grid).notes.join(" "), /no ratings/);
  assert.deepEqual(new Set(result.buses.map(({ id }) => id)), new Set([10, 7, 9001]));
  const rated = cascade(grid, { ratings: 0.5 });
  assert.match(rated.notes.join(" "), /0.5 times/);
  assert.ok(rated.servedMW < result.servedMW);
});

test("a solver failure is counted and told, not passed off as physics", (t) => {
  t.mock.method(OpfSolver.prototype, "feasibility", () => "failed", { times: 1 });
  const result = cascade(case30);
  assert.equal(result.solverFailures, 1);
  assert.match(result.steps[1].text, /solver failed/);
  assert.match(result.notes.join(" "), /Solver failures: 1/);
});

test("a solve that stalls far from balance shows that there is no solution, as it does for the OPF", () => {
  const grid = withRatings(loadGrid("case118"), "stand-in");
  const outage = { branches: [2, 55, 61] };
  const { servedMW, loadMW, solverFailures } = cascade(grid, outage);
  const status = (share) => optimalPowerFlow(grid.without(outage).scaleLoad(share)).status;
  assert.equal(solverFailures, 0);
  assert.deepEqual([servedMW / loadMW, servedMW / loadMW + 0.05].map(status), ["optimal", "infeasible"]);
});

test("bad input is refused by name", () => {
  const refused = (options, message) => assert.throws(() => cascade(case30, options), message);
  refused({ buses: [99] }, /cascade: case30 has no bus 99/);
  refused({ branches: 3 }, /list of branch ids/);
  refused({ bus: [1] }, /no option "bus"/);
  refused({ area: "all" }, /area must be one of/);
  refused({ ratings: -1 }, /ratings must be/);
  refused({ ratings: "pglib" }, /for case57 and case118/);
  assert.throws(() => cascade(input("zero_impedance")), /cascade: branch 2 \(2-3\) has no impedance/);
  assert.throws(() => outageEvaluator(case30)({ bus: [1] } as object), /outageEvaluator: there is no option "bus"/);
});
