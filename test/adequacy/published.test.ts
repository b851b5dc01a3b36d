import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, capacityTable, ieeeHourlyLoad } from "../../kernel-lib/adequacy";
import { loadGrid } from "../../kernel-lib/formats";
import { assertClose } from "../support/assert";

// The expected values come from a separate program. Each tolerance is half a unit in the last digit given.
const rbts = loadGrid("rbts");
const rts = loadGrid("rts79");
const profile = ieeeHourlyLoad();

test("RBTS, generation only, at peak", () => {
  const result = adequacy(rbts, { model: "generation" });
  assert.equal(result.method, "exact");
  assertClose(result.lolp, 0.008341607, 5e-10);
  assertClose(result.edns, 0.09397894, 5e-9);
  assert.deepEqual([result.hours, result.lole, result.eens], [8760, 8760 * result.lolp, 8760 * result.edns]);
});

test("RBTS, transport model", () => {
  const result = adequacy(rbts, { model: "transport" });
  assert.deepEqual([result.method, result.omittedProbability, result.confidence], ["exact", 0, 1]);
  assertClose(result.lolp, 0.009521565, 5e-10);
  assertClose(result.edns, 0.11730877, 5e-9);
});

test("RBTS, DC model, shedding from buses 3, 6, 5, 4, 2", () => {
  const result = adequacy(rbts, { model: "dc", sheddingOrder: [3, 6, 5, 4, 2] });
  assert.deepEqual([result.method, result.omittedProbability, result.sheddingOrder], ["exact", 0, [3, 6, 5, 4, 2]]);
  // The reference leaves out 1e-8 of the probability, in which up to 185 MW may be shed.
  assertClose(result.lolp, 0.0097613, 5e-8 + 1e-8);
  assertClose(result.edns, 0.120008, 5e-7 + 185e-8);
  assertClose(result.buses[2].lolp, 0.0086223, 5e-8 + 1e-8);
  assertClose(result.buses[5].lolp, 0.0011418, 5e-8 + 1e-8);
  assert.deepEqual(result.intervals.lolp, [result.lolp, result.lolp]);
});

test("RBTS, generation only, over the IEEE year", () => {
  const result = adequacy(rbts, { model: "generation", profile });
  assert.equal(result.hours, 8736);
  assertClose(result.lole, 1.09156, 5e-7);
  assertClose(result.eens, 9.861351, 5e-7);
});

test("RTS-79, generation only, at peak, hourly and at daily peaks", () => {
  const peak = adequacy(rts, { model: "generation" });
  assertClose(peak.lolp, 0.0845781, 5e-8);
  assertClose(peak.edns, 14.69368, 5e-6);
  const hourly = adequacy(rts, { model: "generation", profile });
  assertClose(hourly.lole, 9.394175, 5e-7);
  assertClose(hourly.eens, 1176.2985, 5e-5);
  const dailyPeaks = Array.from({ length: 364 }, (_, day) => Math.max(...profile.slice(24 * day, 24 * day + 24)));
  assertClose(adequacy(rts, { model: "generation", profile: dailyPeaks }).lole, 1.368863, 5e-7);
});

test("the built-in systems have their published sizes", () => {
  const size = (grid) => [
    grid.buses.length,
    grid.branches.length,
    grid.buses.reduce((mw, bus) => mw + bus.loadMW, 0),
    capacityTable(grid)[0].availableMW,
  ];
  assert.deepEqual(size(rbts), [6, 9, 185, 240]);
  assert.deepEqual(size(rts), [24, 38, 2850, 3405]);
  assert.equal(Math.max(...profile), 1);
});
