import assert from "node:assert/strict";
import { test } from "node:test";
import {
  compareVariants,
  contingencyAnalysis,
  Grid,
  loadGrid,
  optimalPowerFlow,
  powerFlow,
  tables,
} from "../../../kernel-lib";
import { solveLinearProgramme } from "../../../kernel-lib/engine/numeric/highs";
import { ratingAfterOutage } from "../../../kernel-lib/planning/contingency/limits";
import { gridAfter } from "../../../kernel-lib/planning/dispatch/outages";
import { equipped, KINDS, linear } from "../../engine/flow/equipped";
import { column, pglib } from "../../engine/flow/support";
import { assertClose, assertRelative } from "../../support/assert";
import { meshedGrid } from "./support";

const withEmergency = (grid, multiple) =>
  grid.with({ branches: grid.branches.map((each) => ({ ...each, emergencyRatingMVA: each.ratingMVA * multiple })) });

/** The overloads that a contingency analysis finds at a dispatch, apart from those of outages that split the grid. */
function overloadsAt(grid, result, options) {
  const apart = new Set(column(result.splitting, "name"));
  return contingencyAnalysis(grid.withDispatch(result), { ...options, listExisting: true })
    .contingencies.filter(({ name }) => !apart.has(name))
    .flatMap(({ name, violations }) =>
      violations.filter(({ kind }) => kind === "overload").map(({ id }) => `${id} after ${name}`),
    )
    .sort();
}
const pairsOf = ({ unsecured }) => unsecured.map(({ branch, contingency }) => `${branch} after ${contingency}`).sort();

/** One linear program with every limit, whose coefficients come from whole power flows. Overloads after outages cost `price`. */
function bruteForce(grid, outages, price) {
  const units = grid.generators;
  const flows = (after, unit) =>
    powerFlow(after.with({ generators: after.generators.map((each, g) => ({ ...each, mw: g === unit ? 1 : 0 })) }), {
      model: "dc",
    });
  const limits = [grid, ...outages.map((outage) => gridAfter("test", grid, outage))].flatMap((after, c) => {
    const [idle, ...moved] = [-1, ...units.keys()].map((unit) => flows(after, unit));
    return after.branches.flatMap((branch, l) => {
      const rating = c === 0 ? (branch.ratingMVA ?? Infinity) : ratingAfterOutage(branch, "emergency");
      const mw = idle.branches[l].fromMW;
      const gains = moved.map((flow) => flow.branches[l].fromMW - mw);
      return rating === Infinity
        ? []
        : [1, -1].map((sign) => ({ gains: gains.map((gain) => sign * gain), max: rating - sign * mw, soft: c > 0 }));
    });
  });
  const load = grid.buses.reduce((sum, { loadMW }) => sum + loadMW, 0);
  const prices = units.map(({ cost }) => cost.coefficients[0]);
  const vertex = solveLinearProgramme({
    cost: [...prices, ...limits.map(() => price)],
    upper: [...column(units, "maxMW"), ...limits.map(({ soft }) => (soft ? 1e6 : 0))],
    rows: [
      { coefficients: units.map(() => 1), min: load, max: load },
      ...limits.map(({ gains, max }, r) => ({
        coefficients: [...gains, ...limits.map((_, k) => (k === r ? -1 : 0))],
        min: -Infinity,
        max,
      })),
    ],
  });
  const total = (values) => values.reduce((a, b) => a + b, 0);
  return (
    vertex && {
      cost: total(prices.map((each, g) => each * vertex.x[g])),
      overload: total(vertex.x.slice(units.length)),
    }
  );
}

test("PGLib's cases have the costs of one linear program with every limit, or no secure dispatch", () => {
  const cases = [
    ["case57_ieee", 1, 37_492.6569, 1],
    ["case57_ieee", 1.5, 36_114.9182, 1],
    ["case118_ieee", 1.5, 96_160.5254, 9],
    ["case118_ieee", 1.25, undefined, 9],
    ["case14_ieee", 1.5, undefined, 1],
  ];
  for (const [name, multiple, cost, bridges] of cases) {
    const grid = withEmergency(pglib(`pglib_opf_${name}`), multiple);
    const options = { model: "dc", outages: "branches", rating: "emergency" };
    const result = optimalPowerFlow(grid, options);
    assert.deepEqual([result.status, result.splitting.length], [cost ? "optimal" : "insecure", bridges]);
    assert.deepEqual(pairsOf(result), overloadsAt(grid, result, options));
    assertClose(result.securityCost, result.cost - optimalPowerFlow(grid, { model: "dc" }).cost, 1e-6);
    if (cost) assertClose(result.cost, cost, 2e-3);
    else assert.match(result.notes[0], /^No dispatch is secure\. .* on branch \d+, after the loss of branch/);
  }
});

test("in DC the cost and the least overload equal brute force, with units, circuits and trip groups lost", () => {
  const seen = new Set();
  for (let seed = 1; seed <= 24; seed++) {
    const grid = meshedGrid(seed);
    const options = { model: "dc", outages: seed % 2 ? "branches" : "all", rating: "emergency" };
    const result = optimalPowerFlow(grid, options);
    const apart = column(result.splitting, "name");
    const outages = contingencyAnalysis(grid, options).contingencies.filter(({ name }) => !apart.includes(name));
    const expected = bruteForce(grid, outages, 1e6);
    if (!expected) continue;
    assert.equal(result.status, expected.overload > 1e-6 ? "insecure" : "optimal", `seed ${seed}`);
    assertClose(result.overloadMVA, expected.overload, 1e-3, `overload of seed ${seed}`);
    assertRelative(result.cost, expected.cost, 1e-5, `cost of seed ${seed}`);
    seen.add(result.status === "optimal" && result.securityCost > 1 ? "dearer" : result.status);
  }
  assert.deepEqual([...seen].sort(), ["dearer", "insecure", "optimal"]);
});

test("a binding pair's shadow price is what one more MVA of its rating saves", () => {
  const grid = withEmergency(pglib("pglib_opf_case57_ieee"), 1.5);
  const options = { model: "dc", outages: "branches", rating: "emergency" };
  const { binding, cost } = optimalPowerFlow(grid, options);
  const [{ branch, limitMVA, flowMVA, price }] = binding;
  assertClose(flowMVA, limitMVA, 1e-4);
  const eased = optimalPowerFlow(grid.changeBranch(branch, { emergencyRatingMVA: limitMVA + 0.1 }), options);
  assertRelative((cost - eased.cost) / 0.1, price, 1e-3);
});

test("in AC the contingency analysis of the dispatch finds just the overloads that the result lists", () => {
  let secured = 0;
  for (let seed = 1; seed <= 25; seed++) {
    const grid = meshedGrid(seed);
    const options = {
      outages: seed % 2 ? "branches" : "all",
      rating: "emergency",
      distributedSlack: seed % 5 === 0 || undefined,
    };
    const result = optimalPowerFlow(grid, options);
    if (Number.isNaN(result.intactCost)) continue;
    assert.deepEqual(pairsOf(result), overloadsAt(grid, result, options), `seed ${seed}`);
    assert.ok(result.securityCost > -1e-3 && !result.notes.some((note) => /did not settle/.test(note)), `seed ${seed}`);
    if (result.status === "optimal" && result.binding.length > 0) secured++;
  }
  assert.ok(secured >= 3, `${secured} grids needed securing`);
  const grid = withEmergency(pglib("pglib_opf_case118_ieee"), 1.5);
  const result = optimalPowerFlow(grid, { outages: "branches", rating: "emergency" });
  assert.deepEqual([result.status, overloadsAt(grid, result, { rating: "emergency" })], ["optimal", []]);
  assert.match(result.notes.join(), new RegExp(`voltage at bus ${result.otherViolations[0].id},`));
  assert.ok(tables(result).some(({ title }) => /Binding/.test(title)));
});

const twoBuses = (branch, far = { maxMW: 200 }) =>
  new Grid({
    buses: [
      { id: 1, type: "reference", minVm: 0.9, maxVm: 0.95 },
      { id: 2, loadMW: 150, minVm: 0.9, maxVm: 0.95 },
    ],
    branches: [{ from: 1, to: 2, x: 0.001, ratingMVA: 100, ...branch }],
    generators: [
      { bus: 1, maxMW: 200, cost: linear(10) },
      { bus: 2, cost: linear(50), ...far },
    ],
  });

test("where even the intact grid must be overloaded, an empty list of outages gives the least overload", () => {
  for (const model of ["dc", "ac"]) {
    const grid = twoBuses({}, { maxMW: 30 });
    assert.equal(optimalPowerFlow(grid, { model }).status, "infeasible");
    const { status, unsecured, generators } = optimalPowerFlow(grid, { model, outages: [] });
    assert.deepEqual([status, unsecured[0].contingency], ["insecure", "no outage"]);
    assertClose([unsecured[0].overloadMVA, generators[1].mw], [20, 30], 0.01);
  }
  assert.equal(optimalPowerFlow(twoBuses({}).scaleLoad(9), { outages: "branches" }).status, "infeasible");
});

test("in a comparison, a cheap dispatch that is not secure does not beat a secure one", async () => {
  const variants = { cheap: twoBuses({}, { maxMW: 30 }), stronger: twoBuses({ ratingMVA: 110 }) };
  const measure = (grid) => optimalPowerFlow(grid, { model: "dc", outages: [] });
  const [cheap, stronger] = (await compareVariants(twoBuses({}), { variants, measure })).variants;
  assert.deepEqual([cheap.values.cost, stronger.ranks.cost], [undefined, 1]);
  assertClose([cheap.values.overloadMVA, stronger.values.overloadMVA], [20, 0], 0.01);
});

test("a rating that is a current follows the voltage", () => {
  const sent = (branch) => optimalPowerFlow(twoBuses(branch)).branches[0];
  assertClose(sent({}).fromMW, 100, 0.01);
  assertClose([sent({ currentRating: true }).fromMW, sent({ currentRating: true }).loading], [95, 1], 0.01);
  assertClose(sent({ currentRating: true, toRatedVm: 1.1 }).fromMW, 95 / 1.1, 0.01);
});

test("a mistake in the options is named", () => {
  const grid = loadGrid("case9");
  assert.throws(() => optimalPowerFlow(grid, { rating: "emergency" }), /rating applies after an outage\. Give outages/);
  assert.throws(() => optimalPowerFlow(grid, { outages: "lines" }), /optimalPowerFlow: outages must be one of/);
  assert.throws(() => optimalPowerFlow(grid, { outages: "branches", maxSeconds: 0 }), { name: "LimitError" });
});

test("a grid with a result's dispatch has that result as its own power flow", () => {
  const grids = [loadGrid("rts79"), ...KINDS.map((kinds, seed) => equipped(kinds, seed + 1))];
  let compared = 0;
  for (const grid of grids) {
    for (const model of ["ac", "dc"]) {
      const shared = powerFlow(grid, { model, distributedSlack: true, reactiveLimits: model === "ac" });
      for (const result of [optimalPowerFlow(grid, { model }), shared]) {
        if (result.buses.some(({ vm }) => Number.isNaN(vm))) {
          assert.throws(() => grid.withDispatch(result), /has no solution at bus/);
          continue;
        }
        const again = powerFlow(grid.withDispatch(result), { model });
        for (const [list, field] of [
          ["buses", "vm"],
          ["branches", "fromMW"],
          ["branches", "toMVAr"],
          ["generators", "mw"],
          ["dcLines", "toMW"],
        ]) {
          assertClose(
            column(again[list], field),
            column(result[list], field),
            1e-3,
            `${grid.name} ${result.study} ${field}`,
          );
        }
        compared++;
      }
    }
  }
  assert.ok(compared >= 20);
  assert.throws(() => grids[0].withDispatch(powerFlow(loadGrid("case9"))), /the result has no bus 10, which .* has/);
  assert.throws(() => grids[0].withDispatch("optimum"), /expected the result of powerFlow or optimalPowerFlow/);
});
