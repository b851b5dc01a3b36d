// Comparisons, the choice of upgrades, and storage where losses are rare. Times are CPU seconds from a cold start.
// GRIDBOOK_RTS_GMLC names the folder of a download of RTS-GMLC. Without it, that target is left out.
import { inFreshProcess, type Measurement } from "./harness";

const TIMED = `
  const { adequacy, chooseUpgrades, compareVariants, ieeeHourlyLoad, loadGrid } = gridbook;
  const cpuSeconds = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const twin = (id) => (grid) => grid.addBranch({ ...grid.branch(id), id: "twin of " + id });
  const unit = (bus, maxMW) => (grid) =>
    grid.addGenerator({ id: maxMW + " MW at " + bus, bus, maxMW, outageProbability: 0.04, repairHours: 50 });`;

const TEN_UPGRADES = `${TIMED}
  const variants = {
    ...Object.fromEntries([1, 11, 28, 34, 38].map((id) => ["twin of " + id, twin(id)])),
    "50 MW": unit(3, 50),
    "100 MW": unit(14, 100),
    "200 MW": unit(18, 200),
    battery: (grid) => grid.addStorage({ bus: 18, powerMW: 100, energyMWh: 400, efficiency: 0.85 }),
    "less load": (grid) => grid.scaleLoad(0.98),
  };
  const options = { model: "dc", profile: ieeeHourlyLoad(), variation: 0.005 };
  const result = await compareVariants(loadGrid("rts79"), { variants, measure: (grid) => adequacy(grid, options).eens });
  const percents = result.variants.map(({ changeIntervals: { value } }) => (50 * (value[1] - value[0])) / result.base.value);
  return { seconds: cpuSeconds(), percents };`;

const TWENTY_CANDIDATES = `${TIMED}
  const route = (from, to, times) => (grid) => {
    const { x, failuresPerYear, repairHours, ratingMVA } = grid.branch(9);
    const id = from + "-" + to;
    return grid.addBranch({ id, from, to, x: x * times, failuresPerYear: failuresPerYear * times, repairHours, ratingMVA });
  };
  const candidates = Object.fromEntries([
    ...[1, 2, 3, 4, 5, 6, 7, 8, 9].map((id) => ["twin of " + id, { cost: 3.6 + id / 10, change: twin(id) }]),
    ...[[4, 6, 2], [3, 6, 2], [1, 5, 2.5], [2, 3, 4], [1, 4, 2.5]].map(([from, to, times]) =>
      [from + "-" + to, { cost: 3.5 + times / 4, change: route(from, to, times) }]),
    ...[[2, 20], [3, 10], [4, 15], [5, 10], [6, 10], [6, 20]].map(([bus, mw]) =>
      [mw + " MW at " + bus, { cost: 3 + mw / 12, change: unit(bus, mw) }]),
  ]);
  const choose = (study, more) =>
    chooseUpgrades(loadGrid("rbts"), { candidates, budget: 13, measure: (grid) => adequacy(grid, study).eens, ...more });
  const { chosen, sets, value } = await choose({ model: "dc" });
  const seconds = cpuSeconds();
  // Brute force takes a quicker measure, whose bounds are still tight. Its best set is then measured in full.
  const all = await choose({ model: "dc", method: "enumerate", maxStates: 1500 }, { method: "exhaustive", maxSeconds: Infinity });
  const best = all.chosen.reduce((grid, name) => candidates[name].change(grid), loadGrid("rbts"));
  return { seconds, chosen, sets, allSets: all.sets, ratio: value / adequacy(best, { model: "dc" }).eens };`;

const gmlc = (folder: string): string => `${TIMED}
  const { variation, lole, states } = adequacy(loadGrid(${JSON.stringify(folder)}), { model: "dc", variation: 0.05 });
  return { seconds: cpuSeconds(), variation, lole, states };`;

export async function run(): Promise<Measurement[]> {
  const folder = process.env.GRIDBOOK_RTS_GMLC;
  const storage = folder
    ? [inFreshProcess<Record<"seconds" | "variation" | "lole" | "states", number>>(gmlc(folder))]
    : [];
  const ten = inFreshProcess<{ seconds: number; percents: number[] }>(TEN_UPGRADES);
  const twenty = inFreshProcess<Record<"seconds" | "sets" | "allSets" | "ratio", number> & { chosen: string[] }>(
    TWENTY_CANDIDATES,
  );
  const { seconds, chosen, sets, allSets, ratio } = twenty.value;
  return [
    { name: "Ten upgrades of RTS-79 over its DC year", value: ten.value.seconds, unit: "s", atMost: 60 },
    {
      name: "The widest of their changes' half-widths",
      value: Math.max(...ten.value.percents),
      unit: "% of the base EENS",
      atMost: 1,
      detail: ten.value.percents.map((percent) => percent.toFixed(2)).join(", "),
    },
    {
      name: "The best of 20 candidates on the RBTS, by exact adequacy",
      value: seconds,
      unit: "s",
      atMost: 60,
      detail: `${chosen.join(", ")}, from ${sets} of ${allSets} sets`,
    },
    { name: "Its EENS over that of brute force's set", value: ratio, unit: "x", atMost: 1 + 1e-6, correctness: true },
    ...storage.flatMap(({ value }) => [
      {
        name: "RTS-GMLC's DC year with its battery",
        value: value.seconds,
        unit: "s",
        atMost: 120,
        detail: `LOLE ${value.lole.toPrecision(3)} h from ${value.states} draws`,
      },
      { name: "Its coefficient of variation", value: 100 * value.variation, unit: "%", atMost: 5 },
    ]),
    {
      name: "Peak memory",
      value: Math.max(...[ten, twenty, ...storage].map(({ peakMB }) => peakMB)),
      unit: "MB",
      atMost: 1000,
    },
  ];
}
