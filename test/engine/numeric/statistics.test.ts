import assert from "node:assert/strict";
import { test } from "node:test";
import { competitionRanks, correlation } from "../../../kernel-lib/engine/numeric/statistics";
import { assertClose } from "../../support/assert";

test("ties share the best rank, and rounding error breaks none", () => {
  assert.deepEqual(competitionRanks([5, 9, 5, 1]), [2, 1, 2, 4]);
  assert.deepEqual(competitionRanks([0.1 + 0.2, 0.3, 0, 1e-17, -1]), [1, 1, 3, 3, 5]);
  assert.deepEqual(competitionRanks([1e-20, 2e-20]), [2, 1]);
});

test("correlation has Anscombe's value, however far the data lie from zero", () => {
  const x = [10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5];
  const y = [8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68];
  assertClose(correlation(x, y), 0.81642, 1e-5);
  const far = x.map((value) => 1e12 - value);
  assertClose(correlation(far, y), -0.81642, 1e-5);
  assert.ok(Number.isNaN(correlation([0.1, 0.1, 0.1], [1, 2, 3])));
  assert.throws(() => correlation([1, 2], [1]), /2 and 1 items/);
  assert.throws(() => correlation([1, NaN], [1, 2]), /item 2 is NaN/);
});
