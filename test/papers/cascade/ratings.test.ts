import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade } from "../../../kernel-lib/papers/cascade/cascade";
import { withRatings } from "../../../kernel-lib/papers/cascade/ratings";
import { powerFlow } from "../../../kernel-lib/engine/flow/power-flow";
import { loadGrid } from "../../../kernel-lib/formats/load";
import { assertClose } from "../../support/assert";

const ratings = (grid) => grid.branches.map(({ ratingMVA }) => ratingMVA);
const sum = (values) => values.reduce((total, value) => total + value, 0);

for (const [name, totalMVA, maxMVA, pglib] of [
  ["case57", 7702, 500, 23833],
  ["case118", 43148, 4000, 46186],
] as const) {
  test(`${name}'s stand-in ratings follow the rule and meet the paper's total, and PGLib's meet theirs`, () => {
    const grid = loadGrid(name);
    const shipped = ratings(withRatings(grid, "stand-in"));
    assertClose(shipped, ratings(withRatings(grid, { totalMVA, minMVA: 16, maxMVA })), 0.0051);
    assertClose(sum(shipped), totalMVA, 0.1);
    assert.ok(shipped.every((rating) => rating >= 16 && rating <= maxMVA));
    assert.equal(sum(ratings(withRatings(grid, "pglib"))), pglib);
    for (const rule of ["stand-in", "pglib"] as const) {
      const { servedMW, loadMW } = cascade(grid, { ratings: rule });
      assert.equal(servedMW, loadMW);
    }
  });
}

test("a multiple of the base-case flow loads every branch alike, down to the least rating", () => {
  const rated = withRatings(loadGrid("case14"), { multiple: 2, minMVA: 10 });
  for (const { id, loading } of powerFlow(rated).branches) {
    if (rated.branch(id).ratingMVA === 10) assert.ok(loading < 0.5);
    else assertClose(loading, 0.5, 1e-9);
  }
});

test("a variant of a grid keeps the named ratings, and a new branch its own", () => {
  const grid = loadGrid("case57");
  const variant = grid.without({ buses: [1] }).addBranch({ id: "new", from: 2, to: 9, x: 0.1, ratingMVA: 77 });
  const rated = withRatings(variant, "stand-in");
  assert.equal(rated.branch("new").ratingMVA, 77);
  assert.equal(rated.branch(40).ratingMVA, withRatings(grid, "stand-in").branch(40).ratingMVA);
});

test("a rule that cannot be applied is refused", () => {
  const grid = loadGrid("case14");
  assert.throws(() => withRatings(grid, {}), /either multiple or totalMVA/);
  assert.throws(() => withRatings(grid, { totalMVA: 5, minMVA: 10 }), /totalMVA.* from 200/);
  assert.throws(() => withRatings(grid, "stand-in"), /case14 is neither/);
  assert.throws(() => withRatings(grid, "other" as never), /no ratings called "other"/);
  assert.throws(() => withRatings(grid.scaleLoad(20), { multiple: 2 }), /does not converge/);
});
