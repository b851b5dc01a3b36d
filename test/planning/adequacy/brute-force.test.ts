import assert from "node:assert/strict";
import { test } from "node:test";
import loadHighs from "highs";
import { adequacy, capacityTable } from "../../../kernel-lib/planning/adequacy";
import { assertClose } from "../../support/assert";
import { dice, shuffled } from "../../support/grids";
import { bruteForce, randomSystem, shedByAngles, shedByCuts } from "./reference";

const MODELS = ["generation", "transport", "dc"] as const;
const loadOrder = (grid, seed) => dice(seed).shuffle(grid.buses.filter((bus) => bus.loadMW > 0).map(({ id }) => id));

function assertSame(actual, expected, label) {
  const rows = (result, index) => [result[index], ...result.buses.map((bus) => bus[index])];
  assertClose(rows(actual, "lolp"), rows(expected, "lolp"), 1e-12, `${label}: lolp`);
  assertClose(rows(actual, "edns"), rows(expected, "edns"), 1e-6, `${label}: edns`);
}

test("the capacity table and the generation model agree with every state of the units", () => {
  for (let seed = 1; seed <= 40; seed++) {
    const grid = randomSystem(seed);
    const order = loadOrder(grid, seed);
    const unitsOnly = grid.with({ branches: [], buses: grid.buses.map((bus) => ({ ...bus, outageProbability: 0 })) });
    const expected = bruteForce(unitsOnly, ({ anySupply: supply, demand }) => {
      const lines = supply.slice(1).map((_, i) => ({ from: 1, to: i + 2 }));
      return shedByCuts(order)({ lines, supply, demand });
    });
    assertSame(adequacy(grid, { model: "generation", sheddingOrder: order }), expected, grid.name);
    const mean = capacityTable(grid).reduce((mw, row) => mw + row.availableMW * row.probability, 0);
    assertClose(
      mean,
      grid.generators.reduce((mw, unit) => mw + unit.maxMW * (1 - unit.outageProbability), 0),
      1e-9,
    );
  }
});

test("the transport model agrees with the least cuts of every state", () => {
  for (let seed = 1; seed <= 60; seed++) {
    const grid = randomSystem(seed, { maxBuses: 6, directedShare: seed % 2 ? 0.3 : 0, followers: true });
    const order = loadOrder(grid, seed);
    assertSame(
      adequacy(grid, { model: "transport", sheddingOrder: order }),
      bruteForce(grid, shedByCuts(order)),
      grid.name,
    );
  }
});

test("the DC model agrees with a programme in bus angles for every state", async () => {
  const highs = await loadHighs();
  let congested = 0;
  for (let seed = 1; seed <= Number(process.env.GRIDBOOK_SEEDS ?? 30); seed++) {
    const grid = randomSystem(seed, { maxBuses: 10, failing: 5, shifts: seed % 3 === 0, followers: seed > 20 });
    const sheddingOrder = loadOrder(grid, seed);
    const result = adequacy(grid, { model: "dc", sheddingOrder });
    assertSame(result, bruteForce(grid, shedByAngles(highs, sheddingOrder)), grid.name);
    if (result.edns > adequacy(grid, { model: "transport" }).edns + 1e-3) congested++;
  }
  assert.ok(congested >= 10, `reactances mattered on only ${congested} grids`);
});

test("a profile gives the mean of its hours, each studied alone", () => {
  for (let seed = 1; seed <= 9; seed++) {
    const { real } = dice(seed);
    const grid = randomSystem(seed, { failing: 4, shifts: true });
    const profile = [0, 1, 1, ...Array.from({ length: 40 }, () => 1.4 * real())];
    const options = { model: MODELS[seed % 3], sheddingOrder: loadOrder(grid, seed) };
    const hours = profile.map((factor) => adequacy(grid.scaleLoad(factor), options));
    const mean = (pick) => {
      const of = (index) => hours.reduce((total, hour) => total + pick(hour)[index], 0) / hours.length;
      return { lolp: of("lolp"), edns: of("edns") };
    };
    const expected = { ...mean((hour) => hour), buses: grid.buses.map((_, row) => mean((hour) => hour.buses[row])) };
    assertSame(adequacy(grid, { ...options, profile }), expected, grid.name);
  }
});

test("the order of the rows changes nothing", () => {
  for (let seed = 1; seed <= 18; seed++) {
    const grid = randomSystem(seed);
    const options = { model: MODELS[seed % 3] };
    const result = adequacy(shuffled(grid, seed), options);
    const buses = result.buses.toSorted((a, b) => Number(a.id) - Number(b.id));
    assertSame({ ...result, buses }, adequacy(grid, options), grid.name);
  }
});

test("a truncated answer accounts for all that it leaves out, and its bounds hold the exact one", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const grid = randomSystem(seed, { failing: 12 });
    const exact = adequacy(grid);
    const maxStates = Math.ceil(exact.states / 3);
    const cut = adequacy(grid, { method: "enumerate", maxStates });
    assert.ok(cut.method === "truncated" && cut.states <= maxStates && cut.omittedProbability > 0);
    [cut, ...cut.buses].forEach(({ intervals }, row) => {
      for (const index of ["lolp", "edns", "lole", "eens"]) {
        const value = [exact, ...exact.buses][row][index];
        const [low, high] = intervals[index];
        assert.ok(low <= value * (1 + 1e-9) && value <= high * (1 + 1e-9), `${grid.name} ${index}`);
      }
    });
    // With a load that nothing can serve, that bus's LOLP is sure to be the probability of the states listed, or more.
    const hopeless = adequacy(grid.addBus({ id: "far", loadMW: 1 }), { method: "enumerate", maxStates });
    assertClose(hopeless.buses.at(-1).intervals.lolp[0] + hopeless.omittedProbability, 1, 1e-12);
  }
});

test("a truncated answer is never below the generation model's, and equals it if the network is perfect", () => {
  for (let seed = 1; seed <= 30; seed++) {
    const grid = randomSystem(seed, { failing: 12 });
    const profile = seed % 2 ? undefined : [1, 0.9, 0.5, 1.2];
    const options = { method: "enumerate", maxStates: 2, profile } as const;
    const generation = adequacy(grid, { model: "generation", profile });
    const cut = adequacy(grid, options);
    assert.ok(cut.lolp >= generation.lolp - 1e-12 && cut.edns >= generation.edns - 1e-9, grid.name);
    assert.ok(cut.eens <= adequacy(grid, { profile }).eens * (1 + 1e-9), grid.name);
    const perfect = grid.with({
      buses: grid.buses.map((bus) => ({ ...bus, outageProbability: 0 })),
      branches: grid.buses.slice(1).map(({ id }) => ({ from: grid.buses[0].id, to: id, availability: 1 })),
    });
    assertSame(adequacy(perfect, options), generation, grid.name);
  }
});
