import assert from "node:assert/strict";
import { test } from "node:test";
import { checkAnswer } from "../../kernel-lib/display/answer";

const verdict = (answer, right, options = {}) => String(checkAnswer("Q", answer, right, options));

test("an answer is right, wrong or not given, and no verdict gives the right one away", () => {
  const cases = [
    ["○", undefined, 0.731],
    ["○", [undefined, undefined], [731, 2]],
    ["○", { lolp: undefined }, { lolp: 0.731 }],
    ["✓", 0.7310000001, 0.731],
    ["✓", 731n, 731],
    ["✓", " Rises", "rises"],
    ["✓", [], []],
    ["✓", new Set([731]), [731]],
    ["✓", { b: [1], a: true }, { a: true, b: [1] }],
    ["✓", [[2, 1], [731]], [[731], [1, 2]], { anyOrder: true }],
    ["✓", 101, 100, { tolerance: 0.01 }],
    ["✗", 101.001, 100, { tolerance: 0.01 }],
    ["✗", [731, 2], [2, 731]],
    ["✗", [2, 2], [2, 731], { anyOrder: true }],
    ["✗", [2], [2, 731]],
    ["✗", [2, 3], [2]],
    ["✗", [], [731]],
    ["✗", [1e6, 2e-6], [1e6, 1e-6]],
    ["✗", NaN, 731],
    ["✗", 5, Infinity],
    ["✗", [2, undefined], [2, 731]],
    ["✗", { a: 1 }, { a: 1, b: 731 }],
  ];
  for (const [mark, ...given] of cases) {
    assert.equal(verdict(...given)[0], mark, String(given));
    assert.doesNotMatch(verdict(...given), /731/);
  }
});

test("a wrong answer is told its form, its rounding or the author's hint", () => {
  assert.match(verdict("3", 3), /should be a number/);
  assert.match(verdict(0.73, 0.73125), /Give more digits/);
  assert.equal(verdict(0.74, 0.73125, { hint: "Try bus 2." }), "✗ Q: that is not right. Try bus 2.");
  assert.throws(() => verdict(1, undefined), /no answer could match/);
  assert.throws(() => verdict(1, 1, { tol: 1 }), /tol/);
});
