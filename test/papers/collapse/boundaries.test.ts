// The criterion's two inequalities, on their boundaries and on either side.
import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse, Grid } from "../../../kernel-lib";

/** Without the one branch, each end is an island. Without any, both are out of balance by `imbalance`. */
const pair = (imbalance) =>
  new Grid({
    buses: [{ id: 1 }, { id: 2, loadMW: imbalance }],
    branches: [{ from: 1, to: 2, availability: 0.5 }],
    generators: [{ bus: 1, mw: imbalance }],
  });

test("an island is sustained when its imbalance equals the tolerance, and not when it is a little more", () => {
  const at = (toleranceMW) => collapse(pair(10), { toleranceMW, stepMW: 1 }).probability;
  assert.deepEqual([9, 9.5, 9.99, 10, 10.5].map(at), [0.5, 0.5, 0.5, 0, 0]);
});

test("the grid collapses when the share that is sustained equals the ratio, and not when it is a little more", () => {
  // One island of 7 MW is always whole. The other, of 3 MW, is lost with its branch.
  const grid = pair(3)
    .addBus({ id: 3 })
    .addBus({ id: 4, loadMW: 7 })
    .addBranch({ from: 3, to: 4, availability: 1 })
    .addGenerator({ bus: 3, mw: 7 });
  const at = (ratio) => collapse(grid, { toleranceMW: 0, stepMW: 1, ratio }).probability;
  assert.deepEqual([0.6, 0.65, 0.699, 0.7, 0.75].map(at), [0, 0, 0, 0.5, 0.5]);
});
