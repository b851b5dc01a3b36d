import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse } from "../../../kernel-lib/papers/collapse";
import { conclude, roundOf } from "../../../kernel-lib/papers/collapse/convolution/convolve";
import { findCore } from "../../../kernel-lib/papers/collapse/convolution/core";
import { Effort } from "../../../kernel-lib/papers/collapse/convolution/effort";
import { methodOf } from "../../../kernel-lib/papers/collapse/convolution/method";
import { problemOf } from "../../../kernel-lib/papers/collapse/criterion";
import { LimitError } from "../../../kernel-lib/core";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { bruteForce, reached } from "../../engine/diagram/brute-force";
import { assertClose } from "../../support/assert";
import { dice, lattice } from "../../support/grids";
import { randomCase } from "./random-cases";

const CONVOLUTION = { mode: "bounded", method: "convolution", outageProbability: 0.0018, repairHours: 8 } as const;
const unlimited = () => new Effort(Infinity, () => {});
const assertWithin = ({ lower, upper }, value, label) =>
  assert.ok(
    lower <= value * (1 + 1e-9) + 1e-15 && value <= upper * (1 + 1e-9) + 1e-15,
    `${label}: ${value} is not from ${lower} to ${upper}`,
  );
const cases = Array.from({ length: 80 }, (_, seed) => randomCase(seed));

/** A meshed centre that holds most of the generation, with feeders, chains and loops around it. */
function meshWithFeeders(seed) {
  const { int } = dice(seed);
  const branches = [];
  const join = (from, to) => branches.push({ from, to, outageProbability: int(1, 30) / 1000, repairHours: int(1, 20) });
  for (let a = 1; a <= 4; a++) for (let b = 1; b < a; b++) join(a, b);
  const weights = { 1: 200, 2: -200 };
  for (let bus = 5; bus <= 14; bus++) {
    for (let links = int(1, 2); links > 0; links--) join(bus, int(1, bus - 1));
    weights[bus] = int(-12, 12);
    weights[2] -= weights[bus];
  }
  return { grid: new Grid({ branches }), options: { weights, toleranceMW: int(3, 16) } };
}

test("every round's bounds hold the probability and the frequency of brute force, however coarse it is", () => {
  let informative = 0;
  cases.forEach(({ grid, options, elements, truth, frequency }, seed) => {
    const cycles = elements.map(({ branch, down }) => (down * 8760) / branch.repairHours);
    for (const core of [1e-30, 0.03, 0.3]) {
      for (const state of [1e-30, 1e-3, 0.05]) {
        const result = conclude(roundOf(problemOf(grid, options), cycles, { core, state }, unlimited()), cycles);
        assertWithin(result.probability, truth.probability, `seed ${seed}`);
        assertWithin(result.frequency, frequency, `frequency, seed ${seed}`);
        informative += +(result.probability.lower > 0 && result.probability.upper < 1);
      }
    }
  });
  assert.ok(informative > 150, `${informative}`);
});

test("a core splits no more often than its risk says", () => {
  let tight = 0;
  cases.forEach(({ grid, options, elements }, seed) => {
    const { member, risk } = findCore(
      problemOf(grid, options),
      elements.map(() => 0),
      { core: 0.2 },
      unlimited(),
    );
    const core = grid.buses.filter((_, row) => member[row]).map(({ id }) => id);
    const { probability } = bruteForce(elements, (out) => {
      const left = elements.filter((e) => !out.includes(e)).map(({ branch }) => ({ ...branch, directed: false }));
      const joined = reached([core[0]], left);
      return core.some((bus) => !joined.has(bus));
    });
    assertWithin({ lower: 0, upper: risk }, probability, `seed ${seed}`);
    tight += +(probability > 0.9 * risk);
  });
  assert.ok(tight > 10, `${tight}`);
});

test("the bounds close on the diagram's probability, frequency and importances, where outages offset each other", () => {
  let [helpful, closed] = [0, 0];
  for (let seed = 0; seed < 25; seed++) {
    const { grid, options } = meshWithFeeders(seed);
    const exact = collapse(grid, options);
    helpful += +exact.branches.some(({ birnbaum }) => birnbaum < -1e-6);
    for (const gap of [0.2, 0.01]) {
      const { bounds, frequency, branches, fatal, notes } = collapse(grid, {
        ...options,
        mode: "bounded",
        method: "convolution",
        gap,
      });
      assertWithin(bounds, exact.probability, `seed ${seed}`);
      assertWithin(frequency.bounds, exact.frequency.perYear, `frequency, seed ${seed}`);
      assert.deepEqual(fatal, exact.fatal.slice(0, fatal.length));
      // Where the large generator itself is the likely island, the bounds stay apart and a note says so.
      if (/islands that break away/.test(notes.join())) continue;
      closed++;
      assert.ok(bounds.upper <= (1 + gap) * bounds.lower, `seed ${seed}: ${bounds.lower} to ${bounds.upper}`);
      if (gap > 0.01) continue;
      assert.ok(frequency.bounds.upper < 1.1 * frequency.bounds.lower, `frequency, seed ${seed}`);
      const [ours, theirs] = [branches, exact.branches].map((rows) => rows.map(({ birnbaum }) => birnbaum));
      assertClose(ours, theirs, 0.02 * Math.max(...theirs), `importances, seed ${seed}`);
    }
  }
  assert.ok(helpful > 10 && closed >= 40, `${helpful} and ${closed}`);
});

test("the core passes a bottleneck, and a note says that its risk keeps the bounds apart", () => {
  const half = lattice(2, 45).branches.flatMap(({ from, to }) => Array(3).fill({ from, to }));
  const far = half.map(({ from, to }) => ({ from: from + 90, to: to + 90 }));
  const grid = new Grid({ branches: [...half, ...far, ...Array(2).fill({ from: 90, to: 91 })] });
  const options = { ...CONVOLUTION, weights: { 10: 50, 170: -50 } };
  const { bounds, notes } = collapse(grid, options);
  assertWithin(bounds, collapse(grid, { weights: options.weights, outageProbability: 0.0018 }).probability, "the tie");
  assert.ok(bounds.upper < 1.1 * 0.0018 ** 2);
  assert.match(notes.join(), /hangs on a few branches/);
});

test("PEGASE 1354 is bounded within 1% by default, and a sample agrees", () => {
  const grid = loadGrid("case1354pegase");
  const options = { outageProbability: 0.0018 };
  const { bounds, exact, intervalKind } = collapse(grid, { ...options, mode: "bounded" });
  assert.ok(!exact && intervalKind === "bounds" && bounds.upper <= 1.01 * bounds.lower);
  const [low, high] = collapse(grid, { ...options, mode: "sampled", samples: 600 }).intervals.probability;
  assert.ok(low < bounds.lower && bounds.upper < high && high < 5 * low, `${low} to ${high}`);
  assert.equal(methodOf(problemOf(grid, { ...options, stepMW: 100 }), undefined), "diagram");
  assert.equal(methodOf(problemOf(loadGrid("case300"), options), undefined), "diagram");
});

test("a convolution says why its bounds are wide, stops at its limit, and can be interrupted", () => {
  const run = (name, options) => collapse(loadGrid(name), { ...CONVOLUTION, ...options });
  assert.match(run("case118", { gap: 1e-6, maxNodes: 3e4 }).notes.join(), /reached its limit/);
  assert.match(run("case9", { gap: 1e-9 }).notes.join(), /islands that break away/);
  assert.throws(() => run("case118", { maxNodes: 300 }), LimitError);
  assert.throws(() => run("case9", { method: "fold" }), /method must be one of/);
  assert.throws(() => run("case9", { mode: "exact" }), /the two disagree/);
  const stop = onProgress(interruptTasks);
  assert.throws(() => run("case118"), { name: "AbortError" });
  stop();
});
