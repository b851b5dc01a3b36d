import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse } from "../../../kernel-lib/papers/collapse";
import { LimitError } from "../../../kernel-lib/core";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { tables } from "../../../kernel-lib/display";
import { loadGrid } from "../../../kernel-lib/formats";
import { assertClose } from "../../support/assert";
import { randomCase } from "./random-cases";

const ieee30 = loadGrid("case_ieee30");
const PAPER = { toleranceMW: 9, outageProbability: 0.0018 };
const holds = ([low, high], value) => low - 1e-12 <= value && value <= high + 1e-12;
const mean = (values) => values.reduce((sum, value) => sum + Number(value), 0) / values.length;

test("with enough samples every order is enumerated, and agrees with brute force", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { grid, options, truth } = randomCase(seed);
    const result = collapse(grid, { ...options, mode: "sampled", samples: 60 });
    assert.equal(result.exactUpTo, grid.branches.length);
    assertClose(result.collapseRatio, collapse(grid, options).collapseRatio, 1e-12, `seed ${seed}`);
    assertClose(result.intervals.probability, [truth.probability, truth.probability], 1e-12, `seed ${seed}`);
  }
});

test("the intervals cover IEEE 30's exact spectrum and probability, and are no wider than they need be", () => {
  for (const outageProbability of [0.0018, 0.08]) {
    const exact = collapse(ieee30, { ...PAPER, outageProbability });
    const runs = Array.from({ length: 200 }, (_, seed) =>
      collapse(ieee30, { ...PAPER, outageProbability, mode: "sampled", samples: 150, seed }),
    );
    exact.collapseRatio.forEach((ratio, k) => {
      const coverage = mean(runs.map(({ intervals }) => holds(intervals.collapseRatio[k], ratio)));
      assert.ok(coverage >= 0.92, `order ${k} is covered ${coverage} of the time`);
      const error = Math.sqrt((ratio * (1 - ratio)) / (150 * 200));
      assertClose(mean(runs.map(({ collapseRatio }) => collapseRatio[k])), ratio, 4 * error + 1e-4, `order ${k}`);
    });
    assert.ok(mean(runs.map(({ intervals }) => holds(intervals.probability, exact.probability))) >= 0.93);
    assertClose(mean(runs.map(({ probability }) => probability)) / exact.probability, 1, 0.1);
    // An interval of half the width must miss often.
    const halved = ({ collapseRatio, intervals }) =>
      intervals.collapseRatio[7].map((end) => (end + collapseRatio[7]) / 2);
    assert.ok(mean(runs.map((run) => holds(halved(run), exact.collapseRatio[7]))) < 0.85);
  }
});

test("the probability is covered when each branch has its own odds, and when most branches are out", () => {
  const covered = [];
  for (let seed = 0; seed < 150; seed++) {
    const { grid, options, truth } = randomCase(seed);
    const sampling = { mode: "sampled", samples: 8, seed };
    covered.push(holds(collapse(grid, { ...options, ...sampling }).intervals.probability, truth.probability));
    const often = { ...options, outageProbability: [0.7, 1, 0][seed % 3] };
    const { intervals } = collapse(grid, { ...often, ...sampling, samples: 300 });
    covered.push(holds(intervals.probability, collapse(grid, often).probability));
  }
  assert.ok(mean(covered) >= 0.95, `${mean(covered)}`);

  const uneven = ieee30.with({
    branches: ieee30.branches.map((branch, i) => ({ ...branch, outageProbability: i % 4 ? 0.01 : 0.3 })),
  });
  const { probability } = collapse(uneven, { toleranceMW: 9 });
  const [low, high] = collapse(uneven, { toleranceMW: 9, mode: "sampled" }).intervals.probability;
  assert.ok(low < probability && probability < high && high < 1.1 * low, `${low} ${probability} ${high}`);
});

test("a seed repeats its result, which survives JSON and has a view", () => {
  const run = (seed) => collapse(ieee30, { ...PAPER, mode: "sampled", samples: 100, seed });
  assert.deepEqual(JSON.parse(JSON.stringify(run(5))), run(5));
  assert.notDeepEqual(run(5).collapseRatio, run(6).collapseRatio);
  assert.match(run(5).notes[0], /too rare/);
  assert.ok(tables(run(5)).length >= 2);
});

test("sampling refuses bad options and too much work, and can be interrupted", () => {
  const run = (options) => () => collapse(ieee30, { ...PAPER, mode: "sampled", ...options });
  assert.throws(run({ samples: 0 }), /samples must be a whole number/);
  assert.throws(run({ seed: 0.5 }), /seed must be a whole number/);
  assert.throws(run({ samples: 1e9 }), LimitError);
  assert.throws(run({ gap: 0.1 }), /gap needs method: "bounded"/);
  assert.throws(run({ mode: "exact", seed: 1 }), /seed needs method: "sampled"/);
  const stop = onProgress(({ done }) => done > 0 && interruptTasks());
  assert.throws(run({ samples: 1e6 }), { name: "AbortError" });
  stop();
});
