// Without storage, the simulation must agree with the indices that enumeration gives exactly.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { adequacy, drawEvent, drawRisk, Grid, ieeeHourlyLoad, LimitError, loadGrid } from "../../../../kernel-lib";
import { Problem } from "../../../../kernel-lib/planning/adequacy/problem";
import {
  addValue,
  distributionOf,
  HISTOGRAM_LENGTH,
} from "../../../../kernel-lib/planning/adequacy/sequential/histogram";
import { Simulation } from "../../../../kernel-lib/planning/adequacy/sequential/simulation";
import { exponentialOf, Stream } from "../../../../kernel-lib/planning/adequacy/sequential/streams";
import { correlation, sum } from "../../../../kernel-lib/engine/numeric/statistics";
import { assertClose, assertRelative } from "../../../support/assert";
import { fixture } from "../../../support/grids";
import { scratch } from "../../../engine/sweep/support";
import { method, randomRing } from "./support";

const MODELS = ["generation", "transport", "dc"];
const INDICES = ["lole", "eens", "lolf", "loleDays"];
const profile = ieeeHourlyLoad();
const covers = ([low, high], value) => low <= value && value <= high;

/** The interval, at twice its width, holds the exact value: about four standard errors. */
function assertNear(found, index, exact, label) {
  const [low, high] = found.intervals[index];
  const wide = [2 * low - found[index] - 1e-9, 2 * high - found[index] + 1e-9];
  assert.ok(covers(wide, exact), `${label} ${index}: ${found[index]} in [${low}, ${high}] against ${exact}`);
}

test("RTS-79's simulated years give its exact indices", () => {
  const found = adequacy(loadGrid("rts79"), { model: "generation", profile, method, years: 10_000 });
  const exact = { lole: 9.394175, eens: 1176.3, lolf: 2.019675, loleDays: 1.368863 };
  for (const index of INDICES) assertNear(found, index, exact[index], "RTS-79");
  assert.throws(() => assertNear(found, "lole", 1.1 * exact.lole, "A wrong value"));
  assertRelative(found.byYear.hours.mean, found.lole, 1e-9);
  assertRelative(found.byEvent.energyMWh.mean * found.byEvent.count, found.eens * found.years, 1e-9);
  assertRelative(sum(found.hourly.edns), found.eens, 1e-9);
});

test("every index of every bus, the contributions and the hourly risk agree with enumeration", () => {
  for (let seed = 1; seed <= 12; seed++) {
    const grid = randomRing(seed);
    const options = {
      model: MODELS[seed % 3],
      loadUncertainty: seed % 2 ? 0 : 0.1,
      shedding: seed % 5 ? "priority" : "proportional",
      detailBus: seed % 4 === 2 ? 4 : undefined,
      profile: seed === 3 ? [1, 0.5, 0.7, 0.9] : undefined,
    };
    if (!grid.series && !options.profile) options.profile = Array(60).fill(1);
    const exact = adequacy(grid, { ...options, method: "enumerate" });
    const found = adequacy(grid, { ...options, method, years: 600, seed });
    assert.equal(exact.method, "exact");
    for (const index of INDICES) {
      assertNear(found, index, exact[index], `seed ${seed}`);
      found.buses.forEach((bus, row) => assertNear(bus, index, exact.buses[row][index], `seed ${seed}, bus ${bus.id}`));
    }
    for (const { kind, id, eens } of exact.contributions.slice(0, 3)) {
      const ours = found.contributions.find((each) => each.kind === kind && each.id === id);
      assertNear(ours, "eens", eens, `seed ${seed}, ${kind} ${id}`);
    }
    if (exact.hourly) assertClose(found.hourly.lolp, exact.hourly.lolp, 0.08, `seed ${seed}, hourly`);
  }
});

test("95% intervals cover, and are not needlessly wide, whether loss of load is rare or usual", () => {
  const unit = { bus: 1, maxMW: 50, outageProbability: 0.05, repairHours: 5 };
  for (const [loadMW, hours] of [
    [95, 24],
    [140, 240],
  ]) {
    const grid = new Grid({ buses: [{ id: 1, loadMW }], branches: [], generators: [unit, unit, unit] });
    const options = { model: "generation", profile: Array.from({ length: hours }, (_, h) => 0.5 + (h % 8) / 14) };
    const exact = adequacy(grid, options);
    const runs = Array.from({ length: 150 }, (_, seed) =>
      adequacy(grid, { ...options, method, seed, years: 12_000 / hours }),
    );
    for (const index of ["lole", "eens", "lolf"]) {
      const share = runs.filter(({ intervals }) => covers(intervals[index], exact[index])).length / runs.length;
      assert.ok(share >= 0.92, `${index} at ${loadMW} MW: ${share}`);
      const error = Math.sqrt(sum(runs.map((run) => (run[index] - exact[index]) ** 2)) / runs.length);
      const width = sum(runs.map(({ intervals }) => intervals[index][1] - intervals[index][0])) / runs.length;
      assert.ok(width < 2 * 3.92 * error, `${index} at ${loadMW} MW: an interval is ${width / error} errors wide`);
      assertRelative(sum(runs.map((run) => run[index])) / runs.length, exact[index], 0.06, index);
    }
  }
});

test("screening and the quick dispatch change no bus's curtailment and no use of storage", () => {
  let [screened, all] = [0, 0];
  for (let seed = 1; seed <= 60; seed++) {
    let grid = randomRing(seed, 100).scaleLoad(0.9);
    if (seed % 7 < 3) grid = grid.addStorage({ bus: 2, powerMW: 10, energyMWh: 25, efficiency: 0.8 });
    const model = MODELS[Math.floor(seed / 3) % 3];
    const options = { model, method, loadUncertainty: 0.05, profile: grid.series ? undefined : Array(100).fill(1) };
    if (seed % 4 === 1) grid = grid.with({ commonModes: [] }).scaleLoad(1.3);
    const simulation = new Simulation(new Problem("test", grid, options));
    for (let year = 0; year < 6; year++) {
      const [fast, slow] = [Infinity, 0].map((watchFrom) => {
        const found = { steps: 0, values: [0, 0, 0, 0, 0, 0] };
        const record = (start, end, mw) => {
          found.steps++;
          found.values[0] += (end - start) * mw;
          for (const bus of [0, 1, 2, 3])
            found.values[2 + bus] += (end - start) * simulation.operator.dispatch.curtailment[bus];
          found.values[1] += (end - start) * (simulation.storage.stores[0]?.outMW ?? 0);
        };
        simulation.run(year, { record }, watchFrom);
        return found;
      });
      assertClose(fast.values, slow.values, 1e-6, `seed ${seed}, year ${year}`);
      [screened, all] = [screened + fast.steps, all + slow.steps];
    }
  }
  assert.ok(screened < 0.7 * all, `${screened} of ${all} steps were dispatched`);
});

test("the AC model's simulation agrees with its enumeration", () => {
  const rbts = loadGrid("rbts");
  const perfect = (element) => ({ ...element, outageProbability: 0, failuresPerYear: 0 });
  const weak = { outageProbability: 0.2, repairHours: 4 };
  const grid = rbts
    .with({ generators: rbts.generators.map(perfect), branches: rbts.branches.map(perfect) })
    .changeBranch(1, weak)
    .changeBranch(9, weak);
  const options = { model: "ac", profile: [0.6, 0.7, 0.8, 1, 1, 0.7] };
  const [exact, found] = [adequacy(grid, options), adequacy(grid, { ...options, method, years: 40 })];
  for (const index of INDICES) assertNear(found, index, exact[index], "AC");
  assert.equal(found.solverFailures, 0);
});

test("streams are uniform, and independent across years, names and seeds", () => {
  const draws = (seed, name, skip) => {
    const stream = new Stream(seed, name);
    return Array.from({ length: 20_000 }, (_, year) => {
      stream.startYear(year);
      if (skip) stream.uniform();
      return stream.uniform();
    });
  };
  const first = draws(1, "generator 1");
  assertClose(sum(first) / first.length, 0.5, 0.008);
  for (const other of [
    draws(1, "generator 2"),
    draws(2, "generator 1"),
    draws(1, "generator 1", true),
    [...first.slice(1), 0],
  ])
    assertClose(correlation(first, other), 0, 0.028);
});

test("the quick logarithm is right over the whole range of words", () => {
  for (let word = 1; word < 2 ** 32; word = Math.ceil(word * 1.003) + 2) {
    const odd = word | 1;
    assertClose(exponentialOf(odd), -Math.log((odd >>> 0) / 2 ** 32), 4e-12);
  }
  assert.ok(exponentialOf(-1) > 0);
});

test("an element keeps its history when the grid gains another", () => {
  const grid = randomRing(1);
  const idle = { id: "idle", bus: 1, maxMW: 1e-9, outageProbability: 0.5, repairHours: 3 };
  const more = grid.with({ generators: [idle, ...grid.generators] });
  const [a, b] = [grid, more].map((each) => adequacy(each, { method, years: 50 }));
  assertClose([b.eens, b.lolf], [a.eens, a.lolf], 1e-6);
});

test("a histogram gives the percentiles, tail mean and exceedance of its values", () => {
  const values = Array.from({ length: 1000 }, (_, i) => (i < 400 ? 0 : (i - 399) ** 2 / 7));
  const histogram = new Float64Array(HISTOGRAM_LENGTH);
  for (const value of values) addValue(histogram, value);
  const found = distributionOf(histogram, 1000, values[999]);
  assertRelative(found.mean, sum(values) / 1000, 1e-12);
  for (const [name, place] of Object.entries({ median: 499, p90: 899, p95: 949, p99: 989 }))
    assertRelative(found[name], values[place], 0.022, name);
  assertRelative(found.cvar95, sum(values.slice(950)) / 50, 0.005);
  assert.equal(found.exceedance[0].probability, 0.6);
  for (const { value, probability } of found.exceedance)
    assertClose(probability, values.filter((each) => each > value).length / 1000, 1e-12);
});

test("the worst event's replay has the energy that was recorded, and its outages explain it", () => {
  const grid = loadGrid("rts79").addStorage({ bus: 18, powerMW: 100, energyMWh: 300 });
  const result = adequacy(grid, { model: "dc", profile, method, years: 30, loadUncertainty: 0.03 });
  const { energyMWh, buses, hours, outages, startHour, durationHours } = result.worstEvent;
  assert.equal(energyMWh, result.byEvent.energyMWh.max);
  assertRelative(sum(buses.map((bus) => bus.energyMWh)), energyMWh, 1e-9);
  for (const { hour, availableMW } of hours.filter(
    ({ hour }) => hour >= startHour && hour + 1 <= startHour + durationHours,
  )) {
    const overlap = (out) => Math.max(0, Math.min(hour + 1, out.endHour) - Math.max(hour, out.startHour));
    assertClose(availableMW, 3405 - sum(outages.map((out) => (out.lostMW ?? 0) * overlap(out))), 1e-6);
  }
  assert.match(String(drawEvent(result)), /worst event in 30 simulated years/);
  assert.deepEqual(JSON.parse(JSON.stringify(result)), result);
});

test("the risk map's cells add up to the index, in the month and hour of the series", () => {
  const load = Array.from({ length: 48 }, (_, hour) => (hour === 20 ? 185 : 20));
  const result = adequacy(loadGrid("rbts").withSeries({ start: "2024-02-29T06:00", load }), { model: "generation" });
  const { data, layout } = drawRisk(result, { measure: "eens" });
  assertRelative(sum(data[0].marker.color), result.eens, 1e-8);
  assert.deepEqual(layout.yaxis.ticktext, ["Feb", "Mar"]);
  assert.match(data[0].hovertext[data[0].marker.color.indexOf(Math.max(...data[0].marker.color))], /^Mar, 2:/);
  assert.throws(() => drawRisk(adequacy(loadGrid("rbts"))), /every hour of this study has the same risk/);
});

test("threads and a checkpoint give the same result, and a stored checkpoint still opens", async (t) => {
  const [grid, file] = [randomRing(1).addStorage({ bus: 2, powerMW: 5, energyMWh: 9 }), scratch(t)];
  const options = { model: "dc", method, variation: 0.025 };
  const expected = adequacy(grid, options);
  assert.ok(expected.years > 250 && expected.variation <= 0.025 && !expected.stoppedShort);
  const checkpoint = file("years.jsonl");
  assert.deepEqual(await adequacy(grid, { ...options, workers: 2, checkpoint }), expected);
  await assert.rejects(adequacy(grid, { ...options, seed: 2, checkpoint }), /years\.jsonl/);
  await assert.rejects(adequacy(grid, { ...options, signal: AbortSignal.abort() }), /nterrupted/);

  const stored = file("stored.jsonl");
  fs.copyFileSync(fixture("sweep", "sequential-version-1.jsonl"), stored);
  const small = { model: "generation", method, years: 5 };
  const resumed = await adequacy(loadGrid("rbts"), { ...small, checkpoint: stored });
  assertRelative(resumed.eens, adequacy(loadGrid("rbts"), small).eens, 1e-9);
  assert.ok(resumed.notes.some((note) => /earlier gridbook.*may be too narrow/.test(note)));
  fs.copyFileSync(fixture("sweep", "sequential-version-2.jsonl"), stored);
  assert.deepEqual(
    await adequacy(loadGrid("rbts"), { ...small, checkpoint: stored }),
    adequacy(loadGrid("rbts"), small),
  );
});

test("a run that stops short says so first, and bad input is refused by name", () => {
  const rbts = loadGrid("rbts");
  const short = adequacy(rbts, { method, maxSamples: 20 });
  assert.ok(short.stoppedShort);
  assert.match(short.notes[0], /^The simulation stopped at its limit, after 20 years, .* short of the 0.02 asked for/);
  const safe = adequacy(rbts.scaleLoad(0.1), { method, model: "generation", years: 5 });
  assert.match(safe.notes[0], /no loss of load seen/);
  assert.ok(safe.intervals.lole[1] > 0 && JSON.parse(JSON.stringify(safe)).variation === "Infinity");
  assert.throws(() => drawEvent(safe), /no load was curtailed/);

  const vague = rbts.addGenerator({ id: "new", bus: 1, maxMW: 5, outageProbability: 0.1 });
  assert.throws(() => adequacy(vague, { method }), /generator new .*has an outage probability only/);
  assert.throws(() => adequacy(vague.changeGenerator("new", { repairHours: 1e-6 }), { method }), LimitError);
  assert.throws(() => adequacy(rbts, { years: 10 }), /Add method: "sequential"/);
  assert.throws(() => adequacy(rbts, { method, years: 0 }), /years must be a whole number/);
  const slow = new Simulation(new Problem("adequacy", rbts, { method }), 1000);
  assert.throws(() => slow.run(0, { record() {} }), /set years to go on regardless/);
});
