// Sequential Monte Carlo on RTS-79's year, against gen-adequacy and assetra. Every rate is in years a second of CPU time.
import { ieeeHourlyLoad, loadGrid } from "gridbook";
import { inFreshProcess, type Measurement, runPython } from "./harness";

/** RTS-79's exact generation-only LOLE, in hours, and the standard deviation of one year's. */
const LOLE = { exact: 9.394175, deviation: 16.5 };
const PEER_YEARS = 1000;
const BATTERY = ".addStorage({ bus: 18, powerMW: 100, energyMWh: 400, efficiency: 0.85 })";

interface Run {
  readonly rate: number;
  readonly lole: number;
}

/** The whole call is timed, from a cold start: compiling the grid, every bus's indices, and the worst event's replay. */
function simulate(model: string, years: number, edit = ""): Run & { peakMB: number } {
  const { value, peakMB } = inFreshProcess<Run>(`
    const grid = gridbook.loadGrid("rts79")${edit};
    const options = { method: "sequential", model: "${model}", years: ${years}, profile: gridbook.ieeeHourlyLoad() };
    const before = process.cpuUsage();
    const { lole } = gridbook.adequacy(grid, options);
    const { user, system } = process.cpuUsage(before);
    return { lole, rate: ${years}e6 / (user + system) };`);
  return { ...value, peakMB };
}

export async function run(): Promise<Measurement[]> {
  const grid = loadGrid("rts79");
  const peakMW = grid.buses.reduce((total, { loadMW }) => total + loadMW, 0);
  const { genAdequacy, assetra } = runPython<Record<"genAdequacy" | "assetra", Run>>("sequential.py", {
    load: ieeeHourlyLoad().map((share) => share * peakMW),
    units: grid.generators.filter(({ maxMW }) => maxMW),
    years: PEER_YEARS,
  });
  const years = 300_000;
  const ours = simulate("generation", years);
  const others = { "with a battery": simulate("generation", 30_000, BATTERY), "in the DC model": simulate("dc", 3000) };
  const error = (name: string, { lole }: Run, count: number): Measurement => ({
    name: `${name} LOLE against the exact one`,
    value: (Math.abs(lole - LOLE.exact) * Math.sqrt(count)) / LOLE.deviation,
    unit: "standard errors",
    atMost: 3.5,
    correctness: true,
    detail: `${lole.toFixed(3)} h`,
  });
  return [
    error("RTS-79, our simulated", ours, years),
    error("RTS-79, gen-adequacy's", genAdequacy, PEER_YEARS),
    {
      name: "RTS-79, generation-only years a second over the faster peer's",
      value: ours.rate / Math.max(genAdequacy.rate, assetra.rate),
      unit: "x",
      atLeast: 30,
      detail: `${ours.rate.toFixed(0)} against gen-adequacy's ${genAdequacy.rate.toFixed(0)} and assetra's ${assetra.rate.toFixed(0)}`,
    },
    ...Object.entries(others).map(([name, { rate }]) => ({ name: `RTS-79 ${name}`, value: rate, unit: "years/s" })),
    {
      name: "Peak memory",
      value: Math.max(...[ours, ...Object.values(others)].map(({ peakMB }) => peakMB)),
      unit: "MB",
      atMost: 1000,
    },
  ];
}
