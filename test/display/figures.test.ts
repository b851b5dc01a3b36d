import assert from "node:assert/strict";
import { test } from "node:test";
import { JSDOM } from "jsdom";
import { barChart, drawGrid, figure, Grid, heatmap, lineChart, loadGrid, slider } from "../../kernel-lib";
import { nodeStills } from "../../kernel-lib/host/node-stills";

const NAMES = ["<b>Spur</b>", "$x_1$", "__proto__", "%{x} &amp;"];
const texts = (drawing) =>
  [...JSDOM.fragment(nodeStills.svg(drawing)).querySelectorAll("text")].map((text) => text.textContent);
const trace = (drawing, name) => drawing.data.find((each) => each.name === name);

test("names stay text in every kind of figure", () => {
  const grid = new Grid({ branches: NAMES.slice(1).map((to) => ({ from: NAMES[0], to })) });
  const drawings = [
    drawGrid(grid),
    barChart(
      NAMES.map((name) => ({ name, mw: 1 })),
      { x: "name", y: "mw" },
    ),
    lineChart(
      NAMES.map((name, k) => ({ name, k })),
      { x: "k", y: "k", by: "name" },
    ),
    heatmap(
      NAMES.map(() => [1, 2, 3, 4]),
      { rowLabels: NAMES },
    ),
  ];
  for (const drawing of drawings) {
    const written = texts(drawing);
    for (const name of NAMES) assert.ok(written.includes(name), `${name} is missing from ${written}`);
  }
});

test("a figure is interactive, offers no upload, and has the same PNG every time", () => {
  const [first, second] = [0, 1].map(() => drawGrid(loadGrid("case14")).toMimeBundle());
  assert.equal(first["application/vnd.plotly.v1+json"].config.showSendToCloud, false);
  assert.equal(Buffer.from(first["image/png"], "base64").subarray(1, 4).toString(), "PNG");
  assert.deepEqual(first, second);
  assert.equal(figure([{ type: "heatmap", z: [[1]] }]).toMimeBundle()["image/png"], undefined);
});

test("a drawing tells generators from loads, and parallel lines from each other", () => {
  const rbts = loadGrid("rbts");
  const drawing = drawGrid(rbts, { path: { branches: [1] }, cut: { branches: [6] } });
  assert.deepEqual(
    ["Generation", "Generation and load", "Load"].map((name) => trace(drawing, name).text),
    [["1"], ["2"], ["3", "4", "5", "6"]],
  );
  const [path, cut] = ["Path", "Cut"].map((name) => trace(drawing, name));
  assert.deepEqual([path.x[0], path.y[0]], [cut.x[0], cut.y[0]]);
  assert.ok(Math.hypot(path.x[6] - cut.x[6], path.y[6] - cut.y[6]) > 10);
  assert.throws(() => drawGrid(rbts, { cut: { branches: [99] } }), /drawGrid: .* no branch 99/);
});

test("each step of a slider shows its own frame's traces", () => {
  const frames = [1, 2].map((label) => ({
    label,
    figure: lineChart([{ x: 0, a: label, b: 0 }], { x: "x", y: ["a", "b"] }),
  }));
  const { data, layout } = slider(frames, { start: 1 });
  assert.deepEqual(
    data.map(({ visible }) => visible),
    [false, false, true, true],
  );
  assert.deepEqual(layout.sliders[0].steps[0].args[0].visible, [true, true, false, false]);
});

test("a chart of a field that the rows lack is refused", () => {
  assert.throws(() => lineChart([{ k: 1 }], { x: "k", y: "ratio" }), /no field "ratio". Choose x and y from k/);
});
