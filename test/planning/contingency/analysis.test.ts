import assert from "node:assert/strict";
import { test } from "node:test";
import { contingencyAnalysis, Grid, loadGrid, powerFlow, tables } from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { fedByDcLine } from "./support";

/** Two equal lines carry 100 MW to bus 2 and beyond, so that every DC answer can be worked out on paper. */
const small = new Grid({
  buses: [
    { id: 1, type: "reference" },
    { id: 2, loadMW: 100 },
    { id: 3, loadMW: 20 },
    { id: 4, loadMW: 30 },
  ],
  branches: [
    { from: 1, to: 2, x: 0.1, ratingMVA: 80, emergencyRatingMVA: 105, outageProbability: 0.01 },
    { from: 1, to: 2, x: 0.1, ratingMVA: 80, shortTermRatingMVA: 90, outageProbability: 0.02 },
    { from: 2, to: 3, x: 0.1, outageProbability: 0.001 },
    { from: 2, to: 4, x: 0.1 },
  ],
  generators: [
    { bus: 1, mw: 100, maxMW: 110 },
    { bus: 4, mw: 40, maxMW: 330 },
    { bus: 4, mw: 10, maxMW: 10 },
  ],
});
const dc = (grid, options) => contingencyAnalysis(grid, { model: "dc", ...options });
const brief = ({ violations }) =>
  violations.map(({ kind, id, value, change }) => `${change} ${kind} ${id}: ${+value.toFixed(6)}`);
const field = ({ contingencies }, name) => contingencies.map((row) => row[name]);

test("overloads, load cut off, lost generation, severity and risk", () => {
  const result = dc(small);
  assert.equal(result.base.status, "secure");
  assert.deepEqual(result.contingencies.map(brief), [
    ["new overload 2: 100"],
    ["new overload 1: 100"],
    ["new unserved 3: 20"],
    ["new shortfall 1: 10"],
  ]);
  assertClose(field(result, "severity"), [25, 25, 20_000 / 150, 10_000 / 150], 1e-9);
  assert.deepEqual(field(result, "rank"), [3, 3, 1, 2]);
  assertClose(field(result, "risk").slice(0, 3), [0.25, 0.5, 20 / 150], 1e-9);
  assert.deepEqual(field(result, "riskRank"), [2, 1, 3, undefined]);
  assertClose(field(result, "lostGenerationMW"), [0, 0, 0, 20], 1e-9);
  assert.match(result.notes.join(" "), /2 branches have no rating.*ignores short-term and emergency ratings/);
});

test("a branch without the chosen rating keeps its next lower one, and loading stays a share of the normal rating", () => {
  const limits = (rating) =>
    dc(small, { rating })
      .contingencies.slice(0, 2)
      .map((row) => row.violations[0]?.limit);
  assert.deepEqual(["normal", "shortTerm", "emergency"].map(limits), [
    [80, 80],
    [90, 80],
    [90, undefined],
  ]);
  assertClose(dc(small, { rating: "emergency" }).contingencies[1].maxLoading, 1.25, 1e-9);
});

test("lost generation goes to the slack bus, or is shared", () => {
  const pickup = (options) =>
    dc(small, { outages: [{ generators: [3] }], ...options }).contingencies[0].pickup.map(({ generator, mw }) => [
      generator,
      +mw.toFixed(6),
    ]);
  assert.deepEqual(pickup({}), [[1, 10]]);
  assert.deepEqual(pickup({ distributedSlack: true }), [
    [2, 7.5],
    [1, 2.5],
  ]);
});

test("an island that needs more than its DC line's limit is short, whichever way the line is written", () => {
  const joined = fedByDcLine.with({ branches: [...fedByDcLine.branches, { id: 5, from: 2, to: 4, x: 0.1 }] });
  const outages = [{ branches: [5] }];
  const found = (grid) => dc(grid, { outages }).contingencies.map(brief);
  assert.deepEqual(found(joined), [[]]);
  assert.deepEqual(found(joined.changeDcLine(1, { maxMW: 45 })), [["new shortfall 3: 15"]]);
  assert.deepEqual(found(joined.with({ dcLines: [{ from: 3, to: 2, mw: -20, minMW: -45 }] })), [
    ["new shortfall 3: 15"],
  ]);
  const already = dc(fedByDcLine.changeDcLine(1, { maxMW: 45 }));
  assert.deepEqual(brief(already.base), ["existing shortfall 3: 15"]);
  assert.deepEqual(field(already, "status"), ["secure", "secure", "secure", "secure"]);
});

test("the intact power flow's notes are the study's too", () => {
  const { notes } = dc(small.with({ dcLines: [{ from: 1, to: 2, mw: 30, maxMW: 20 }] }));
  assert.ok(notes.includes("Intact grid: Beyond its real power limits: DC line 1."), notes.join("\n"));
});

test("a solution close to voltage collapse is named", () => {
  assert.match(contingencyAnalysis(loadGrid("rts79")).notes.join(" "), /In 1 contingency, a voltage is below 0.7/);
  assert.doesNotMatch(contingencyAnalysis(loadGrid("case30")).notes.join(" "), /voltage collapse/);
});

test("the intact grid's violations count only where they worsen", () => {
  const grid = small.changeBranch(1, { ratingMVA: 40 }).changeBranch(3, { ratingMVA: 10 });
  const outages = [{ branches: [2] }, { generators: [3] }, {}];
  const result = dc(grid, { outages });
  assert.deepEqual(brief(result.base), ["existing overload 3: 20", "existing overload 1: 50"]);
  assert.deepEqual(result.contingencies.map(brief), [["worsened overload 1: 100"], ["worsened overload 1: 55"], []]);
  assertClose(field(result, "severity"), [125, 12.5, 0], 1e-9);
  assert.match(result.notes[0], /intact grid has 2 violations/);
  const tolerant = dc(grid, { outages, worsenedByPercent: 15, listExisting: true });
  assert.deepEqual(field(tolerant, "status"), ["violations", "secure", "secure"]);
  assert.deepEqual(brief(tolerant.contingencies[1]), ["existing overload 3: 20", "existing overload 1: 55"]);
});

test("lists: kinds, pairs and common modes", () => {
  const grid = small.addCommonMode({ name: "Tower", branches: [1, 2], outageProbability: 0.005 });
  assert.deepEqual(
    ["branches", "generators", "buses", "all"].map((outages) => dc(grid, { outages }).contingencies.length),
    [4, 3, 4, 8],
  );
  const [tower] = dc(grid, { outages: "commonModes" }).contingencies;
  assert.deepEqual([tower.name, tower.branches, tower.probability], ["Tower", [1, 2], 0.005]);
  assert.match(dc(grid).notes.join(" "), /ignores common-mode outages/);
  const pairs = dc(grid, { k: 2 });
  assert.deepEqual(field(pairs, "branches").map(String), "1 2 3 4 1,2 1,3 1,4 2,3 2,4 3,4".split(" "));
  assert.equal(pairs.contingencies[4].probability, 0.01 * 0.02);
  const many = field(dc(loadGrid("case57"), { k: 2 }), "name");
  assert.equal(new Set(many).size, (80 * 81) / 2);
  assert.match(
    dc(small.changeBranch(1, { inService: false }), { outages: [{ branches: [1] }] }).notes.join(" "),
    /out of service already: branch 1/,
  );
});

test("a contingency's whole power flow is at hand, and the result is plain data", () => {
  const grid = loadGrid("rts79");
  const result = contingencyAnalysis(grid, { reactiveLimits: true });
  const alone = powerFlow(grid.changeBranch(5, { inService: false }), { reactiveLimits: true });
  assert.deepEqual(result.powerFlow(result.contingencies[4]), alone);
  assert.deepEqual(Object.keys(result), ["study", "model", "rating", "base", "contingencies", "notes"]);
  assert.equal(tables(result)[2].rows.length, 38);
  assert.throws(() => result.powerFlow({ branch: [1] }), /no option "branch"/);
});

test("an intact grid with no solution leaves nothing secure that is unsolved", () => {
  const result = contingencyAnalysis(loadGrid("case9").scaleLoad(4));
  assert.equal(result.base.status, "diverged");
  assert.deepEqual(new Set(field(result, "status")), new Set(["diverged"]));
  assert.match(tables(result).join("\n"), /no solution/);
});

test("bad options and hopeless lists are refused at once", () => {
  assert.throws(() => dc(small, { outages: "lines" }), /outages must be one of "branches"/);
  assert.throws(
    () => dc(small, { outages: [{ branches: [1] }, { branches: [9] }] }),
    /outage 2 of the list: grid has no branch 9/,
  );
  assert.throws(() => dc(small, { outages: [1, 2] }), /outage 1 of the list: expected an object/);
  assert.throws(() => dc(small, { k: 3 }), /k must be a whole number from 1 to 2/);
  assert.throws(() => dc(small.with({ generators: [] })), /no unit in service/);
  const large = loadGrid("case1354pegase");
  assert.throws(() => dc(large, { k: 2 }), { name: "LimitError", message: /1,983,036 contingencies/ });
  assert.throws(
    () => contingencyAnalysis(large, { k: 2, maxContingencies: Infinity, maxHours: 0.01 }),
    /about \d+ minutes/,
  );
});
