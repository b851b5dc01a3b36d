import assert from "node:assert/strict";
import { test } from "node:test";
import {
  adequacy,
  feederReliability,
  Grid,
  ieeeHourlyLoad,
  loadGrid,
  loadPointIndices,
  tables,
} from "../../../kernel-lib";
import { assertClose } from "../../support/assert";
import { randomFeeders, simulate } from "./reference";

const bus2 = loadGrid("rbts-bus2");
const total = (rows, value) => rows.reduce((sum, row) => sum + value(row), 0);

test("RBTS Bus 2 has the six cases' indices", () => {
  const cases = [
    ["switch fuse tie", 200, 0.2482, 3.6126, 37.7457],
    ["", 200, 0.6024, 22.4964, 231.2634],
    ["fuse", 200, 0.2482, 4.163, 43.8244],
    ["switch tie", 200, 0.6024, 6.7498, 67.2861],
    ["switch fuse tie", 10, 0.2482, 0.7656, 8.8438],
    ["switch", 200, 0.6024, 9.9341, 149.1877],
  ];
  for (const [kept, transformerHours, ...expected] of cases) {
    const branches = bus2.branches
      .filter(({ tie }) => !tie || kept.includes("tie"))
      .map((branch) => ({
        ...branch,
        fromDevice: `breaker ${kept}`.includes(branch.fromDevice) ? branch.fromDevice : undefined,
        repairHours: branch.repairHours === 200 ? transformerHours : branch.repairHours,
      }));
    const { saifi, saidi, eens, customers, feeders, notes } = feederReliability(bus2.with({ branches }), {
      switchingHours: 1,
    });
    assertClose([saifi, saidi, eens], expected, 5.1e-5, kept);
    assert.deepEqual([customers, feeders.map(({ id }) => id), notes], [1908, [1, 12, 16, 26], []]);
  }
  const { buses, caidi, asai } = feederReliability(bus2);
  const points = ["LP1", "LP7", "LP8", "LP9"].map((id) => buses.find((bus) => bus.id === id));
  assertClose(
    points.flatMap(({ failuresPerYear, hoursPerYear }) => [failuresPerYear, hoursPerYear]),
    [0.23925, 3.57525, 0.25225, 3.60125, 0.13975, 0.54275, 0.13975, 0.50375],
    1e-12,
  );
  assertClose([caidi, 8760 * (1 - asai)], [3.6126 / 0.2482, 3.6126], 2e-3);
});

test("random feeders agree with a simulation, load point by load point and fault by fault", () => {
  for (let seed = 1; seed <= 200; seed++) {
    const grid = randomFeeders(seed);
    const outcomes = simulate(grid, 1.5);
    const result = feederReliability(grid, { switchingHours: 1.5 });
    for (const { id, failuresPerYear, hoursPerYear } of result.buses) {
      const own = outcomes.filter(({ backAfter }) => backAfter.has(id));
      const expected = [total(own, ({ rate }) => rate), total(own, ({ rate, backAfter }) => rate * backAfter.get(id))];
      assertClose([failuresPerYear, hoursPerYear], expected, 1e-9, `seed ${seed}, bus ${id}`);
    }
    for (const { kind, id, saidi } of result.faults) {
      const own = outcomes.filter(({ fault }) => fault === `${kind} ${id}`);
      const hours = total(
        own,
        ({ rate, backAfter }) => rate * total([...backAfter], ([bus, off]) => off * grid.bus(bus).customers),
      );
      assertClose(saidi, hours / result.customers, 1e-9, `seed ${seed}, ${kind} ${id}`);
    }
    assertClose(
      ["saifi", "eens"].map((name) => total(result.faults, (fault) => fault[name])),
      [result.saifi, result.eens],
      1e-9,
    );
  }
});

test("with ratings, each load point lies between unlimited ties and none", () => {
  let limited = 0;
  for (let seed = 1; seed <= 200; seed++) {
    const grid = randomFeeders(seed, { rated: true });
    const unlimited = grid.with({ branches: grid.branches.map((branch) => ({ ...branch, ratingMVA: undefined })) });
    const none = grid.with({ branches: grid.branches.filter(({ tie }) => !tie) });
    const [least, result, most] = [unlimited, grid, none].map((each) => feederReliability(each));
    result.buses.forEach(({ hoursPerYear }, k) => {
      assert.ok(
        hoursPerYear > least.buses[k].hoursPerYear - 1e-9 && hoursPerYear < most.buses[k].hoursPerYear + 1e-9,
        `seed ${seed}`,
      );
    });
    if (result.saidi < least.saidi + 1e-9) continue;
    assert.match(result.notes.join(), /Ratings keep the ties from restoring some load/, `seed ${seed}`);
    limited++;
  }
  assert.ok(limited > 30);
});

/** Only the first section fails. Three loads of 1 MW lie beyond it, with a tie from the last to a feeder that has 2 MW. */
const backfed = new Grid({
  buses: [{ id: "S", type: "reference" }, ...["A", "B", "C"].map((id) => ({ id, loadMW: 1 })), { id: "D", loadMW: 2 }],
  branches: [
    { id: 1, from: "S", to: "A", fromDevice: "breaker", toDevice: "switch", failuresPerYear: 1, repairHours: 5 },
    { id: 2, from: "A", to: "B", fromDevice: "switch", fromSwitchingHours: 2, failuresPerYear: 0 },
    { id: 3, from: "B", to: "C", fromDevice: "switch", failuresPerYear: 0 },
    { id: 4, from: "S", to: "D", fromDevice: "breaker", failuresPerYear: 0 },
    { id: "tie", from: "C", to: "D", inService: false, tie: true },
  ],
});

test("a tie restores the zones nearest to it, as far as its own rating, the other feeder's and the way back allow", () => {
  const hours = (grid, options) =>
    feederReliability(grid, options)
      .buses.slice(0, 3)
      .map(({ hoursPerYear }) => hoursPerYear);
  const rated = (id, ratingMVA) => backfed.changeBranch(id, { ratingMVA });
  assert.deepEqual(hours(rated("tie", 3)), [1, 1, 1]);
  assert.deepEqual(hours(rated("tie", 2.9)), [5, 2, 2]);
  assert.deepEqual(hours(rated("tie", 0.9)), [5, 5, 5]);
  assert.deepEqual(hours(rated(4, 3)), [5, 5, 1]);
  assert.deepEqual(hours(rated(3, 1.5)), [5, 2, 2]);
  assert.deepEqual(hours(rated("tie", 3).changeBus("A", { loadMVAr: 0.5 })), [5, 2, 2]);
  assert.deepEqual(
    hours(rated("tie", 1).changeBranch("tie", { emergencyRatingMVA: 3 }), { rating: "emergency" }),
    [1, 1, 1],
  );
  const second = { from: "A", to: "D", inService: false, tie: true, ratingMVA: 1 };
  assert.deepEqual(hours(rated("tie", 2).addBranch(second)), [2, 2, 2]);
  assert.deepEqual(hours(rated("tie", 2).addBranch(second).changeBranch(4, { ratingMVA: 4 })), [2, 5, 1]);
  assert.match(feederReliability(rated(4, 3)).notes[0], /those of branch 4\./);
});

test("the supply's interruptions add to every load point's", () => {
  const own = feederReliability(bus2);
  const rbts = loadGrid("rbts");
  const bulk = adequacy(rbts, { model: "generation", shedding: "proportional", profile: ieeeHourlyLoad() });
  const paths = loadPointIndices(rbts);
  const [second, sixth] = [bulk.buses[1], paths.buses.at(-1)];
  const cases = [
    [{ supply: bulk }, second.lolf, second.lole],
    [{ supply: second }, second.lolf, second.lole],
    [{ supply: paths, supplyBus: 6 }, sixth.failuresPerYear, sixth.hoursPerYear],
    [{ supply: { failuresPerYear: 0.5, hoursPerYear: 2 } }, 0.5, 2],
  ];
  for (const [options, rate, hours] of cases) {
    const { saifi, saidi, faults } = feederReliability(bus2, options);
    assert.ok(rate > 0);
    assertClose(
      [saifi, saidi, faults.find(({ kind }) => kind === "supply").saidi],
      [own.saifi + rate, own.saidi + hours, hours],
      1e-9,
    );
  }
  const sampled = adequacy(rbts, {
    model: "generation",
    shedding: "proportional",
    method: "sample",
    maxSamples: 20_000,
  });
  const { intervals, intervalKind } = feederReliability(bus2, { supply: sampled });
  assert.equal(intervalKind, "confidence");
  assertClose(
    intervals.saidi,
    sampled.buses[1].intervals.lole.map((end) => end + own.saidi),
    1e-9,
  );
  assert.throws(() => feederReliability(bus2, { supply: paths, supplyBus: 99 }), /has no bus 99\. Name the bus/);
  assert.throws(() => feederReliability(bus2, { supply: bulk, supplyBus: 1 }), /bus 1 has no load/);
});

test("feeders hang on a meshed system whose buses are the sources, and the other studies name their devices", () => {
  const rbts = loadGrid("rbts");
  const whole = rbts.with({
    buses: [...rbts.buses, ...bus2.buses.slice(1)],
    branches: [...rbts.branches, ...bus2.branches.map((branch) => ({ ...branch, id: `d${branch.id}` }))],
  });
  assert.throws(() => feederReliability(whole), /branch \d+ \(\d-\d\) closes a loop.*list all its buses in sources/);
  assertClose(feederReliability(whole, { sources: [1, 2, 3, 4, 5, 6] }).saidi, feederReliability(bus2).saidi, 1e-12);
  assert.match(loadPointIndices(whole).notes.join(), /ignores breakers, fuses and switches/);
});

test("a closed tie, a missing breaker and missing data are named", () => {
  const notes = (grid) => feederReliability(grid).notes.join(" ");
  assert.throws(
    () => feederReliability(backfed.changeBranch("tie", { inService: true })),
    /branch \S+ \(.-.\) closes a loop/,
  );
  assert.throws(
    () => feederReliability(backfed.changeBus("C", { type: "reference" })),
    /between the sources at buses S and C/,
  );
  assert.throws(
    () => feederReliability(backfed.changeBranch(2, { failuresPerYear: 1 })),
    /branch 2 \(A-B\) needs both/,
  );
  assert.throws(() => feederReliability(loadGrid("case33bw")), /no branch has failure data/);
  const bare = backfed.changeBranch(1, { fromDevice: undefined });
  assert.match(notes(bare), /No breaker or fuse lies between the source and branch 1,/);
  assert.equal(feederReliability(bare).saifi, 1);
  assert.match(notes(backfed.changeBranch(2, { failuresPerYear: undefined })), /taken never to fail: branch 2\./);
  assert.match(notes(backfed), /each load point counts as one/);
  assert.match(notes(backfed.changeBus("A", { customers: 5 })), /left out of SAIFI and SAIDI: bus B, C, D\./);
  assert.match(
    notes(backfed.changeBranch(3, { inService: false })),
    /not used if no source reaches.*No source reaches bus C/,
  );
  assert.equal(feederReliability(backfed.withSeries({ unit: "share", load: [1, 0.5] })).eens, 0.75 * 3);
  assert.equal(tables(feederReliability(bus2)).length, 3);
});
