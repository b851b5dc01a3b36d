// Only states that a real grid could be in. Each property is checked by plain arithmetic on the results, with no peer.
import assert from "node:assert/strict";
import { test } from "node:test";
import { contingencyAnalysis, islands, loadGrid, powerFlow } from "../../../kernel-lib";
import { worstImbalanceMVA } from "../../engine/flow/support";
import { assertClose } from "../../support/assert";
import { awkwardGrid, constrainedGrid, fedByDcLine } from "./support";

const sum = (values) => values.reduce((total, value) => total + value, 0);
const count = (seen, what) => (seen[what] = (seen[what] ?? 0) + 1);

/** Whether a note with this opening names the element, or is a list that was cut short. */
function isNamed({ notes }, opening, id) {
  const naming = new RegExp(`(generator|bus|,) ${id}\\b|and \\d+ more`);
  return notes.some((note) => note.startsWith(opening) && naming.test(note));
}

function checkIslands(grid, flow, label, seen) {
  assert.ok(worstImbalanceMVA(grid, flow) < 1e-5, `${label}: balance`);
  const isLive = new Map(flow.buses.map(({ id, vm }) => [id, vm > 0]));
  const dark = grid.buses.filter(({ id }) => !isLive.get(id));
  assertClose(flow.unservedMW, sum(dark.map(({ loadMW }) => Math.max(0, loadMW))), 1e-9, `${label}: unserved`);
  for (const { buses, generators } of islands(grid)) {
    if (grid.dcLines.some(({ from, to }) => buses.includes(from) || buses.includes(to))) continue;
    const units = generators.map((id) => grid.generator(id)).filter(({ gridForming }) => gridForming !== false);
    // A unit of 0 MW at a reference bus may stand for an external grid.
    if (units.some(({ maxMW }) => maxMW > 0)) assert.ok(isLive.get(buses[0]), `${label}: live`);
    else if (units.every(({ bus }) => grid.bus(bus).type !== "reference")) {
      assert.ok(!isLive.get(buses[0]), `${label}: dead`);
      if (generators.length > 0) count(seen, "dead with a unit");
    }
  }
}

function checkUnits(grid, flow, { model, reactiveLimits, distributedSlack }, label, seen) {
  const voltage = new Map(flow.buses.map(({ id, vm }) => [id, vm]));
  const isSlack = (bus) => flow.references.includes(bus) || grid.bus(bus).type === "reference";
  flow.generators.forEach(({ id, bus, mw, mvar }, g) => {
    const { inService, mw: scheduled = 0, minMW = 0, maxMW, minMVAr, maxMVAr } = grid.generators[g];
    if (!inService || voltage.get(bus) === 0) return assert.deepEqual([mw, mvar], [0, 0], label);
    if (mw > maxMW + 1e-3 || mw < minMW - 1e-3) {
      assert.ok(isNamed(flow, "Beyond its real", id), `${label}: unit ${id} is not named`);
      const isScheduledSo = mw <= Math.max(maxMW, scheduled) + 1e-3 && mw >= Math.min(minMW, scheduled) - 1e-3;
      assert.ok(isSlack(bus) || isScheduledSo, `${label}: unit ${id} was moved beyond its limit`);
    } else if (distributedSlack && mw !== scheduled && Math.abs(mw - maxMW) < 1e-9) count(seen, "at capacity");
    if (model === "ac" && (mvar > maxMVAr + 1e-3 || mvar < minMVAr - 1e-3)) {
      assert.ok(isNamed(flow, "Beyond its reactive", id), `${label}: unit ${id} is not named`);
      assert.ok(!reactiveLimits || isSlack(bus), `${label}: unit ${id} is beyond its reactive limit`);
    }
  });
  if (flow.shortfallMW > 0) count(seen, "shortfall");
  if (flow.shortfallMW > 0 && distributedSlack === true && flow.references.length === 1) {
    const hasRoom = ({ bus, mw }, g) =>
      grid.generators[g].inService && voltage.get(bus) > 0 && mw < grid.generators[g].maxMW - 1e-6;
    assert.ok(!flow.generators.some(hasRoom), `${label}: a shortfall beside a unit with room`);
  }
}

/** A bus is at its set point, or below it with its units at their most, or above it with them at their least. */
function checkSetPoints(grid, flow, label, seen) {
  grid.buses.forEach(({ id, type, vm: stored }, i) => {
    const rows = [...grid.generators.keys()].filter(
      (g) => grid.generators[g].inService && grid.generators[g].bus === id,
    );
    const hasConverter = grid.dcLines.some(({ from, to }) => from === id || to === id);
    const { vm } = flow.buses[i];
    if (rows.length === 0 || type === "pq" || vm === 0 || hasConverter) return;
    const setPoint = rows.map((g) => grid.generators[g].vm).findLast(Boolean) ?? stored ?? 1;
    if (Math.abs(vm - setPoint) < 1e-7) return;
    if (isNamed(flow, "Kept at a reactive limit", id)) return count(seen, "unsettled");
    const limit = sum(rows.map((g) => grid.generators[g][vm < setPoint ? "maxMVAr" : "minMVAr"]));
    assertClose(sum(rows.map((g) => flow.generators[g].mvar)), limit, 1e-3, `${label}: bus ${id}`);
    count(seen, vm < setPoint ? "at most" : "at least");
  });
}

function checkFlow(grid, flow, options, label, seen) {
  checkIslands(grid, flow, label, seen);
  checkUnits(grid, flow, options, label, seen);
  if (options.reactiveLimits === true) checkSetPoints(grid, flow, label, seen);
}

/** The grid after a contingency, built without the study's own code. */
function gridAfter(grid, { branches, generators, buses, dcLines, loads }) {
  const out = (ids) => (element) => (ids.includes(element.id) ? { ...element, inService: false } : element);
  const withLess = (branch) => {
    const { id, circuits = 1, r, x, b, bFrom = 0, ratingMVA = 0, emergencyRatingMVA = 0 } = branch;
    const left = circuits - branches.filter((lost) => lost === id).length;
    if (left === circuits) return branch;
    if (left === 0) return { ...branch, inService: false };
    const share = left / circuits;
    const ratings = { ratingMVA: share * ratingMVA, emergencyRatingMVA: share * emergencyRatingMVA };
    return { ...branch, ...ratings, r: r / share, x: x / share, b: share * b, bFrom: share * bFrom };
  };
  return grid.with({
    buses: grid.buses.map((bus) => ({
      ...bus,
      ...(loads.includes(bus.id) && { loadMW: 0, loadMVAr: 0 }),
      ...(buses.includes(bus.id) && { type: "isolated" }),
    })),
    branches: grid.branches.map(withLess),
    generators: grid.generators.map(out(generators)),
    dcLines: grid.dcLines.map(out(dcLines)),
  });
}

/** The limits that a power flow violates, each with its value. */
function violationsOf(grid, { model, buses, branches }, rating) {
  const expected = new Map();
  const voltage = new Map(buses.map(({ id, vm }) => [id, vm]));
  branches.forEach(({ id, from, to, fromMW, fromMVAr, toMW, toMVAr, loading }, l) => {
    if (loading === undefined) return;
    const { ratingMVA, emergencyRatingMVA, currentRating, fromRatedVm = 1 } = grid.branches[l];
    const [byFrom, byTo] =
      currentRating && model === "ac" ? [fromRatedVm / voltage.get(from), 1 / voltage.get(to)] : [1, 1];
    const mva = Math.max(byFrom * Math.hypot(fromMW, fromMVAr), byTo * Math.hypot(toMW, toMVAr));
    assertClose(loading, mva / ratingMVA, 1e-9);
    const limit = rating === "emergency" ? emergencyRatingMVA || ratingMVA : ratingMVA;
    if (mva > limit * (1 + 1e-6)) expected.set(`overload ${id}`, mva);
  });
  buses.forEach(({ id, vm }, i) => {
    if (model === "dc" || vm === 0) return;
    if (vm < grid.buses[i].minVm - 1e-6) expected.set(`undervoltage ${id}`, vm);
    if (vm > grid.buses[i].maxVm + 1e-6) expected.set(`overvoltage ${id}`, vm);
  });
  return expected;
}

function checkStudy(grid, options, { outages, k, rating = "normal" }, seen = {}) {
  const analysis = contingencyAnalysis(grid, { ...options, outages, k, rating, listExisting: true });
  const { base } = analysis;
  if (base.converged) checkFlow(grid, base, options, grid.name, seen);
  if (/no contingency was run/.test(analysis.notes[0])) return seen;
  for (const row of analysis.contingencies) {
    const label = `${grid.name}, ${JSON.stringify(options)}, ${row.name}`;
    const after = gridAfter(grid, row);
    const flow = powerFlow(after, options);
    count(seen, row.status);
    assert.equal(row.status === "diverged", !flow.converged, label);
    assertClose(row.unservedMW, flow.unservedMW, 1e-9, `${label}: unserved`);
    if (!flow.converged) {
      assert.deepEqual([row.maxLoading, row.minVm, row.severity, row.rank], [NaN, NaN, Infinity, 1], label);
      continue;
    }
    checkFlow(after, flow, options, label, seen);
    const loadings = flow.branches.flatMap(({ loading }) => loading ?? []);
    if (loadings.length === 0) assert.equal(row.maxLoading, undefined, label);
    else assertClose(row.maxLoading, Math.max(...loadings), 1e-6, `${label}: loading`);
    const live = flow.buses.filter(({ vm }) => vm > 0);
    if (live.length > 0) assertClose(row.minVm, Math.min(...live.map(({ vm }) => vm)), 1e-7, `${label}: voltage`);

    const expected = violationsOf(after, flow, rating);
    const found = row.violations.filter(({ kind }) => /over|under/.test(kind));
    assert.deepEqual(found.map(({ kind, id }) => `${kind} ${id}`).sort(), [...expected.keys()].sort(), label);
    for (const { kind, id, value } of found) assertClose(value, expected.get(`${kind} ${id}`), 1e-4, label);
    const short = sum(row.violations.flatMap(({ kind, value }) => (kind === "shortfall" ? value : [])));
    assert.ok(short >= flow.shortfallMW - 1e-2, `${label}: shortfall`);

    const changes = new Map();
    flow.generators.forEach(({ id, bus, mw }, g) => {
      const { inService, mw: scheduled, minMW = 0, maxMW } = after.generators[g];
      if (!inService || !live.some((each) => each.id === bus)) return;
      changes.set(id, mw - base.generators[g].mw);
      const isMovedOut = mw > Math.max(maxMW, scheduled) + 0.01 || mw < Math.min(minMW, scheduled) - 0.01;
      if (isMovedOut)
        assert.ok(
          row.outOfRange.some(({ generator }) => generator === id),
          `${label}: unit ${id}`,
        );
    });
    for (const { generator, mw } of row.pickup) assertClose(mw, changes.get(generator), 1e-4, `${label}: pickup`);
    const moved = [...changes.values()].filter((mw) => Math.abs(mw) > 0.01);
    assert.ok(row.pickup.length >= Math.min(5, moved.length), label);
  }
  return seen;
}

const EVERY_KIND = ["all", "buses", "loads"];

for (const [options, ...kinds] of [
  [{ model: "ac" }, "diverged"],
  [{ model: "dc" }],
  [{ model: "ac", reactiveLimits: true }, "at most", "at least"],
  [{ model: "ac", distributedSlack: true }, "at capacity", "shortfall"],
  [{ model: "ac", distributedSlack: { 1: 1, 2: 3 }, reactiveLimits: true }, "at capacity", "at most"],
  [{ model: "dc", distributedSlack: "schedule" }, "at capacity", "shortfall"],
]) {
  test(`every state of awkward grids could be real, and is its own power flow's: ${JSON.stringify(options)}`, () => {
    const seen = {};
    const seeds = Number(process.env.GRIDBOOK_SEEDS ?? 24);
    for (let seed = 1; seed <= seeds; seed++) {
      const list = { outages: EVERY_KIND, k: seed % 12 ? 1 : 2, rating: seed % 2 ? "normal" : "emergency" };
      checkStudy(seed % 5 ? constrainedGrid(seed) : awkwardGrid(seed), options, list, seen);
    }
    for (const kind of ["secure", "violations", "dead with a unit", ...kinds])
      assert.ok(seen[kind] > 0, `no state was "${kind}": ${JSON.stringify(seen)}`);
  });
}

test("so is every state where a DC line feeds an island that has only a condenser", () => {
  for (const model of ["ac", "dc"]) checkStudy(fedByDcLine, { model }, { outages: EVERY_KIND, k: 2 });
});

test("so is every state of the standard grids, of which case300 has some that diverge", () => {
  const planner = { model: "ac", reactiveLimits: true, distributedSlack: true };
  for (const name of ["rts79", "case39", "case57"]) {
    for (const options of [{ model: "ac" }, { model: "dc" }, planner])
      checkStudy(loadGrid(name), options, { outages: ["all", "buses"] });
  }
  const case300 = loadGrid("case300");
  const outages = case300.branches.filter((_, l) => l % 4 === 0).map(({ id }) => ({ branches: [id] }));
  assert.ok(checkStudy(case300, { model: "ac" }, { outages }).diverged > 0);
});

test("no answer depends on the contingencies before it", () => {
  for (const options of [{ model: "ac" }, { model: "dc" }, { reactiveLimits: true, distributedSlack: true }]) {
    const grid = loadGrid("case39").scaleLoad(1.05, { redispatch: true }).changeBranch(3, { circuits: 2 });
    const forwards = contingencyAnalysis(grid, { ...options, outages: EVERY_KIND }).contingencies;
    const backwards = contingencyAnalysis(grid, { ...options, outages: forwards.toReversed() }).contingencies;
    assert.deepEqual(backwards.toReversed(), forwards);
  }
});
