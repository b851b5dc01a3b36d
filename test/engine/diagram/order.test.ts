import assert from "node:assert/strict";
import { test } from "node:test";
import { lineOrder } from "../../../kernel-lib/engine/diagram";
import { planFrontier, variablesAlong } from "../../../kernel-lib/engine/diagram/frontier";
import { branchOrder } from "../../../kernel-lib/engine/diagram/order";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { dice, lattice, randomMultigraph } from "../../support/grids";

/** The most buses that the automatic order holds open at once, a branch's own ends included. */
const width = (grid) =>
  planFrontier(grid, variablesAlong(grid, branchOrder(grid)), { caller: "test", maxWidth: 99 }).width;

/** The same shape with other labels, other rows and other directions. */
function disguised(grid, seed) {
  const { shuffle } = dice(seed);
  const label = new Map(shuffle(grid.buses).map(({ id }, i) => [id, i]));
  const ends = shuffle(grid.branches).map(({ from, to }) => shuffle([label.get(from), label.get(to)]));
  return new Grid({ branches: ends.map(([from, to]) => ({ from, to })) });
}

test("the order names each branch in service once", () => {
  for (let seed = 0; seed < 100; seed++) {
    const grid = randomMultigraph(seed, { maxBuses: 12, maxBranches: 16 }).changeBranch(1, { inService: false });
    assert.deepEqual(
      lineOrder(grid).sort((a, b) => a - b),
      grid.branches.slice(1).map(({ id }) => id),
    );
  }
});

test("known shapes get their narrowest frontier, however they are labelled", () => {
  const tree = new Grid({ branches: Array.from({ length: 1022 }, (_, i) => ({ from: (i + 2) >> 1, to: i + 2 })) });
  for (const seed of [1, 2, 3]) {
    assert.equal(width(disguised(lattice(2, 200), seed)), 3);
    assert.equal(width(disguised(lattice(6, 30), seed)), 7);
    assert.equal(width(disguised(lattice(10, 10), seed)), 11);
    assert.ok(width(disguised(tree, seed)) <= 10);
  }
});

test("standard grids stay as narrow when relabelled and shuffled", () => {
  for (const [name, most] of Object.entries({ case57: 7, case118: 8, case300: 11 })) {
    const widths = [1, 2, 3].map((seed) => width(disguised(loadGrid(name), seed)));
    assert.ok(Math.max(...widths) <= most && new Set(widths).size === 1, `${name}: ${widths}`);
  }
});
