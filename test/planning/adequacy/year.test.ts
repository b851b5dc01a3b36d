// Time series, maintenance, derated units, common modes and load uncertainty, and the answers over a period.
import assert from "node:assert/strict";
import { test } from "node:test";
import { adequacy, capacityTable } from "../../../kernel-lib/planning/adequacy";
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { assertClose } from "../../support/assert";
import { byMarkov, randomYear } from "./markov";
import { shedByCuts } from "./reference";

const STEPS = [0.006, 0.061, 0.242, 0.382, 0.242, 0.061, 0.006].map((p, k) => [1 + (k - 3) * 0.1, p]);
const rows = (result, index) => [result[index], ...result.buses.map((bus) => bus[index])];
const unit = { bus: 1, maxMW: 100, outageProbability: 0.1, repairHours: 10 };
const oneBus = (generators, more = {}) => new Grid({ buses: [{ id: 1, loadMW: 60 }], generators, ...more });

for (const model of ["generation", "transport"] as const) {
  test(`the ${model} model's LOLE, EENS, frequency and hourly risk are those of the Markov chain`, () => {
    for (let seed = 1; seed <= 12; seed++) {
      let grid = randomYear(seed);
      if (model === "generation")
        grid = grid.with({ buses: grid.buses.map((bus) => ({ ...bus, outageProbability: 0 })) });
      const sheddingOrder = grid.buses.map(({ id }) => id);
      const busbar = sheddingOrder.slice(1).map((to) => ({ from: 1, to }));
      const shedIn = (state) =>
        shedByCuts(sheddingOrder)(
          model === "generation" ? { ...state, supply: state.anySupply, lines: busbar } : state,
        );
      const uncertain = seed % 5 === 0;
      const expected = byMarkov(grid, shedIn, uncertain ? STEPS : undefined);
      const result = adequacy(grid, { model, sheddingOrder, loadUncertainty: uncertain ? 0.1 : 0, detailBus: 2 });
      assert.equal(result.method, "exact");
      for (const index of ["lole", "eens", "lolf"])
        assertClose(rows(result, index), rows(expected, index), 1e-8, `${grid.name} ${index}`);
      assertClose(result.hourly.edns, expected.buses[1].hourly, 1e-8, `${grid.name} hourly`);
      assertClose(
        result.hourly.lolp.reduce((a, b) => a + b),
        result.buses[1].lole,
        1e-9,
      );
    }
  });
}

test("an element's contribution is the EENS that goes when it never fails", () => {
  const lists = { bus: "buses", branch: "branches", generator: "generators", commonMode: "commonModes" };
  for (let seed = 1; seed <= 9; seed++) {
    const grid = randomYear(seed);
    const options = { model: (["generation", "transport", "dc"] as const)[seed % 3] };
    const { eens, contributions } = adequacy(grid, options);
    assert.ok(contributions.length > 0);
    for (const { kind, id, eens: saved } of contributions) {
      const perfect = (each) =>
        each.id === id ? { ...each, outageProbability: 0, ...(each.states && { states: undefined }) } : each;
      const better = grid.with({ [lists[kind]]: grid[lists[kind]].map(perfect) });
      assertClose(saved, eens - adequacy(better, options).eens, 1e-7, `${grid.name}, ${kind} ${id}`);
    }
  }
});

test("the frequency counts a curtailment that a repair begins", () => {
  // The weak line limits the pair to 20 MW. With it out, the strong one carries all 60.
  const line = { from: 1, to: 2, x: 0.1 };
  const grid = new Grid({
    buses: [{ id: 1 }, { id: 2, loadMW: 60 }],
    branches: [
      { ...line, ratingMVA: 100, availability: 1 },
      { ...line, ratingMVA: 10, outageProbability: 0.2, repairHours: 10 },
    ],
    generators: [{ ...unit, outageProbability: 0 }],
  });
  const { lolp, lolf, meanDurationHours, contributions } = adequacy(grid, { model: "dc" });
  assertClose([lolp, lolf, meanDurationHours, contributions[0].share], [0.8, (8760 * 0.2) / 10, 40, -0.25], 1e-9);
});

test("with no rates there is no frequency, and a note says why", () => {
  const result = adequacy(oneBus([{ ...unit, repairHours: undefined }]));
  assert.deepEqual([result.lolf, result.meanDurationHours, result.intervals.lolf], [undefined, undefined, undefined]);
  assertClose(result.loleDays, 36.5, 1e-9);
  assert.match(result.notes.join(), /no lolf .* generator 1 \(at bus 1\) has an outage probability but no repairHours/);
});

test("maintenance counts in a year of constant load, and a day counts at its peak net load", () => {
  const maintained = oneBus([{ ...unit, maintenance: [{ startHour: 24, hours: 48 }] }]);
  const windy = oneBus([unit, { bus: 1, maxMW: 60, availability: 1 }]).withSeries({
    load: [60, 50],
    generators: { 2: [60, 0] },
  });
  for (const model of ["generation", "dc"] as const) {
    const { lole, loleDays, lolf } = adequacy(maintained, { model });
    assertClose([lole, loleDays, lolf], [48 + 871.2, 2 + 36.3, 0.9 + 87.12], 1e-8);
    assertClose(adequacy(windy, { model }).loleDays, 0.1, 1e-12);
  }
  assert.match(adequacy(windy, { profile: [1] }).notes.join(), /replaces the grid's time series.*count at their maxMW/);
});

test("the capacity table holds derated states and common modes, and names what it leaves out", () => {
  const derated = {
    ...unit,
    states: [{ availableMW: 50, probability: 0.2 }],
    maintenance: [{ startHour: 0, hours: 1 }],
  };
  const table = capacityTable(oneBus([derated], { commonModes: [{ generators: [1], outageProbability: 0.5 }] }));
  assertClose(
    table.flatMap((row) => [row.availableMW, row.probability]),
    [100, 0.35, 50, 0.1, 0, 0.55],
    1e-12,
  );
  assert.deepEqual(table.notes, ["The capacity table ignores planned unit maintenance (maintenance): generator 1."]);
});

test("a truncated answer's bounds hold the exact frequency, days and contributions", () => {
  for (let seed = 1; seed <= 12; seed++) {
    const exact = adequacy(randomYear(seed), { model: "dc" });
    const cut = adequacy(randomYear(seed), {
      model: "dc",
      method: "enumerate",
      maxStates: Math.ceil(exact.states / 2),
    });
    const holds = (value, [low, high]) => assert.ok(low <= value + 1e-9 && value <= high + 1e-9, `seed ${seed}`);
    for (const index of ["lolf", "loleDays"])
      [cut, ...cut.buses].forEach(({ intervals }, row) => holds(rows(exact, index)[row], intervals[index]));
    for (const { kind, id, eens } of exact.contributions)
      holds(eens, cut.contributions.find((each) => each.kind === kind && each.id === id).intervals.eens);
  }
});

test("storage is named by a method that has no chronology", () => {
  const grid = loadGrid("rbts").addStorage({ bus: 6, powerMW: 10, energyMWh: 40 });
  assert.match(adequacy(grid, { model: "generation", method: "enumerate" }).notes[0], /^Storage is left out/);
});
