import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse } from "../../../kernel-lib/papers/collapse";
import { LimitError } from "../../../kernel-lib/core";
import { interruptTasks, onProgress } from "../../../kernel-lib/core/progress";
import { tables } from "../../../kernel-lib/display";
import { loadGrid } from "../../../kernel-lib/formats";
import { assertRelative } from "../../support/assert";
import { dice, lattice } from "../../support/grids";
import { randomCase } from "./random-cases";

const SPECTRUM = { mode: "spectrum", outageProbability: 0.0018 } as const;

test("the spectrum agrees with brute force on random grids", () => {
  for (let seed = 0; seed < 80; seed++) {
    const { grid, options, truth } = randomCase(seed);
    const order = seed % 2 ? dice(seed).shuffle(grid.branches.map(({ id }) => id)) : undefined;
    assert.deepEqual(collapse(grid, { ...options, mode: "spectrum", order }).fatal, truth.counts, `seed ${seed}`);
  }
});

test("the spectrum agrees with the diagram on lattices, on IEEE 30, and where the counts outgrow a double", () => {
  const agree = (grid, options) => {
    const [ours, diagram] = ["spectrum", "exact"].map((mode) => collapse(grid, { ...SPECTRUM, ...options, mode }));
    assert.deepEqual(ours.fatal, diagram.fatal);
    assert.deepEqual(ours.collapseRatio, diagram.collapseRatio);
    assertRelative(ours.probability, diagram.probability, 1e-12);
  };
  for (let seed = 0; seed < 12; seed++) {
    const { int } = dice(seed);
    const weights = Object.fromEntries(Array.from({ length: 15 }, (_, i) => [i + 1, -int(0, 20)]));
    for (let units = 2 + (seed % 2); units > 0; units--) weights[int(1, 15)] = int(35, 70);
    agree(lattice(3, 5), { weights, toleranceMW: int(5, 40), ratio: int(2, 9) / 10 });
  }
  agree(loadGrid("case_ieee30"), { toleranceMW: 9 });
  agree(lattice(2, 30), { weights: { 1: 3, 30: -2, 45: 1, 60: -2 }, toleranceMW: 1, ratio: 0.5 });
});

test("a spectrum survives JSON, has a view, and says when it has no probability", () => {
  const result = collapse(loadGrid("case9"), SPECTRUM);
  assert.deepEqual(JSON.parse(JSON.stringify(result)).fatal, result.fatal.map(String));
  assert.match(String(tables(result)[0]), /Probability of collapse/);
  const { probability, notes } = collapse(loadGrid("rbts"), { mode: "spectrum" });
  assert.equal(probability, undefined);
  assert.match(notes[0], /No probability/);
});

test("a spectrum stops at its limits, and can be interrupted", () => {
  const refused = (message) => (error) => error instanceof LimitError && message.test(error.message);
  assert.throws(() => collapse(loadGrid("case118"), SPECTRUM), refused(/at most 6 generating buses/));
  assert.throws(() => collapse(loadGrid("case57"), { ...SPECTRUM, maxNodes: 5000 }), refused(/5,000 nodes/));
  const stop = onProgress(({ done }) => done > 1000 && interruptTasks());
  assert.throws(() => collapse(loadGrid("case57"), SPECTRUM), { name: "AbortError" });
  stop();
});
