// N-1 of every branch on one core, tables included: AC against lightsim2grid, and DC against pandapower's outage factors.
// GRIDBOOK_BENCH_LARGE=1 adds case9241pegase, which takes about a minute.
import path from "node:path";
import { contingencyAnalysis, type Grid, loadGrid, lodf, powerFlow, withRatings } from "gridbook";
import { inFreshProcess, type Measurement, peerPackage, runPython } from "./harness";

const TOLERANCE_PU = 1e-8;
const ms = (seconds: number): string => `${(1000 * seconds).toFixed(seconds < 0.01 ? 2 : 0)} ms`;

interface Peer {
  readonly seconds: number;
  readonly factorSeconds: number;
  /** By outage. */
  readonly maxLoading: number[];
  readonly minVm: number[];
}

/** The grid as MATPOWER's tables, with its buses numbered from 1, so that every program solves the same data. */
function tablesOf(grid: Grid): object {
  const number = new Map(grid.buses.map(({ id }, row) => [id, row + 1]));
  const types = { pq: 1, pv: 2, reference: 3, isolated: 4 };
  const finite = (limit: number | undefined): number => Math.max(-1e6, Math.min(1e6, limit ?? 0));
  return {
    baseMVA: grid.baseMVA,
    tolerance: TOLERANCE_PU,
    dcFlowMW: powerFlow(grid, { model: "dc" }).branches.map(({ fromMW }) => fromMW),
    bus: grid.buses.map((bus, row) => [
      ...[row + 1, types[bus.type ?? "pq"], bus.loadMW, bus.loadMVAr, bus.shuntMW ?? 0, bus.shuntMVAr ?? 0, 1],
      ...[bus.vm ?? 1, bus.va ?? 0, bus.baseKV || 100, 1, bus.maxVm, bus.minVm],
    ]),
    gen: grid.generators.map((unit) => [
      ...[number.get(unit.bus), unit.mw ?? 0, unit.mvar ?? 0, finite(unit.maxMVAr), finite(unit.minMVAr), unit.vm],
      ...[grid.baseMVA, +unit.inService, finite(unit.maxMW), finite(unit.minMW)],
    ]),
    branch: grid.branches.map(({ from, to, r = 0, x, b = 0, ratingMVA = 0, tap = 0, shift = 0, inService }) => [
      ...[number.get(from), number.get(to), r, x, b, ratingMVA, 0, 0, tap, shift, +inService, -360, 360],
    ]),
  };
}

/** The median processor time of a call, after three seconds of calls, which the compiler needs. The peers are timed alike. */
function processorSeconds(work: () => unknown): number {
  const timed = (seconds: number): number[] => {
    const times: number[] = [];
    for (let spent = 0; spent < seconds || times.length < 3; spent += times[times.length - 1]) {
      const before = process.cpuUsage();
      work();
      const { user, system } = process.cpuUsage(before);
      times.push((user + system) / 1e6);
    }
    return times.sort((a, b) => a - b);
  };
  timed(3);
  const times = timed(1);
  return times[times.length >> 1];
}

function compare(grid: Grid): Measurement[] {
  const peers = runPython<Record<"ac" | "dc", Peer>>("contingency.py", tablesOf(grid));
  // The peers solve only the largest island, or nothing, so bridges are timed but not compared.
  const bridges = new Set(lodf(grid).bridges);
  return (["ac", "dc"] as const).flatMap((model) => {
    const peer = peers[model];
    const analyse = (): ReturnType<typeof contingencyAnalysis> =>
      contingencyAnalysis(grid, { model, tolerancePU: TOLERANCE_PU });
    const seconds = processorSeconds(analyse);
    const differences = analyse().contingencies.flatMap(({ branches, status, maxLoading = 0, minVm }, k) => {
      if (bridges.has(branches[0])) return [];
      if (status === "diverged") return model === "ac" && peer.minVm[k] === 0 ? 0 : Infinity;
      return Math.max(Math.abs(maxLoading - peer.maxLoading[k]), model === "ac" ? Math.abs(minVm - peer.minVm[k]) : 0);
    });
    const [name, rival] = [`${grid.name}, ${model.toUpperCase()} N-1`, model === "ac" ? "lightsim2grid" : "pandapower"];
    const factors = model === "dc" ? `, of which makePTDF and makeLODF ${ms(peer.factorSeconds)}` : "";
    return [
      {
        name: `${name}: speed over ${rival}'s`,
        value: peer.seconds / seconds,
        unit: "x",
        atLeast: 2,
        detail: `${ms(seconds)} against ${ms(peer.seconds)}${factors}`,
      },
      {
        name: `${name}: largest difference from ${rival}'s highest loading${model === "ac" ? " and lowest voltage" : ""}`,
        value: Math.max(...differences),
        unit: "pu",
        atMost: 1e-6,
        correctness: true,
        detail: `${differences.length} outages`,
      },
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
  const grids = [withRatings(loadGrid("case118"), "stand-in"), loadGrid("case1354pegase")];
  return [...grids.flatMap(compare), ...(process.env.GRIDBOOK_BENCH_LARGE ? large() : [])];
}
