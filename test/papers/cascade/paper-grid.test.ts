// The cascade keeps its paper's view of a grid, and says where the other studies take another.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cascade, Grid, loadGrid, loadImportance, outageEvaluator, powerFlow, withRatings } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";

const feeder = (unit) =>
  new Grid({
    buses: [1, 2, 3].map((id) => ({ id, loadMW: id > 1 ? 10 : 0, type: id === 1 ? "reference" : "pq" })),
    branches: [1, 2].map((from) => ({ from, to: from + 1, x: 0.1, ratingMVA: 50 })),
    generators: [
      { bus: 1, maxMW: 100 },
      { id: "far", bus: 3, ...unit },
    ],
  });
const RULE = /keeps its paper's rule that any unit keeps an island alive.*generator far\./;

test("a unit that cannot form a grid keeps its island alive, and two notes say so", () => {
  const grid = feeder({ maxMW: 30, gridForming: false });
  const { servedMW, notes } = cascade(grid, { branches: [1] });
  assert.equal(servedMW, 20);
  assert.match(notes[0], /^The island of bus 2, 3 serves 20.0 MW only by the paper's rule/);
  assert.match(notes.join(), RULE);
  assert.match(outageEvaluator(grid).notes.join(), RULE);
  assert.doesNotMatch(cascade(grid).notes.join(), /only by the paper's rule/);
  assert.doesNotMatch(cascade(feeder({ maxMW: 30 }), { branches: [1] }).notes.join(), /paper's rule/);
});

test("an island with only a synchronous condenser goes through the paper's steps, and serves nothing", () => {
  const { servedMW, steps, notes } = cascade(feeder({ maxMW: 0 }), { branches: [1] });
  assert.deepEqual([servedMW, steps.filter(({ action }) => action === "shed").length], [0, 20]);
  assert.match(notes.join(), RULE);
});

test("data beyond the paper's changes no result, is named, and leaves a stored sweep valid", () => {
  const plain = loadGrid("case30");
  const grid = plain
    .with({
      generators: plain.generators.map((unit, g) => ({ ...unit, gridForming: g === 0 })),
      branches: plain.branches.map((branch) => ({ ...branch, currentRating: true })),
    })
    .changeBranch(10, { circuits: 2, tripGroup: "a", fromDevice: "breaker" });
  for (const outage of [{ buses: [6] }, { buses: [12, 28] }, { branches: [10, 36] }]) {
    const [found, expected] = [grid, plain].map((each) => cascade(each, { ...outage, area: "ends" }));
    assert.deepEqual(found.steps, expected.steps);
  }
  const withTie = grid.addBranch({ from: 1, to: 30, x: 0.1, inService: false, tie: true });
  for (const field of ["gridForming", "currentRating", "circuits", "tripGroup", "fromDevice", "tie"])
    assert.match(cascade(withTie).notes.join(), new RegExp(`\\(${field}[,)]`));
  assert.match(loadImportance(grid, "case30-bus-ac").notes.join(), /paper's rule.*tripGroup/);
});

test("a rating rule keeps a current a current", () => {
  const grid = feeder({ maxMW: 0, inService: false }).scaleLoad(4).changeBranch(2, { currentRating: true });
  const { branches } = powerFlow(withRatings(grid, { multiple: 2 }));
  assertClose([branches[0].loading, branches[1].loading], [0.5, 0.5], 1e-9);
});
