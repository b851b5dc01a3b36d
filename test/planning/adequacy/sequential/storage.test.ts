// Storage against cases worked by hand, a closed form, and a plain simulation in small fixed steps.
import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, elcc, Grid } from "../../../../kernel-lib";
import { Problem } from "../../../../kernel-lib/planning/adequacy/problem";
import { History } from "../../../../kernel-lib/planning/adequacy/sequential/history";
import { assertClose, assertRelative } from "../../../support/assert";
import { method, oneBus, randomRing } from "./support";

test("a day worked by hand: limits on power, charging and energy, and the losses", () => {
  // Hour 0 takes 20 of the 30 MWh. Hour 1 lacks 30 MW: 10 for the half hour that the rest lasts, then all 30.
  // Hours 2 and 3 charge at 10 MW, the limit, and at the spare 5 MW, and 80% of that is 12 MWh. Hour 4 lacks 16 MW, so the
  // store lasts 45 minutes.
  const grid = oneBus([120, 130, 50, 95, 116, 100], { powerMW: 20, chargeMW: 10, energyMWh: 30, efficiency: 0.8 });
  for (const model of ["generation", "transport", "dc"]) {
    const { lole, eens, lolf, hourly, storage, worstEvent, intervalKind, years } = adequacy(grid, { method, model });
    assertClose([lole, eens, lolf, storage[0].dischargedMWh], [1.25, 24, 2, 42], 1e-9, model);
    assertClose(hourly.edns, [0, 20, 0, 0, 4, 0], 1e-9);
    assertClose(
      worstEvent.hours.map(({ storedMWh }) => storedMWh),
      [10, 0, 8, 12, 0, 0],
      1e-9,
    );
    assertClose([worstEvent.startHour, worstEvent.durationHours, worstEvent.peakMW], [1, 1, 30], 1e-9);
    assert.deepEqual([intervalKind, years], ["exact", 1]);
  }
});

test("stores share by power, start from initialMWh, and leave no sliver of an event when they just suffice", () => {
  // They give 10 and 20 MW until the first is empty after half an hour. The second then gives its 20 MW of the 30.
  const two = oneBus([130], { powerMW: 10, energyMWh: 50, initialMWh: 5 }, { powerMW: 20, energyMWh: 50 });
  const { eens, storage } = adequacy(two, { method });
  assertClose([eens, ...storage.map(({ dischargedMWh }) => dischargedMWh)], [5, 5, 20], 1e-9);
  assert.equal(adequacy(oneBus([100.1, 100.1, 100.1], { powerMW: 1, energyMWh: 0.3 }), { method }).lolf, 0);
});

test("a line limits what storage behind it can give and take, in every model of the network", () => {
  const at = (bus) =>
    new Grid({
      buses: [1, 2].map((id) => ({ id, loadMW: id === 2 ? 100 : 0, minVm: 0.95, maxVm: 1.05 })),
      branches: [{ from: 1, to: 2, r: 0, x: 0.01, ratingMVA: 60, outageProbability: 0 }],
      generators: [{ bus: 1, maxMW: 200, minMVAr: -50, maxMVAr: 50, outageProbability: 0 }],
      storage: [{ bus, powerMW: 30, energyMWh: 25 }],
    }).withSeries({ unit: "MW", load: [80, 50, 80, 20] });
  for (const model of ["transport", "dc", "ac"]) {
    // Beside the load, it gives 20 MWh, regains the 10 that the line has room for, and gives its last 15.
    const tolerance = model === "ac" ? 0.4 : 1e-9;
    const [near, far] = [2, 1].map((bus) => adequacy(at(bus), { method, model }));
    assertClose([near.eens, near.storage[0].dischargedMWh], [5, 35], tolerance, model);
    assertClose([far.eens, far.storage[0].dischargedMWh], [40, 0], tolerance, model);
    assert.ok(near.eens >= 5 - 1e-9, "the AC model errs on the safe side");
  }
});

test("a store that covers T hours of an outage leaves the share exp(−T / r) of the loss, unless it has failed", () => {
  const withStore = (store) =>
    new Grid({
      buses: [{ id: 1, loadMW: 10 }],
      branches: [],
      generators: [{ bus: 1, maxMW: 1e6, outageProbability: 0.1, repairHours: 8 }],
      storage: [{ bus: 1, powerMW: 10, chargeMW: 1e5, ...store }],
    });
  const options = { method, model: "generation", years: 200 };
  const found = adequacy(withStore({ energyMWh: 60 }), options);
  assertRelative(found.lole, 876 * Math.exp(-6 / 8), 0.04);
  assertRelative(found.lolf, (876 / 8) * Math.exp(-6 / 8), 0.03);
  const failing = adequacy(withStore({ energyMWh: 1e5, outageProbability: 0.3, repairHours: 20 }), options);
  assertRelative(failing.lole, 876 * 0.3, 0.05);
  assert.ok(!failing.notes.some((note) => /ignores storage/.test(note)));
});

test("the same outages, followed in steps of 18 seconds, give the same energy and hours", () => {
  const STEP = 0.005;
  for (const seed of [1, 4, 6, 13]) {
    const store = { bus: 2, powerMW: 15, chargeMW: 6, energyMWh: 40, efficiency: 0.7, initialMWh: 10 };
    const ring = randomRing(seed).scaleLoad(1.3);
    const grid = ring.with({ commonModes: [] }).addStorage(store);
    const options = { method, model: "generation", years: 8, seed };
    const history = new History(new Problem("test", grid, options));
    const { load, buses = {}, generators = {} } = grid.series;
    let [energy, hours] = [0, 0];
    for (let year = 0; year < options.years; year++) {
      history.draw(year);
      let stored = store.initialMWh;
      for (let time = STEP / 2; time < 60; time += STEP) {
        const hour = Math.floor(time);
        history.moveTo(time);
        let spare = 0;
        for (const bus of grid.buses) spare -= (bus.shuntMW ?? 0) + bus.loadMW * ((buses[bus.id] ?? load)?.[hour] ?? 1);
        grid.generators.forEach(({ id, maintenance }, k) => {
          if (maintenance?.some((out) => hour >= out.startHour && hour < out.startHour + out.hours)) return;
          spare += history.processes[k].available[history.states[k]] * (generators[id]?.[hour] ?? 1);
        });
        const given = Math.min(Math.max(0, -spare), store.powerMW, stored / STEP);
        const taken = Math.min(Math.max(0, spare), store.chargeMW);
        stored = Math.min(store.energyMWh, stored + STEP * (store.efficiency * taken - given));
        if (spare + given < -1e-9) [energy, hours] = [energy - STEP * (spare + given), hours + STEP];
      }
    }
    const { eens, lole } = adequacy(grid, options);
    assert.ok(eens > 1, `seed ${seed} must lose load`);
    assertRelative(eens, energy / options.years, 0.004, `seed ${seed}`);
    assertRelative(lole, hours / options.years, 0.004, `seed ${seed}`);
  }
});

test("a unit that cannot form a grid serves an island only while a store keeps it alive, and earns no credit there", () => {
  const grid = new Grid({
    buses: [{ id: 1 }, { id: 2, loadMW: 10 }],
    branches: [{ from: 1, to: 2, x: 0.1, outageProbability: 0, maintenance: [{ startHour: 30, hours: 4 }] }],
    generators: [
      { bus: 1, maxMW: 100, outageProbability: 0 },
      { id: "solar", bus: 2, maxMW: 8, outageProbability: 0, gridForming: false },
    ],
  });
  const options = { model: "dc", profile: Array(72).fill(1) };
  assertClose(adequacy(grid, { ...options, method }).eens, 40, 1e-9);
  // The store gives the 2 MW that the solar lacks for three hours. Then the island is dead for the fourth.
  const stored = grid.addStorage({ bus: 2, powerMW: 5, energyMWh: 6 });
  for (const each of [method, "auto"]) assertClose(adequacy(stored, { ...options, method: each }).eens, 10, 1e-9);
  const credit = (each) => elcc(each, { ...options, generators: ["solar"], index: "eens", method }).mw;
  assertClose([credit(grid), credit(grid.changeGenerator("solar", { gridForming: true }))], [0, 8], 0.02);
});
