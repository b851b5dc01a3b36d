// An interval is a promise: these tests hold sampled intervals against exact answers and certain bounds.
import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, ieeeHourlyLoad } from "../../../kernel-lib/planning/adequacy";
import { busTable } from "../../../kernel-lib/display/views/adequacy";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { assertClose, assertRelative } from "../../support/assert";
import { fixture } from "../../support/grids";
import { countCovered, rareYear, rtsWithMaintenance } from "./calibration";

const within = (value, [low, high]) => low <= value && value <= high;
const outageOf = ({ failuresPerYear, repairHours }) => 1 / (1 + 8760 / failuresPerYear / repairHours);
const bus = (result, id) => result.buses.find((each) => each.id === id);

for (const method of ["importance", "sample"] as const) {
  test(`at least 92% of each kind of interval from method "${method}" hold the exact value`, () => {
    const counts = {};
    for (let seed = 1; seed <= Number(process.env.GRIDBOOK_SEEDS ?? 24); seed++) {
      const grid = rareYear(seed);
      const options = {
        model: seed % 3 ? "transport" : "dc",
        shedding: seed % 7 < 3 ? "proportional" : "priority",
        loadUncertainty: seed % 6 ? 0 : 0.05,
      } as const;
      const exact = adequacy(grid, options);
      assert.equal(exact.method, "exact");
      for (const maxSamples of [200, 500, 1000, 2000, 3000])
        countCovered(exact, adequacy(grid, { ...options, method, maxSamples, seed: seed + maxSamples }), counts);
    }
    assert.equal(Object.keys(counts).length, 9);
    for (const [kind, { all, covered }] of Object.entries(counts))
      assert.ok(all >= 90 && covered >= 0.92 * all, `${kind}: ${covered} of ${all}`);
  });
}

test("RTS-79's bus 14 has at least the risk of losing both its lines, and the system's interval stays narrow", () => {
  const grid = loadGrid("rts79");
  const result = adequacy(grid, { model: "dc", profile: ieeeHourlyLoad() });
  const { lolp, intervals, widened } = bus(result, 14);
  const bothOut = outageOf(grid.branch(19)) * outageOf(grid.branch(23));
  assertRelative(intervals.lolp[0], bothOut, 0.01);
  assert.ok(lolp < 1.5 * bothOut && intervals.lolp[1] < 50 * bothOut && widened.includes("lolp"));
  assert.match(String(busTable(result)), /\n *14 .* widened/);
  assert.equal(result.widened, undefined);
  for (const index of ["lolp", "eens"])
    assertClose(
      result.intervals[index].map((end) => end / result[index]),
      [1, 1],
      0.04,
    );
});

test("a line's maintenance away from the peak counts for its bus and for the system", () => {
  const result = adequacy(rtsWithMaintenance(), { profile: ieeeHourlyLoad(), seed: 2 });
  const grid = loadGrid("rts79");
  const cutOffHours = (...lines) => 168 * lines.reduce((total, id) => total + outageOf(grid.branch(id)), 0);
  const [low, high] = bus(result, 14).intervals.lole;
  assertRelative(low, cutOffHours(19, 23), 0.05);
  assert.ok(high > cutOffHours(19, 23) && high < 1.5 * low);
  // The transport model's 10.45 hours without maintenance, and those in which one of the four buses is cut off.
  assert.ok(within(10.45 + cutOffHours(3, 4, 5, 8, 9, 10, 19, 23), result.intervals.lole));
});

test("a bus with three lines, or with a line and small units, gets its own risk beside a far larger one", () => {
  const line = (to) => ({ from: 1, to, x: 0.1, outageProbability: 1e-4, repairHours: 10 });
  const unit = (bus, maxMW, outageProbability) => ({ bus, maxMW, outageProbability, repairHours: 50 });
  const grid = new Grid({
    buses: [
      { id: 1, loadMW: 500 },
      { id: 2, loadMW: 10 },
      { id: 3, loadMW: 10 },
    ],
    branches: [2, 2, 2, 3].map(line),
    generators: [unit(1, 100, 0), unit(1, 500, 0.05), ...[3, 3, 3].map((at) => unit(at, 5, 1e-3))],
  });
  const [exact, sampled] = [adequacy(grid), adequacy(grid, { method: "importance", variation: 0.02 })];
  for (const id of [2, 3]) {
    assertRelative(bus(sampled, id).lolp, bus(exact, id).lolp, 0.1);
    assert.ok(within(bus(exact, id).lolp * (1 + 1e-9), bus(sampled, id).intervals.lolp));
  }
});

test("a risk that takes three outages at different buses is found in each of its forms", () => {
  // Any two of the four lines into the ring of loads can carry it, and none of those lines shares a load bus.
  const line = (from, to, ratingMVA, outageProbability) => ({ from, to, x: 0.1, ratingMVA, outageProbability });
  const loads = [2, 3, 4, 5, 6, 7, 8, 9];
  const grid = new Grid({
    buses: [{ id: 1 }, ...loads.map((id) => ({ id, loadMW: 10 }))],
    branches: [
      ...loads.flatMap((id) => Array(3).fill(line(id, id < 9 ? id + 1 : 2, 0, 1e-4 + id * 1e-6))),
      ...[2, 4, 6, 8].map((id) => line(1, id, 40, id * 1e-4)),
    ],
    generators: [{ bus: 1, maxMW: 100, outageProbability: 0 }],
  });
  const threeOut = (2 * 4 * 6 + 2 * 4 * 8 + 2 * 6 * 8 + 4 * 6 * 8) * 1e-12;
  const { lolp, intervals } = adequacy(grid, { method: "importance" });
  assertRelative(lolp, threeOut, 0.03);
  assert.ok(within(threeOut, intervals.lolp));
});

test("among many series, one hour's overload of a small bus counts, and so does a risk at a bus's own peak", () => {
  const ids = Array.from({ length: 12 }, (_, i) => i + 2);
  const hourly = (at) => Array.from({ length: 3000 }, (_, hour) => at(hour));
  const usual = (id) => hourly((hour) => (hour === 0 ? 0.7 : 0.4 + ((hour * id) % 7) / 100));
  const line = (to) => ({ from: 1, to, x: 0.1, ratingMVA: to < 12 ? 0 : 4, outageProbability: to === 12 ? 0.01 : 0 });
  const grid = new Grid({
    buses: [{ id: 1 }, ...ids.map((id) => ({ id, loadMW: id < 12 ? 100 : 5 }))],
    branches: [...ids, 12].map(line),
    generators: [
      { bus: 1, maxMW: 600, outageProbability: 0 },
      { bus: 1, maxMW: 200, outageProbability: 0.1 },
    ],
    series: {
      buses: {
        ...Object.fromEntries(ids.map((id) => [id, usual(id)])),
        12: usual(12).with(900, 1),
        13: usual(13).with(1700, 1),
      },
    },
  });
  const [exact, sampled] = [adequacy(grid), adequacy(grid, { method: "importance", variation: 0.03 })];
  assertClose([bus(exact, 12).lole, bus(exact, 13).lole], [0.0198 + 0.3, 1], 1e-9);
  assertRelative(bus(sampled, 13).lole, 1, 0.1);
  assertRelative(bus(sampled, 12).lole, 0.3198, 0.1);
  assert.ok(within(exact.lole, sampled.intervals.lole));
});

test("the frequency counts curtailments away from the peak, and days that no draw met are allowed for", () => {
  const offPeak = loadGrid(fixture("inputs", "numbers", "off-peak.json"));
  const days = loadGrid(fixture("inputs", "numbers", "days.json"));
  assertClose(adequacy(offPeak, { shedding: "proportional" }).lolf, 0.03137, 1e-5);
  const seeds = Array.from({ length: 12 }, (_, seed) => seed);
  const frequencies = seeds.map((seed) => adequacy(offPeak, { shedding: "proportional", method: "importance", seed }));
  assert.ok(frequencies.filter(({ intervals }) => within(0.03137, intervals.lolf)).length >= 11);
  for (const seed of seeds) {
    const { intervals, widened } = adequacy(days, { method: "sample", maxSamples: 10_000, seed });
    assert.ok(within(0.001, intervals.loleDays) && widened.includes("loleDays"));
  }
});
