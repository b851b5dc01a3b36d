import assert from "node:assert/strict";
import { test } from "node:test";
import { Grid, loadGrid, optimalPowerFlow } from "../../../kernel-lib";
import { networkOf } from "../../../kernel-lib/engine/flow/network";
import { AcCurtailmentSolver } from "../../../kernel-lib/engine/flow/opf/curtailment";
import { InteriorPoint } from "../../../kernel-lib/engine/numeric/interior-point";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { equipped } from "./equipped";

const intact = (grid) => ({
  busUp: grid.buses.map(() => 1),
  branchUp: grid.branches.map(() => 1),
  unitUp: grid.generators.map(() => 1),
  availableMW: grid.generators.map(({ maxMW }) => maxMW),
  loadMW: grid.buses.map(({ loadMW }) => loadMW),
});
const solverOf = (grid, ties: number[] | "even" = "even", share?) =>
  new AcCurtailmentSolver(networkOf("test", grid, "ac"), ties, share);
const curtail = (grid, changes = {}, ties?, share?) =>
  solverOf(grid, ties, share).solve({ ...intact(grid), ...changes });

/** One unit that feeds loads of 40 and 80 MW, each over its own lossless line. */
const star = new Grid({
  buses: [{ id: 1 }, { id: 2, loadMW: 40, loadMVAr: 30 }, { id: 3, loadMW: 80 }],
  branches: [2, 3].map((to) => ({ from: 1, to, x: 0.01 })),
  generators: [{ bus: 1, minMW: 130, maxMW: 200 }],
});

test("nothing curtailed is exactly 0, and a shortage follows the rule for ties", () => {
  assert.deepEqual({ ...curtail(star) }, { status: "solved", totalMW: 0, curtailedMW: new Float64Array(3) });
  assert.equal(curtail(star, { availableMW: [120] }).totalMW, 0);
  const short = { availableMW: [90] };
  assertClose(curtail(star, short).curtailedMW, [0, 10, 20], 1e-3);
  for (const [ties, spared] of [
    [[0, 1, 2], 2],
    [[1e9, 2, 1], 1],
  ] as const) {
    const { curtailedMW, totalMW } = curtail(star, short, ties);
    assert.equal(curtailedMW[spared], 0);
    assertClose(totalMW, 30, 1e-3);
  }
});

test("load is shed at constant power factor, and a failed unit gives no reactive power", () => {
  const weak = star
    .changeGenerator(1, { maxMVAr: 15 })
    .with({ branches: [2, 3].map((to) => ({ from: 1, to, x: 1e-5 })) });
  assertClose(curtail(weak).curtailedMW, [0, 20, 0], 0.01);
  const helped = weak.with({ generators: [...weak.generators, { id: 2, bus: 2, maxMW: 0, maxMVAr: 50 }] });
  assert.equal(curtail(helped).totalMW, 0);
  assertClose(curtail(helped, { unitUp: [1, 0] }).totalMW, 20, 0.01);
});

test("lost buses, negative loads and DC lines", () => {
  assert.deepEqual([...curtail(star, { branchUp: [0, 1] }).curtailedMW], [0, 40, 0]);
  assert.deepEqual([...curtail(star, { busUp: [1, 1, 0] }).curtailedMW], [0, 0, 80]);
  assert.equal(curtail(star, { availableMW: [0], loadMW: [-500, 40, 80] }).totalMW, 0);
  const linked = star.with({ dcLines: [{ from: 1, to: 3, minMW: 45, maxMW: 50, lossMW: 1, lossFactor: 0.1 }] });
  assertClose(curtail(linked, { branchUp: [1, 0] }).curtailedMW, [0, 0, 36], 1e-4);
  assert.equal(curtail(linked, { branchUp: [1, 0], loadMW: [0, 40, 5] }).totalMW, 0);
  assert.equal(curtail(linked, { branchUp: [1, 0], dcLineUp: [0] }).totalMW, 80);
});

test("a solver failure is neither a shortage nor an infeasible island", (t) => {
  const { status, curtailedMW } = curtail(star.changeBus(3, { shuntMVAr: -200 }).changeBranch(2, { x: 0.3 }));
  assert.deepEqual([status, ...curtailedMW], ["infeasible", 0, 0, 80]);
  t.mock.method(InteriorPoint.prototype, "solve", () => "failed");
  const failed = curtail(star, { availableMW: [10], branchUp: [0, 1] });
  assert.deepEqual([failed.status, ...failed.curtailedMW], ["failed", 0, 40, 0]);
});

test("the total is that of an optimal power flow in which every load is dispatchable", () => {
  let short = 0;
  for (let seed = 0; seed < 60; seed++) {
    const grid = equipped(["curves", "dcLines", "joined"][seed % 3], seed).scaleLoad(2.5);
    const loads = grid.buses.filter(({ loadMW }) => loadMW > 0);
    const { status, cost } = optimalPowerFlow(
      grid.with({
        buses: grid.buses.map((bus) => (bus.loadMW > 0 ? { ...bus, loadMW: 0, loadMVAr: 0 } : bus)),
        dcLines: grid.dcLines.map((line) => ({ ...line, cost: undefined })),
        generators: [
          ...grid.generators.map((unit) => ({ ...unit, cost: undefined })),
          ...loads.map(({ id, loadMW, loadMVAr }) => ({
            ...{ id: `load ${id}`, bus: id, minMW: -loadMW, maxMW: 0, minMVAr: -loadMVAr, maxMVAr: 0 },
            cost: { model: "polynomial" as const, coefficients: [1, loadMW] },
          })),
        ],
      }),
    );
    const result = curtail(grid);
    assert.equal(result.status, status === "optimal" ? "solved" : status, grid.name);
    if (status === "optimal") assertClose(result.totalMW, cost, 1e-3 + 1e-4 * cost, grid.name);
    if (cost > 1) short++;
  }
  assert.ok(short > 20);
});

test("no state of the test systems fails, and none depends on an earlier one", () => {
  for (const name of ["rbts", "rts79"]) {
    const grid = loadGrid(name);
    const solver = solverOf(grid);
    const { real } = dice(1);
    for (let k = 0; k < 150; k++) {
      const up = (elements) => elements.map(() => +(real() > 0.12));
      const state = { ...intact(grid), branchUp: up(grid.branches), unitUp: up(grid.generators) };
      const result = solver.solve(state);
      assert.notEqual(result.status, "failed", `${name} ${k}`);
      if (k % 10 === 0) assert.deepEqual(result, solverOf(grid).solve(state));
    }
  }
});
