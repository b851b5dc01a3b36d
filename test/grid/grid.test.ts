import assert from "node:assert/strict";
import { test } from "node:test";
import { MultiUndirectedGraph } from "graphology";
import { connectedComponents } from "graphology-components";
import { fromGraph, Grid, islands, loadBuses, loadGrid, sourceBuses, toGraph } from "../../kernel-lib";
import { oddsOf } from "../../kernel-lib/grid/outages";
import { randomMultigraph } from "../support/grids";

const small = new Grid({
  name: "small",
  buses: [{ id: 1 }, { id: 2, loadMW: 10, loadMVAr: 2 }, { id: "Town", loadMW: 5 }],
  branches: [
    { from: 1, to: 2, availability: 0.9 },
    { from: 2, to: 1, failuresPerYear: 2, repairHours: 10 },
    { id: "spur", from: "2", to: "Town", directed: true },
  ],
  generators: [
    { bus: 1, maxMW: 20, cost: { model: "polynomial", coefficients: [1, 0] } },
    { bus: 2, maxMW: 0 },
  ],
});
const ids = (elements) => elements.map(({ id }) => id);

test("a grid cannot be changed, at any depth, nor through what it was made from", () => {
  assert.equal(Reflect.set(small.buses[0], "loadMW", 1), false);
  assert.throws(() => small.branches.push({}), TypeError);
  assert.equal(Reflect.set(small.generators[0].cost.coefficients, 0, 9), false);
  const position = [0, 0];
  const grid = new Grid({ buses: [{ id: 1, position }] });
  position[0] = 5;
  assert.deepEqual(grid.bus(1).position, [0, 0]);
});

test("ids are numbered where missing, and 2 and '2' name one bus", () => {
  assert.deepEqual(ids(small.branches), [1, 2, "spur"]);
  assert.equal(small.branch("spur").from, 2);
  assert.equal(small.bus("2"), small.bus(2));
  assert.deepEqual(ids(small.branchesBetween(2, 1)), [1, 2]);
  assert.deepEqual(ids(small.addBranch({ from: 1, to: "Town" }).branches), [1, 2, "spur", 3]);
  assert.deepEqual(ids(new Grid({ branches: [{ from: 10, to: 9 }] }).buses), [9, 10]);
});

test("a bus takes its branches and units with it, and the rest keep their ids", () => {
  const rest = small.without({ buses: [1] });
  assert.deepEqual([rest.buses, rest.branches, rest.generators].map(ids), [[2, "Town"], ["spur"], [2]]);
  assert.equal(small.buses.length, 3);
  assert.deepEqual(islands(small.without({ buses: [1, 2, "Town"] })), []);
});

test("load scales everywhere or at chosen buses", () => {
  assert.deepEqual(small.scaleLoad(2).bus(2), { id: 2, loadMW: 20, loadMVAr: 4 });
  assert.deepEqual(
    small.scaleLoad(2, { buses: ["Town"] }).buses.map(({ loadMW }) => loadMW),
    [0, 10, 10],
  );
});

test("new reliability data is never masked by the old", () => {
  assert.equal(oddsOf(small.changeBranch(1, { outageProbability: 1e-15 }).branch(1)).down, 1e-15);
  assert.equal(oddsOf(small.changeBranch(1, { failuresPerYear: 1, repairHours: 8760 }).branch(1)).up, 0.5);
  assert.equal(oddsOf(small.changeBranch(2, { availability: 0.25 }).branch(2)).up, 0.25);
  assert.equal(oddsOf(small.changeBranch(1, { ratingMVA: 5 }).branch(1)).up, 0.9);
  assert.equal(oddsOf(small.changeBranch(1, { availability: undefined }).branch(1)), undefined);
});

test("bad data is refused with the element's name", () => {
  assert.throws(
    () => small.changeBranch(1, { availability: 1.2 }),
    /branch 1 \(1-2\): availability must be .* 0 to 1, not 1.2/,
  );
  assert.throws(() => small.changeGenerator(1, { failuresPerYear: -1 }), /generator 1 \(at bus 1\): failuresPerYear/);
  assert.throws(() => small.changeBus(2, { load: 3 }), /bus 2: there is no field "load"/);
  assert.throws(() => small.changeBus(2, { loadMW: NaN }), /bus 2: loadMW/);
  assert.throws(() => small.addBranch({ from: 1, to: 7 }), /names bus 7, which the grid does not have/);
  assert.throws(() => small.addBus({ id: "1" }), /two buses have the id "1"/);
  assert.throws(() => small.without({ branches: [9] }), /small has no branch 9. Its branches are 1, 2, spur/);
  assert.throws(() => small.without({ lines: [1] }), /no option "lines"/);
  assert.throws(() => islands("case30"), /expected a Grid, not "case30"/);
});

test("a condenser is no source, and an isolated bus is in no island", () => {
  assert.deepEqual(sourceBuses(small), [1]);
  assert.deepEqual(loadBuses(small), [2, "Town"]);
  assert.deepEqual(islands(small.changeBus(2, { type: "isolated" })), [
    { buses: [1], branches: [], generators: [1] },
    { buses: ["Town"], branches: [], generators: [] },
  ]);
});

test("islands are graphology's components, and the graph view loses nothing", () => {
  const sorted = (parts) => parts.map((part) => part.map(String).sort().join()).sort();
  for (let seed = 0; seed < 200; seed++) {
    const grid = randomMultigraph(seed, { maxBuses: 9, directedShare: 0.3 });
    assert.deepEqual(sorted(islands(grid).map(({ buses }) => buses)), sorted(connectedComponents(toGraph(grid))));
    assert.deepEqual(fromGraph(toGraph(grid)), grid);
  }
  for (const grid of [small, loadGrid("case300")]) assert.deepEqual(fromGraph(toGraph(grid)), grid);
});

test("any graphology graph becomes a grid", () => {
  const graph = new MultiUndirectedGraph();
  graph.addNode(1, { x: 2, y: 3, owner: "North" });
  graph.addNode("007", { loadMW: 4 });
  graph.addEdge(1, "007", { availability: 0.5 });
  const grid = fromGraph(graph);
  assert.deepEqual(grid.buses, [
    { id: 1, loadMW: 0, loadMVAr: 0, position: [2, 3], extra: { owner: "North" } },
    { id: "007", loadMW: 4, loadMVAr: 0 },
  ]);
  assert.deepEqual(grid.branches, [{ id: 1, from: 1, to: "007", directed: false, inService: true, availability: 0.5 }]);
});
