import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, loadGrid, optimalPowerFlow } from "../../../kernel-lib";
import { worstViolation } from "../../../kernel-lib/engine/flow/opf-audit";
import { InteriorPoint } from "../../../kernel-lib/engine/numeric/interior-point";
import { assertClose, assertRelative } from "../../support/assert";
import { fixture } from "../../support/grids";
import { input, pglib, randomElectrical, reference } from "./support";

/** From PGLib-OPF v23.07's baseline, which gives five figures. */
const PUBLISHED = {
  pglib_opf_case14_ieee: 2.1781e3,
  pglib_opf_case30_ieee: 8.2085e3,
  pglib_opf_case57_ieee: 3.7589e4,
  pglib_opf_case118_ieee: 9.7214e4,
  pglib_opf_case300_ieee: 5.6522e5,
  pglib_opf_case1354_pegase: 1.2588e6,
  pglib_opf_case118_ieee__sad: 1.0516e5,
  pglib_opf_case118_ieee__api: 2.4961e5,
};

test("the standard cases have MATPOWER's costs", () => {
  for (const [name, expected] of Object.entries(reference("power-flow"))) {
    for (const model of ["ac", "dc"])
      assertRelative(
        optimalPowerFlow(loadGrid(name), { model }).cost,
        expected[`${model}Cost`],
        1e-5,
        `${name} ${model}`,
      );
  }
});

test("PGLib's cases have their published costs, with tight angles and heavy load too", () => {
  for (const [name, cost] of Object.entries(PUBLISHED))
    assertRelative(optimalPowerFlow(pglib(name)).cost, cost, 1e-4, name);
});

for (const [key, outages] of Object.entries(reference("opf-n1"))) {
  test(`each single outage has MATPOWER's cost: ${key}`, () => {
    const [name, element] = key.split(" ");
    const grid = name === "case30" ? loadGrid(name) : pglib(name);
    for (const { out, ...expected } of outages) {
      for (const model of ["ac", "dc"]) {
        const { status, cost } = optimalPowerFlow(grid.without({ [`${element}es`]: [out] }), { model });
        // Where MATPOWER failed there may still be a solution, which "optimal" means has passed the separate check.
        if (expected[`${model}Cost`] === null) assert.notEqual(status, "failed", `${out} ${model}`);
        else assertRelative(cost, expected[`${model}Cost`], 1e-5, `${out} ${model}`);
      }
    }
  });
}

test("piecewise-linear costs and bus prices are MATPOWER's", () => {
  const { case30pwl, case30Prices } = reference("options");
  for (const model of ["ac", "dc"])
    assertRelative(
      optimalPowerFlow(loadGrid(fixture("reference", "case30pwl.json")), { model }).cost,
      case30pwl[model],
      1e-5,
    );
  assertClose(
    optimalPowerFlow(loadGrid("case30")).buses.map(({ price }) => price),
    case30Prices,
    5e-3,
  );
  const concave = loadGrid("case9").changeGenerator(2, {
    cost: {
      model: "piecewise",
      points: [
        [0, 0],
        [100, 900],
        [300, 1000],
      ],
    },
  });
  assert.throws(() => optimalPowerFlow(concave), /generator 2 \(at bus 2\) needs .* slopes that never fall/);
});

test("infeasible is told from failed", (t) => {
  const short = optimalPowerFlow(input("two_islands"), { model: "dc" });
  assert.deepEqual([short.status, short.cost], ["infeasible", NaN]);
  assert.match(short.notes.join(" "), /island of bus 3 cannot run within its limits: at best, 20 MW/);
  assert.equal(optimalPowerFlow(loadGrid("case9").changeBus(5, { minVm: 1.2 })).status, "infeasible");
  t.mock.method(InteriorPoint.prototype, "solve", () => "failed");
  assert.equal(optimalPowerFlow(loadGrid("case9")).status, "failed");
});

test("a grid with no costs or ratings is solved, and told so", () => {
  const { status, cost, notes } = optimalPowerFlow(input("scattered_ids"));
  assert.deepEqual([status, cost], ["optimal", 0]);
  assert.match(notes.join(" "), /With no cost.*no ratings/);
});

test("the separate check sees a doctored point, and each kind of limit", () => {
  const grid = loadGrid("case30");
  const result = optimalPowerFlow(grid);
  const doctored = {
    ...result,
    generators: result.generators.with(0, { ...result.generators[0], mw: result.generators[0].mw + 1 }),
  };
  assert.equal(worstViolation(grid, doctored).where, "the power balance of bus 1");
  assert.match(worstViolation(grid.changeBranch(1, { ratingMVA: 5 }), result).where, /rating of branch 1 /);
  assert.match(worstViolation(grid.changeBranch(1, { maxAngle: 0.01 }), result).where, /angle across branch 1 /);
  assert.match(worstViolation(grid.changeBus(4, { maxVm: 0.9 }), result).where, /voltage of bus 4/);
  assert.match(worstViolation(grid.changeGenerator(2, { maxMW: 1 }), result).where, /output of generator 2 /);
});

test("on random grids no solve fails, and DC feasibility is what a simplex solver finds", () => {
  const seen = new Set();
  for (let seed = 0; seed < 150; seed++) {
    const grid = randomElectrical(seed).scaleLoad(1.5);
    assert.notEqual(optimalPowerFlow(grid).status, "failed", grid.name);
    const plain = grid.with({
      buses: grid.buses.map((bus) => ({ ...bus, shuntMW: 0 })),
      branches: grid.branches.map((branch) => ({ ...branch, shift: 0, minAngle: 0, maxAngle: 0, availability: 1 })),
      generators: grid.generators.map((unit) => ({ ...unit, availability: 1 })),
    });
    const { status } = optimalPowerFlow(plain, { model: "dc" });
    assert.equal(status, adequacy(plain, { model: "dc" }).lolp > 0 ? "infeasible" : "optimal", grid.name);
    seen.add(status);
  }
  assert.equal(seen.size, 2);
});

test("binding ratings on very short lines take no more iterations than others", () => {
  let solved = 0;
  for (let seed = 0; seed < 60; seed++) {
    const grid = randomElectrical(seed);
    const shorten = ({ r, x }) => ({ r: 1e-4 * r, x: 1e-4 * x, ratingMVA: 25 });
    const branches = grid.branches.map((line, l) => ({ ...line, tap: 0, shift: 0, ...(l % 2 ? {} : shorten(line)) }));
    const { status, iterations } = optimalPowerFlow(grid.with({ branches }));
    if (status === "infeasible") continue;
    assert.ok(status === "optimal" && iterations < 40, `seed ${seed}: ${status} after ${iterations} iterations`);
    solved++;
  }
  assert.ok(solved > 20);
});
