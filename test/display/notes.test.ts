import assert from "node:assert/strict";
import { test } from "node:test";
import { checkHealth, loadGrid, powerFlow } from "../../kernel-lib";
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
