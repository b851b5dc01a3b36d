import assert from "node:assert/strict";
import { test } from "node:test";
import { showProgress } from "../../kernel-lib";
import { setDisplaySink } from "../../kernel-lib/display/sink";
import { interruptTasks, startTask } from "../../kernel-lib/core/progress";

test("a slow task shows a bar with the time left and wipes it; a quick one shows nothing", (t) => {
  let now = 0;
  t.mock.method(performance, "now", () => now);
  const shown = [];
  setDisplaySink((bundle, { update }) => shown.push([bundle["text/plain"], update]));
  showProgress();
  startTask("quick", 1).finish();
  const task = startTask("N-3", 1000, { done: 500 });
  now = 10_000;
  task.report(600);
  task.finish();
  assert.deepEqual(shown, [
    ["N-3: 600 of 1000, 40 s left", false],
    ["", true],
  ]);
});

test("an interrupt reaches running tasks only", () => {
  const [ended, running] = [startTask("a", 1), startTask("b", 1)];
  ended.finish();
  interruptTasks();
  assert.deepEqual([ended.signal.aborted, running.signal.aborted], [false, true]);
  running.finish();
});
