// The feeder study's growth, and RBTS Bus 2 beside relsad. That needs Python 3.10 or older, so it runs only if
// GRIDBOOK_RELSAD_PYTHON names a Python that has it, with NumPy 1.
import { feederReliability, loadGrid } from "gridbook";
import { inFreshProcess, type Measurement, medianSeconds, runPython } from "./harness";

const SIMULATED_YEARS = Number(process.env.GRIDBOOK_RELSAD_YEARS ?? 100);

/** Pairs of tied feeders. Each main section has a switch, and a fused lateral with one load point. */
function timed(sections: number, mainsInFeeder: number, tieMVA = 0): { seconds: number; peakMB: number } {
  const { value, peakMB } = inFreshProcess<number>(`
    const [buses, branches] = [[{ id: 0, type: "reference" }], []];
    const line = { failuresPerYear: 0.05, repairHours: 5 };
    for (let main = 1; 2 * main <= ${sections}; main++) {
      const place = (main - 1) % ${mainsInFeeder};
      buses.push({ id: main }, { id: -main, loadMW: 0.1, customers: 20 });
      branches.push({ ...line, from: place ? main - 1 : 0, to: main, fromDevice: place ? "switch" : "breaker" });
      branches.push({ ...line, from: main, to: -main, fromDevice: "fuse" });
      if (main % ${2 * mainsInFeeder} === 0) {
        branches.push({ from: main - ${mainsInFeeder}, to: main, inService: false, tie: true, ratingMVA: ${tieMVA} });
      }
    }
    const grid = new gridbook.Grid({ buses, branches });
    const before = process.cpuUsage();
    gridbook.feederReliability(grid);
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1e6;`);
  return { seconds: value, peakMB };
}

/**
 * relsad's model has no fuses on its laterals, yet a transformer's fault interrupts only its own load. So ours has its
 * fuses moved to the transformers. relsad has repair times of its own, so only SAIFI can be compared.
 */
function againstRelsad(python: string): Measurement[] {
  const grid = loadGrid("rbts-bus2");
  const alike = grid.with({
    branches: grid.branches.map((branch) => {
      if (String(branch.id).startsWith("T")) return { ...branch, fromDevice: "fuse" as const };
      return branch.fromDevice === "fuse" ? { ...branch, fromDevice: undefined } : branch;
    }),
  });
  const { seconds, saifi } = runPython<{ seconds: number; saifi: number[] }>(
    "feeders.py",
    { years: SIMULATED_YEARS },
    python,
  );
  const mean = saifi.reduce((a, b) => a + b) / saifi.length;
  const error = Math.sqrt(saifi.reduce((sum, value) => sum + (value - mean) ** 2, 0)) / saifi.length;
  const ours = feederReliability(alike).saifi;
  const own = medianSeconds(() => feederReliability(alike));
  return [
    {
      name: `RBTS Bus 2: speed over relsad's ${SIMULATED_YEARS} simulated years`,
      value: seconds / own,
      unit: "x",
      detail: `${(1000 * own).toPrecision(2)} ms against ${seconds.toPrecision(3)} s`,
    },
    {
      name: "RBTS Bus 2 with fuses at its transformers only: difference from relsad's SAIFI, in its standard errors",
      value: Math.abs(ours - mean) / error,
      unit: "",
      atMost: 3,
      detail: `${ours.toFixed(4)} against ${mean.toFixed(3)} ± ${error.toFixed(3)}`,
    },
  ];
}

export async function run(): Promise<Measurement[]> {
  const [small, large] = [25_000, 100_000].map((sections) => timed(sections, 25));
  const relsad = process.env.GRIDBOOK_RELSAD_PYTHON;
  return [
    { name: "100,000 sections in 2,000 feeders, CPU time of a first call", value: large.seconds, unit: "s", atMost: 2 },
    { name: "Its peak memory", value: large.peakMB, unit: "MB", atMost: 500 },
    {
      name: "Its time for each section, over that of 25,000 sections",
      value: large.seconds / small.seconds / 4,
      unit: "x",
      atMost: 1.25,
    },
    { name: "The same sections in two long feeders", value: timed(100_000, 25_000).seconds, unit: "s", atMost: 2 },
    {
      name: "The 2,000 feeders, with every tie's rating binding",
      value: timed(100_000, 25, 1).seconds,
      unit: "s",
    },
    ...(relsad ? againstRelsad(relsad) : []),
  ];
}
