import assert from "node:assert/strict";
import { test } from "node:test";
import { loadGrid } from "../../kernel-lib/formats";
import { islands } from "../../kernel-lib/grid";
import { assertClose } from "../support/assert";
import { fixture } from "../support/grids";
import { elements, loadText, TWO_BUSES } from "./support";

const input = (name) => loadGrid(fixture("inputs", name));
const column = (list, field) => list.map((element) => element[field]);

test("scattered ids, mixed separators, comments and names", () => {
  const grid = input("scattered_ids.m");
  assert.deepEqual(column(grid.buses, "id"), [10, 7, 9001]);
  assert.deepEqual(column(grid.buses, "name"), ["North; 100% hydro", "St. Anne's", "<b>Spur</b>"]);
  assert.deepEqual(column(grid.buses, "loadMW"), [0, 45, 20]);
  assert.deepEqual([grid.generator(1).minMVAr, grid.generator(1).maxMVAr], [-Infinity, Infinity]);
  assert.deepEqual([grid.branch(2).from, grid.branch(2).to], [7, 9001]);
});

test("units converted after the tables", () => {
  const grid = input("ohms_and_kilowatts.m");
  assert.equal(grid.baseMVA, 10);
  assertClose(column(grid.buses, "loadMW"), [0, 1.08, 0.8], 1e-15);
  assertClose(column(grid.buses, "loadMVAr"), [0, 0.4, 0.3], 1e-15);
  assertClose(column(grid.branches, "x"), [0.9 / 12.1, 1.3 / 12.1], 1e-15);
});

test("dead parts, parallel circuits, islands and odd values stay as the file has them", () => {
  const dead = input("dead_parts.m");
  assert.deepEqual(column(dead.buses, "type"), ["reference", "pv", "pq", "isolated"]);
  assert.deepEqual(column(dead.branches, "inService"), [true, true, false, true]);
  assert.deepEqual(column(dead.generators, "inService"), [false, true]);
  const shared = input("shared_slack.m");
  assert.equal(shared.branchesBetween(1, 2).length, 2);
  assert.ok(shared.branches.some(({ x }) => x < 0) && shared.buses.some(({ loadMW }) => loadMW < 0));
  assert.equal(islands(input("two_islands.m")).length, 2);
  assert.equal(input("zero_impedance.m").branch(2).x, 0);
  assert.ok(input("phase_shifter.m").branches.some(({ tap, shift }) => tap && shift));
});

test("costs of both models, for real and reactive power", () => {
  const [unit] = loadText("two.m", `${TWO_BUSES}mpc.gencost = [1 5 0 2 0 0 80 900; 2 0 0 2 3 4 0 0];`).generators;
  assert.deepEqual(unit.cost, {
    model: "piecewise",
    points: [
      [0, 0],
      [80, 900],
    ],
    startup: 5,
  });
  assert.deepEqual(unit.reactiveCost, { model: "polynomial", coefficients: [3, 4] });
});

test("what is not modelled is kept and reported", () => {
  const more = `mpc.dcline = [1 2 1 10]; mpc.reserves.req = 25; mpc.gen(1, RAMP_10) = 7; mpc.genfuel = {'coal'};
    mpc.bus_name = {'only one'}; mpc.gencost = zeros(3, 5);`;
  const grid = loadText("two.m", TWO_BUSES + more);
  assert.deepEqual(grid.extra.dcline, [[1, 2, 1, 10]]);
  assert.deepEqual(Object.keys(grid.extra), ["dcline", "reserves.req", "bus_name", "gencost"]);
  assert.deepEqual(grid.generator(1).extra, { RAMP_10: 7, genfuel: "coal" });
  for (const said of [/DC lines are not modelled/, /reserves\.req/, /RAMP_10/, /bus_name is not/, /no costs/]) {
    assert.match(grid.notes.join("\n"), said);
  }
});

test("a script, another variable's name, and version 1", () => {
  const plain = elements(loadText("two.m", TWO_BUSES));
  assert.deepEqual(elements(loadText("two.m", TWO_BUSES.replace("function mpc = two", ""))), plain);
  assert.deepEqual(elements(loadText("two.m", TWO_BUSES.replaceAll("mpc", "net"))), plain);
  const old = TWO_BUSES.replace("mpc = two", "[baseMVA, bus, gen, branch] = two")
    .replace("mpc.version = '2';", "")
    .replaceAll("mpc.", "")
    .replace("-360 360", "50 10 -49 -8");
  const [branch] = loadText("two.m", old).branches;
  assert.deepEqual([branch.minAngle, branch.extra], [undefined, { PF: 50, QF: 10, PT: -49, QT: -8 }]);
});

test("bad data is refused at its line", () => {
  const refusals = [
    ["2 1 50 10", "2 1 50", /line 6: this row has 12 columns, but the table's first row has 13/],
    ["2 1 50", "2 5 50", /line 6: bus 2 has type 5/],
    ["2 1 50", "1 1 50", /line 6: bus 1 is already at .*line 5/],
    ["2 1 50", "2 1 NaN", /line 6: bus 2: loadMW must be a finite number/],
    ["1 2 0.01", "1 9 0.01", /line 10: branch 1 \(1-9\) names bus 9/],
    ["1 -360", "2 -360", /line 10: branch 1 has status 2/],
    ["1 80 0]", "1]", /line 8: the gen table needs 10 columns/],
    ["= 100", "= 0", /line 3: baseMVA must be/],
    ["'2'", "'3'", /line 2: this is version "3"/],
    ["mpc.gen", "gen", /two\.m: there is no mpc\.gen/],
    ["define_constants", "mpc.gencost = [2 0 0 3 1 2]", /line 12: this cost has NCOST = 3/],
    ["0.9;\n];", "0.9;", /line 4: the bracket that opens here has no closing/],
  ];
  for (const [good, bad, message] of refusals)
    assert.throws(() => loadText("two.m", TWO_BUSES.replace(good, bad)), message);
});

test("the encoding of comments does not matter, and that of names is reported", () => {
  const latin1 = (text) => loadText("two.m", Buffer.from(TWO_BUSES + text, "latin1"));
  assert.deepEqual(latin1("% \xcf\xf0\xe8\xe2\xe5\xf2").notes, []);
  const grid = latin1("mpc.bus_name = {'K\xf6ln'; 'Bonn'};");
  assert.equal(grid.bus(1).name, "Köln");
  assert.match(grid.notes[0], /Windows-1252/);
});
