// Each check of verifyImportance must be able to fail. The altered files are saved with a correct checksum.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { dataPath } from "../../../kernel-lib/core/files";
import { loadGrid } from "../../../kernel-lib/formats";
import { importance, verifyImportance } from "../../../kernel-lib/papers/importance";
import { readTally, tallyToText } from "../../../kernel-lib/papers/importance/file";
import { scratch } from "../../engine/sweep/support";

const case30 = loadGrid("case30");
const stored = (name) => dataPath("results", `${name}.json`);
const verdicts = ({ levels }) => levels.map(({ method, agrees }) => `${method} ${agrees}`);

async function verifyAltered(t, source, alter, options = {}, grid = case30) {
  const file = scratch(t)("altered.json");
  const tally = readTally("test", source);
  alter(tally.levels);
  fs.writeFileSync(file, tallyToText(tally));
  return verifyImportance(grid, file, options);
}

/** Exchanges the sums of the elements at two places in a level's order of importance. */
function swap({ sums }, a, b) {
  const served = (i) => Number(sums[0][i]) / Number(sums[3]?.[i] ?? 1);
  const order = [...sums[0].keys()].sort((i, j) => served(i) - served(j));
  const [i, j] = [order.at(a), order.at(b)];
  for (const row of sums) [row[i], row[j]] = [row[j], row[i]];
}

/** Changes the served watts of one contingency in a level's first chunk, as different rounding would. */
function tip({ k, sums, totals, auditChunks }, watts) {
  for (let i = 0; i < k; i++) sums[0][i] -= watts;
  totals[0] -= watts;
  auditChunks.get(0)[0] -= watts;
}

test("reversed sums are caught in a level that is recomputed whole", async (t) => {
  const check = await verifyAltered(t, stored("case30-bus-dc"), (levels) => levels[3].sums[0].reverse());
  assert.deepEqual([check.agrees, verdicts(check)], [false, ["whole true", "whole true", "whole false"]]);
  assert.match(check.notes.join(), /N-3: The stored sums of bus 1, .* differ/);
  assert.deepEqual(JSON.parse(JSON.stringify(check)), check);
});

test("a swap of neighbours in the ranking is not taken for rounding", async (t) => {
  const check = await verifyAltered(t, stored("case30-bus-dc"), (levels) => swap(levels[3], 14, 15));
  assert.equal(check.agrees, false);
});

test("a swap is caught by recomputing single elements", async (t) => {
  const check = await verifyAltered(t, stored("case30-branch-dc"), (levels) => swap(levels[3], 1, 20));
  assert.deepEqual([check.agrees, verdicts(check)], [false, ["whole true", "whole true", "elements false"]]);
});

test("a reversal or a swap at the top level alone is caught by the statistical test", async (t) => {
  for (const alter of [(level) => level.sums.forEach((row) => row.reverse()), (level) => swap(level, 2, -3)]) {
    const check = await verifyAltered(t, stored("case30-bus-ac"), (levels) => alter(levels[5]), { chunks: 1 });
    assert.deepEqual([check.agrees, ...verdicts(check).slice(3)], [false, "statistical true", "statistical false"]);
  }
});

test("broken identities are named", async (t) => {
  const check = await verifyAltered(t, stored("case30-bus-dc"), (levels) => {
    levels[1].sums[0][7]++;
    levels[2].auditChunks.get(0)[1]++;
    levels[3].sums[2][0]--;
    levels[3].sums[2][1]++;
    levels[3].auditChunks.clear();
  });
  assert.deepEqual([check.agrees, verdicts(check)], [false, Array(3).fill("identities false")]);
  assert.match(check.notes.join(), /N-1: .*times the total.*N-2: The chunks' totals.*N-3: .*failures.*audit chunks/);
});

test("one tipped contingency is forgiven and noted, but not a large change or a wrong intact load", async (t) => {
  const altered = (alter) => verifyAltered(t, stored("case30-bus-dc"), alter);
  const tipped = await altered((levels) => tip(levels[3], 9_460_000n));
  assert.equal(tipped.agrees, true);
  assert.match(tipped.notes.join(), /N-3: .*bus 1, 2, 3 .*rounding/);
  assert.equal((await altered((levels) => tip(levels[1], 9_460_000n))).levels[0].agrees, false);
  const intact = await altered((levels) => tip(levels[0], 1000n));
  assert.deepEqual([intact.agrees, /N-0: .*intact grid/.test(intact.notes[0])], [false, true]);
});

test("stale audit chunks are caught where the elements' sums are right", async (t) => {
  const check = await verifyAltered(t, stored("case30-branch-dc"), ([, , , { auditChunks }]) => {
    for (const [index, totals] of auditChunks) totals[0] += index % 2 === 0 ? 10n ** 9n : -(10n ** 9n);
  });
  assert.deepEqual([check.agrees, check.levels.every(({ agrees }) => agrees)], [false, true]);
});

test("a sampled sweep is verified, with the squares behind its intervals", async (t) => {
  const [grid, checkpoint] = [loadGrid("case14"), scratch(t)("sampled.json")];
  await importance(grid, { element: "branch", k: 5, model: "dc", sample: 2100, checkpoint, workers: 1 });
  const altered = (alter) => verifyAltered(t, checkpoint, alter, { chunks: 1 }, grid);
  const sound = await altered(() => {});
  assert.deepEqual([sound.agrees, sound.notes], [true, []]);
  const check = await altered((levels) => {
    levels[3].sums[4].reverse();
    levels[4].sums[3][0]++;
    levels[4].totals[3]++;
    swap(levels[5], 0, -1);
  });
  assert.deepEqual(
    check.levels.map(({ agrees }) => agrees),
    [true, true, false, false, false],
  );
});
