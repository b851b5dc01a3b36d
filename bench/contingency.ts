// N-1 of every branch on one core, tables included: AC against lightsim2grid and pypowsybl, and DC against pandapower's outage
// factors. All times are processor time. GRIDBOOK_BENCH_LARGE=1 adds case9241pegase, which takes about a minute.
import path from "node:path";
import {
  type ContingencyOptions,
  contingencyAnalysis,
  type Grid,
  loadGrid,
  lodf,
  powerFlow,
  withRatings,
} from "gridbook";
import { alternatingRatio, inFreshProcess, type Measurement, peerPackage, runPython } from "./harness";
import { matpowerTables } from "./matpower-tables";

const TOLERANCE_PU = 1e-8;
const ROUNDS = 3;
const SAMPLE_STEP = 20;

interface Peer {
  readonly seconds: number;
  /** By outage. */
  readonly maxLoading: number[];
  readonly minVm: number[];
}

function secondsOf(work: () => unknown): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** The median time of the calls that fit in this many seconds, and of three at least. The peers are timed alike. */
function medianSecondsOf(work: () => unknown, budget = 1): number {
  const times: number[] = [];
  for (let spent = 0; spent < budget || times.length < 3; spent += times[times.length - 1]) times.push(secondsOf(work));
  return times.sort((a, b) => a - b)[times.length >> 1];
}

function runPeer(grid: Grid, study: "ac" | "dc" | "first"): Peer {
  const dcFlowMW = powerFlow(grid, { model: "dc" }).branches.map(({ fromMW }) => fromMW);
  return runPython<Peer>("contingency.py", { ...matpowerTables(grid), tolerance: TOLERANCE_PU, dcFlowMW, study });
}

export function compare(grid: Grid, model: "ac" | "dc"): Measurement[] {
  const analyse = (): ReturnType<typeof contingencyAnalysis> =>
    contingencyAnalysis(grid, { model, tolerancePU: TOLERANCE_PU });
  // The compiler needs about three seconds of calls.
  medianSecondsOf(analyse, 3);
  const peers: Peer[] = [];
  const timePeer = (): number => {
    peers.unshift(runPeer(grid, model));
    return peers[0].seconds;
  };
  const speed = alternatingRatio(timePeer, () => medianSecondsOf(analyse), ROUNDS);
  const [peer] = peers;
  // The peers solve only the largest island, or nothing, so bridges are timed but not compared.
  const bridges = new Set(lodf(grid).bridges);
  const differences = analyse().contingencies.flatMap(({ branches, status, maxLoading = 0, minVm }, k) => {
    if (bridges.has(branches[0])) return [];
    if (status === "diverged") return model === "ac" && peer.minVm[k] === 0 ? 0 : Infinity;
    return Math.max(Math.abs(maxLoading - peer.maxLoading[k]), model === "ac" ? Math.abs(minVm - peer.minVm[k]) : 0);
  });
  const [name, rival] = [`${grid.name}, ${model.toUpperCase()} N-1`, model === "ac" ? "lightsim2grid" : "pandapower"];
  return [
    { name: `${name}: speed over ${rival}'s`, unit: "x", atLeast: 2, ...speed },
    {
      name: `${name}: largest difference from ${rival}'s highest loading${model === "ac" ? " and lowest voltage" : ""}`,
      value: Math.max(...differences),
      unit: "pu",
      atMost: 1e-6,
      correctness: true,
      detail: `${differences.length} outages`,
    },
  ];
}

/**
 * What a user waits for: from the grid's data to the findings, in a new process. Both sides build their model and solve the
 * intact grid, and ours also pays for every thread that compiles its code.
 */
export function firstCall(name: string): Measurement {
  const ours = (): number =>
    inFreshProcess<number>(`
      const grid = gridbook.loadGrid("${name}");
      const before = process.cpuUsage();
      gridbook.contingencyAnalysis(grid, { tolerancePU: ${TOLERANCE_PU} });
      const { user, system } = process.cpuUsage(before);
      return (user + system) / 1e6;`).value;
  const speed = alternatingRatio(() => runPeer(loadGrid(name), "first").seconds, ours, 5);
  return {
    name: `${name}, AC N-1, first call in a new process: speed over lightsim2grid's`,
    unit: "x",
    atLeast: 2,
    ...speed,
  };
}

const PLANNING: Record<string, ContingencyOptions> = {
  "reactive limits": { reactiveLimits: true },
  "a distributed slack": { distributedSlack: true },
  both: { reactiveLimits: true, distributedSlack: true },
};

/** The options that planners use, against the plain study and against pypowsybl's security analysis with the same options. */
export function withControls(grid: Grid): Measurement[] {
  const timed = (options: ContingencyOptions) => (): number =>
    secondsOf(() => contingencyAnalysis(grid, { ...options, tolerancePU: TOLERANCE_PU }));
  return Object.entries(PLANNING).flatMap(([words, options]) => {
    const name = `${grid.name}, AC N-1 with ${words}`;
    const [ours, plain] = [timed(options), timed({})];
    for (const warmUp of [ours, plain]) warmUp();
    const cost = alternatingRatio(ours, plain);
    // pypowsybl takes minutes over the whole list, so both sides get a sample of it.
    const sample = grid.branches.filter((_, row) => row % SAMPLE_STEP === 0);
    const outages = sample.map(({ id }) => ({ branches: [id] }));
    const rows = sample.map((branch) => grid.branches.indexOf(branch));
    const input = { ...matpowerTables(grid), ...options, tolerance: TOLERANCE_PU, outages: rows };
    const peer = (): number => runPython<{ seconds: number }[]>("powsybl.py", [input])[0].seconds;
    const speed = alternatingRatio(peer, timed({ ...options, outages }), ROUNDS);
    return [
      { name: `${name}: time over the plain study's`, unit: "x", atMost: 3, ...cost },
      { name: `${name}: speed over pypowsybl's, on ${rows.length} outages`, unit: "x", atLeast: 1, ...speed },
    ];
  });
}

export function large(): Measurement[] {
  const file = path.join(peerPackage("matpower"), "data", "case9241pegase.m");
  const { value, seconds, peakMB } = inFreshProcess<string>(`
    const { contingencies } = gridbook.contingencyAnalysis(gridbook.loadGrid(${JSON.stringify(file)}));
    return contingencies.length + " contingencies, " + contingencies.filter((c) => c.status === "diverged").length + " diverged";`);
  const detail = `${value}, ${seconds.toFixed(0)} s`;
  return [{ name: "case9241pegase, AC N-1: peak memory", value: peakMB, unit: "MB", atMost: 1000, detail }];
}

export async function run(): Promise<Measurement[]> {
  const pegase = loadGrid("case1354pegase");
  const grids = [withRatings(loadGrid("case118"), "stand-in"), pegase];
  return [
    ...grids.flatMap((grid) => [...compare(grid, "ac"), ...compare(grid, "dc")]),
    firstCall(pegase.name),
    ...withControls(pegase),
    ...(process.env.GRIDBOOK_BENCH_LARGE ? large() : []),
  ];
}
