import assert from "node:assert/strict";
import { test } from "node:test";
import {
  adequacy,
  elcc,
  Grid,
  ieeeHourlyLoad,
  loadGrid,
  syntheticSolar,
  syntheticWind,
  tables,
} from "../../../../kernel-lib";
import { correlation, sum } from "../../../../kernel-lib/engine/numeric/statistics";
import { assertClose, assertRelative } from "../../../support/assert";
import { method, oneBus, randomRing } from "./support";

const profile = ieeeHourlyLoad();
const rbts = loadGrid("rbts");

test("one of RTS-79's 400 MW units carries 276.7 MW", () => {
  const rts = loadGrid("rts79");
  const unit = rts.generators.find(({ maxMW }) => maxMW === 400);
  const found = elcc(rts, { generators: [unit.id], profile });
  assertClose(found.mw, 276.7, 0.05);
  assertClose(found.riskWith, 9.394175, 1e-6);
  assert.equal(tables(found)[0].rows[0].mw, found.mw);
});

test("a unit that never fails carries its nameplate and one that never runs nothing, even where the index has steps", () => {
  for (const options of [{}, { index: "eens" }, { profile: profile.slice(0, 200), index: "loleDays" }, { years: 20 }]) {
    const value = (outageProbability) =>
      elcc(rbts.scaleLoad(0.99).addGenerator({ id: "new", bus: 1, maxMW: 13, outageProbability }), {
        generators: ["new"],
        ...options,
      }).mw;
    assertClose([value(0), value(1)], [13, 0], 0.03, JSON.stringify(Object.keys(options)));
  }
});

test("with its ELCC added by hand, a grid is as risky as it was without the resource", () => {
  for (const [seed, model, resource] of [
    [1, "generation", { generators: [3] }],
    [2, "transport", { generators: [2, 3] }],
    [4, "dc", { branches: [4] }],
  ]) {
    const grid = randomRing(seed);
    const options = { model, index: "eens", toleranceMW: 1e-4, ...resource };
    const target = adequacy(grid.without(resource), { model }).eens;
    const loads = grid.buses.filter(({ loadMW }) => loadMW);
    const totalMW = sum(loads.map(({ loadMW }) => loadMW));
    const hourly = ({ id, loadMW }) => (grid.series.buses?.[id] ?? grid.series.load).map((share) => share * loadMW);

    const { mw } = elcc(grid, options);
    const buses = Object.fromEntries(
      loads.map((bus) => [bus.id, hourly(bus).map((x) => x + (mw * bus.loadMW) / totalMW)]),
    );
    assertRelative(adequacy(grid.withSeries({ unit: "MW", buses }), { model }).eens, target, 1e-4, model);

    const peakMW = Math.max(...hourly(loads[0]).map((_, hour) => sum(loads.map((bus) => hourly(bus)[hour]))));
    const scaled = elcc(grid, { ...options, addedLoad: "scaled" }).mw;
    assertRelative(adequacy(grid.scaleLoad(1 + scaled / peakMW), { model }).eens, target, 1e-4, model);
  }
});

test("a battery's ELCC, worked by hand, is set by its energy", () => {
  // Without it, 4 hours lack 5 MW. With it, they may lack 5 + x MW, where 4 x is its 24 MWh.
  const grid = oneBus([50, 105, 105, 105, 105, 50], { powerMW: 20, energyMWh: 24 });
  const { mw, capacityCredit, intervalKind } = elcc(grid, { storage: [1], index: "eens" });
  assertClose([mw, capacityCredit], [6, 0.3], 0.011);
  assert.equal(intervalKind, "bounds");
});

test("a battery that can fail is simulated for many years, even if nothing else is random", () => {
  // While it works, the four hours lose nothing. So 0.2 × 4 (5 + x) = 20 MWh, and x is 20 MW.
  const store = { powerMW: 50, energyMWh: 500, outageProbability: 0.2, repairHours: 5 };
  const found = elcc(oneBus([105, 105, 105, 105], store), { storage: [1], index: "eens", years: 2000 });
  assert.equal(found.years, 2000);
  assertClose(found.mw, 20, 2 * (found.mw - found.intervals.mw[0]));
  assert.ok(found.intervals.mw[0] > 15);
});

test("simulated ELCCs lie around the exact one, within their intervals, and threads change nothing", async () => {
  const grid = randomRing(1);
  const options = { generators: [3], index: "eens" };
  const exact = elcc(grid, options).mw;
  const runs = Array.from({ length: 80 }, (_, seed) => elcc(grid, { ...options, method, years: 60, seed }));
  const covered = runs.filter(({ intervals }) => intervals.mw[0] <= exact && exact <= intervals.mw[1]).length;
  assert.ok(covered >= 70, `${covered} of 80`);
  const spread = Math.sqrt(sum(runs.map(({ mw }) => (mw - exact) ** 2)) / 80);
  assertRelative(sum(runs.map(({ intervals, mw }) => mw - intervals.mw[0])) / 80, 1.96 * spread, 0.35);
  const coarse = { ...options, method, years: 20, toleranceMW: 30 };
  assert.deepEqual(await elcc(grid, { ...coarse, workers: 1 }), elcc(grid, coarse));
});

test("a question with no answer is refused", () => {
  assert.throws(() => elcc(rbts, {}), /name what to value/);
  assert.throws(() => elcc(rbts, { generators: [99] }), /99/);
  assert.throws(() => elcc(rbts, { generators: 1 }), /must be a list of ids/);
  assert.throws(() => elcc(rbts, { branches: [1], model: "generation" }), /no lines to value/);
  assert.throws(() => elcc(oneBus([50], { powerMW: 1, energyMWh: 1 }), { storage: [1] }), /no risk to hold level/);
  assert.throws(() => elcc(rbts.scaleLoad(2), { generators: [1] }), /Try index: "eens"/);
  assert.throws(
    () => elcc(new Grid({ ...rbts }).changeGenerator(1, { inService: false }), { generators: [1] }),
    /out of service/,
  );
});

test("synthetic wind and solar are seeded shares with plausible means, memory and seasons", () => {
  const [wind, solar] = [syntheticWind(), syntheticSolar()];
  const mean = (values) => sum(values) / values.length;
  assert.deepEqual(syntheticWind({ hours: 48 }), wind.slice(0, 48));
  assert.ok([...wind, ...solar].every((share) => share >= 0 && share <= 1) && wind.length === profile.length);
  assertClose([mean(wind), mean(solar)], [0.37, 0.19], 0.05);
  assert.ok(correlation(wind.slice(1), wind.slice(0, -1)) > 0.8);
  assertClose(correlation(wind, syntheticWind({ seed: 2 })), 0, 0.15);
  assert.ok(solar.every((share, hour) => share === 0 || (hour % 24 >= 4 && hour % 24 < 20)));
  assert.ok(mean(solar.slice(3600, 5000)) > 2 * mean(solar.slice(-1000)));
  assert.throws(() => syntheticSolar({ hours: 0 }), /hours must be/);
});
