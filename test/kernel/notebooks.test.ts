import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { staleOutputs } from "../../scripts/jupyter/compare";
import { tryExercises } from "../../scripts/jupyter/exercises";
import { executeNotebook, findNotebooks, readNotebook, writeNotebook } from "../../scripts/jupyter/notebook";
import { builtModule, scratchFolder, writeCells } from "./session";

for (const file of findNotebooks()) {
  test(`${path.basename(file)} runs, its solutions pass their checks, and its stored outputs are fresh`, async () => {
    const fresh = await executeNotebook(file, { afterwards: tryExercises });
    const outputs = fresh.cells.flatMap((cell) => cell.outputs ?? []);
    assert.ok(outputs.length > 0);
    const root = JSON.stringify(PACKAGE_ROOT + path.sep).slice(1, -1);
    assert.ok(!JSON.stringify(outputs).includes(root), "An output shows a path of this machine.");
    const stale = staleOutputs(readNotebook(file), fresh);
    assert.equal(stale.length, 0, [...stale, "Refresh it with npm run notebooks, and read it again."].join("\n"));
  });
}

test("outputs are stale if a word, a count or a figure differs, but not for a last digit or a picture's pixels", () => {
  const isStale = (...outputs) => {
    const [stored, fresh] = outputs.map((data) => ({ cells: [{ outputs: data ? [{ data }] : [] }] }));
    return staleOutputs(stored, fresh).length > 0;
  };
  const text = (...lines) => ({ "text/plain": lines });
  const figure = (y, png) => ({ "application/vnd.plotly.v1+json": { data: [{ y }] }, "image/png": png });
  for (const pair of [
    [text("LOLE  1,299.99 h"), text("LOLE 1,300.00", " h")],
    [text("5.1863e-5"), text("5.1864e-5")],
    [text("mismatch 3e-13"), text("mismatch 0")],
    [figure([1, 2], "AAAA"), figure([1, 2.000000001], "BBBB")],
  ])
    assert.ok(!isStale(...pair), JSON.stringify(pair));
  for (const pair of [
    [text("5.1863e-5"), text("5.1865e-5")],
    [text("0.5"), text("0.58")],
    [text("16 doubles"), text("17 doubles")],
    [text("The line wins."), text("The unit wins.")],
    [text("1"), text("1, 2")],
    [text("1"), undefined],
    [figure([1, 2], "A"), figure([1, 2.001], "A")],
    [figure([1, 2], "A"), figure([1, 2, 3], "A")],
    [figure([1], "A"), figure([1], undefined)],
  ])
    assert.ok(isStale(...pair), JSON.stringify(pair));
});

test("every notebook is stored with its kernel's name, and with every cell run", () => {
  for (const file of findNotebooks()) {
    const { cells, metadata } = readNotebook(file);
    const unrun = cells.filter((cell) => cell.cell_type === "code" && !cell.execution_count);
    assert.deepEqual([metadata.kernelspec?.name, unrun.length], ["gridbook", 0], path.basename(file));
  }
});

test("stored outputs do not depend on timing", async () => {
  const file = path.join(scratchFolder(), "timing.ipynb");
  const progress = JSON.stringify(path.join(PACKAGE_ROOT, "dist", "core", "progress.js"));
  const stored = [];
  for (const wait of [0, 800]) {
    process.env.WAIT = String(wait);
    writeCells(file, [
      `const task = require(${progress}).startTask("sweep", 2); console.log("a");
       await new Promise((resolve) => setTimeout(resolve, Number(process.env.WAIT)));
       task.report(1); task.finish(); console.log("b"); 1 + 1`,
    ]);
    writeNotebook(file, await executeNotebook(file));
    stored.push(fs.readFileSync(file, "utf8"));
  }
  assert.equal(stored[0], stored[1]);
  assert.deepEqual(JSON.parse(stored[0]).cells[0].outputs, [
    { output_type: "stream", name: "stdout", text: ["a\n", "b\n"] },
    { output_type: "execute_result", execution_count: 1, data: { "text/plain": ["2"] }, metadata: {} },
  ]);
});

test("a stored notebook keeps a widget's fallback and a display's last update, and folds cells by their tags", async () => {
  const file = path.join(scratchFolder(), "live.ipynb");
  writeCells(file, [
    `const { widgetBundle, widgetHost } = require(${builtModule("display/widget")});
     const sink = require(${builtModule("display/sink")}).displaySink(), widget = widgetHost().open({});
     sink(widgetBundle(widget), {}); sink(widgetBundle(widget, { "text/plain": "still" }), {});
     sink({ "text/plain": "first" }, { id: "figure" });`,
    'widget.update({ value: 1 }); sink({ "text/plain": "last" }, { id: "figure", update: true });',
  ]);
  const written = readNotebook(file);
  ["folded", "check"].forEach((tag, i) => (written.cells[i].metadata.tags = [tag]));
  writeNotebook(file, written);
  const [folded, check] = (await executeNotebook(file)).cells;
  const shown = (text) => ({ output_type: "display_data", data: { "text/plain": [text] }, metadata: {} });
  assert.deepEqual(JSON.parse(JSON.stringify([folded.outputs, check.outputs])), [[shown("still"), shown("last")], []]);
  assert.deepEqual(folded.metadata.jupyter, { source_hidden: true });
  assert.deepEqual(check.metadata.jupyter, { source_hidden: true });
});

test("a failing cell fails its notebook, by number and with the reason", async () => {
  const file = path.join(scratchFolder(), "broken.ipynb");
  writeCells(file, ["1", 'throw new Error("no luck")']);
  await assert.rejects(executeNotebook(file), /broken\.ipynb, cell 2:[^]*Error: no luck/);
});
