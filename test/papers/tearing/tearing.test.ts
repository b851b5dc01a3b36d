import assert from "node:assert/strict";
import { test } from "node:test";
import { stationShares, tearing, tearingIncidence, tearNetwork } from "../../../kernel-lib/papers/tearing";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { LimitError } from "../../../kernel-lib/core";
import { assertClose, assertRelative } from "../../support/assert";
import { randomSystem } from "../../planning/adequacy/reference";

const rbts = loadGrid("rbts");
const reliabilities = (result) => result.buses.map((bus) => bus.reliability);
const product = (values) => values.reduce((a, b) => a * b, 1);

test("the RBTS stations, matrix and trees are the paper's", () => {
  assertClose(
    stationShares(rbts).map((station) => station.availability),
    [0.94042955, 0.97869769],
    5e-9,
  );
  const { matrix, stations } = tearingIncidence(rbts);
  assert.deepEqual(
    [matrix.length, matrix[0], matrix[10], stations],
    [11, [0, 1, 0, 1, 0, 0, 0], [1, 0, 1, 0, 0, 0, 0], [1, 2]],
  );
  assert.deepEqual(tearNetwork(rbts), {
    study: "tearNetwork",
    notes: [],
    trees: [
      { buses: [2, 4, 3, 5, 6], branches: [2, 4, 5, 9] },
      { buses: [1], branches: [] },
    ],
    tearingLines: [1, 3, 6, 7, 8],
  });
});

test("the RBTS reliabilities are the products behind the printed values", () => {
  const common = [0.9404296, 0.99864, 0.9923554, 0.9992787, 0.9982591];
  assertClose(reliabilities(tearing(rbts)), [...common, 0.8773736], 5.1e-8);
  const overloaded = tearing(rbts, { overload: true });
  assertClose(reliabilities(overloaded), [...common, 0.992973], 5.1e-8);
  assert.deepEqual(
    overloaded.steps.flatMap((step) => step.overloaded),
    [2],
  );
  assert.deepEqual(
    overloaded.steps.flatMap((step) => step.added),
    [1, 6, 3, 7, 8],
  );
});

test("other ids give the same numbers", () => {
  const renamed = new Grid({
    buses: rbts.buses.map((bus) => ({ ...bus, id: `town ${9 - Number(bus.id)}` })),
    branches: rbts.branches.map((line, row) => ({
      ...line,
      id: 50 - row,
      from: `town ${9 - Number(line.to)}`,
      to: `town ${9 - Number(line.from)}`,
    })),
    generators: rbts.generators.map((unit) => ({ ...unit, bus: `town ${9 - Number(unit.bus)}` })),
  });
  assert.deepEqual(reliabilities(tearing(renamed)), reliabilities(tearing(rbts)));
});

test("on a branching feeder it is exact, and a tiny unreliability keeps its digits", () => {
  const grid = new Grid({
    buses: [1, 2, 3, 4, 5, 6].map((id) => ({ id, loadMW: 1 })),
    branches: [
      [1, 2],
      [2, 3],
      [2, 4],
      [4, 5],
      [1, 6],
    ].map(([from, to]) => ({ from, to })),
    generators: [{ bus: 1, maxMW: 10, availability: 1 }],
  });
  assertClose(reliabilities(tearing(grid, { availability: 0.9 })), [1, 0.9, 0.81, 0.81, 0.729, 0.9], 1e-12);
  assertRelative(tearing(grid, { outageProbability: 1e-15 }).buses[4].unreliability, 3e-15, 1e-9);
  const tight = grid.changeBranch(5, { ratingMVA: 0.5 });
  assert.equal(tearing(tight, { availability: 0.9 }).buses[5].reliability, 0);
  assertClose(tearing(tight, { availability: 0.9, overload: true }).buses[5].reliability, 0.9, 1e-12);
});

test("a station of 200 units needs no list of its states", () => {
  const generators = Array(200).fill({ bus: 1, maxMW: 1, outageProbability: 0.5 });
  const [station] = stationShares(new Grid({ buses: [{ id: 1, loadMW: 100 }], generators }));
  const exactlyHalf = product(Array.from({ length: 100 }, (_, k) => (101 + k) / (1 + k) / 4));
  assertClose(station.availability, 0.5 + exactlyHalf / 2, 1e-12);
});

test("a bus that no source can reach has reliability 0", () => {
  const result = tearing(rbts.without({ branches: [9] }), { overload: true });
  assert.deepEqual(result.buses[5], { id: 6, reliability: 0, unreliability: 1, passes: 0 });
  assert.match(result.notes[0], /^Reliability is 0 .* at these buses: 6\./);
  assert.deepEqual(reliabilities(tearing(rbts.with({ generators: [] }))), [0, 0, 0, 0, 0, 0]);
  assert.deepEqual(reliabilities(tearing(rbts.scaleLoad(2))), [0, 0, 0, 0, 0, 0]);
});

test("on random grids, the trace obeys the method's rules and adds up to the result", () => {
  for (let seed = 1; seed <= 200; seed++) {
    const grid = randomSystem(seed, { maxBuses: 12, failing: 40, directedShare: 0.1 });
    const overload = seed % 2 === 0;
    const { buses, steps, stations, trees, tearingLines } = tearing(grid, { overload });
    const inTrees = trees.flatMap((tree) => tree.buses);
    assert.equal(new Set(inTrees).size, inTrees.length);
    const inService = grid.branches.filter((line) => line.inService).map(({ id }) => id);
    assert.deepEqual([...trees.flatMap((tree) => tree.branches), ...tearingLines].sort(), inService.sort());

    const carried = new Map();
    const sender = new Map();
    for (const step of steps) {
      assert.equal(step.buses.at(-1), step.bus);
      assert.equal(new Set(step.buses).size, step.buses.length);
      step.branches.forEach((id, i) => {
        const { from, to, directed, ratingMVA } = grid.branch(id);
        assert.deepEqual([from, to].sort(), step.buses.slice(i, i + 2).sort());
        assert.ok(!directed || from === step.buses[i]);
        assert.equal(sender.get(id) ?? step.buses[i], step.buses[i]);
        if (step.mw > 0) sender.set(id, step.buses[i]);
        carried.set(id, (carried.get(id) ?? 0) + step.mw);
        assert.ok(overload || carried.get(id) <= (ratingMVA || Infinity) + 1e-6);
      });
      const station = stations.find(({ bus }) => bus === step.buses[0]);
      const lines = step.branches.map((id) => 1 - grid.branch(id).outageProbability);
      assertClose(step.availability, station.availability * product(lines), 1e-12);
    }
    for (const bus of buses) {
      const own = steps.filter((step) => step.bus === bus.id);
      const passes = own
        .filter((step) => step.remainingMW === 0)
        .map(({ pass }) => own.filter((step) => step.pass === pass));
      for (const pass of passes)
        assertClose(
          pass.reduce((mw, step) => mw + step.mw, 0),
          Math.max(0, grid.bus(bus.id).loadMW),
          1e-9,
        );
      const routes = (pass) => [
        ...new Map(pass.map((step) => [`${step.buses} ${step.branches}`, step.availability])).values(),
      ];
      assertClose(bus.reliability, 1 - product(passes.map((pass) => 1 - product(routes(pass)))), 1e-12, grid.name);
    }
  }
});

test("it runs on RTS-79, and stops at a stated limit on a very long feeder", () => {
  assert.ok(tearing(loadGrid("rts79")).buses.every(({ reliability }) => reliability > 0.8 && reliability < 1));
  const branches = Array.from({ length: 5000 }, (_, from) => ({ from, to: from + 1, availability: 1 }));
  assert.throws(() => tearing(new Grid({ branches, generators: [{ bus: 0, maxMW: 1, availability: 1 }] })), LimitError);
});

test("missing data gets an error that names the element", () => {
  assert.throws(
    () => tearing(rbts.changeBranch(8, { failuresPerYear: undefined })),
    /tearing: branch 8 \(4-5\) has no reliability/,
  );
  assert.throws(
    () => tearing(rbts.changeGenerator(3, { outageProbability: undefined })),
    /tearing: generator 3 \(at bus 1\) has no reliability/,
  );
  assert.throws(() => tearing(rbts.changeGenerator(3, { maxMW: Infinity })), /generator 3 \(at bus 1\) has no limit/);
  assert.throws(() => tearing(rbts, { overload: "yes" as never }), /overload must be true or false/);
});

test("tearNetwork names the buses that no station reaches", () => {
  assert.match(tearNetwork(rbts.changeBranch(9, { inService: false })).notes.join(), /in no tree: 6\./);
});

test("a station whose units cannot form a grid keeps its capacity and its tree, and is named", () => {
  const generators = rbts.generators.map((unit) => ({ ...unit, gridForming: unit.bus === 1 }));
  const grid = rbts.with({ generators });
  const [found, expected] = [grid, rbts].map((each) => tearing(each, { overload: true }));
  assert.deepEqual({ ...found, notes: [] }, { ...expected, notes: [] });
  for (const { notes } of [found, tearNetwork(grid), tearingIncidence(grid)])
    assert.match(notes.join(), /ignores that some units cannot form a grid \(gridForming\): 7 generators/);
});

test("devices, ties, circuits and trip groups are named", () => {
  const grid = rbts
    .changeBranch(1, { circuits: 2, tripGroup: "a", fromDevice: "fuse" })
    .changeBranch(8, { inService: false, tie: true });
  for (const field of ["circuits", "tripGroup", "fromDevice", "tie"])
    assert.match(tearing(grid).notes.join(), new RegExp(`\\(${field}[,)]`));
});
