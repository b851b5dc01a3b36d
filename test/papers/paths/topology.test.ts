import assert from "node:assert/strict";
import { test } from "node:test";
import { det } from "mathjs";
import {
  connectivity,
  countPaths,
  expandDeterminant,
  Grid,
  LimitError,
  loadGrid,
  minimalCuts,
  minimalPaths,
  nodeVectors,
  pathTable,
  reachabilityMatrix,
  reliability,
  signalFlowMatrix,
  symbolicSum,
} from "../../../kernel-lib";
import { assertClose, assertRelative } from "../../support/assert";
import { dice, fixture, lattice, randomMultigraph, shuffled } from "../../support/grids";

const grids = Array.from({ length: 250 }, (_, seed) =>
  randomMultigraph(seed, { maxBranches: 9, directedShare: seed % 2 ? 0.4 : 0 }),
);
const ends = { from: 1, to: 2 };
const key = ({ buses, branches }) => `${[...buses].sort()}|${[...branches].sort()}`;
const size = ({ buses, branches }) => buses.length + branches.length;
const rising = (numbers) =>
  assert.deepEqual(
    numbers,
    [...numbers].sort((a, b) => a - b),
  );
const subsets = (items) =>
  Array.from({ length: 2 ** items.length }, (_, mask) => items.filter((_, i) => mask & (1 << i)));

function first(count, lazy) {
  const items = [];
  for (const item of lazy) if (items.push(item) === count) break;
  return items;
}

/** Whether bus 1 reaches bus 2 by these branches, without these buses. */
function reaches(branches, busesOut = []) {
  const seen = new Set([1]);
  for (const bus of seen) {
    for (const { from, to, directed } of branches) {
      if (from === bus && !busesOut.includes(to)) seen.add(to);
      if (to === bus && !directed && !busesOut.includes(from)) seen.add(from);
    }
  }
  return seen.has(2);
}

function bruteCuts(grid, kind) {
  const inner = grid.buses.slice(2);
  const elements = [...(kind === "bus" ? [] : grid.branches), ...(kind === "branch" ? [] : inner)];
  const split = (set) => ({
    buses: set.filter((e) => inner.includes(e)).map(({ id }) => id),
    branches: set.filter((e) => !inner.includes(e)).map(({ id }) => id),
  });
  const parts = (set) =>
    !reaches(
      grid.branches.filter((branch) => !set.includes(branch)),
      split(set).buses,
    );
  return subsets(elements)
    .filter((set) => parts(set) && set.every((spared) => !parts(set.filter((e) => e !== spared))))
    .map(split);
}

test("minimal paths are the least working sets, shortest first", () => {
  for (const grid of grids) {
    const least = subsets(grid.branches).filter(
      (set) => reaches(set) && set.every((lost) => !reaches(set.filter((b) => b !== lost))),
    );
    const paths = [...minimalPaths(grid, ends)];
    assert.deepEqual(
      paths.map(({ branches }) => [...branches].sort().join()).sort(),
      least.map((set) => set.map(({ id }) => id).join()).sort(),
      grid.name,
    );
    rising(paths.map(({ branches }) => branches.length));
    const routes = [...new Set(paths.map(({ buses }) => buses.join()))].sort();
    assert.deepEqual(
      [...nodeVectors(grid, ends)]
        .filter(({ reachesSink }) => reachesSink)
        .map(({ buses }) => `${buses},2`)
        .sort(),
      routes,
    );
    assert.deepEqual(
      expandDeterminant(grid, { sources: [1], sinks: [2] })
        .paths.map(({ buses }) => buses.join())
        .sort(),
      routes,
    );
  }
});

test("minimal cuts of each kind, and connectivity by either method, agree with brute force", () => {
  for (const grid of grids) {
    const pairs = ["max-flow", "expansion"].map(
      (method) => connectivity(grid, { sources: [1], sinks: [2], method }).pairs[0],
    );
    for (const [kind, index] of [
      ["branch", "branch"],
      ["bus", "node"],
      ["mixed", "mixed"],
    ]) {
      const expected = bruteCuts(grid, kind);
      const cuts = [...minimalCuts(grid, { ...ends, kind })];
      assert.deepEqual(cuts.map(key).sort(), expected.map(key).sort(), `${grid.name}, ${kind}`);
      rising(cuts.map(size));
      for (const pair of pairs) {
        assert.equal(pair[index], cuts.length > 0 ? size(cuts[0]) : null, `${grid.name}, ${kind}`);
        const cut = {
          branch: { buses: [], branches: pair.branchCut },
          bus: { buses: pair.nodeCut, branches: [] },
          mixed: pair.mixedCut,
        }[kind];
        assert.ok(cut.buses === null ? pair.adjacent : expected.map(key).includes(key(cut)), `${grid.name}, ${kind}`);
      }
    }
  }
});

test("every running reliability is that of the paths so far", () => {
  for (const grid of grids.slice(0, 100)) {
    const rows = pathTable(grid, ends);
    const chance = (set) =>
      grid.branches.reduce(
        (p, branch) => p * (set.includes(branch) ? branch.availability : 1 - branch.availability),
        1,
      );
    rows.forEach((row, i) => {
      const working = subsets(grid.branches).filter((set) =>
        rows.slice(0, i + 1).some(({ branches }) => branches.every((id) => set.includes(grid.branch(id)))),
      );
      assertClose(
        row.reliability,
        working.reduce((sum, set) => sum + chance(set), 0),
        1e-13,
      );
    });
    assertClose(rows.at(-1)?.reliability ?? 0, reliability(grid, ends).reliability, 1e-14);
  }
});

test("the terms, loops and signs included, add up to the numerical cofactor", () => {
  for (const [seed, grid] of grids.slice(0, 80).entries()) {
    const { real } = dice(seed);
    const values = new Map();
    const c = (from, to) => values.get(`${from},${to}`) ?? values.set(`${from},${to}`, real()).get(`${from},${to}`);
    const terminals = { sources: [1, 2], sinks: [grid.buses.length, 1] };
    const { entries } = signalFlowMatrix(grid, terminals);
    const minor = entries
      .slice(1)
      .map((row) => row.slice(0, -1).map((entry) => (Array.isArray(entry) ? c(...entry) : entry)));
    assertClose(symbolicSum(expandDeterminant(grid, terminals).terms).evaluate({ c }), det(minor), 1e-12, grid.name);
  }
});

test("the paper's rule leaves loops of three buses", () => {
  const k5 = new Grid({
    branches: subsets([1, 2, 3, 4, 5])
      .filter((set) => set.length === 2)
      .map(([from, to]) => ({ from, to })),
  });
  const counts = (grid) => {
    const { terms, paths } = expandDeterminant(grid, { sources: [1], sinks: [2] });
    return [terms.length, terms.filter(({ complementary }) => complementary).length, paths.length];
  };
  assert.deepEqual(counts(loadGrid("paper1-figure4")), [8, 5, 3]);
  assert.deepEqual(counts(k5), [24, 18, 16]);
  assert.deepEqual(reachabilityMatrix(k5).entries[0], [1, 16, 16, 16, 16]);
});

test("Figure 4's pairs have the known numbers of cuts", () => {
  const grid = loadGrid("paper1-figure4");
  const count = (kind) =>
    connectivity(grid).pairs.map(({ from, to }) => [...minimalCuts(grid, { from, to, kind })].length);
  assert.deepEqual(count("branch"), [4, 6, 6, 6, 4, 6]);
  assert.deepEqual(count("mixed"), [7, 15, 15, 15, 7, 15]);
});

test("parallel lines are two paths and one cut", () => {
  const grid = loadGrid(fixture("inputs", "parallel_lines.csv"));
  const across = { from: "Plant", to: "Town" };
  assert.deepEqual(
    [...minimalPaths(grid, across)].map(({ branches }) => branches),
    [
      ["L1", "L3"],
      ["L2", "L3"],
    ],
  );
  assert.deepEqual(
    [...minimalCuts(grid, across)].map(({ branches }) => branches),
    [["L3"], ["L1", "L2"]],
  );
  assertClose(pathTable(grid, across).at(-1).reliability, 0.931, 1e-15);
  assertRelative(
    pathTable(grid, { from: "Plant", to: "Hub", outageProbability: 1e-15 }).at(-1).unreliability,
    1e-30,
    1e-12,
  );
});

test("terminals in different islands have connectivity 0, and topology needs no impedance", () => {
  const { node, branch, mixed } = connectivity(loadGrid(fixture("inputs", "two_islands.m")), {
    sources: [1],
    sinks: [4],
  });
  assert.deepEqual([node, branch, mixed], [0, 0, 0]);
  assert.equal(connectivity(loadGrid(fixture("inputs", "zero_impedance.m"))).branch, 1);
});

test("a path table says how it ended, and refuses an order that is not of paths", () => {
  const grid = loadGrid("paper2-five-bus");
  const ending = (options) => {
    const { length, stopped, achieved, achievable } = pathTable(grid, { from: 3, to: 5, ...options });
    return [length, stopped, achieved, achievable];
  };
  assert.deepEqual(ending({ target: 0.81 }), [1, "at the target", true, true]);
  assert.deepEqual(ending({ target: 0.99 }), [7, "out of paths", false, false]);
  assert.deepEqual(ending({ target: 0.99, maxPaths: 2 }), [2, "at maxPaths", false, false]);
  assert.deepEqual(ending({ target: 0.94, maxPaths: 2 }), [2, "at maxPaths", false, true]);
  assert.throws(() => ending({ order: [["D", "C"]] }), /D, C is not a minimal path from 3 to 5/);
});

test("lists are lazy on large grids, whatever the order of their rows", () => {
  const ladder = shuffled(lattice(2, 200), 1);
  assert.deepEqual(
    first(201, minimalPaths(ladder, { from: 1, to: 400 }))
      .slice(199)
      .map(({ branches }) => branches.length),
    [200, 202],
  );
  assert.deepEqual(
    first(202, minimalCuts(ladder, { from: 1, to: 400 }))
      .slice(200)
      .map(size),
    [2, 3],
  );
  const case30 = loadGrid("case30");
  assert.equal(BigInt([...minimalPaths(case30, { from: 1, to: 30 })].length), countPaths(case30, { from: 1, to: 30 }));
  assert.throws(() => expandDeterminant(loadGrid("case118"), { sources: [1], sinks: [112] }), LimitError);
});
