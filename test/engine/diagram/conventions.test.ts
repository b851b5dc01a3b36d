import assert from "node:assert/strict";
import { test } from "node:test";
import { collapse, connectivity, expandDeterminant, Grid, loadGrid, pathTable, reliability } from "../../../kernel-lib";

const json = (value) => JSON.parse(JSON.stringify(value));
const rbts = loadGrid("rbts");

test("a collapse survives JSON, with its counts as text and its diagram as a summary", () => {
  const result = collapse(rbts);
  const { size, exactUpTo } = result.diagram;
  assert.equal(typeof result.fatal[1], "bigint");
  assert.deepEqual(json(result), {
    ...result,
    fatal: result.fatal.map(String),
    diagram: { grid: rbts.name, variables: 9, size, exact: true, exactUpTo },
  });
  assert.deepEqual(result.intervals, { probability: [result.probability, result.probability] });
  assert.deepEqual(result.frequency.intervals, { perYear: [result.frequency.perYear, result.frequency.perYear] });
  const endless = collapse(rbts, { weights: { 1: 50 } });
  assert.equal(json(endless).frequency.meanHours, "Infinity");
  assert.match(endless.notes.join(), /mean duration is infinite/);
});

test("a tolerance carries its unit in its name, and is given once", () => {
  assert.deepEqual(json(collapse(rbts, { toleranceMW: 25 })), json(collapse(rbts, { tolerance: 25 })));
  assert.deepEqual(json(collapse(rbts, { tolerancePercent: 25 })), json(collapse(rbts, { tolerance: "25%" })));
  assert.throws(() => collapse(rbts, { toleranceMW: 0, tolerance: 9 }), /only one of toleranceMW and tolerance\./);
  assert.throws(() => collapse(rbts, { tolerancePercent: -1 }), /tolerancePercent must be/);
});

test("the intervals of a bounded reliability hold the exact values", () => {
  const [grid, options] = [loadGrid("case30"), { from: 1, to: 30, availability: 0.99 }];
  const [exact, bounded] = [reliability(grid, options), reliability(grid, { ...options, mode: "bounded", gap: 1 })];
  assert.deepEqual([exact.intervalKind, bounded.intervalKind], ["exact", "bounds"]);
  for (const name of ["reliability", "unreliability"]) {
    assert.deepEqual(exact.intervals[name], [exact[name], exact[name]]);
    assert.ok(bounded.intervals[name][0] < exact[name] && exact[name] < bounded.intervals[name][1]);
  }
});

test("in JSON, a path table's last row says how it ended", () => {
  const table = pathTable(loadGrid("paper2-five-bus"), { from: 3, to: 5, target: 0.9 });
  const ending = { target: 0.9, stopped: "at the target", achieved: true, achievable: true, notes: [] };
  assert.deepEqual(json(table), [table[0], table[1], { ...table[2], ...ending }]);
});

test("results say what they assumed", () => {
  for (const [result, expected] of [
    [collapse(rbts), /ignores unit outages: 11 generators/],
    [reliability(rbts, { to: 6 }), /ratings are not enforced/],
    [pathTable(rbts, { from: 1, to: 6 }), /ratings are not enforced/],
    [expandDeterminant(rbts, { sources: [1], sinks: [6] }), /Parallel circuits/],
    [connectivity(new Grid({ branches: [{ from: 1, to: 2 }] })), /every bus is taken as a source/],
  ]) {
    assert.match(result.notes.join(), expected);
  }
});
