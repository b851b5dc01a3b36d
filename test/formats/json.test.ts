import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { builtInGrids, loadGrid } from "../../kernel-lib/formats";
import { writeJson } from "../../kernel-lib/formats/json";
import { FIELDS } from "../../kernel-lib/grid/elements";
import { fixture } from "../support/grids";

const FIXTURE = fixture("formats", "grid-v1.json");

test("the version 1 fixture opens, and holds every field", () => {
  const grid = loadGrid(FIXTURE);
  const lists = { bus: grid.buses, branch: grid.branches, generator: grid.generators };
  for (const [kind, list] of Object.entries(lists)) {
    assert.deepEqual(new Set(list.flatMap(Object.keys)), new Set(Object.keys(FIELDS[kind])));
  }
  assert.equal(grid.generator("G1").minMVAr, -Infinity);
  assert.equal(grid.bus("Infinity").id, "Infinity");
  assert.deepEqual(grid.extra.dcline, [[1, "Infinity", Infinity, NaN]]);
  assert.deepEqual(grid.branch(1).extra, { owner: "Infinity", limit: Infinity });
  assert.equal(writeJson(grid), fs.readFileSync(FIXTURE, "utf8"));
});

test("every built-in grid opens and says where it came from", () => {
  for (const name of builtInGrids()) assert.ok(loadGrid(name).source, name);
});
