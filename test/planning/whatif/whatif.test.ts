import assert from "node:assert/strict";
import { test } from "node:test";
import { attempt, checkHealth, compareVariants, Grid, loadGrid, sweepParameter, tables } from "../../../kernel-lib";
import { render } from "../../../kernel-lib/display/render";
import { reliability } from "../../../kernel-lib/papers/paths/reliability";
import { assertClose } from "../../support/assert";
import { fixture, lattice } from "../../support/grids";

const line = new Grid({ branches: [{ from: 1, to: 2, availability: 0.9 }] });
const doubled = (availability) => (grid) => grid.addBranch({ from: 1, to: 2, availability });
const ends = (grid) => reliability(grid, { from: 1, to: 2 });

test("variants get their values, changes and ranks, with ties sharing the best", async () => {
  const result = await compareVariants(line, {
    variants: { weak: doubled(0.5), strong: doubled(0.9), same: doubled(0.9)(line) },
    measure: ends,
    higherIsBetter: ["reliability"],
  });
  assert.deepEqual(result.measures, ["reliability", "unreliability"]);
  assertClose(
    result.variants.map(({ values }) => values.unreliability),
    [0.05, 0.01, 0.01],
    1e-15,
  );
  assertClose(
    result.variants.map(({ changes }) => changes.reliability),
    [0.05, 0.09, 0.09],
    1e-15,
  );
  assert.deepEqual(
    result.variants.map(({ ranks }) => Object.values(ranks)),
    [
      [3, 3],
      [1, 1],
      [1, 1],
    ],
  );
  assert.match(tables(result)[1].toString(), /weak +\+5\.6% +-50\.0%/);
});

test("an error names the variant that raised it", async () => {
  await assert.rejects(
    compareVariants(line, { variants: { bare: doubled(undefined) }, measure: ends }),
    /compareVariants: "bare": reliability: branch 2 \(1-2\) has no reliability data/,
  );
  await assert.rejects(compareVariants(line, { variants: { same: line }, measure: () => {} }), /no number/);
});

test("a parameter sweep gives a table and a plot", async () => {
  const result = await sweepParameter(line, {
    parameter: "Availability",
    values: [0.5, 0.75],
    measure: async (grid, value) => ends(doubled(value)(grid)).unreliability,
  });
  assertClose(
    result.points.map(({ values }) => values.value),
    [0.05, 0.025],
    1e-15,
  );
  const [rows, plot] = render(result);
  assert.match(rows["text/plain"], /0\.75 +0\.025/);
  assert.deepEqual(plot["application/vnd.plotly.v1+json"].data[0].y, [0.05, 0.025]);
});

test("a refused study becomes a note, and a bug stays an error", async () => {
  assert.equal((await attempt(() => ends(line))).reliability, 0.9);
  assert.equal((await attempt(() => ends(lattice(2, 2)))).because, "data");
  assert.equal(
    (await attempt(() => reliability(lattice(8, 8), { terminals: "all", availability: 0.9, maxNodes: 1000 }))).because,
    "size",
  );
  await assert.rejects(
    attempt(() => null.field),
    TypeError,
  );
});

test("the health check finds what breaks studies, and leaves a sound grid alone", () => {
  const problems = (name) =>
    checkHealth(loadGrid(fixture("inputs", name)))
      .findings.filter(({ level }) => level === "problem")
      .map(({ message }) => message);
  assert.match(problems("zero_impedance.m").join(), /^Branch 2 \(2-3\): no impedance/);
  assert.deepEqual(problems("two_islands.m"), ["The island with bus 3, 4 has 50 MW of load and 30 MW of capacity."]);
  assert.deepEqual(problems("dead_parts.m"), ["Bus 4 is isolated, so its 25 MW of load is unserved."]);
  assert.match(checkHealth(loadGrid("case57")).findings[0].message, /^All 80 branches: no rating/);
  assert.deepEqual(
    checkHealth(loadGrid("rbts")).findings.filter(({ level }) => level !== "note"),
    [],
  );
});

test("the health check names minimum outputs above the load, and contradictory reliability data", () => {
  const unit = { bus: 1, minMW: 40, maxMW: 120, outageProbability: 0.2, failuresPerYear: 1, repairHours: 10 };
  const { findings } = checkHealth(new Grid({ buses: [{ id: 1, loadMW: 70 }], generators: [unit, unit] }));
  assert.match(findings[0].message, /70 MW of load, and its units' minimum outputs .* 80 MW/);
  assert.match(findings[1].message, /^All 2 units: the stated probability is not the one/);
});
