import assert from "node:assert/strict";
import { test } from "node:test";
import { busWeights, collapse } from "../../../kernel-lib/papers/collapse";
import { tables } from "../../../kernel-lib/display";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid, islands } from "../../../kernel-lib/grid";
import { LimitError } from "../../../kernel-lib/core";
import { assertClose, assertRelative } from "../../support/assert";
import { dice, lattice, shuffled } from "../../support/grids";
import { randomCase } from "./random-cases";

const ieee30 = loadGrid("case_ieee30");
const PAPER = { tolerance: 9, ratio: 0.8, outageProbability: 0.0018 };

const cases = Array.from({ length: 300 }, (_, seed) => randomCase(seed));

test("the random cases include a sustained share of exactly r, and outages that help", () => {
  assert.ok(cases.filter(({ equalities }) => equalities > 0).length > 30);
  assert.ok(cases.filter(({ truth }) => truth.birnbaum.some((value) => value < -1e-9)).length > 10);
});

test("every field agrees with brute force on random grids", () => {
  cases.forEach(({ grid, options, elements, truth, frequency }, seed) => {
    const order = seed % 2 ? dice(seed).shuffle(grid.branches.map(({ id }) => id)) : undefined;
    const result = collapse(grid, { ...options, order });
    const label = `seed ${seed}`;
    assert.ok(result.exact);
    assert.deepEqual(result.fatal, truth.counts, label);
    assertClose(result.probability, truth.probability, 1e-12, label);
    assertClose(
      result.branches.map(({ birnbaum }) => birnbaum),
      truth.birnbaum,
      1e-12,
      label,
    );
    assertClose(result.frequency.perYear, frequency, 1e-8, label);
    assert.deepEqual(
      result.branches.map(({ occurrences }) => occurrences),
      elements.map((element) => truth.failing.filter((out) => out.length <= 3 && out.includes(element)).length),
      label,
    );
  });
});

test("bounded answers enclose the exact ones on random grids, and their counts are exact", () => {
  let inexact = 0;
  cases.forEach(({ grid, options, truth }, seed) => {
    const rare = { ...options, outageProbability: 0.002 };
    const exact = collapse(grid, rare);
    const result = collapse(grid, { ...rare, mode: "bounded", gap: 100, countUpTo: seed % 3 });
    const encloses = ({ lower, upper }, value) => lower <= value * (1 + 1e-12) && value <= upper * (1 + 1e-12);
    assert.ok(encloses(result.bounds, exact.probability), `seed ${seed}`);
    assert.ok(encloses(result.frequency.bounds, exact.frequency.perYear), `seed ${seed}`);
    assert.deepEqual(result.fatal, truth.counts.slice(0, (seed % 3) + 1), `seed ${seed}`);
    assert.deepEqual(result.diagram.count(), truth.counts.slice(0, result.diagram.exactUpTo + 1), `seed ${seed}`);
    assert.ok(
      encloses(
        result.diagram.probability({ availability: 0.6 }).bounds,
        exact.diagram.probability({ availability: 0.6 }).probability,
      ),
    );
    inexact += +!result.exact;
  });
  assert.ok(inexact > 50, `only ${inexact} were bounded`);
});

test("IEEE 30 gives all 42 counts of a separate program, and the paper's probability", () => {
  const result = collapse(ieee30, PAPER);
  const counts = `0 0 16 628 11966 147224 1312282 9010593 49468359 222513662 834326806 2643266173 7161992934 16798684474
    34534497991 62967386078 102836502217 151477388181 202066959224 244644211969 269122786277 269127427052
    244662412931 202112612002 151584478639 103077446662 63432274896 35240152720 17620076360 7898654920
    3159461968 1121099408 350343565 95548245 22481940 4496388 749398 101270 10660 820 41 1`;
  assert.deepEqual(result.fatal, counts.split(/\s+/).map(BigInt));
  assertRelative(result.probability, 5.186288222e-5, 1e-9);
  assert.equal(result.collapseRatio.indexOf(1), 26);
  assert.equal(result.frequency, undefined);
  assert.deepEqual(collapse(shuffled(ieee30, 1), PAPER).fatal, result.fatal);
  const share = collapse(ieee30, { ...PAPER, tolerance: "3%" });
  assert.deepEqual([share.toleranceMW, ...share.fatal.slice(2, 4)], [7.89, 17n, 667n]);
});

test("case57 and case118 are bounded within 1%, with the counts of a direct enumeration", () => {
  for (const grid of [loadGrid("case57"), loadGrid("case118")]) {
    const result = collapse(grid, { outageProbability: 0.0018, mode: "bounded" });
    assert.ok(!result.exact && result.bounds.upper <= 1.01 * result.bounds.lower && result.fatal.length > 3);
    const weights = Object.fromEntries(result.buses.map(({ id, weightMW }) => [id, weightMW]));
    const fatal = (...out) =>
      islands(grid.without({ branches: out }))
        .map(({ buses }) => buses.map((id) => weights[id]))
        .filter((island) => Math.abs(island.reduce((sum, mw) => sum + mw)) <= result.toleranceMW)
        .flat()
        .reduce((sum, mw) => sum + Math.max(mw, 0), 0) <=
      0.8 * result.generationMW;
    const ids = grid.branches.map(({ id }) => id);
    const k = ids.length < 100 ? 2 : 1;
    const outages = k === 1 ? ids.map((id) => [id]) : ids.flatMap((a, i) => ids.slice(i + 1).map((b) => [a, b]));
    const listed = [...result.diagram.outages(k)].map(({ branches }) => branches);
    assert.deepEqual(listed.sort(), outages.filter((out) => fatal(...out)).sort());
  }
});

test("a diagram past its budget stops, and the bounded mode gives what fits", () => {
  const options = { outageProbability: 0.0018, maxNodes: 5000 };
  const refused = (message) => (error) => error instanceof LimitError && message.test(error.message);
  assert.throws(() => collapse(loadGrid("case57"), options), refused(/^collapse: .*5,000 nodes.*method: "bounded"/));
  const { exact, bounds } = collapse(loadGrid("case57"), { ...options, mode: "bounded" });
  assert.ok(!exact && bounds.lower < 3.93e-5 && bounds.upper > 3.93e-5);
  assert.throws(
    () => collapse(loadGrid("case57"), { ...options, mode: "bounded", countUpTo: 8 }),
    refused(/countUpTo/),
  );
});

test("weights round halves away from zero, and each island's slack takes its balance", () => {
  const grid = new Grid({
    buses: [0, 2.5, 0.5, 10, 0, 7].map((loadMW, i) => ({ id: i + 1, loadMW, type: i === 0 ? "reference" : undefined })),
    branches: [
      { from: 1, to: 2 },
      { from: 2, to: 3 },
      { from: 4, to: 5 },
    ],
    generators: [{ bus: 1, mw: 99 }, { bus: 3, mw: 2 }, { bus: 3, mw: 50, inService: false }, { bus: 5 }],
  });
  const weights = (options) => busWeights(grid, options).map(({ weightMW }) => weightMW);
  assert.deepEqual(weights(), [1, -3, 2, -10, 10, -7]);
  assert.deepEqual(weights({ stepMW: 0.1 }), [1, -2.5, 1.5, -10, 10, -7]);
  assert.deepEqual(weights({ stepMW: 5 }), [5, -5, 0, -10, 10, -5]);
});

test("units with no schedule share the load by capacity", () => {
  const grid = lattice(1, 3)
    .changeBus(2, { loadMW: 80 })
    .with({
      generators: [
        { bus: 1, maxMW: 150 },
        { bus: 3, maxMW: 50 },
      ],
    });
  assert.deepEqual(
    busWeights(grid).map(({ weightMW }) => weightMW),
    [60, -80, 20],
  );
  assert.throws(
    () => busWeights(grid.changeGenerator(2, { maxMW: undefined })),
    /generator 2 \(at bus 3\) has no maxMW/,
  );
});

test("a single line collapses as often as it fails, and for as long as its repair", () => {
  const grid = new Grid({ branches: [{ from: "a", to: "b", failuresPerYear: 2, repairHours: 8 }] });
  const { frequency, probability } = collapse(grid, { weights: { a: 10, b: -10 } });
  assertRelative(frequency.perYear, 2 * (1 - probability), 1e-14);
  assertRelative(frequency.meanHours, 8, 1e-14);
});

test("ratios stay finite when the counts are beyond a double", () => {
  const { collapseRatio } = collapse(lattice(1, 1201), { weights: { 1: 5, 2: -5 }, outageProbability: 0.1 });
  assertClose(
    collapseRatio,
    collapseRatio.map((_, k) => k / 1200),
    1e-12,
  );
});

test("bad input is named", () => {
  const refuses = (options, message) => assert.throws(() => collapse(ieee30, { ...PAPER, ...options }), message);
  for (const tolerance of [-1, "3", "-3%", NaN]) refuses({ tolerance }, /collapse: tolerance must be MW/);
  refuses({ ratio: 80 }, /ratio must be a number from 0 to 1/);
  refuses({ outageProbability: undefined }, /branch 1 \(1-2\) has no reliability data/);
  refuses({ weights: { 31: 1 } }, /has no bus "31"/);
  refuses({ weights: [1, 2] }, /weights must be a plain object/);
  refuses({ weights: { 1: -5 } }, /no bus of .* generates more than it consumes/);
  refuses({ stepMW: 1e-8 }, /Use a larger stepMW/);
  refuses({ mode: "fast" }, /method must be one of/);
});

test("wide bounds come with advice, and a coarser step closes them", () => {
  const options = { outageProbability: 0.0018, mode: "bounded", maxNodes: 2e5 } as const;
  const [fine, coarse] = [1, 50].map((stepMW) => collapse(loadGrid("case300"), { ...options, stepMW }));
  assert.match(String(tables(fine)[0]), /For closer bounds, use a larger stepMW/);
  assert.doesNotMatch(String(tables(coarse)[0]), /For closer bounds/);
  assert.equal(coarse.stepMW, 50);
});
