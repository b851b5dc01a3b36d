import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { host } from "../../../kernel-lib/core/host";
import { onProgress } from "../../../kernel-lib/core/progress";
import { runSweep, runSweepSync } from "../../../kernel-lib/engine/sweep/run";
import { sweepOf } from "../../../kernel-lib/engine/sweep/study";
import { fixture } from "../../support/grids";
import { scratch, toyCommand } from "./support";
import { rows, rowsSweep, sums, sumsSweep, withToyWorkers } from "./toy-studies";

withToyWorkers();
const read = (file) => fs.readFileSync(file, "utf8");
const never = () => assert.fail("A finished sweep was evaluated again.");

/** The toy studies' results by plain loops, without the engine. */
const expected = {
  rows: [...Array(95).keys()].filter((n) => n % 3).map((n) => ({ n, value: n * 0.1, name: `é\n${n}` })),
  sums: sums.start(),
};
for (let chunk = 0; chunk === 0 || !sums.canStop(expected.sums, { precision: 0.01 }); chunk++) {
  sums.fold(expected.sums, sums.prepare({ seed: 1 })(chunk));
}

function shardFiles(at, sweep, count) {
  return Array.from({ length: count }, (_, i) => {
    const checkpoint = at(`${i + 1}-of-${count}.jsonl`);
    runSweepSync(sweep, { shard: { index: i + 1, count }, checkpoint });
    return checkpoint;
  });
}

for (const [name, sweep] of Object.entries({ rows: rowsSweep(), sums: sumsSweep() })) {
  test(`${name}: the result and the file are the same in this thread and on 1 or 2 workers`, async (t) => {
    const at = scratch(t);
    assert.deepEqual(runSweepSync(sweep), expected[name]);
    assert.deepEqual(runSweepSync(sweep, { checkpoint: at("sync") }), expected[name]);
    for (const workers of [1, 2]) {
      assert.deepEqual(await runSweep(sweep, { workers, checkpoint: at(`${workers}`) }), expected[name]);
      assert.equal(read(at(`${workers}`)), read(at("sync")));
    }
  });

  test(`${name}: a file that is cut or altered anywhere after its header resumes to the same end`, (t) => {
    const checkpoint = scratch(t)("log");
    runSweepSync(sweep, { checkpoint });
    const whole = fs.readFileSync(checkpoint);
    const step = Math.ceil(whole.length / 7);
    for (let offset = whole.indexOf("\n") + 1; offset < whole.length; offset += step) {
      for (const damaged of [whole.subarray(0, offset), whole.with(offset, whole[offset] ^ 1)]) {
        fs.writeFileSync(checkpoint, damaged);
        assert.deepEqual(runSweepSync(sweep, { checkpoint }), expected[name]);
        assert.equal(read(checkpoint), whole.toString());
      }
    }
  });

  test(`${name}: shards merge into the file of a single run`, (t) => {
    const at = scratch(t);
    runSweepSync(sweep, { checkpoint: at("whole") });
    for (const count of [1, 3, 31]) {
      assert.deepEqual(sweep.merge(shardFiles(at, sweep, count).reverse(), at(`merged${count}`)), expected[name]);
      assert.equal(read(at(`merged${count}`)), read(at("whole")));
    }
  });

  test(`${name}: a version 1 log opens, with no new work`, (t) => {
    const checkpoint = scratch(t)("log");
    fs.copyFileSync(fixture("sweep", `chunks-version-1-${name}.jsonl`), checkpoint);
    assert.deepEqual(runSweepSync({ ...sweep, evaluator: { name, prepare: never } }, { checkpoint }), expected[name]);
  });
}

test("a sweep stops early, and a failure after the stop does not count", async () => {
  const failFrom = expected.sums.count / 100;
  assert.ok(failFrom > 5 && failFrom < 20);
  assert.deepEqual(await runSweep(sumsSweep({ failFrom }), { workers: 2 }), expected.sums);
  await assert.rejects(runSweep(sumsSweep({ failFrom: 3 }), { workers: 2 }), /Chunk \d failed/);
  assert.equal(runSweepSync(sumsSweep({ precision: 0 }), { shard: { index: 1, count: 10 } }).count, 2000);
});

test("each byte of a log is written once", (t) => {
  const checkpoint = scratch(t)("log");
  const spies = ["write", "append"].map((method) => t.mock.method(host().files, method));
  runSweepSync(rowsSweep(), { checkpoint });
  assert.equal(spies.flatMap(({ mock }) => mock.calls.map((call) => call.arguments[1])).join(""), read(checkpoint));
});

test("an interrupted run reports its progress, and resumes on threads", async (t) => {
  const checkpoint = scratch(t)("log");
  const controller = new AbortController();
  const reports = [];
  t.after(onProgress(({ done }) => reports.push(done) && done > 0 && controller.abort()));
  assert.throws(() => runSweepSync(rowsSweep(), { checkpoint, signal: controller.signal }), {
    name: "AbortError",
    message: /interrupted after 10 of 95 numbers. Run again to resume/,
  });
  reports.length = 0;
  assert.deepEqual(await runSweep(rowsSweep(), { checkpoint, workers: 2 }), expected.rows);
  assert.deepEqual([reports[0], reports.at(-1)], [10, 95]);
});

test("a file of anything else is refused and left alone", (t) => {
  const checkpoint = scratch(t)("log");
  runSweepSync(rowsSweep(), { checkpoint });
  const log = read(checkpoint);
  const refused = (text, sweep, message, shard?) => {
    fs.writeFileSync(checkpoint, text);
    assert.throws(() => runSweepSync(sweep, { checkpoint, shard }), message);
    assert.equal(read(checkpoint), text);
  };
  refused(log, rowsSweep({ scale: 2 }), /made for another grid or other options, by "toy rows"/);
  refused(log, rowsSweep({ total: 96 }), /total 95, not 96/);
  refused(log, sumsSweep(), /the study "rows", not "sums"/);
  refused(log, rowsSweep(), /the whole sweep/, { index: 1, count: 2 });
  refused(log.replace('"version":1', '"version":2'), rowsSweep(), /format version 2.*Update gridbook/);
  refused(log.replace("toy rows", "toy cows"), rowsSweep(), /damaged first line/);
  refused("my thesis", rowsSweep(), /not a sweep file/);
});

test("merge refuses bad sets of shards, but needs none after an early stop", (t) => {
  const [at, other] = [scratch(t), scratch(t)];
  const [a, b, c] = shardFiles(at, rowsSweep(), 3);
  const refused = (files, message, out = at("out")) => assert.throws(() => rowsSweep().merge(files, out), message);
  refused([a, c], /shard 2 is missing. Run "toy rows --shard 2\/3"/);
  refused([a, b, b, c], /are both shard 2\/3/);
  refused([a, b, shardFiles(other, rowsSweep({ scale: 2 }), 3)[2]], /does not belong with/);
  refused([a, b, c], /was made for shard 1\/3/, a);
  fs.truncateSync(b, fs.statSync(b).size - 5);
  refused([a, b, c], /has 10 numbers to go/);
  const leading = shardFiles(at, sumsSweep(), 40).slice(0, Math.ceil(expected.sums.count / 500));
  assert.deepEqual([sumsSweep().canStopAfter(leading.slice(0, -1)), sumsSweep().canStopAfter(leading)], [false, true]);
  assert.deepEqual(sumsSweep().merge(leading, at("sums")), expected.sums);
});

test("an output that JSON would change is refused, and an empty study has an empty result", (t) => {
  const at = scratch(t);
  for (const [i, output] of [[NaN], [{ loading: Infinity }], Float64Array.of(1), [undefined]].entries()) {
    const input = { caller: "toy", label: "", command: "", setup: {}, plan: { total: 1 } };
    const sweep = sweepOf({ ...rows, prepare: () => () => output }, input);
    assert.throws(() => runSweepSync(sweep, { checkpoint: at(`${i}`) }), /encode and decode/);
  }
  assert.deepEqual(runSweepSync(rowsSweep({ total: 0 }), { checkpoint: at("empty") }), []);
});

test("a command built on the shared flags runs shards, and gridbook merge joins them", async (t) => {
  const at = scratch(t);
  const run = async (...args) => (await toyCommand(at(), ...args).done).output;
  runSweepSync(rowsSweep(), { shard: { index: 1, count: 2 }, checkpoint: at("shards", "1.jsonl") });
  const saved = await run("rows", "grid", "--shard", "2/2", "--workers", "1", "--out", "shards/2.jsonl");
  assert.match(saved, /Saved shard 2\/2, 45 numbers/);
  assert.match(await run("merge", "shards", "--out", "all.jsonl"), /run: toy rows --checkpoint all.jsonl/);
  assert.deepEqual(JSON.parse(await run("rows", "grid", "--checkpoint", "all.jsonl")), expected.rows);
});
