import assert from "node:assert/strict";
import { test } from "node:test";
import { checkEqual } from "../../kernel-lib";

test("checkEqual accepts rounding, and names the first real difference", () => {
  assert.match(String(checkEqual("Counts", { a: [0.1 + 0.2, 2n, "x"] }, { a: [0.3, 2, "x"] })), /all 3 values agree/);
  assert.match(String(checkEqual("Estimate", 1.01, 1, { tolerance: 0.02 })), /1.01 and 1 agree within/);
  assert.throws(() => checkEqual("Flows", [1, 2.001], [1, 2]), /Flows: found 2.001 at \[1\], and expected 2/);
  for (const [found, expected] of [
    [[1], [1, 2]],
    [NaN, NaN],
    [1e-12, 2e-12],
    ["1", 1],
    [undefined, undefined],
    [10n ** 20n + 1n, 10n ** 20n],
  ]) {
    assert.throws(() => checkEqual("It", found, expected), /checkEqual: It: found/);
  }
});
