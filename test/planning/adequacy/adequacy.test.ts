import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, capacityTable, ieeeHourlyLoad } from "../../../kernel-lib/planning/adequacy";
import { examplePath, loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { LimitError } from "../../../kernel-lib/core";
import { assertClose, assertRelative } from "../../support/assert";
import { dice, fixture } from "../../support/grids";

const rbts = loadGrid("rbts");
const within = (value, [low, high]) => low <= value && value <= high;
const withOutages = (grid, outageProbability) =>
  grid.with({ generators: grid.generators.map((unit) => ({ ...unit, outageProbability })) });

function feeder(length, outageProbability) {
  const line = { x: 0.01, ratingMVA: length, outageProbability };
  return new Grid({
    buses: Array.from({ length: length + 1 }, (_, id) => ({ id, loadMW: id === 0 ? 0 : 1 })),
    branches: Array.from({ length }, (_, from) => ({ from, to: from + 1, ...line })),
    generators: [{ bus: 0, maxMW: Infinity, availability: 1 }],
  });
}

test("a seed fixes a sample, and sampling stops at the coefficient of variation asked for", () => {
  const options = { method: "sample", variation: 0.1, seed: 7 } as const;
  const result = adequacy(rbts, options);
  assert.deepEqual(adequacy(rbts, options), result);
  assert.notEqual(adequacy(rbts, { ...options, seed: 8 }).lolp, result.lolp);
  assert.deepEqual([result.method, result.confidence, result.seed, result.notes], ["sampled", 0.95, 7, []]);
  assert.ok(result.variation <= 0.1 && result.variation > 0.09);
  assertRelative(result.variation, Math.sqrt((1 - result.lolp) / (result.lolp * result.states)), 1e-9);
});

test("about 95 of 100 intervals hold the exact value, at peak and over a profile", () => {
  const grid = rbts.scaleLoad(1.15);
  for (const profile of [undefined, [1, 0.95, 0.9, 0.8, 0.6]]) {
    const exact = adequacy(grid, { model: "generation", profile });
    const options = { model: "generation", method: "sample", maxSamples: 1000, profile } as const;
    const samples = Array.from({ length: 120 }, (_, seed) => adequacy(grid, { ...options, seed }));
    for (const index of ["lolp", "eens"]) {
      const share = samples.filter(({ intervals }) => within(exact[index], intervals[index])).length / samples.length;
      assertClose(share, 0.95, 0.06, `coverage of ${index}`);
    }
  }
});

test("a sample that sees no loss says so, and still bounds the LOLP", () => {
  const result = adequacy(feeder(3, 1e-12), { method: "sample", maxSamples: 1000 });
  assert.deepEqual([result.lolp, result.variation], [0, Infinity]);
  const stored = JSON.parse(JSON.stringify(result));
  assert.deepEqual([Number(stored.variation), stored.intervalKind], [Infinity, "confidence"]);
  assertClose(result.intervals.lolp, [0, -Math.log(0.025) / 1000], 1e-5);
  assert.match(result.notes[0], /after 1000 states, with no loss of load seen/);
});

test("RTS-79's likeliest states and a sample of them agree, and its network adds little to its risk", () => {
  const generationOnly = 0.0845781;
  const listed = adequacy(loadGrid("rts79"), { model: "dc" });
  const [low, high] = listed.intervals.lolp;
  assert.equal(listed.method, "truncated");
  assert.ok(low >= generationOnly && high - low <= 0.01 * low);
  const sampled = adequacy(loadGrid("rts79"), { model: "dc", method: "sample" });
  assert.ok(sampled.variation <= 0.01);
  assertRelative(sampled.lolp, listed.lolp, 0.04);
});

test("a long radial feeder is truncated, within its bounds of the closed form", () => {
  for (const model of ["transport", "dc"] as const) {
    const result = adequacy(feeder(30, 1e-4), { model, maxStates: 5000 });
    assert.ok(result.method === "truncated" && result.omittedProbability < 1e-11);
    for (const { id, lolp } of result.buses) {
      assertClose(lolp, -Math.expm1(Number(id) * Math.log1p(-1e-4)), 1.001 * result.omittedProbability);
    }
  }
});

test("a tiny LOLP keeps its digits", () => {
  assertRelative(adequacy(feeder(3, 1e-15)).lolp, 3e-15, 1e-9);
});

test("a bus that no source can reach always sheds all its load", () => {
  for (const model of ["transport", "dc"] as const) {
    const small = rbts.without({ generators: [3, 4, 10, 11], branches: [3, 8] });
    for (const grid of [small.without({ branches: [9] }), small.changeBus(6, { type: "isolated" })]) {
      const { lolp, buses } = adequacy(grid, { model });
      assert.deepEqual([lolp, buses[5].lolp], [1, 1]);
      assertClose(buses[5].edns, 20, 1e-9);
    }
  }
  assert.equal(adequacy(rbts.with({ generators: [] })).lolp, 1);
  assert.equal(adequacy(new Grid({}), { model: "dc" }).lolp, 0);
});

test("islands are balanced one by one", () => {
  const grid = withOutages(loadGrid(fixture("inputs", "two_islands.m")), 0);
  assertClose(adequacy(grid, { model: "dc", availability: 1 }).edns, 20, 1e-9);
  assert.match(adequacy(grid, { model: "generation" }).notes.join(), /several islands/);
});

test("a grid with no ratings says so", () => {
  const result = adequacy(withOutages(loadGrid("case118"), 0.1), {
    model: "dc",
    availability: 0.99,
    maxSamples: 500,
    method: "sample",
  });
  assert.match(result.notes[1], /No branch has a rating/);
});

test("a phase shifter that would overload a line with no load at all is set to neutral", () => {
  const line = { from: 1, to: 2, x: 0.1, ratingMVA: 30, availability: 1 };
  const withShift = (shift) =>
    new Grid({
      buses: [{ id: 1 }, { id: 2, loadMW: 60 }],
      branches: [line, { ...line, shift }],
      generators: [{ bus: 1, maxMW: 100, availability: 1 }],
    });
  // One degree drives half of 100 · (π / 180) / 0.1 MW round the loop, and the load loses twice that.
  assertClose(adequacy(withShift(1), { model: "dc" }).edns, (1000 * Math.PI) / 180, 1e-6);
  assert.equal(adequacy(withShift(20), { model: "dc" }).edns, 0);
});

test("units too varied for a capacity table are sampled", () => {
  const { real } = dice(1);
  const generators = Array.from({ length: 40 }, () => ({ bus: 1, maxMW: 10 + real(), outageProbability: 0.3 }));
  const grid = new Grid({ buses: [{ id: 1, loadMW: 280 }], generators });
  const result = adequacy(grid, { model: "generation", maxStates: 1000 });
  const rounded = grid.with({
    generators: generators.map((unit) => ({ ...unit, maxMW: Number(unit.maxMW.toFixed(2)) })),
  });
  assert.equal(result.method, "sampled");
  assertRelative(result.lolp, adequacy(rounded, { model: "generation" }).lolp, 0.04);
  assert.throws(() => capacityTable(grid), LimitError);
});

test("the models are ordered: each constraint adds risk, over the hourly year too", () => {
  const options = { profile: ieeeHourlyLoad(), maxStates: 2000, method: "enumerate" } as const;
  const [generation, transport, dc] = (["generation", "transport", "dc"] as const).map((model) =>
    adequacy(rbts, { ...options, model }),
  );
  assert.ok(generation.eens < transport.eens && transport.eens < dc.eens);
  assertRelative(
    dc.buses.reduce((total, bus) => total + bus.eens, 0),
    dc.eens,
    1e-9,
  );
});

test("bad input gets an error that names the element or the option", () => {
  const refused = (work, message) => assert.throws(work, { name: "GridbookError", message });
  refused(() => rbts.changeBranch(4, { failuresPerYear: -1 }), /branch 4 \(3-4\): failuresPerYear/);
  refused(() => rbts.changeGenerator(2, { outageProbability: 1.5 }), /generator 2 \(at bus 1\): outageProbability/);
  refused(
    () => adequacy(rbts.changeBranch(4, { repairHours: undefined })),
    /^adequacy: branch 4 \(3-4\) has no reliability/,
  );
  refused(() => adequacy(rbts.changeBus(4, { failuresPerYear: 1 })), /^adequacy: bus 4 has no reliability data/);
  refused(() => adequacy(loadGrid("case9"), { availability: 0.9 }), /generator 1 \(at bus 1\) has no reliability data/);
  refused(() => adequacy(rbts.changeGenerator(5, { maxMW: undefined })), /generator 5 \(at bus 2\) has no maxMW/);
  refused(
    () => adequacy(rbts.changeBranch(2, { x: undefined }), { model: "dc" }),
    /^adequacy: branch 2 \(2-4\) has no x/,
  );
  refused(() => adequacy(rbts.changeBranch(2, { x: 0 }), { model: "dc" }), /^adequacy: branch 2 \(2-4\)/);
  refused(() => adequacy(rbts, { model: "hvdc" as never }), /model must be one of/);
  refused(() => adequacy(rbts, { availability: 2 }), /availability must be a number from 0 to 1/);
  refused(() => adequacy(rbts, { sheddingOrder: [3, 7] }), /rbts has no bus 7/);
  refused(() => adequacy(rbts, { sheddingOrder: [3, "3"] }), /names bus 3 twice/);
  refused(() => adequacy(rbts, { profile: [1, 185] }), /hour 2 of the profile is 185/);
  refused(() => adequacy(rbts, { profile: [] }), /profile must list at least one/);
  refused(() => adequacy(rbts, { samples: 5 } as never), /no option "samples"/);
});

test("a grid that often sheds under its ratings is solved in every state drawn", () => {
  const grid = loadGrid(["case39", examplePath("case39-reliability.csv")]);
  const [transport, dc] = (["transport", "dc"] as const).map((model) => adequacy(grid, { model }));
  assert.ok(dc.intervals.edns[1] >= transport.intervals.edns[0] && dc.lolp < 0.5);
});

test("intervalKind tells exact values from bounds", () => {
  assert.equal(adequacy(rbts, { model: "generation" }).intervalKind, "exact");
  assert.equal(adequacy(rbts, { method: "enumerate", maxStates: 50 }).intervalKind, "bounds");
});
