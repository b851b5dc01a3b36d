// Small grids with rare outages, whose exact indices can be enumerated, and a count of the intervals that hold them.
import { loadGrid } from "../../../kernel-lib/formats";
import { Grid } from "../../../kernel-lib/grid";
import { dice } from "../../support/grids";
import { randomSystem } from "./reference";

/** RTS-79 with a week's maintenance, away from the peak, of each line to the four buses that have only two. */
export function rtsWithMaintenance() {
  const grid = loadGrid("rts79");
  const weeks = { 3: 13, 4: 9, 5: 30, 8: 11, 9: 15, 10: 32, 19: 34, 23: 36 };
  const planned = (line) => ({ ...line, maintenance: [{ startHour: 168 * weeks[line.id], hours: 168 }] });
  return grid.with({ branches: grid.branches.map((line) => (line.id in weeks ? planned(line) : line)) });
}

/** By its seed it mixes series of load and output, maintenance, a common mode, a derated unit and a grid-following one. */
export function rareYear(seed, hours = 26) {
  const { real, int } = dice(seed + 5000);
  const base = randomSystem(seed, { maxBuses: 5, failing: 6 });
  const rarity = 10 ** -int(0, 2);
  const odds = () => ({ outageProbability: rarity * 10 ** (-1 - 1.5 * real()), repairHours: int(2, 200) });
  const rare = (element) => (element.outageProbability > 0 ? { ...element, ...odds() } : element);
  const maintenance = (chance) => (real() < chance ? [{ startHour: int(0, hours - 2), hours: int(1, 4) }] : undefined);
  const shares = () => Array.from({ length: hours }, () => int(30, 100) / 100);
  const [first, second, ...rest] = base.generators.map(rare);
  const series = [
    undefined,
    { load: shares() },
    { load: shares(), generators: { [second.id]: shares() } },
    { load: shares(), buses: { 2: shares() } },
  ][seed % 4];
  return new Grid({
    name: base.name,
    buses: base.buses.map(rare),
    branches: base.branches.map(rare).map((line) => ({ ...line, maintenance: maintenance(series ? 0.2 : 0) })),
    generators: [
      { ...first, ...odds(), states: [{ availableMW: first.maxMW / 2, probability: odds().outageProbability }] },
      { ...second, maintenance: maintenance(series ? 0.5 : 0), gridForming: seed % 5 > 0 },
      ...rest,
    ],
    commonModes: seed % 3 ? [{ generators: [first.id], branches: [1, 2], ...odds() }] : [],
    series,
  }).scaleLoad(0.25 + 0.5 * real());
}

/** By kind of interval: how many there were, and how many held the exact value. A true value of 0 is not counted. */
export function countCovered(exact, result, counts = {}) {
  const count = (kind, truth, [low, high]) => {
    if (Math.abs(truth) < 1e-14) return;
    const slack = 1e-9 * Math.abs(truth);
    counts[kind] ??= { all: 0, covered: 0 };
    counts[kind].all++;
    counts[kind].covered += Number(low - slack <= truth && truth <= high + slack);
  };
  for (const index of ["lolp", "eens", "lolf", "loleDays"]) {
    count(`system ${index}`, exact[index], result.intervals[index]);
    exact.buses.forEach((bus, row) => count(`bus ${index}`, bus[index], result.buses[row].intervals[index]));
  }
  for (const { kind, id, eens } of exact.contributions)
    count(
      "contribution",
      eens,
      result.contributions.find((each) => each.kind === kind && each.id === id).intervals.eens,
    );
  return counts;
}
