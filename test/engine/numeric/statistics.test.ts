import assert from "node:assert/strict";
import { test } from "node:test";
import { keyedRandom, keyOf } from "../../../kernel-lib/engine/numeric/random";
import {
  competitionRanks,
  correlation,
  gammaInterval,
  wilsonInterval,
} from "../../../kernel-lib/engine/numeric/statistics";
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

test("the ends of Wilson's interval are the shares at which the score test just rejects", () => {
  for (const continuity of [false, true]) {
    for (const end of wilsonInterval(0.3, 50, { continuity }))
      assertClose((Math.abs(0.3 - end) - (continuity ? 0.01 : 0)) / Math.sqrt((end * (1 - end)) / 50), 1.959964, 1e-6);
  }
  assert.deepEqual([wilsonInterval(0, 7)[0], wilsonInterval(1, 7)[1]], [0, 1]);
});

test("with equal weights, each end of the gamma interval leaves 2.5% in a tail of the Poisson distribution", () => {
  const atMost = (count, mean) => {
    let [term, total] = [Math.exp(-mean), 0];
    for (let k = 0; k <= count; term *= mean / ++k) total += term;
    return total;
  };
  for (const count of [0, 5, 40]) {
    const [low, high] = gammaInterval({ total: 3 * count, variance: 9 * count, unseen: 3 });
    assertClose(atMost(count, high / 3), 0.025, 0.001);
    assertClose(1 - atMost(count - 1, low / 3), count ? 0.025 : 1, 0.001);
  }
});

test("keyed numbers are uniform, and independent across names, draws and seeds", () => {
  const column = (seed, name, shift = 0) =>
    Array.from({ length: 20_000 }, (_, draw) => keyedRandom(seed, draw + shift)(keyOf(name)));
  const first = column(1, "branch 12");
  assertClose(first.filter((value) => value < 0.1).length, 2000, 150);
  for (const other of [column(1, "branch 21"), column(1, "branch 12", 1), column(2, "branch 12")])
    assertClose(correlation(first, other), 0, 0.025);
  assert.equal(new Set(Array.from({ length: 10_000 }, (_, id) => keyOf(`generator ${id}`))).size, 10_000);
});
