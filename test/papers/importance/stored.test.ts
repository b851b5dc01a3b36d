// The sweeps in data/results must be whole, and must be what today's code gives. There are too many to verify each on
// worker threads, so each has its identities, N-1 and one chunk of its deepest level checked here.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { loadImportance } from "../../../kernel-lib/papers/importance";
import { importanceEvaluator, setupOf } from "../../../kernel-lib/papers/importance/evaluator";
import { chunkCount } from "../../../kernel-lib/papers/importance/plan";
import { openSweep } from "../../../kernel-lib/papers/importance/stored";
import { addChunk, chunkTotals, extendTally } from "../../../kernel-lib/papers/importance/tally";
import {
  brokenIdentities,
  compareLevel,
  intactLoad,
  POWERS,
} from "../../../kernel-lib/papers/importance/verify-levels";
import { loadGrid } from "../../../kernel-lib/formats";
import { dataPath } from "../../../kernel-lib/core/files";

for (const file of fs.readdirSync(dataPath("results")).filter((name) => name.endsWith(".json"))) {
  const name = file.slice(0, -".json".length);
  test(`${name} is what its name says, is finished, and is not stale`, () => {
    const grid = loadGrid(name.split("-")[0]);
    const { k, command, failures, outages } = loadImportance(grid, name);
    const tally = openSweep("test", grid, name);
    const { plan } = tally;
    const { element, model, area, overloads, shedding, ratings } = plan.options;
    const parts = [grid.name, element, model, area, overloads, shedding, ratings, plan.sample && "sample"];
    assert.equal(
      name,
      parts.filter((part) => part && !["island", "grid", "stand-in"].includes(part as string)).join("-"),
    );
    assert.ok(command.startsWith(`gridbook sweep ${grid.name} --element ${element} --k ${k} `));
    assert.ok(failures < outages / 1000, `${failures} solver failures`);
    for (const level of tally.levels) assert.deepEqual(brokenIdentities(tally, level.k), []);

    const evaluate = importanceEvaluator.prepare(setupOf(grid, plan)) as (chunk) => Float64Array;
    const fresh = { ...tally, levels: [] };
    extendTally(fresh, 1);
    for (let index = 0; index < chunkCount(plan, 1); index++)
      addChunk(fresh, { k: 1, index }, evaluate({ k: 1, index }));
    assert.notEqual(compareLevel(tally, fresh.levels[1]).outcome, "differs");

    const audited = [...tally.levels[k].auditChunks];
    const [index, stored] = audited[audited.length >> 1];
    const totals = chunkTotals(plan, evaluate({ k, index }));
    // Rounding on another machine may tip a borderline contingency into one more step.
    for (const measure of POWERS)
      assert.ok(Math.abs(Number(totals[measure] - stored[measure])) <= intactLoad(tally, measure) / 10);
  });
}
