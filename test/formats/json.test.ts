import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { builtInGrids, loadGrid } from "../../kernel-lib/formats";
import { writeJson } from "../../kernel-lib/formats/json";
import { fixture } from "../support/grids";
import { loadText } from "./support";

const FIXTURE = fixture("formats", "grid-v1.json");

test("the version 1 fixture opens", () => {
  const grid = loadGrid(FIXTURE);
  assert.equal(grid.generator("G1").minMVAr, -Infinity);
  assert.equal(grid.bus("Infinity").id, "Infinity");
  assert.deepEqual(grid.extra.dcline, [[1, "Infinity", Infinity, NaN]]);
  assert.deepEqual(grid.branch(1).extra, { owner: "Infinity", limit: Infinity });
  assert.equal(writeJson(grid), fs.readFileSync(FIXTURE, "utf8"));
});

test("every built-in grid opens and says where it came from", () => {
  for (const name of builtInGrids()) assert.ok(loadGrid(name).source, name);
});

test("a newer version, and anything that would be lost, is refused at its line", () => {
  const text = fs.readFileSync(FIXTURE, "utf8");
  const refusals = [
    ['"version": 1', '"version": 99, "more": 1', /line 3: the file's version is 99, .* Update gridbook/],
    ["gridbook-grid", "other", /line 2: this is not a gridbook grid/],
    ['"baseMVA": 50', '"base": 50', /line 6: there is no field "base"/],
    ['"loadMW":5', '"load":5', /line 11: bus 1: there is no field "load"/],
    ['"loadMW":5', '"loadMW":5,"loadMW":6', /line 11: "loadMW" is given twice/],
    ['"loadMW":5', '"loadMW":NaN', /line 11: this is not valid JSON/],
    ['"bus":1', '"bus":2', /line 19: generator G1 \(at bus 2\) names bus 2/],
  ];
  for (const [good, bad, message] of refusals)
    assert.throws(() => loadText("a.json", text.replace(good, bad)), message);
});

test("a file typed by hand needs only its branches", () => {
  const grid = loadText(
    "mine.json",
    '{ "format": "gridbook-grid", "version": 1, "branches": [{ "from": "A", "to": "B" }] }',
  );
  assert.deepEqual([grid.name, grid.buses.length, grid.branch(1).to], ["mine", 2, "B"]);
});
