import assert from "node:assert/strict";
import { test } from "node:test";
import { drawGrid, Grid, loadGrid, optimalPowerFlow, powerFlow } from "../../kernel-lib";
import { keyOf } from "./maps";
import { nodeStills } from "../../kernel-lib/host/node-stills";

/** The names of the colour scales, which open the key. */
const bars = (drawing) => keyOf(drawing).filter((text) => /\)$/.test(text) && !/\(\d+\)/.test(text));
const lines = ({ data }) => data.filter(({ mode, xaxis }) => mode === "lines" && !xaxis);
const feeder = (loadMW) =>
  new Grid({
    buses: [
      { id: 1, position: [0, 0] },
      { id: 2, position: [1, 0], loadMW },
    ],
    branches: [{ from: 2, to: 1, x: 0.1, ratingMVA: 50 }],
    generators: [{ bus: 1 }],
  });

test("a flow is drawn with its colour bars, an arrow towards the load, and an overload in a wider line", () => {
  const [full, over] = [50, 50.5].map(feeder).map((grid) => drawGrid(grid, { flow: powerFlow(grid, { model: "dc" }) }));
  assert.deepEqual(bars(over), ["Loading (%)", "Angle (degrees)"]);
  assert.ok(lines(over)[0].line.width > lines(full)[0].line.width);
  assert.equal(over.data.find(({ name }) => name === "Arrows").marker.angle, 90);
  const grid = loadGrid("case30");
  assert.deepEqual(bars(drawGrid(grid, { flow: powerFlow(grid) })), ["Loading (%)", "Voltage (pu)"]);
  assert.match(bars(drawGrid(grid, { flow: optimalPowerFlow(grid, { model: "dc" }) }))[1], /^Price/);
});

test("what an outage removes or cuts off is faded, and the flow of another grid is refused", () => {
  const grid = loadGrid("rbts");
  const { data } = drawGrid(grid, { flow: powerFlow(grid.without({ branches: [9] })) });
  assert.deepEqual(data.find(({ name }) => name === "Bus out").text, ["6"]);
  assert.ok(data.some(({ name }) => name === "Branch out"));
  assert.throws(() => drawGrid(grid, { flow: powerFlow(loadGrid("case9")) }), /flow: rbts has no bus 7/);
});

test("a colour bar's label stays text", () => {
  const drawing = drawGrid(loadGrid("rbts"), { busColour: { value: ({ loadMW }) => loadMW, label: "<b>Load</b>" } });
  assert.match(nodeStills.svg(drawing), /&(lt|#60);b&(gt|#62);Load/);
});
