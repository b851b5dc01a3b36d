import assert from "node:assert/strict";
import { test } from "node:test";
import { seededRandom } from "../../../kernel-lib/engine/numeric/random";
import { binomial, combinationAt, randomCombination } from "../../../kernel-lib/papers/importance/combinations";
import { evaluateChunk } from "../../../kernel-lib/papers/importance/chunks";
import { tallyFromText, tallyToText } from "../../../kernel-lib/papers/importance/file";
import { mergeShards } from "../../../kernel-lib/papers/importance/merge";
import { forEachContingency } from "../../../kernel-lib/papers/importance/plan";
import { emptyTally } from "../../../kernel-lib/papers/importance/sweep";
import {
  addChunk,
  extendTally,
  pendingChunks,
  pendingContingencies,
} from "../../../kernel-lib/papers/importance/tally";
import { dice } from "../../support/grids";
import { createEvaluator, subsets, toyJob, toyMeasures } from "../../engine/sweep/toy";

/** Tallies a shard on this thread, with its chunks in a random order. */
function tallyOf(job, shard?, seed = 1, most = Infinity) {
  const tally = emptyTally(job, shard);
  extendTally(tally, job.k);
  const chunks = dice(seed).shuffle([...pendingChunks(tally, job.k)]);
  for (const chunk of chunks.slice(0, most))
    addChunk(tally, chunk, evaluateChunk(job.plan, createEvaluator({}), chunk));
  return tally;
}
const shardsOf = (job, count) =>
  Array.from({ length: count }, (_, i) => ({ file: `${i + 1}.json`, tally: tallyOf(job, { index: i + 1, count }, i) }));

test("binomials are exact", () => {
  assert.deepEqual([binomial(41, 5), binomial(186, 3), binomial(5, 0), binomial(3, 4)], [749398, 1055240, 1, 0]);
  assert.equal(binomial(56, 28), 7648690600760440);
});

test("any subset is found from its index", () => {
  const subset = new Int32Array(4);
  subsets(9, 4).forEach((expected, index) => {
    combinationAt(9, index, subset);
    assert.deepEqual([...subset], expected);
  });
  combinationAt(10_000, binomial(10_000, 4) - 1, subset);
  assert.deepEqual([...subset], [9996, 9997, 9998, 9999]);
});

test("random subsets are uniform among those that contain the member", () => {
  const [random, subset, seen] = [seededRandom(3), new Int32Array(3), new Map()];
  for (let i = 0; i < 10_000; i++) {
    randomCombination(6, 2, random, subset);
    seen.set(String(subset), (seen.get(String(subset)) ?? 0) + 1);
  }
  const expected = subsets(6, 3).filter((each) => each.includes(2));
  assert.deepEqual([...seen.keys()].sort(), expected.map(String));
  for (const times of seen.values()) assert.ok(Math.abs(times - 1000) < 120, `${times} of an expected 1000`);
});

test("sums equal brute force, beyond 2^53", () => {
  const { levels } = tallyOf(toyJob({ n: 14, k: 4 }));
  for (const { k, sums, totals } of levels) {
    const total = (contingencies, m) =>
      contingencies.reduce((sum, contingency) => sum + BigInt(toyMeasures(contingency)[m]), 0n);
    const all = subsets(14, k);
    for (const m of [0, 1]) {
      assert.equal(totals[m], total(all, m));
      const holding = (i) => all.filter((contingency) => contingency.includes(i));
      sums[m].forEach((sum, i) => assert.equal(sum, total(holding(i), m)));
    }
  }
  assert.ok(levels[4].sums[0][0] > 2n ** 53n);
});

test("no order or sharding changes a byte of the file", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const { int } = dice(seed);
    const n = int(1, 13);
    const sample = seed % 3 === 0 ? { size: int(20, 90), seed } : null;
    const job = toyJob({ n, k: int(1, Math.min(n, 4)), chunkSize: int(1, 8), sample });
    const whole = tallyToText(tallyOf(job));
    assert.equal(tallyToText(tallyOf(job, undefined, seed + 1)), whole);
    assert.equal(tallyToText(mergeShards("merge", dice(seed).shuffle(shardsOf(job, int(1, 20))))), whole);
    assert.equal(tallyToText(tallyFromText("file", whole.replaceAll("\n", "\r\n"))), whole);
  }
});

test("a part-done tally knows exactly what is left", () => {
  const job = toyJob();
  for (let most = 0; most < 18; most++) {
    const tally = tallyOf(job, { index: 2, count: 3 }, most, most);
    let left = 0;
    for (const chunk of pendingChunks(tally, 3)) forEachContingency(job.plan, chunk, () => left++);
    assert.equal(pendingContingencies(tally, 3), left);
  }
});

test("a level keeps at most 64 audit chunks and one range, however many chunks it has", () => {
  const { auditChunks, done } = tallyOf(toyJob({ n: 24, chunkSize: 1 })).levels[3];
  assert.ok(auditChunks.size > 32 && auditChunks.size <= 64);
  assert.deepEqual(done, [[0, 2024]]);
});

test("merge refuses missing, doubled, unfinished and foreign shards", () => {
  const [a, b, c] = shardsOf(toyJob(), 3);
  const refused = (third, message) => assert.throws(() => mergeShards("merge", [a, b, ...third]), message);
  refused([], /of 3 shards, shard 3 is missing. Run "toy --k 3 --shard 3\/3"/);
  refused([c, { ...b, file: "copy.json" }], /2.json and copy.json are both shard 2\/3/);
  refused([{ file: "3.json", tally: tallyOf(toyJob(), c.tally.shard, 1, 4) }], /3.json has \d+ contingencies to go/);
  const third = (changes, count = 3) => [shardsOf(toyJob(changes), count)[2]];
  refused(third({ gridHash: "other" }), /3.json does not belong with 1.json: it was made for another grid/);
  refused(third({ modelVersion: 2 }), /version 2 of the model, not 1/);
  refused(third({ options: { model: "dc" } }), /model "dc", not "toy"/);
  refused(third({ sample: { size: 50, seed: 1 } }), /sample {"size":50,"seed":1}, not none/);
  refused(third({ chunkSize: 8 }), /laid out differently/);
  refused(third({ k: 2 }), /k = 2, not 3/);
  refused(third({}, 4), /a split into 4 shards, not 3/);
});
