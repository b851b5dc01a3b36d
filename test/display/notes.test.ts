import assert from "node:assert/strict";
import { test } from "node:test";
import { checkHealth, examplePath, gridReading, loadGrid, note, powerFlow, tables } from "../../kernel-lib";
import { render } from "../../kernel-lib/display/render";

const shown = (value) => render(value).map((bundle) => bundle["text/plain"]);

test("a result's notes follow it, each once, whether or not its study has a view", () => {
  const grid = loadGrid("case9");
  for (const result of [powerFlow(grid), checkHealth(grid), { study: "unknown", mw: 5 }]) {
    const plain = shown({ ...result, notes: [] });
    assert.deepEqual(shown({ ...result, notes: ["One.", "Two.", "One."] }), [...plain, "One.", "Two."]);
  }
  assert.equal(shown({ study: "unknown", lookUp: new Map(), notes: ["One."] }).at(-1), "One.");
});

test("a list of figures and results is shown item by item", () => {
  const flow = powerFlow(loadGrid("case9"));
  assert.deepEqual(tables([note("First"), flow]).map(String), tables(flow).map(String));
});

test("a reading shows each column of a user's table, and none of a built-in grid", () => {
  const [files, columns] = tables(gridReading(loadGrid(["case39", examplePath("case39-reliability.csv")])));
  assert.deepEqual([...new Set(files.rows.map(({ file }) => file))], ["case39.json", "case39-reliability.csv"]);
  assert.deepEqual([...new Set(columns.rows.map(({ file }) => file))], ["case39-reliability.csv"]);
  assert.ok(columns.rows.some(({ field, unit }) => field === "repairHours" && unit === "hours"));
});
