import assert from "node:assert/strict";
import { test } from "node:test";
import { figure, parseGrid, showProgress } from "../../kernel-lib";
import { host, setHost } from "../../kernel-lib/core/host";
import { startTask } from "../../kernel-lib/core/progress";

function useHost(t, changes) {
  const original = host();
  t.after(() => setHost(original));
  setHost({ ...original, ...changes });
}

test("parseGrid needs no file system", (t) => {
  useHost(t, { files: undefined });
  assert.equal(parseGrid("from,to\n1,2", { format: "csv" }).buses.length, 2);
});

test("without still pictures, a figure is interactive only and saving it says why it cannot", (t) => {
  useHost(t, { stills: undefined });
  const chart = figure([{ type: "bar", x: ["a"], y: [1] }]);
  assert.deepEqual(Object.keys(chart.toMimeBundle()), ["application/vnd.plotly.v1+json", "text/plain"]);
  assert.throws(() => chart.save("chart.png"), /camera button/);
});

test("progress is a bar that fits a screen, and plain lines in a log", (t) => {
  let now = 0;
  t.mock.method(performance, "now", () => now);
  showProgress();
  const written = (columns) => {
    const texts = [];
    setHost({ ...host(), terminal: { columns: () => columns, write: (text) => texts.push(text) } });
    const task = startTask("N-1", 10);
    now += 10_000;
    task.report(5);
    task.finish();
    return texts;
  };
  useHost(t, {});
  assert.deepEqual(written(undefined), ["N-1: 5 of 10, 10 s left\n"]);
  assert.deepEqual(written(29), [`\r\x1b[K${"█".repeat(12)}${"░".repeat(12)} N-1`, "\r\x1b[K"]);
});
