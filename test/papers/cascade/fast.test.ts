import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade } from "../../../kernel-lib/papers/cascade/cascade";
import { outageEvaluator } from "../../../kernel-lib/papers/cascade/evaluator";
import { LeastNorm } from "../../../kernel-lib/engine/numeric/least-norm";
import { withRatings } from "../../../kernel-lib/papers/cascade/ratings";
import { FeasiblePointSearch } from "../../../kernel-lib/engine/flow/feasible-point";
import { worstViolation } from "../../../kernel-lib/engine/flow/opf-audit";
import { OpfSolver } from "../../../kernel-lib/engine/flow/opf/solver";
import { DEGREE, networkOf } from "../../../kernel-lib/engine/flow/network";
import { Island } from "../../../kernel-lib/engine/flow/island";
import { loadGrid } from "../../../kernel-lib/formats/load";
import { islands } from "../../../kernel-lib/grid";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { awkwardGrid, outages, READINGS, referenceSweeps } from "./support";

const case30 = loadGrid("case30");

for (const { name, options, cases } of referenceSweeps()) {
  test(`the fast path serves MATPOWER's load: ${name}`, () => {
    const evaluate = outageEvaluator(case30, options);
    for (const { outage, served } of cases) {
      const { servedMW, servedMVAr, solverFailures } = evaluate(outage);
      assertClose([servedMW, servedMVAr, solverFailures], [...served, 0], 0.01, JSON.stringify(outage));
    }
  });
}

function assertAgrees(grid, options, sample, label = "") {
  const evaluate = outageEvaluator(grid, options);
  for (const outage of sample) {
    const { servedMW, servedMVAr, solverFailures } = cascade(grid, { ...outage, ...options });
    const where = label + JSON.stringify([outage, options]);
    assert.deepEqual(evaluate(outage), { servedMW, servedMVAr, solverFailures }, where);
  }
}

for (const [name, k, length, ratings] of [
  ["case30", 5, 50, "grid"],
  ["case57", 3, 10, "stand-in"],
  ["case118", 3, 12, "stand-in"],
  ["case33bw", 1, 5, 0.9],
  ["rts79", 3, 10, "grid"],
] as const) {
  test(`it agrees with the literal cascade on ${name}`, () => {
    const grid = loadGrid(name);
    for (const model of ["ac", "dc"]) {
      for (const element of ["buses", "branches"])
        assertAgrees(grid, { model, ratings }, outages(grid, element, k, length));
    }
  });
}

test("it agrees on small awkward grids, in every model and reading", () => {
  for (let seed = 1; seed <= 120; seed++) {
    const grid = awkwardGrid(seed);
    const options = { model: seed % 2 ? "ac" : "dc", ...READINGS[(seed >> 1) % READINGS.length] };
    assertAgrees(grid, options, [{}, ...outages(grid, "branches", 2, 2, seed)], `seed ${seed}: `);
  }
});

test("it agrees on case30 under every reading", () => {
  READINGS.forEach((reading, seed) => {
    assertAgrees(case30, reading, [
      ...outages(case30, "buses", 5, 5, seed),
      ...outages(case30, "branches", 5, 5, seed),
    ]);
  });
});

test("a batch gives each outage the result that it gets alone", () => {
  for (const area of ["island", "neighbours"] as const) {
    const sample = outages(case30, "buses", 5, 300);
    const [forwards, backwards] = [sample, [...sample].reverse()].map((batch) =>
      batch.map(outageEvaluator(case30, { area })),
    );
    assert.deepEqual(backwards.reverse(), forwards);
    for (let i = 0; i < 300; i += 10) assert.deepEqual(outageEvaluator(case30, { area })(sample[i]), forwards[i]);
  }
});

test("a feasible point passes the separate check of every constraint", () => {
  const whole = withRatings(loadGrid("case118"), "stand-in");
  let found = 0;
  for (const outage of outages(whole, "branches", 3, 30)) {
    const grid = whole.without(outage);
    if (islands(grid).length > 1) continue;
    const network = networkOf("test", grid, "ac");
    const island = new Island(network).select(new Int32Array(network.size), 0, network.branchLive);
    const search = new FeasiblePointSearch(network, island);
    search.prepare();
    if (!search.find(new OpfSolver(island).flat)) continue;
    found++;
    const { state, demand } = search;
    const buses = grid.buses.map((_, i) => ({ va: state[2 * i] / DEGREE, vm: state[2 * i + 1] }));
    const generators = Array.from(network.unitBus, (i) => ({ mw: 100 * demand[2 * i], mvar: 100 * demand[2 * i + 1] }));
    const { size, where } = worstViolation(grid, { model: "ac", buses, generators } as never);
    assert.ok(size < 2e-6, `${where}: ${size}`);
  }
  assert.ok(found >= 10, `only ${found} feasible points`);
});

test("a step that is only just feasible is proved so without an OPF", (t) => {
  const grid = withRatings(loadGrid("case118"), "stand-in");
  const literal = cascade(grid, { branches: [61] }).servedMW;
  const evaluate = outageEvaluator(grid);
  const solves = t.mock.method(OpfSolver.prototype, "run");
  assert.deepEqual([evaluate({ branches: [61] }).servedMW, solves.mock.callCount()], [literal, 0]);
});

test("the least-norm vector is the one that alternating projections reach", () => {
  const dot = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
  for (let seed = 1; seed <= 30; seed++) {
    const { real } = dice(seed);
    const vector = () => Array.from({ length: 4 }, () => 2 * real() - 1);
    const inside = vector();
    const rows = Array.from({ length: 10 }, vector).map((a) => ({ a, b: dot(a, inside) + 0.2 * real(), weight: 0 }));
    const solver = new LeastNorm(4, 8);
    solver.reset(4);
    for (let row; (row = rows.find(({ a, b }) => dot(a, solver.z) > b + 1e-10));) {
      solver.normal.set(row.a);
      assert.ok(solver.add(dot(row.a, solver.z) - row.b));
    }
    let z = [0, 0, 0, 0];
    for (let pass = 0; pass < 20_000; pass++) {
      const row = rows[pass % 10];
      const move = Math.max(-row.weight, (dot(row.a, z) - row.b) / dot(row.a, row.a));
      row.weight += move;
      z = z.map((value, i) => value - move * row.a[i]);
    }
    assertClose(solver.z, z, 1e-4, `seed ${seed}`);
  }
});

test("inequalities that contradict each other are refused", () => {
  const solver = new LeastNorm(2, 4);
  solver.reset(2);
  solver.normal.set([1, 1]);
  assert.ok(solver.add(1));
  solver.normal.set([-2, -2]);
  assert.equal(solver.add(1), false);
});
