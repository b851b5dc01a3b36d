// Sweeps that version 1 of the cascade model wrote, on grids that it modelled rightly and wrongly.
import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, test } from "node:test";
import { importance, loadGrid, loadImportance, verifyImportance } from "../../../kernel-lib";
import { answerRequests, OutOfTime } from "../../../kernel-lib/papers/importance/chunks";
import { fixture } from "../../support/grids";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-"));
after(() => fs.rmSync(folder, { recursive: true }));

function stored(file, model) {
  const name = `${file.split(".")[0]}-${model}.sweep.json`;
  const checkpoint = path.join(folder, name);
  fs.copyFileSync(fixture("cascade", name), checkpoint);
  return {
    grid: loadGrid(fixture("cascade", file)),
    checkpoint,
    options: { element: "branch", model, workers: 1 } as const,
  };
}

for (const [file, model, misread] of [
  ["negative-load.json", "ac", "negative loads"],
  ["curve.m", "ac", "capability curves"],
  ["link.m", "dc", "DC lines"],
]) {
  test(`a sweep that misread ${misread} opens with a note, and is not resumed`, async () => {
    const { grid, checkpoint, options } = stored(file, model);
    const before = fs.readFileSync(checkpoint, "utf8");
    assert.match(loadImportance(grid, checkpoint).notes[0], new RegExp(`earlier release.*${misread}`));
    await assert.rejects(
      importance(grid, { ...options, checkpoint }),
      new RegExp(`earlier release.*${misread}.*new file`),
    );
    assert.equal(fs.readFileSync(checkpoint, "utf8"), before);
    assert.throws(() => loadImportance(grid.scaleLoad(1.1), checkpoint), /another grid/);
  });
}

test("the check of an outdated sweep says why it differs", async () => {
  const { grid, checkpoint } = stored("negative-load.json", "ac");
  const { agrees, notes } = await verifyImportance(grid, checkpoint);
  assert.deepEqual([agrees, /earlier release/.test(notes[0])], [false, true]);
});

test("a sweep across a vector group is not resumed", async () => {
  const { grid, checkpoint, options } = stored("vector_group.m", "ac");
  await assert.rejects(importance(grid, { ...options, checkpoint }), /large phase shifts/);
});

test("a DC sweep of a grid with curves is unaffected, and goes further", async () => {
  const { grid, checkpoint, options } = stored("curve.m", "dc");
  assert.deepEqual(loadImportance(grid, checkpoint).notes, []);
  const resumed = await importance(grid, { ...options, k: 2, checkpoint });
  assert.deepEqual(resumed, await importance(grid, { ...options, k: 2 }));
});

test("a DC line that the user adds makes another grid, and storage makes a note", () => {
  const grid = loadGrid("case30");
  assert.throws(() => loadImportance(grid.addDcLine({ from: 1, to: 30 }), "case30-bus-dc"), /another grid/);
  const { notes } = loadImportance(grid.addStorage({ bus: 5, powerMW: 5, energyMWh: 5 }), "case30-bus-dc");
  assert.match(notes.join(" "), /ignores storage/);
});

test("the time estimate abandons a contingency that does not end", (t) => {
  let now = 0;
  t.mock.method(performance, "now", () => (now += 10));
  const endless = (_contingency, _measures, deadline) => {
    while (performance.now() < deadline);
    throw new OutOfTime();
  };
  const answer = answerRequests({ elements: [1, 2, 3], measures: [] } as never, endless);
  assert.equal(Math.round(answer({ kind: "timing", k: 2, most: 100 }) as number), 3);
});
