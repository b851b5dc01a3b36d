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
    throw new Error(`${name}: the OPF's cost differs from MATPOWER's.`);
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

interface TimedFlow {
  readonly seconds: number;
  readonly vm: number[];
}

/** Our median time for a power flow from a flat start, in a process of its own. A new Grid has no compiled model. */
function timeFlow(name: string, rebuild: boolean): TimedFlow {
  return inFreshProcess<TimedFlow>(`
    const stored = gridbook.loadGrid("${name}");
    const flat = stored.with({ buses: stored.buses.map((bus) => ({ ...bus, vm: 1, va: 0 })) });
    const times = [];
    let result;
    for (const end = performance.now() + 1500; performance.now() < end; ) {
      const start = performance.now();
      result = gridbook.powerFlow(${rebuild ? "flat.with({})" : "flat"}, { tolerancePU: 1e-8 });
      times.push((performance.now() - start) / 1000);
      if (!result.converged) throw new Error("No convergence from a flat start.");
    }
    return { seconds: times.sort((a, b) => a - b)[times.length >> 1], vm: result.buses.map(({ vm }) => vm) };`).value;
}

/** Every solver starts from a flat profile, solves to 1e-8 per unit, and works out the branch flows. */
export function flows(name: string): Measurement[] {
  const peers = runPython<Record<"rebuilt" | "recycled" | "lightsim2grid", TimedFlow>>("flow.py", name);
  const [cached, rebuilt] = [timeFlow(name, false), timeFlow(name, true)];
  const detail = (ours: TimedFlow, theirs: TimedFlow): string => `${ms(ours.seconds)} against ${ms(theirs.seconds)}`;
  // The Python peers run pandapower's own conversion of the case, whose solution is not quite that of the original.
  // MATPOWER has the same data as we do, so its voltages are the ones to match.
  const { vm } = runOctave<{ vm: number[] }>(`
    result = runpf(loadcase('${name}'), mpoption('verbose', 0, 'out.all', 0));
    disp(jsonencode(struct('vm', result.bus(:, 8))))`);
  const difference = (flow: TimedFlow): number => Math.max(...vm.map((value, i) => Math.abs(value - flow.vm[i])));
  const peerDifferences = Object.entries(peers).map(([peer, flow]) => `${peer} ${difference(flow).toPrecision(2)}`);
  return [
    {
      name: `${name}, AC power flow, cached model: speed over pandapower's with recycle`,
      value: peers.recycled.seconds / cached.seconds,
      unit: "x",
      atLeast: 10,
      detail: detail(cached, peers.recycled),
    },
    {
      name: `${name}, AC power flow, rebuilt model: speed over pandapower's, also rebuilt`,
      value: peers.rebuilt.seconds / rebuilt.seconds,
      unit: "x",
      detail: detail(rebuilt, peers.rebuilt),
    },
    {
      name: `${name}, AC power flow, cached model: time over lightsim2grid's`,
      value: cached.seconds / peers.lightsim2grid.seconds,
      unit: "x",
      atMost: 2,
      detail: detail(cached, peers.lightsim2grid),
    },
    {
      name: `${name}, AC power flow: largest difference from MATPOWER's voltages`,
      value: Math.max(difference(cached), difference(rebuilt)),
      unit: "pu",
      atMost: 1e-6,
      correctness: true,
      detail: `the peers: ${peerDifferences.join(", ")}`,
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
