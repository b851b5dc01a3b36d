// Power flow and optimal power flow on one core, against MATPOWER, pandapower and lightsim2grid.
import path from "node:path";
import { loadGrid, optimalPowerFlow } from "gridbook";
import { inFreshProcess, type Measurement, medianSeconds, peerPackage, runOctave, runPython } from "./harness";

const ms = (seconds: number): string => `${(1000 * seconds).toPrecision(3)} ms`;

function optimal(name: string): Measurement {
  const peer = runOctave<{ seconds: number; cost: number }>(`
    mpc = loadcase('${name}'); options = mpoption('verbose', 0, 'out.all', 0);
    for i = 1:6, tic; result = runopf(mpc, options); times(i) = toc; end
    disp(jsonencode(struct('seconds', median(times(2:end)), 'cost', result.f)))`);
  const grid = loadGrid(name);
  if (!(Math.abs(optimalPowerFlow(grid).cost / peer.cost - 1) < 1e-5))
    throw new Error(`${name}: MATPOWER's cost is another.`);
  // Each call gets a new grid, so that it compiles and orders its network as runopf does.
  const seconds = medianSeconds(() => optimalPowerFlow(grid.with({})), { warmUp: 20 });
  return {
    name: `${name}, AC OPF: speed over MATPOWER's`,
    value: peer.seconds / seconds,
    unit: "x",
    atLeast: 10,
    detail: `${ms(seconds)} against ${ms(peer.seconds)}`,
  };
}

/** Each in a process of its own, all three solve a model that is already built, from a flat start, to 1e-8, and work out the branches' flows. */
function flows(name: string): Measurement[] {
  const peers = runPython<{ pandapower: number; lightsim2grid: number }>("flow.py", name);
  const seconds = inFreshProcess<number>(`
    const stored = gridbook.loadGrid("${name}");
    const grid = stored.with({ buses: stored.buses.map((bus) => ({ ...bus, vm: 1, va: 0 })) });
    const times = [];
    for (const end = performance.now() + 1500; performance.now() < end; ) {
      const start = performance.now();
      if (!gridbook.powerFlow(grid, { tolerance: 1e-8 }).converged) throw new Error("No convergence from a flat start.");
      times.push((performance.now() - start) / 1000);
    }
    return times.sort((a, b) => a - b)[times.length >> 1];`).value;
  const detail = (theirs: number): string => `${ms(seconds)} against ${ms(theirs)}`;
  return [
    {
      name: `${name}, AC power flow: speed over pandapower's`,
      value: peers.pandapower / seconds,
      unit: "x",
      atLeast: 10,
      detail: detail(peers.pandapower),
    },
    {
      name: `${name}, AC power flow: time over lightsim2grid's`,
      value: seconds / peers.lightsim2grid,
      unit: "x",
      atMost: 2,
      detail: detail(peers.lightsim2grid),
    },
  ];
}

function growth(): Measurement[] {
  const [small, large] = ["case300", path.join(peerPackage("matpower"), "data", "case3012wp.m")].map((source) => {
    const { value, peakMB } = inFreshProcess<{ seconds: number; bytes: number }>(`
      const grid = gridbook.loadGrid(${JSON.stringify(source)});
      const before = process.memoryUsage().arrayBuffers;
      const { status, iterations } = gridbook.optimalPowerFlow(grid);
      const bytes = process.memoryUsage().arrayBuffers - before;
      if (status !== "optimal") throw new Error(status);
      const times = Array.from({ length: Math.ceil(10000 / grid.buses.length) }, () => {
        const start = performance.now();
        gridbook.optimalPowerFlow(grid);
        return (performance.now() - start) / 1000;
      });
      return { seconds: Math.min(...times) / iterations / grid.buses.length, bytes: bytes / grid.buses.length };`);
    return { ...value, peakMB };
  });
  const microseconds = ({ seconds }: typeof small): string => `${(1e6 * seconds).toFixed(1)} µs`;
  return [
    {
      name: "Time an iteration for each bus, case3012wp over case300",
      value: large.seconds / small.seconds,
      unit: "x",
      atMost: 2,
      detail: `${microseconds(large)} against ${microseconds(small)}`,
    },
    {
      name: "The solver's memory for each bus, likewise",
      value: large.bytes / small.bytes,
      unit: "x",
      atMost: 2,
      detail: `${large.bytes.toFixed(0)} bytes against ${small.bytes.toFixed(0)}`,
    },
    { name: "case3012wp, peak memory", value: large.peakMB, unit: "MB", atMost: 1000 },
  ];
}

export async function run(): Promise<Measurement[]> {
  return [
    ...["case30", "case118", "case300"].map(optimal),
    ...["case118", "case1354pegase"].flatMap(flows),
    ...growth(),
  ];
}
