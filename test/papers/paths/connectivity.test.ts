import assert from "node:assert/strict";
import { test } from "node:test";
import { tables } from "../../../kernel-lib/display";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { connectivity, pairConnectivity } from "../../../kernel-lib/papers/paths";
import { linkedCore } from "../../../kernel-lib/papers/paths/connectivity/linked-core";
import { reached } from "../../engine/diagram/brute-force";
import { dice, lattice, randomMultigraph } from "../../support/grids";

const strength = ({ mixed, branch }) => 1000 * mixed + branch;

/** Holds the search for the weakest pairs against a flow for every pair. */
function assertSameAsEveryPair(grid, terminals, weakest) {
  const [few, all] = [connectivity(grid, { ...terminals, weakest }), connectivity(grid, terminals)];
  for (const field of ["node", "branch", "mixed", "pairCount"])
    assert.equal(few[field], all[field], `${grid.name}: ${field}`);
  if (!grid.branches.some(({ directed }) => directed)) assert.deepEqual(few.distribution, all.distribution, grid.name);
  const sorted = all.pairs.map(strength).sort((a, b) => a - b);
  assert.deepEqual(few.pairs.slice(0, weakest).map(strength), sorted.slice(0, weakest), grid.name);
  assert.equal(new Set(few.pairs.map(({ from, to }) => `${from} ${to}`)).size, few.pairs.length);
  for (const pair of few.pairs)
    assert.deepEqual(
      pair,
      all.pairs.find(({ from, to }) => from === pair.from && to === pair.to),
    );
}

/** A lattice whose opposite sides are joined, so that every pair has four independent paths. */
function torus(side, first = 0) {
  const at = (row, column) => first + (row % side) * side + (column % side);
  return Array.from({ length: side * side }, (_, k) => [Math.floor(k / side), k % side]).flatMap(([row, column]) => [
    { from: at(row, column), to: at(row + 1, column) },
    { from: at(row, column), to: at(row, column + 1) },
  ]);
}

test("the weakest pairs and the indices are those of a flow for every pair, on sparse, dense and one-way random grids", () => {
  for (let seed = 0; seed < 300; seed++) {
    const { int, shuffle } = dice(seed + 1e6);
    const grid = randomMultigraph(seed, {
      maxBuses: 16,
      maxBranches: [22, 45, 90][seed % 3],
      directedShare: [0, 0, 0.15, 0.8][seed % 4],
    });
    const some = () => shuffle(grid.buses.map(({ id }) => id)).slice(0, int(2, 14));
    assertSameAsEveryPair(grid, { sources: some(), sinks: some() }, int(1, 8));
  }
  assertSameAsEveryPair(loadGrid("case57"), {}, 20);
});

test("the indices are those of brute force", () => {
  for (let seed = 0; seed < 60; seed++) {
    const grid = randomMultigraph(seed, { maxBuses: 4, maxBranches: 7, directedShare: seed % 2 ? 0.3 : 0 });
    const ids = grid.buses.map(({ id }) => id);
    const least = { node: Infinity, branch: Infinity, mixed: Infinity };
    for (let out = 0; out < 2 ** (ids.length + grid.branches.length); out++) {
      const down = new Set(ids.filter((_, i) => out & (1 << i)));
      const branches = grid.branches.filter((_, i) => !(out & (1 << (ids.length + i))));
      const up = ids.filter((id) => !down.has(id));
      if (up.every((id) => reached([id], branches, down).size === up.length)) continue;
      const cut = grid.branches.length - branches.length;
      least.mixed = Math.min(least.mixed, down.size + cut);
      if (cut === 0) least.node = Math.min(least.node, down.size);
      if (down.size === 0) least.branch = Math.min(least.branch, cut);
    }
    const { node, branch, mixed } = connectivity(grid, { weakest: 1 });
    assert.deepEqual({ node: node ?? Infinity, branch, mixed }, least, grid.name);
  }
});

test("every pair in a linked core is as well connected as it says", () => {
  let checked = 0;
  for (let seed = 0; seed < 60; seed++) {
    const grid = randomMultigraph(seed, { maxBuses: 14, maxBranches: 45 });
    const edges = grid.branches.filter(({ from, to }) => from !== to).map(({ from, to }) => [from - 1, to - 1]);
    const k = 3 + (seed % 2);
    const core = linkedCore(grid.buses.length, edges, k, () => {});
    const ids = grid.buses.filter((_, row) => core[row]).map(({ id }) => id);
    if (ids.length > k) checked++;
    if (ids.length > 1) assert.ok(connectivity(grid, { sources: ids, sinks: ids }).mixed >= k, grid.name);
  }
  assert.ok(checked > 10);
});

test("a well-meshed grid needs few flows, and a hidden cut of three buses is found", () => {
  const whole = connectivity(new Grid({ branches: torus(25) }));
  assert.deepEqual(
    [whole.node, whole.branch, whole.mixed, whole.distribution],
    [4, 4, 4, [{ branch: 4, pairs: 625 * 624 }]],
  );
  const ties = [100, 200, 300].flatMap((bus, k) => [0, 1].map((side) => ({ from: bus, to: 1000 + 6 * k + side })));
  const { node, branch, pairs } = connectivity(new Grid({ branches: [...torus(25), ...torus(5, 1000), ...ties] }));
  assert.deepEqual([node, branch], [3, 4]);
  assert.ok(pairs.every(({ from, to }) => from < 1000 !== to < 1000));
});

test("PEGASE 1354 lists its weakest pairs, says so, and gives any other on demand", () => {
  const grid = loadGrid("case1354pegase");
  const result = connectivity(grid);
  assert.deepEqual([result.node, result.branch, result.mixed, result.pairs.length], [1, 1, 1, 20]);
  assert.equal(
    result.distribution.reduce((sum, { pairs }) => sum + pairs, 0),
    result.pairCount,
  );
  assert.match(result.notes.join(), /only the weakest are listed/);
  assert.match(tables(result)[1].title, /^The 20 weakest of [\d,]+ pairs/);
  for (const { from, to, branchCut } of result.pairs) {
    assert.ok(
      !reached(
        [from],
        grid.without({ branches: branchCut }).branches.filter(({ inService }) => inService),
        new Set(),
      ).has(to),
    );
    assert.deepEqual(pairConnectivity(grid, { from, to }).branchCut, branchCut);
  }

  // A load whose only branch leads away from it is cut off from every source.
  const { id, from, to } = grid.branches.find(
    (line) =>
      grid.bus(line.from).loadMW > 0 &&
      grid.branches.filter((other) => [other.from, other.to].includes(line.from)).length === 1,
  );
  const oneWay = connectivity(grid.changeBranch(id, { directed: true }));
  assert.deepEqual([oneWay.branch, oneWay.pairs[0].to, oneWay.distribution], [0, from, undefined]);
  assert.equal(connectivity(grid.changeBranch(id, { directed: true, from: to, to: from })).branch, 1);
});

test("bad input is named", () => {
  const grid = lattice(2, 2);
  assert.throws(() => connectivity(grid, { weakest: 0 }), /weakest must be a whole number from 1 to 1000/);
  assert.throws(() => connectivity(grid, { weakest: 2, method: "expansion" }), /weakest needs the method "max-flow"/);
  assert.throws(() => pairConnectivity(grid, { from: 1 }), /pairConnectivity: name both ends/);
  assert.throws(() => pairConnectivity(grid, { from: 1, to: 9 }), /has no bus 9/);
});
