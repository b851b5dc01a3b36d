import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { test } from "node:test";
import { GridbookError } from "../../../kernel-lib/core/errors";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { readTally, tallyToText } from "../../../kernel-lib/papers/importance/file";
import { describeEstimate } from "../../../kernel-lib/engine/sweep/messages";
import { scratch, TSX, until } from "../../engine/sweep/support";
import { runJob, toyJob } from "../../engine/sweep/toy";

const TOTAL = 1 + 12 + 66 + 220;
const CHUNK = 7;
const whole = runJob(toyJob(), { workers: 1 }).then(tallyToText);

/** Runs the toy sweep to its end, checks the file, and returns how many contingencies the checkpoint already held. */
async function finish(checkpoint) {
  const reports = [];
  const stop = onProgress((progress) => reports.push(progress));
  await runJob(toyJob(), { workers: 1, checkpoint }).finally(stop);
  assert.equal(fs.readFileSync(checkpoint, "utf8"), await whole);
  assert.deepEqual([reports.at(-1).done, reports.at(-1).total, reports.at(-1).finished], [TOTAL, TOTAL, true]);
  return reports[0].done;
}

/** Runs until the disk fills, halfway through the save that follows `saves` good ones. */
async function fillDisk(t, checkpoint, saves) {
  await whole;
  const write = fs.writeFileSync;
  const mock = t.mock.method(fs, "writeFileSync", (target, text) => {
    if (saves-- > 0) return write(target, text);
    write(target, text.slice(0, text.length / 2));
    throw Object.assign(new Error("ENOSPC: no space left on device, write"), { code: "ENOSPC" });
  });
  await assert.rejects(runJob(toyJob(), { workers: 1, checkpoint }), /toy: cannot write .*no space left.*run again/);
  mock.mock.restore();
}

test("the number of workers changes nothing", async () => {
  assert.equal(tallyToText(await runJob(toyJob(), { workers: 3 })), await whole);
});

test("a full disk loses only the open chunk", async (t) => {
  const at = scratch(t);
  await fillDisk(t, at("sweep.json"), 20);
  // Levels 0 to 2 are 13 chunks of 79 contingencies.
  assert.equal(await finish(at("sweep.json")), 79 + 7 * CHUNK);
  assert.deepEqual(fs.readdirSync(at()), ["sweep.json"]);
});

test("a torn checkpoint loses only its last chunk", async (t) => {
  const at = scratch(t);
  await fillDisk(t, at("sweep.json"), 20);
  const text = fs.readFileSync(at("sweep.json"), "utf8");
  const tears = [
    "",
    text.slice(0, 9),
    text.slice(0, -40),
    "\0".repeat(99),
    text.replace('"totals":["1', '"totals":["2'),
  ];
  for (const [i, torn] of tears.entries()) {
    fs.copyFileSync(at("sweep.json.previous"), at(`${i}.json.previous`));
    fs.writeFileSync(at(`${i}.json`), torn);
    assert.throws(() => readTally("toy", at(`${i}.json`)), /cut short or altered/);
    assert.equal(await finish(at(`${i}.json`)), 79 + 6 * CHUNK);
  }
  fs.writeFileSync(at("alone.json"), text.slice(0, 500));
  assert.equal(await finish(at("alone.json")), 0);
});

test("kill -9 loses only the open chunks", async (t) => {
  const checkpoint = scratch(t)("sweep.json");
  const script = `
    const { onProgress } = require(${JSON.stringify(require.resolve("../../../kernel-lib/core/progress"))});
    const { runJob, toyJob } = require(${JSON.stringify(require.resolve("../../engine/sweep/toy"))});
    onProgress(({ done }) => process.send(done));
    runJob(toyJob({ setup: { pauseMs: 40 } }), { workers: 2, checkpoint: ${JSON.stringify(checkpoint)} });`;
  const child = spawn(process.execPath, [...TSX, "-e", script], { stdio: ["ignore", "ignore", "inherit", "ipc"] });
  t.after(() => child.kill("SIGKILL"));
  let reported = 0;
  child.on("message", (done: number) => (reported = done));
  await until("some chunks", () => reported > 30);
  child.kill("SIGKILL");
  await once(child, "exit");
  const kept = await finish(checkpoint);
  assert.ok(kept >= reported && kept < TOTAL, `${kept} kept of ${reported} reported`);
});

test("a checkpoint goes on to a larger k, and serves a smaller one untouched", async (t) => {
  const checkpoint = scratch(t)("deep", "sweep.json");
  await runJob(toyJob({ k: 2 }), { workers: 1, checkpoint });
  assert.equal(await finish(checkpoint), 79);
  await runJob(toyJob({ k: 1, setup: { refuse: true } }), { workers: 1, checkpoint });
  assert.equal(fs.readFileSync(checkpoint, "utf8"), await whole);
});

test("a file that belongs to anything else is refused and left alone", async (t) => {
  const checkpoint = scratch(t)("sweep.json");
  const refused = async (text, job, message, shard?) => {
    fs.writeFileSync(checkpoint, text);
    await assert.rejects(runJob(job, { workers: 1, checkpoint, shard }), message);
    assert.equal(fs.readFileSync(checkpoint, "utf8"), text);
  };
  const text = await whole;
  await refused(text, toyJob({ gridHash: "other" }), /sweep.json was made for another grid, by "toy --k 3"/);
  await refused(text, toyJob({ modelVersion: 2 }), /version 1 of the model, not 2/);
  await refused(text, toyJob({ options: { model: "dc" } }), /model "toy", not "dc"/);
  await refused(text, toyJob(), /made for the whole sweep/, { index: 1, count: 2 });
  await refused(text.replace('"version": 1', '"version": 2'), toyJob(), /format version 2.*Update gridbook/);
  for (const other of ["my thesis", '{\n  "format": "gridbook-grid"}', "null"]) {
    await refused(other, toyJob(), /not a gridbook sweep file/);
  }
});

test("an interrupt stops a sweep in the middle of a contingency, and so does a signal", async () => {
  const endless = toyJob({ setup: { pauseMs: 1e6 } });
  const interrupted = { name: "AbortError", message: /toy: interrupted after 0 of 299 contingencies/ };
  setTimeout(interruptTasks, 500);
  await assert.rejects(runJob(endless, { workers: 2 }), interrupted);
  await assert.rejects(runJob(endless, { workers: 1, signal: AbortSignal.abort() }), interrupted);
});

test("the estimate comes before any work, and may refuse it", async (t) => {
  const checkpoint = scratch(t)("sweep.json");
  const approve = ({ amount, seconds, workers }) => {
    assert.deepEqual([amount, workers], [TOTAL, 2]);
    assert.ok(seconds >= (TOTAL * 0.009) / 2);
    throw new Error("too dear");
  };
  await assert.rejects(runJob(toyJob({ setup: { pauseMs: 10 } }), { workers: 2, checkpoint, approve }), /too dear/);
  assert.equal(fs.existsSync(checkpoint), false);
  assert.equal(
    describeEstimate({ amount: 1e6, unit: "contingencies", seconds: 7400, workers: 1 }),
    "1,000,000 contingencies, about 2 hours on 1 worker",
  );
});

test("a thread's failure reaches the caller", async () => {
  const run = (setup) => runJob(toyJob({ setup }), { workers: 1 });
  await assert.rejects(run({ refuse: true }), GridbookError);
  await assert.rejects(run({ poison: 4 }), /The contingency {e4} gave NaN for hash/);
  await assert.rejects(run({ exit: true }), /stopped with code 3/);
});
