import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import { contingencyAnalysis, loadGrid, powerFlow } from "../../../kernel-lib";
import { Island } from "../../../kernel-lib/engine/flow/island";
import { networkOf } from "../../../kernel-lib/engine/flow/network";
import { Newton } from "../../../kernel-lib/engine/flow/newton";
import { SimdNewton } from "../../../kernel-lib/engine/flow/simd-newton";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { column, input, randomElectrical } from "./support";

/** Solves from voltages that are scattered, and whole turns away from the stored ones. */
function solved(Solver, grid, seed) {
  const network = networkOf("test", grid, "ac");
  const island = new Island(network).select(new Int32Array(network.size), 0, network.branchLive);
  const solver = new Solver(network);
  const { real, int } = dice(seed);
  solver.schedule(island, island.slackBus());
  const turn = 20 * real() - 10;
  for (let i = 0; i < network.size; i++) solver.state[2 * i] += turn + 0.002 * real() + 2 * Math.PI * int(-1, 1);
  let factoredInJavaScript = 0;
  const factor = solver.lu.factor.bind(solver.lu);
  solver.lu.factor = (active) => (factoredInJavaScript++, factor(active));
  const converged = solver.solve(island, 1e-9, 12, seed % 2 === 0);
  const pivots = converged && solver.negativePivots(island);
  return { converged, pivots, iterations: solver.iterations, state: [...solver.state], factoredInJavaScript };
}

test("the kernels take the JavaScript solver's steps, on grids of changing size that share their memory", () => {
  const named = ["case300", "case57", "case1354pegase"].map((name) => loadGrid(name));
  const random = Array.from({ length: 80 }, (_, seed) => randomElectrical(seed).scaleLoad(seed % 8 ? 1 : 30));
  const seen = { diverged: 0, negativePivots: 0 };
  [...random.slice(0, 40), ...named, input("low_start"), ...random.slice(40)].forEach((grid, seed) => {
    const [ours, plain] = [SimdNewton, Newton].map((Solver) => solved(Solver, grid, seed));
    assert.deepEqual([ours.converged, ours.pivots], [plain.converged, plain.pivots], grid.name);
    seen.diverged += +!ours.converged;
    seen.negativePivots += +(ours.pivots > 0);
    if (!ours.converged) return;
    assert.deepEqual([ours.iterations, ours.factoredInJavaScript], [plain.iterations, 0], grid.name);
    assertClose(ours.state, plain.state, 1e-10, grid.name);
  });
  assert.ok(seen.diverged > 0 && seen.negativePivots > 0, JSON.stringify(seen));
});

test("with no WebAssembly, the power flow and the contingencies are the same", () => {
  const script = `
    const gridbook = require(${JSON.stringify(path.join(__dirname, "../../../dist"))});
    delete globalThis.WebAssembly;
    const grid = gridbook.loadGrid("case30");
    const studies = ["ac", "dc"].map((model) => gridbook.contingencyAnalysis(grid, { model }).contingencies);
    console.log(JSON.stringify([gridbook.powerFlow(grid).buses, ...studies]));`;
  const [buses, ...studies] = JSON.parse(execFileSync(process.execPath, ["-e", script], { encoding: "utf8" }));
  const grid = loadGrid("case30");
  assertClose(column(buses, "vm"), column(powerFlow(grid).buses, "vm"), 1e-12);
  for (const [k, model] of ["ac", "dc"].entries()) {
    const { contingencies } = contingencyAnalysis(grid, { model });
    assertClose(column(studies[k], "maxLoading"), column(contingencies, "maxLoading"), 1e-7);
  }
});

test("a unit with no reactive limit takes most of the share beside one that has", () => {
  const { generators } = powerFlow(input("reactive_share"), { reactiveLimits: true });
  assertClose(column(generators, "mvar").slice(-2), [37.64, 3.67], 0.005);
});
