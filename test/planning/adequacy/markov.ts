// Every index from its definition: all states of all elements, every hour on its own, and every transition between states.
import { Grid } from "../../../kernel-lib/grid";
import { dice } from "../../support/grids";
import { liveSupply, randomSystem } from "./reference";

/** A small random grid with rates, a derated unit, a common mode, maintenance and, by its seed, several kinds of series. */
export function randomYear(seed, hours = 6) {
  const { real, int } = dice(seed + 1000);
  const base = randomSystem(seed, { maxBuses: 4, failing: 3 });
  const repaired = (element) => ({ ...element, repairHours: int(2, 30) });
  const maintenance = () => (seed % 2 ? [{ startHour: int(0, hours - 2), hours: int(1, 3) }] : undefined);
  const shares = () => Array.from({ length: hours }, () => int(3, 12) / 10);
  const [first, second, ...rest] = base.generators.map(repaired);
  const series = [
    { load: shares() },
    { load: shares(), generators: { [first.id]: shares() } },
    { buses: { 1: shares(), 2: shares() } },
  ][seed % 3];
  return new Grid({
    name: base.name,
    buses: base.buses.map(repaired).map((bus) => ({ ...bus, shuntMW: real() < 0.15 ? int(-3, 8) : 0 })),
    branches: base.branches
      .map(repaired)
      .map((line, i) => ({ ...line, maintenance: i === 1 ? maintenance() : undefined })),
    generators: [
      { ...first, states: [{ availableMW: first.maxMW / 2, probability: 0.1 }] },
      { ...second, maintenance: maintenance() },
      ...rest,
    ],
    commonModes:
      seed % 4 ? [repaired({ generators: [first.id, second.id], branches: [1], outageProbability: 0.05 })] : [],
    series,
  });
}

/** `shedIn` is as for `bruteForce`. `steps` are pairs of a load scale and its probability. */
export function byMarkov(grid, shedIn, steps = [[1, 1]]) {
  const { load, buses: byBus = {}, generators: byUnit = {} } = grid.series;
  const hours = (load ?? Object.values(byBus)[0]).length;
  const failing = [...grid.buses, ...grid.branches, ...grid.generators, ...grid.commonModes].flatMap((element) => {
    const derated = (element.states ?? []).map(({ availableMW, probability }) => [
      availableMW / element.maxMW,
      probability,
    ]);
    const down = [...derated, [0, element.outageProbability]].filter(([, p]) => p > 0);
    return down.length > 0 ? [{ element, states: [[1, 1 - down.reduce((p, state) => p + state[1], 0)], ...down] }] : [];
  });
  const all = failing.reduce((list, { states }) => list.flatMap((state) => states.map((_, j) => [...state, j])), [[]]);
  const known = new Map();
  const shed = (state, hour, scale) => {
    const key = [state, hour, scale].join();
    if (known.has(key)) return known.get(key);
    const own = (element) => {
      const k = failing.findIndex((each) => each.element === element);
      return k < 0 ? 1 : failing[k].states[state[k]][0];
    };
    const share = (element, list) =>
      element.maintenance?.some((out) => hour >= out.startHour && hour < out.startHour + out.hours) ||
      grid.commonModes.some((mode) => !own(mode) && mode[list].includes(element.id))
        ? 0
        : own(element);
    const up = (id) => own(grid.bus(id));
    const parts = (bus) => [bus.loadMW * scale * ((byBus[bus.id] ?? load)?.[hour] ?? 1), bus.shuntMW];
    const positive = (values, sign) => values.reduce((mw, value) => mw + Math.max(0, sign * value), 0);
    const output = (unit) => unit.maxMW * share(unit, "generators") * (byUnit[unit.id]?.[hour] ?? 1);
    const lines = grid.branches.filter(
      (line) => line.inService && share(line, "branches") && up(line.from) && up(line.to),
    );
    const anySupply = grid.buses.map(
      (bus) =>
        up(bus.id) *
        (positive(grid.generators.filter((unit) => unit.bus === bus.id).map(output), 1) + positive(parts(bus), -1)),
    );
    const mw = shedIn({
      lines,
      anySupply,
      supply: liveSupply(anySupply, lines, grid.generators.filter(output)),
      demand: grid.buses.map((bus) => positive(parts(bus), 1)),
    });
    return known.set(key, [...mw, positive(mw, 1)]).get(key);
  };

  const rows = [...grid.buses, grid].map(() => ({ lole: 0, eens: 0, lolf: 0, hourly: Array(hours).fill(0) }));
  for (const state of all) {
    const chance = state.reduce((p, j, k) => p * failing[k].states[j][1], 1);
    const moves = failing.flatMap(({ element, states }, k) =>
      states.flatMap(([, p], j) =>
        (j === 0) === (state[k] === 0)
          ? []
          : [[state.with(k, j), (j === 0 ? 1 : p / states[0][1]) / element.repairHours]],
      ),
    );
    for (const [scale, weight] of steps) {
      for (let hour = 0; hour < hours; hour++) {
        rows.forEach((index, row) => {
          const short = (at, when) => shed(at, when, scale)[row] > 1e-5;
          const p = chance * weight;
          index.eens += p * shed(state, hour, scale)[row];
          index.hourly[hour] += p * shed(state, hour, scale)[row];
          if (short(state, hour)) return void (index.lole += p);
          if (short(state, (hour + 1) % hours)) index.lolf += p;
          for (const [next, rate] of moves) if (short(next, hour)) index.lolf += p * rate;
        });
      }
    }
  }
  return { ...rows.at(-1), buses: rows.slice(0, -1) };
}
