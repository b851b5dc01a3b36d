import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { report } from "../../bench/report";

const failuresOf = (...measurements) => report({ topic: async () => measurements }, () => {});

test("a wrong value fails the benchmarks, and a missed speed target does not", async () => {
  const gap = { name: "Gap to the peer", unit: "", atMost: 1e-9, correctness: true };
  assert.deepEqual(await failuresOf({ ...gap, value: 0 }, { name: "Time", value: 2, unit: "s", atMost: 1 }), []);
  assert.deepEqual(await failuresOf({ ...gap, value: 0.1 }), ['topic: "Gap to the peer" is wrong.']);
  assert.equal((await failuresOf({ name: "Time", value: NaN, unit: "s" })).length, 1);
});

test("a topic that throws fails the run, and the later topics still run", async () => {
  const lines = [];
  const topics = {
    broken: () => Promise.reject(new Error("the peer disagrees")),
    sound: async () => [{ name: "Time", value: 0.5, unit: "s", atMost: 1 }],
  };
  assert.deepEqual(await report(topics, (line) => lines.push(line)), ["broken: the peer disagrees"]);
  assert.match(lines.at(-1), /Time \| 0.5 s \| ≤ 1: met/);
});

test("a failure sets the exit code", () => {
  const run = spawnSync(process.execPath, ["--require", "tsx/cjs", require.resolve("../../bench/run"), "nothing"]);
  assert.equal(run.status, 1);
});
