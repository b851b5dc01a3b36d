// The AC optimal power flow on one core, against MATPOWER and Ipopt. GRIDBOOK_BENCH_LARGE=1 adds the largest cases.
import path from "node:path";
import { loadGrid, optimalPowerFlow } from "gridbook";
import { inFreshProcess, type Measurement, medianSeconds, peerPackage, runOctave, runPython } from "./harness";
import { pglibFile } from "./pglib";

const IPOPT_CASES = ["case1354_pegase", "case2869_pegase"];
const LARGE_IPOPT_CASES = ["case8387_pegase", "case13659_pegase"];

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

interface Solve {
  /** CPU time. */
  readonly seconds: number;
  readonly iterations: number;
  readonly cost: number;
}

interface IpoptSolve extends Solve {
  readonly converged: boolean;
  readonly strategy: string;
  /** The part of `seconds` that casadi spent on functions and derivatives, and the time before it on building the model. */
  readonly evaluating: number;
  readonly building: number;
}

/** Ours is one whole call in a new process, with its ordering, compiling and audit. Ipopt's is the solve alone. */
export function againstIpopt(name: string): Measurement[] {
  const file = pglibFile(`pglib_opf_${name}`);
  const { baseMVA, buses, branches, generators } = loadGrid(file);
  const peer = runPython<IpoptSolve>("opf.py", {
    baseMVA,
    buses,
    branches: branches.filter(({ inService }) => inService),
    generators: generators.filter(({ inService }) => inService),
  });
  if (!peer.converged) throw new Error(`${name}: Ipopt did not converge.`);
  const { value, peakMB } = inFreshProcess<Solve[]>(`
    const grid = gridbook.loadGrid(${JSON.stringify(file)});
    return [grid, grid.with({})].map((fresh) => {
      const before = process.cpuUsage();
      const { cost, iterations } = gridbook.optimalPowerFlow(fresh);
      const { user, system } = process.cpuUsage(before);
      return { cost, iterations, seconds: (user + system) / 1e6 };
    });`);
  const [ours, again] = value;
  const s = (seconds: number): string => `${seconds.toPrecision(3)} s`;
  return [
    {
      name: `${name}, AC OPF: speed over Ipopt's with MUMPS`,
      value: peer.seconds / ours.seconds,
      unit: "x",
      atLeast: 1,
      detail:
        `${s(ours.seconds)} for ${ours.iterations} iterations (${s(again.seconds)} on a second call), in ${peakMB.toFixed(0)} MB, against ${s(peer.seconds)} for ${peer.iterations} ` +
        `(${peer.strategy}), of which ${s(peer.evaluating)} on derivatives; its model took ${s(peer.building)} more to build`,
    },
    {
      name: `${name}, AC OPF: relative difference from Ipopt's cost`,
      value: Math.abs(ours.cost / peer.cost - 1),
      unit: "",
      atMost: 1e-5,
      correctness: true,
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
    ...[...IPOPT_CASES, ...(process.env.GRIDBOOK_BENCH_LARGE ? LARGE_IPOPT_CASES : [])].flatMap(againstIpopt),
    ...growth(),
  ];
}
