// The sweeps in data/results must be whole, and must be what today's code gives.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { loadImportance, verifyImportance } from "../../kernel-lib/importance";
import { loadGrid } from "../../kernel-lib/formats";
import { dataPath } from "../../kernel-lib/core/files";

for (const file of fs.readdirSync(dataPath("results")).filter((name) => name.endsWith(".json"))) {
  const name = file.slice(0, -".json".length);
  test(`${name} covers every contingency, and is not stale`, async () => {
    const [gridName, element, model] = name.split("-");
    const grid = loadGrid(gridName);
    const result = loadImportance(grid, name);
    assert.deepEqual([result.exact, result.element, result.model], [true, element, model]);
    assert.ok(result.command.startsWith(`gridbook sweep ${gridName} --element ${element} --k ${result.k} `));
    const check = await verifyImportance(grid, name);
    assert.ok(check.agrees, check.notes.join(" "));
    assert.deepEqual([check.levels.length, check.levels[0].method], [result.k, "whole"]);
  });
}
