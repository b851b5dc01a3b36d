import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { loadGrid, parseGrid } from "../../kernel-lib/formats";
import { fixture } from "../support/grids";
import { assertSurvivesSaving } from "./other-formats";
import { elements, loadText, TWO_BUSES } from "./support";

const path = (name) => fixture("formats", "mat", `${name}.mat`);
const parse = (bytes) => parseGrid(bytes, { format: "mat" });

test("Octave's and SciPy's files, compressed or not, give the grid of the same case as text", () => {
  const expected = loadText("two.m", `${TWO_BUSES}mpc.bus_name = {'Zürich'; 'Łódź'}; mpc.A = [0 2.5 0; 1 0 -3];`);
  for (const name of ["octave-v6", "octave-v7", "scipy"]) {
    const grid = loadGrid(path(name));
    assert.deepEqual([elements(grid), grid.extra], [elements(expected), expected.extra], name);
    assertSurvivesSaving(grid);
  }
  assert.deepEqual(elements(loadGrid(path("separate"))), elements(loadText("two.m", TWO_BUSES)));
});

test("what was not read is named", () => {
  assert.match(loadGrid(path("octave-v6")).notes.join(), /no part of the case.*: other/);
  assert.match(loadGrid(path("scipy")).notes.join(), /not read: mpc.internal.V/);
});

test("version 7.3, text and damage are refused with advice", () => {
  const bytes = fs.readFileSync(path("octave-v7"));
  assert.throws(() => parse(bytes.with(125, 2)), /version 7.3.*'-v7'/);
  assert.throws(() => loadText("a.mat", "# Created by Octave\n".repeat(9)), /not a MAT-file.*'-v7'/);
  assert.throws(() => parse(bytes.subarray(0, -9)), /damaged or cut short/);
  assert.throws(() => parse(bytes.with(bytes.length - 1, bytes.at(-1) ^ 1)), /damaged/);
  assert.throws(() => parse(bytes.subarray(0, 128)), /holds no MATPOWER case/);
});
