// What one state curtails: fixed demand, shunts, angle limits, DC lines, proportional shedding, and the AC model.
import assert from "node:assert/strict";
import { test } from "node:test";
import loadHighs from "highs";
import { adequacy } from "../../../kernel-lib/planning/adequacy";
import { Dispatch } from "../../../kernel-lib/planning/adequacy/dispatch/dispatch";
import { Problem } from "../../../kernel-lib/planning/adequacy/problem";
import { optimalPowerFlow } from "../../../kernel-lib/planning/dispatch";
import { AcCurtailmentSolver } from "../../../kernel-lib/engine/flow/opf/curtailment";
import { Grid } from "../../../kernel-lib/grid";
import { assertClose } from "../../support/assert";
import { dice } from "../../support/grids";
import { bruteForce, randomSystem, shedEvenly } from "./reference";

const NETWORKS = ["transport", "dc", "ac"] as const;
const MODELS = ["generation", ...NETWORKS] as const;
const line = { from: 1, to: 2, x: 0.1, ratingMVA: 200, availability: 1 };
const pair = ({ bus = {}, branch = {}, maxMW = 60, ...more } = {}) =>
  new Grid({
    buses: [{ id: 1 }, { id: 2, loadMW: 50, ...bus }],
    branches: [{ ...line, ...branch }],
    generators: [{ bus: 1, maxMW, outageProbability: 0.1, repairHours: 10 }],
    ...more,
  });

test("a unit fixed below zero is demand, in every model", () => {
  const grid = pair().addGenerator({ bus: 2, mw: -20, minMW: -20, maxMW: -20, outageProbability: 0 });
  for (const model of MODELS) {
    const { lolp, edns } = adequacy(grid, { model });
    assertClose([lolp, edns], [1, 0.9 * 10 + 0.1 * 70], 1e-3, model);
  }
});

test("a shunt's consumption is demand that does not follow the load", () => {
  for (const model of ["generation", "transport", "dc"] as const) {
    const grid = pair({ bus: { shuntMW: 10 }, maxMW: 55 });
    assert.equal(adequacy(grid, { model }).lolp, 1);
    assertClose(adequacy(grid, { model, profile: [0.92, 0.89] }).lolp, 0.55, 1e-12);
  }
});

test("an angle limit caps the flow, on its own side, and through a phase shift", () => {
  const ednsOf = (branch) => adequacy(pair({ branch: { x: 0.5, ...branch } }), { model: "dc" }).edns;
  const at = (degrees) => 5 + 0.9 * (50 - (200 * degrees * Math.PI) / 180);
  assertClose(ednsOf({ minAngle: -10, maxAngle: 10 }), at(10), 1e-6);
  assertClose(ednsOf({ minAngle: -10, maxAngle: 60, ratingMVA: 0 }), 5, 1e-6);
  assertClose(ednsOf({ minAngle: -10, maxAngle: 60, from: 2, to: 1, ratingMVA: 0 }), at(10), 1e-6);
  assertClose(ednsOf({ minAngle: -10, maxAngle: 10, shift: 4 }), at(6), 1e-6);
});

test("the transport model obeys direction, and the others say that they do not", () => {
  const grid = pair({ branch: { from: 2, to: 1, directed: true } });
  assert.equal(adequacy(grid).lolp, 1);
  for (const model of ["dc", "ac"] as const)
    assert.match(
      adequacy(grid, { model }).notes.join(),
      /C adequacy model ignores one-way direction \(directed\): branch 1/,
    );
});

test("a DC line carries what its limits allow, and fails", () => {
  const link = { from: 1, to: 2, minMW: -5, maxMW: 30, outageProbability: 0.2, repairHours: 5 };
  for (const model of NETWORKS) {
    const ednsOf = (dcLine, branches) => adequacy(pair({ branches, dcLines: [dcLine] }), { model }).edns;
    const weak = [{ ...line, x: 1e-3, ratingMVA: 10 }];
    assertClose(ednsOf(link, []), 5 + 0.9 * (0.8 * 20 + 0.2 * 50), 1e-2, model);
    assertClose(ednsOf(link, weak), 5 + 0.9 * (0.8 * 10 + 0.2 * 40), 1e-2, model);
    assertClose(ednsOf({ ...link, from: 2, to: 1 }, weak), 5 + 0.9 * (0.8 * 35 + 0.2 * 40), 1e-2, model);
  }
  const lossy = pair({ dcLines: [{ ...link, lossFactor: 0.1 }] });
  assert.match(adequacy(lossy, { model: "dc" }).notes.join(), /ignores DC line losses/);
});

test("a load too large to resolve is refused by name, and a huge unit is just unlimited", () => {
  for (const model of MODELS) {
    assert.throws(() => adequacy(pair({ bus: { loadMW: 1e21 } }), { model }), {
      name: "GridbookError",
      message: /the load of bus 2 reaches 1.00e\+21 MW/,
    });
    assertClose(
      adequacy(pair({ maxMW: 1e21, branch: { x: 1e-3, ratingMVA: 40 } }), { model }).lolp,
      model === "generation" ? 0.1 : 1,
      1e-12,
    );
  }
});

test("the DC OPF is infeasible for lack of supply exactly when DC adequacy curtails", () => {
  const seen = { infeasible: 0, optimal: 0 };
  for (let seed = 1; seed <= 120; seed++) {
    const { real, int } = dice(seed);
    const base = randomSystem(seed, { failing: 0 });
    const cost = { model: "polynomial", coefficients: [1, 0] };
    const grid = base.with({
      buses: base.buses.map((bus) => ({
        ...bus,
        loadMW: 0.61 * Math.abs(bus.loadMW),
        shuntMW: real() < 0.2 ? 5 * real() : 0,
      })),
      branches: base.branches.map((branch) => ({
        ...branch,
        inService: true,
        ...(real() < 0.3 && { minAngle: -int(1, 6), maxAngle: int(1, 6) }),
      })),
      generators: [...base.generators, { id: "export", bus: 2, maxMW: -3.3, minMW: -3.3 }].map((unit) => ({
        ...unit,
        cost,
      })),
      dcLines: seed % 2 ? [{ from: 1, to: 3, minMW: -int(0, 20), maxMW: int(0, 20) }] : [],
    });
    const opf = optimalPowerFlow(grid, { model: "dc" });
    // The OPF leaves out an island that has no unit, and reports its load.
    const status = opf.unservedMW > 0 ? "infeasible" : opf.status;
    assert.equal(status, adequacy(grid, { model: "dc" }).lolp > 0 ? "infeasible" : "optimal", grid.name);
    seen[status]++;
  }
  assert.ok(seen.infeasible >= 20 && seen.optimal >= 20, JSON.stringify(seen));
});

test("proportional shedding is the lexicographic min-max of the shares, at the least total", async () => {
  const highs = await loadHighs();
  for (let seed = 1; seed <= 24; seed++) {
    const grid = randomSystem(seed, { maxBuses: 6, failing: 1 }).scaleLoad(1.7);
    const model = seed % 3 ? "dc" : "transport";
    const result = adequacy(grid, { model, shedding: "proportional" });
    const expected = bruteForce(grid, shedEvenly(highs, model === "dc"));
    const byBus = ({ buses }) => buses.map(({ edns }) => edns);
    assertClose(byBus(result), byBus(expected), 1e-4, `${grid.name}, ${model}`);
  }
});

test("every model shares a plain shortage by its rule", () => {
  const grid = pair({ bus: { loadMW: 60 }, branch: { x: 0.01 } })
    .changeBus(1, { loadMW: 20 })
    .changeGenerator(1, { outageProbability: 0 });
  for (const model of MODELS) {
    const byBus = (options) => adequacy(grid, { model, ...options }).buses.map(({ edns }) => edns);
    assertClose(byBus({ shedding: "proportional" }), [5, 15], 0.01, model);
    assertClose([...byBus({ sheddingOrder: [2] }), ...byBus({ sheddingOrder: [1] })], [0, 20, 20, 0], 0.01, model);
  }
  assert.throws(() => adequacy(grid, { shedding: "proportional", sheddingOrder: [1] }), /has no order/);
});

test("storage gives only what avoids curtailment, and takes only what can reach it", () => {
  for (const model of ["transport", "dc"] as const) {
    const { system, rule } = new Problem("test", pair({ branch: { ratingMVA: 40 } }), { model });
    const dispatch = new Dispatch(system, rule);
    const { balance } = dispatch;
    balance.hasStorage = true;
    balance.dischargeLimitMW.fill(25);
    balance.chargeLimitMW[1] = 25;
    const at = (scale) => [dispatch.solve(0, scale), ...balance.dischargeMW, balance.chargeMW[1]];
    assertClose([...at(1), ...at(1.5), ...at(0.6)], [0, 0, 10, 0, 10, 0, 25, 0, 0, 0, 0, 10], 1e-6, model);
  }
});

test("the AC model curtails for voltage, by the two-bus formula", () => {
  // With no reactive load, the receiving end gets at most V2 √(V1² − V2²) / x.
  const grid = pair({ bus: { minVm: 0.95 }, branch: { x: 0.8 } }).changeBus(1, { maxVm: 1 });
  const result = adequacy(grid, { model: "ac" });
  assertClose(result.edns, 5 + 0.9 * (50 - (95 * Math.sqrt(1 - 0.95 ** 2)) / 0.8), 1e-3);
  assert.deepEqual([result.method, result.solverFailures], ["exact", 0]);
});

test("a failure of the AC solver is counted, and is not a shortage", (t) => {
  t.mock.method(AcCurtailmentSolver.prototype, "solve", () => ({
    status: "failed",
    totalMW: 0,
    curtailedMW: new Float64Array(2),
  }));
  const result = adequacy(pair(), { model: "ac" });
  assertClose([result.lolp, result.solverFailures, ...result.intervals.lolp], [0.1, 2, 0.1, 1], 1e-12);
  assert.match(result.notes[0], /The AC solver failed in 2 of its solves/);
});

test("an island lives only while something in it can form a grid", () => {
  const solar = { bus: 2, maxMW: 80, outageProbability: 0, gridForming: false };
  const cutOff = { branch: { availability: undefined, outageProbability: 0.2 } };
  for (const model of NETWORKS) {
    const lolp = (grid) => adequacy(grid, { model }).lolp;
    assertClose(lolp(pair(cutOff).addGenerator(solar)), 1 - 0.8 * 0.9, 1e-9, model);
    assertClose(lolp(pair(cutOff).addGenerator({ ...solar, gridForming: true })), 0, 1e-9, model);
    const diesel = { bus: 2, maxMW: 1, outageProbability: 0.5 };
    assertClose(
      lolp(
        pair(cutOff)
          .addGenerator({ ...solar, outageProbability: 0.01 })
          .addGenerator(diesel),
      ),
      0.28 * (1 - 0.5 * 0.99),
      1e-9,
      model,
    );
    assertClose(
      lolp(
        pair({
          buses: [
            { id: 1, loadMW: -70 },
            { id: 2, loadMW: 50 },
          ],
        }),
      ),
      0.1,
      1e-9,
      model,
    );
  }
  const linked = pair({ branches: [], dcLines: [{ from: 1, to: 2, maxMW: 5 }] }).addGenerator(solar);
  for (const model of ["transport", "dc"] as const)
    assertClose(adequacy(linked, { model }).edns, 0.1 * 50, 1e-9, model);
  assert.equal(adequacy(pair().addGenerator(solar), { model: "generation" }).lolp, 0);
});

test("the branches of a trip group go out together", () => {
  const circuit = { ...line, availability: 0.9 };
  for (const model of NETWORKS) {
    const lolp = (tripGroup) =>
      adequacy(pair({ branches: [0, 0].map(() => ({ ...circuit, tripGroup })) }), { model }).lolp;
    assertClose([lolp(undefined), lolp("bay")], [1 - 0.9 * 0.99, 1 - 0.9 * 0.81], 1e-9, model);
  }
});

test("in the AC model a rating that is a current carries more at a higher voltage", () => {
  const buses = [
    { id: 1, minVm: 0.9, maxVm: 1.1 },
    { id: 2, loadMW: 50, minVm: 0.9, maxVm: 1.1 },
  ];
  const shed = (currentRating) =>
    adequacy(pair({ buses, branch: { x: 0.01, ratingMVA: 40, currentRating } }), { model: "ac" });
  assertClose([shed(false).edns, shed(true).edns], [5 + 0.9 * 10, 5 + 0.9 * 6], 0.01);
  assert.doesNotMatch(shed(true).notes.join(), /currentRating/);
});
