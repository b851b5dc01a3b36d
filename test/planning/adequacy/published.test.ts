import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, capacityTable, ieeeHourlyLoad } from "../../../kernel-lib/planning/adequacy";
import { loadGrid } from "../../../kernel-lib/formats";
import { assertClose } from "../../support/assert";

// The expected values come from a separate program. Each tolerance is half a unit in the last digit given.
const rbts = loadGrid("rbts");
const rts = loadGrid("rts79");
const profile = ieeeHourlyLoad();
let dc;
const rbtsDc = () => (dc ??= adequacy(rbts, { model: "dc", sheddingOrder: [3, 6, 5, 4, 2] }));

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
  const result = rbtsDc();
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

// The values of the next two tests are those of E. G. Preston's program RTS3, whose reports come with RTS-GMLC.
const yearly = ({ loleDays, lole, eens }) => [loleDays, lole, eens / 1000];

test("RTS-79's year, with three-state units and with load forecast uncertainty", () => {
  const options = { model: "generation", profile } as const;
  assertClose(yearly(adequacy(rts, options)), [1.368863, 9.394175, 1.1763], 5e-6);
  const states = (halfMW, half, out) => [
    { availableMW: halfMW, probability: half },
    { availableMW: 0, probability: out },
  ];
  const derated = { 400: states(200, 0.076923, 0.076923), 350: states(175, 0.046875, 0.054687) };
  const threeState = rts.with({ generators: rts.generators.map((unit) => ({ ...unit, states: derated[unit.maxMW] })) });
  assertClose(yearly(adequacy(threeState, options)), [0.882573, 5.665943, 0.65075], 1e-5);
  assertClose(yearly(adequacy(rts, { ...options, loadUncertainty: 0.02 })), [1.4511, 10.0196, 1.27071], 5e-5);
});

const gmlc = process.env.GRIDBOOK_RTS_GMLC;

test("RTS-GMLC's year, generation only", { skip: !gmlc && "set GRIDBOOK_RTS_GMLC to its folder" }, () => {
  const whole = loadGrid(gmlc);
  const typeOf = (unit) => unit.extra["Unit Type"];
  const installedMW = (type) => whole.generators.reduce((mw, unit) => mw + (typeOf(unit) === type ? unit.maxMW : 0), 0);
  const study = (sizes) => {
    const generators = whole.generators
      .filter((unit) => typeOf(unit) !== "CSP")
      .map((unit) => {
        const scale = typeOf(unit) in sizes ? sizes[typeOf(unit)] / installedMW(typeOf(unit)) : 1;
        return unit.id in whole.series.generators ? { ...unit, outageProbability: 0, maxMW: scale * unit.maxMW } : unit;
      });
    return yearly(adequacy(whole.with({ generators }), { model: "generation" }));
  };
  assertClose(study({ WIND: 810, PV: 250, RTPV: 250 }), [0.100005, 0.23647, 0.03685], 5e-6);
  assertClose(study({}), [0.000884, 0.001898, 0.000234], 5e-7);
});

test("frequency and duration, over RTS-79's year and at constant peak", () => {
  const year = adequacy(rts, { model: "generation", profile });
  assertClose(year.lolf, 2.019675, 5e-7);
  assertClose(year.meanDurationHours, 4.651, 5e-4);
  assertClose(adequacy(rts, { model: "generation" }).lolf, 19.566, 5e-4);
  // From all 2^20 states and their transitions. The textbook's Σ P (μ − λ) gives 4.16516, as it assumes that no repair
  // ever begins a curtailment.
  assertClose(rbtsDc().lolf, 4.16658, 5e-6);
  assertClose(rbtsDc().meanDurationHours, 20.5, 0.05);
});
