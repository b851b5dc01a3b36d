// Storage under the default method, against closed forms and long simulations of whole years.
import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, compareVariants, elcc, Grid } from "../../../../kernel-lib";
import { assertClose, assertRelative } from "../../../support/assert";
import { method, oneBus, randomRing } from "./support";

const INDICES = ["lole", "eens", "lolf", "loleDays"];
const halfWidth = ({ intervals }, index) => (intervals[index][1] - intervals[index][0]) / 2;

test("a loss that comes once in ten million years is found from some thousands of draws", () => {
  // Three units are out together for an exponential time of mean 8 / 3 hours, and the store lasts 4 of them.
  const unit = { bus: 1, maxMW: 1e5, outageProbability: 5e-4, repairHours: 8 };
  const grid = new Grid({
    buses: [{ id: 1, loadMW: 10 }],
    generators: [unit, unit, unit],
    storage: [{ bus: 1, powerMW: 10, chargeMW: 1e4, energyMWh: 40 }],
  });
  const found = adequacy(grid, { model: "generation", variation: 0.03 });
  const lole = 8760 * 5e-4 ** 3 * Math.exp(-1.5);
  assertRelative(found.lole, lole, 0.1);
  assertRelative(found.lolf, (lole * 3) / 8, 0.25);
  assert.ok(found.states < 100_000 && !found.notes.some((note) => /ignores storage|left out/.test(note)));
});

test("the hours around shortages give the indices of whole years, for the system and each bus", () => {
  const cases = [
    [1, "dc", [{ bus: 4, powerMW: 15, chargeMW: 6, energyMWh: 40, efficiency: 0.7, initialMWh: 10 }]],
    [3, "generation", [{ bus: 2, powerMW: 25, energyMWh: 60, outageProbability: 0.2, repairHours: 6 }]],
    [4, "generation", [{ bus: 2, powerMW: 20, chargeMW: 0, energyMWh: 90 }]],
    [6, "transport", [2, 4].map((bus) => ({ bus, powerMW: 10, energyMWh: 8 * bus }))],
  ];
  for (const [seed, model, storage] of cases) {
    const grid = randomRing(seed, 96).scaleLoad(1.1).with({ storage });
    const years = adequacy(grid, { model, method, years: 1500 });
    const draws = adequacy(grid, { model, maxSamples: 8000, variation: 0 });
    assert.ok(adequacy(grid, { model, method: "enumerate" }).eens > 1.15 * years.eens, "the storage must matter");
    for (const [a, b] of [[years, draws], ...years.buses.map((bus, row) => [bus, draws.buses[row]])]) {
      for (const index of INDICES) {
        const allowed = 1.6 * Math.hypot(halfWidth(a, index), halfWidth(b, index));
        assertClose(b[index], a[index], allowed, `seed ${seed}, ${index} of ${a.id ?? "the system"}`);
      }
    }
    assert.ok(halfWidth(draws, "eens") < 0.12 * draws.eens);
  }
});

test("a battery that covers a certain shortage ranks above a small unit", async () => {
  const { variants } = await compareVariants(oneBus([50, 120]), {
    variants: {
      unit: (grid) => grid.addGenerator({ bus: 1, maxMW: 1, outageProbability: 0 }),
      battery: (grid) => grid.addStorage({ bus: 1, powerMW: 20, energyMWh: 20 }),
    },
    measure: (grid) => adequacy(grid).eens,
  });
  assertClose(
    variants.flatMap(({ changes, ranks }) => [changes.value, ranks.value]),
    [-1, 2, -20, 1],
    1e-9,
  );
});

test("where storage is left out, the first note says so and why", () => {
  const grid = randomRing(1).addStorage({ bus: 2, powerMW: 5, energyMWh: 9 });
  for (const other of ["enumerate", "sample"])
    assert.match(adequacy(grid, { method: other, maxSamples: 100 }).notes[0], /^Storage is left out.*"auto"/);
  const timeless = grid.addGenerator({ id: "new", bus: 1, maxMW: 5, outageProbability: 0.1 });
  assert.match(adequacy(timeless).notes[0], /^Storage is left out.*generator new .*has an outage probability only/);
  assert.match(elcc(grid, { generators: [2], method: "enumerate" }).notes[0], /^Storage is left out/);
});

test("the intervals of simulated years cover, though few years have a loss", () => {
  const tally = { system: [], buses: [], contributions: [] };
  for (const shape of [1, 2, 3, 4]) {
    const grid = randomRing(shape).scaleLoad(0.6);
    const exact = adequacy(grid, { method: "enumerate" });
    const covers = (found, truth, index) => {
      const [low, high] = found.intervals[index];
      return low <= truth[index] + 1e-12 && truth[index] <= high + 1e-12;
    };
    for (let seed = 1; seed <= 30; seed++) {
      const found = adequacy(grid, { method, years: seed % 2 ? 25 : 150, seed });
      for (const index of INDICES) {
        tally.system.push(covers(found, exact, index));
        for (const row of [1, 2, 3]) tally.buses.push(covers(found.buses[row], exact.buses[row], index));
      }
      for (const each of found.contributions) {
        const truth = exact.contributions.find(({ kind, id }) => kind === each.kind && id === each.id);
        tally.contributions.push(covers(each, truth, "eens"));
      }
    }
  }
  for (const [name, hits] of Object.entries(tally))
    assert.ok(
      hits.filter(Boolean).length >= 0.93 * hits.length,
      `${name}: ${hits.filter(Boolean).length / hits.length}`,
    );
});
