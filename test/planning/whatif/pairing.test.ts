// Comparisons of sampled and bounded measures, against the exact answers.
import assert from "node:assert/strict";
import { test } from "node:test";
import {
  adequacy,
  attempt,
  compareVariants,
  loadGrid,
  powerFlow,
  reliability,
  sweepParameter,
  tables,
} from "../../../kernel-lib";
import { render } from "../../../kernel-lib/display/render";
import { assertClose, assertRelative } from "../../support/assert";
import { randomRing } from "../adequacy/sequential/support";

const PLOT = "application/vnd.plotly.v1+json";
const unit = (id, maxMW) => (grid) => grid.addGenerator({ id, bus: 1, maxMW, outageProbability: 0.1, repairHours: 9 });
const variants = {
  unit: unit("new", 15),
  twin: (grid) => grid.addBranch({ ...grid.branch(1), id: "twin" }),
  // Few draws tell this one from the base.
  hardened: (grid) => grid.changeBranch(4, { outageProbability: 0.97 * grid.branch(4).outageProbability }),
  heavier: (grid) => grid.scaleLoad(1.02),
};
const holds = ([low, high], value) => low - 1e-9 <= value && value <= high + 1e-9;
const width = ([low, high]) => high - low;
const sampled = { method: "importance", maxSamples: 2000 };
const ring = randomRing(1);

test("the intervals of changes cover, for every way of sampling and for values worked out from a result", async () => {
  const seeds = 4;
  const measureBy = (options) => (grid) => {
    const { eens, lole, lolf, buses } = adequacy(grid, options);
    return { eens, lolf, bus: buses[3].lole, cost: 5 * eens + 100 * lole };
  };
  const ways = [
    { method: "importance", maxSamples: 1000 },
    { method: "sample", maxSamples: 500 },
    { method: "sequential", years: 100 },
  ];
  const grids = [randomRing(2).scaleLoad(0.8), randomRing(3)];
  const truths = [];
  for (const grid of grids)
    truths.push(await compareVariants(grid, { variants, measure: measureBy({ method: "enumerate" }) }));
  for (const way of ways) {
    const hits = [];
    for (let seed = 1; seed <= seeds; seed++) {
      const found = await compareVariants(grids[seed % 2], { variants, measure: measureBy({ ...way, seed }) });
      found.variants.forEach(({ changeIntervals }, place) => {
        const { changes } = truths[seed % 2].variants[place];
        for (const name of found.measures) hits.push(holds(changeIntervals[name], changes[name]));
      });
    }
    assert.ok(hits.filter(Boolean).length >= 0.92 * hits.length, `${way.method}: ${hits.filter(Boolean).length}`);
  }
});

test("with the same outages a small change is seen, and equal variants share a rank", async () => {
  for (const options of [sampled, { method: "sample", maxSamples: 3000 }, { method: "sequential", years: 1500 }]) {
    const result = await compareVariants(ring, {
      variants: { a: unit("a", 30), b: unit("b", 30), heavier: variants.heavier },
      measure: (grid) => adequacy(grid, { model: "generation", ...options }).eens,
    });
    const heavier = result.variants[2];
    assert.ok(width(heavier.changeIntervals.value) < 0.5 * width(heavier.intervals.value), options.method);
    assert.ok(heavier.changeIntervals.value[0] > 0, options.method);
    assert.deepEqual(
      result.variants.map(({ ranks }) => ranks.value),
      [1, 1, 3],
    );
    assert.equal(result.notes[0], '"a" and "b" cannot be told apart at this precision, so they share a rank.');
    assert.match(tables(result).at(-1).toString(), /1 \(shared\)/);
    assert.equal(render(result).find((bundle) => bundle[PLOT])[PLOT].data[0].error_y.array.length, 3);
  }
});

test("a value worked out from a study has that study's uncertainty, and the study runs once", async () => {
  const seen = new Set();
  const result = await compareVariants(ring, {
    variants: { unit: variants.unit },
    measure: async (grid) => {
      await new Promise((resolve) => setTimeout(resolve));
      const found = adequacy(grid, sampled);
      seen.add(found.notes.length);
      const total = found.buses.reduce((sum, bus) => sum + bus.eens, 0);
      return { eens: found.eens, gain: 7 - found.eens / 1000, total, lines: 4, peak: Math.max(...found.hourly.edns) };
    },
  });
  const { changeIntervals, changes } = result.variants[0];
  const [low, high] = changeIntervals.eens;
  assertClose(changeIntervals.gain, [-high / 1000, -low / 1000], 1e-9);
  assertRelative(width(changeIntervals.total), high - low, 0.5);
  assert.deepEqual([changeIntervals.lines, changeIntervals.peak], [[0, 0], undefined]);
  assert.ok(changes.peak < 0);
  assert.match(result.notes[0], /^There is no interval for "peak"/);
});

test("comparisons that run at the same time keep their own values", async () => {
  const compare = (grid) =>
    compareVariants(grid, {
      variants: { unit: variants.unit },
      measure: async (each) => 2 * adequacy(await each, sampled).eens,
    });
  const grids = [ring, randomRing(2)];
  const results = await Promise.all(grids.map(compare));
  assert.deepEqual(
    results.map(({ base }) => base.value),
    grids.map((grid) => 2 * adequacy(grid, sampled).eens),
  );
});

test("bounds carry over to a change", async () => {
  const compare = (options) => compareVariants(ring, { variants, measure: (grid) => adequacy(grid, options).lolp });
  const [exact, bounded] = [
    await compare({ method: "enumerate" }),
    await compare({ method: "enumerate", maxStates: 12 }),
  ];
  assert.deepEqual([exact.intervalKind, bounded.intervalKind], ["exact", "bounds"]);
  bounded.variants.forEach(({ changeIntervals: { value } }, place) =>
    assert.ok(width(value) > 0 && holds(value, exact.variants[place].changes.value)),
  );
});

test("a result gives its headline values with their directions, and a bare number keeps its notes", async () => {
  const rbts = loadGrid("rbts");
  const lines = { worse: rbts.without({ branches: [8] }), better: rbts.addBranch({ ...rbts.branch(9), id: 10 }) };
  const ranksBy = async (measure) =>
    (await compareVariants(rbts, { variants: lines, measure })).variants.map(({ ranks }) => ranks);
  const all = (grid) => reliability(grid, { terminals: "all" });
  assert.deepEqual((await ranksBy(all))[1], { reliability: 1, unreliability: 1 });
  assert.deepEqual(await ranksBy((grid) => all(grid).reliability), [{ value: 2 }, { value: 1 }]);

  const whole = await compareVariants(ring, { variants, measure: (grid) => adequacy(grid, sampled) });
  assert.deepEqual(whole.measures, ["eens", "lole", "lolp", "edns", "loleDays", "lolf", "meanDurationHours"]);
  assert.ok(Object.values(whole.variants[0].changeIntervals).every((interval) => width(interval) > 0));

  const { notes, variants: flows } = await compareVariants(rbts, {
    variants: { battery: rbts.addStorage({ bus: 3, powerMW: 9, energyMWh: 9 }), crushed: rbts.scaleLoad(30) },
    measure: (grid) => ({
      eens: adequacy(grid, { method: "sample", maxSamples: 50 }).eens,
      ...{ losses: powerFlow(grid).lossesMW },
    }),
  });
  assert.ok(notes.some((note) => note.startsWith('For "battery": Storage is left out')));
  assert.ok(notes.some((note) => /^For "crushed": .*converge/.test(note)));
  assert.equal(flows[1].ranks.losses, undefined);
  const skipped = await compareVariants(rbts, {
    variants: { bare: rbts.addBranch({ from: 1, to: 6 }) },
    measure: (grid) => attempt(() => all(grid)),
  });
  assert.match(skipped.notes.join(), /For "bare": The study was skipped/);
});

test("a sweep has intervals, changes from its first point, and error bars", async () => {
  const result = await sweepParameter(ring, {
    parameter: "Load factor",
    values: [1, 1.03, 1.06],
    measure: (grid, factor) => adequacy(grid.scaleLoad(factor), sampled).eens,
  });
  assert.deepEqual(
    result.points.map(({ ranks }) => ranks.value),
    [1, 2, 3],
  );
  assert.deepEqual(result.points[0].changeIntervals.value, [0, 0]);
  assert.deepEqual(result.points[0].intervals.value, adequacy(ring, sampled).intervals.eens);
  assert.ok(render(result)[1][PLOT].data[0].error_y.array.every((distance) => distance > 0));
});
