import assert from "node:assert/strict";
import { test } from "node:test";
import { LimitError } from "../../../kernel-lib/core";
import { countPaths } from "../../../kernel-lib/papers/paths/count";
import { dice, lattice, randomMultigraph, shuffled } from "../../support/grids";

function walk(grid, bus, goal, seen = [bus]) {
  if (bus === goal) return 1n;
  return grid.branches
    .flatMap(({ from, to, directed }) => (from === bus ? [to] : to === bus && !directed ? [from] : []))
    .filter((far) => !seen.includes(far))
    .reduce((sum, far) => sum + walk(grid, far, goal, [...seen, far]), 0n);
}

test("the count is that of a walk over every path, on random multigraphs", () => {
  for (let seed = 0; seed < 600; seed++) {
    const grid = randomMultigraph(seed, { maxBuses: 8, maxBranches: 18, directedShare: (seed % 3) / 3 });
    const order = seed % 2 ? dice(seed).shuffle(grid.branches.map(({ id }) => id)) : undefined;
    assert.equal(countPaths(grid, { from: 1, to: 2, order }), walk(grid, 1, 2), `seed ${seed}`);
  }
});

test("corner to corner across a 9 x 9 lattice (OEIS A007764)", () => {
  assert.equal(countPaths(shuffled(lattice(9, 9), 1), { from: 1, to: 81 }), 3266598486981642n);
});

test("a count far beyond a double is exact", () => {
  assert.equal(countPaths(shuffled(lattice(2, 200), 1), { from: 1, to: 400 }), 2n ** 199n);
});

test("the budget stops a count that is too large", () => {
  assert.throws(() => countPaths(lattice(9, 9), { from: 1, to: 81, maxNodes: 1000 }), LimitError);
});
