import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import path from "node:path";
import { test } from "node:test";
import vm from "node:vm";
import { solveLinearProgramme } from "../../../kernel-lib/engine/numeric/highs";
import { assertClose } from "../../support/assert";

// The cheap variable takes what the second row allows, and the dear one the rest.
const programme = {
  cost: [1, 2],
  upper: [10, 10],
  rows: [
    { coefficients: [1, 1], min: 8, max: 8 },
    { coefficients: [2, 0], min: -6, max: 6 },
    { coefficients: [0, 1], min: 0, max: 9 },
  ],
};

test("it returns the optimal vertex and its basis, or nothing if there is none", () => {
  const vertex = solveLinearProgramme(programme);
  assertClose(vertex.x, [3, 5], 1e-9);
  assert.deepEqual(
    [vertex.basicVariables, vertex.heldRows],
    [
      [0, 1],
      [0, 1],
    ],
  );
  assert.equal(solveLinearProgramme({ ...programme, upper: [1, 1] }), undefined);
});

test("it still works after being stopped midway, as an interrupt stops it", () => {
  const forever = () => {
    for (;;) solveLinearProgramme(programme);
  };
  for (const timeout of [20, 150])
    assert.throws(() => vm.runInNewContext("forever()", { forever }, { timeout }), /timed out/);
  assertClose(solveLinearProgramme(programme).x, [3, 5], 1e-9);
});

test("a process whose first call is inside a promise gets its answer at once, and exits", () => {
  const script = `Promise.resolve().then(() => {
    require("./kernel-lib/host/node");
    console.log(require("./kernel-lib/engine/numeric/highs").solveLinearProgramme(${JSON.stringify(programme)}).x.join());
  })`;
  const options = { cwd: path.join(__dirname, "..", "..", ".."), encoding: "utf8", timeout: 60_000 } as const;
  assert.equal(execFileSync(process.execPath, ["--require", "tsx/cjs", "-e", script], options).trim(), "3,5");
});
