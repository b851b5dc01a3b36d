// Power flow on one core, against MATPOWER, pandapower and lightsim2grid.
import { alternatingRatio, inFreshProcess, type Measurement, runOctave, runPython } from "./harness";

const ms = (seconds: number): string => `${(1000 * seconds).toPrecision(3)} ms`;

interface TimedFlow {
  readonly seconds: number;
  readonly vm: number[];
  readonly algorithm?: string;
}

/** Our median time for a power flow from a flat start, in a process of its own. A new list of buses shares no compiled model. */
function timeFlow(name: string, rebuild: boolean): TimedFlow {
  return inFreshProcess<TimedFlow>(`
    const stored = gridbook.loadGrid("${name}");
    const flat = stored.with({ buses: stored.buses.map((bus) => ({ ...bus, vm: 1, va: 0 })) });
    const times = [];
    let result;
    // The budget is processor time, so that the compiler gets its turn on a busy machine too.
    for (const before = process.cpuUsage(); process.cpuUsage(before).user < 1.5e6; ) {
      const grid = ${rebuild ? "flat.with({ buses: [...flat.buses] })" : "flat"};
      const start = performance.now();
      result = gridbook.powerFlow(grid, { tolerancePU: 1e-8 });
      times.push((performance.now() - start) / 1000);
      if (!result.converged) throw new Error("No convergence from a flat start.");
    }
    return { seconds: times.sort((a, b) => a - b)[times.length >> 1], vm: result.buses.map(({ vm }) => vm) };`).value;
}

/** The two times are close, so they are measured in alternating rounds, against lightsim2grid's best method of each. */
export function againstLightsim(name: string): Measurement[] {
  const algorithms = new Set<string | undefined>();
  const peer = (): number => {
    const flows = Object.values(runPython<Record<string, TimedFlow>>("flow.py", { name, only: "lightsim2grid" }));
    const [best] = flows.sort((a, b) => a.seconds - b.seconds);
    algorithms.add(best.algorithm);
    return best.seconds;
  };
  const { value, detail } = alternatingRatio(() => timeFlow(name, false).seconds, peer);
  return [
    {
      name: `${name}, AC power flow, cached model: time over that of lightsim2grid's fastest method`,
      value,
      unit: "x",
      atMost: 1,
      detail: `${detail} (${[...algorithms].join(", ")})`,
    },
  ];
}

/** Every solver starts from a flat profile, solves to 1e-8 per unit, and works out the branch flows. */
export function flows(name: string): Measurement[] {
  const peers = runPython<Record<"rebuilt" | "recycled" | "lightsim2grid" | "fastDecoupled", TimedFlow>>("flow.py", {
    name,
  });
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
    ...againstLightsim(name),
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

/** The median time of the first power flow on an edited grid, in turn with that of the unedited one. */
export function edits(name: string): Measurement[] {
  type Times = Record<string, { edit: number; edited: number; unedited: number }>;
  const { value } = inFreshProcess<Times>(`
    const [grid, unedited] = [0, 1].map(() => gridbook.loadGrid("${name}")).map((g) => g.with({ buses: [...g.buses] }));
    const row = (list, k) => list[(7 * k) % list.length];
    const edits = {
      changeBranch: (k) => grid.changeBranch(row(grid.branches, k).id, { x: 1.01 * row(grid.branches, k).x }),
      without: (k) => grid.without({ branches: [row(grid.branches, k).id] }),
      scaleLoad: (k) => grid.scaleLoad(1 + (k % 10) / 1000),
      changeGenerator: (k) => grid.changeGenerator(row(grid.generators, k).id, { mw: row(grid.generators, k).mw + 1 }),
    };
    const median = (times) => times.sort((a, b) => a - b)[times.length >> 1] / 1000;
    return Object.fromEntries(Object.entries(edits).map(([kind, edit]) => {
      const times = [[], [], []];
      for (let k = 0, end = performance.now() + 1500; performance.now() < end; k++) {
        let edited;
        [() => (edited = edit(k)), () => gridbook.powerFlow(edited), () => gridbook.powerFlow(unedited)].forEach((work, step) => {
          const start = performance.now();
          work();
          times[step].push(performance.now() - start);
        });
      }
      return [kind, { edit: median(times[0]), edited: median(times[1]), unedited: median(times[2]) }];
    }));`);
  return Object.entries(value).map(([kind, { edit, edited, unedited }]) => ({
    name: `${name}, AC power flow after ${kind}: time over the unedited grid's`,
    value: edited / unedited,
    unit: "x",
    atMost: 2,
    detail: `${ms(edited)} against ${ms(unedited)}; the edit itself takes ${ms(edit)}`,
  }));
}

export async function run(): Promise<Measurement[]> {
  return ["case118", "case1354pegase"].flatMap((name) => [...flows(name), ...edits(name)]);
}
