// A cell that draws a grid's power flow, in a real kernel, beside pandapower's simple_plot saved as a PNG.
// With GRIDBOOK_BENCH_CPU=1 it compares CPU times, which suits a busy machine. That needs Linux.
import fs from "node:fs";
import os from "node:os";
import { KernelClient } from "../scripts/jupyter/client";
import { type Measurement, runPython } from "./harness";

const ROUNDS = 3;
const REPEATS = 7;
const BY_CPU = process.env.GRIDBOOK_BENCH_CPU === "1";

interface Seconds {
  readonly first: number;
  readonly later: number;
}

const median = (values: number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The CPU seconds of a process and all that it started, over all their threads. */
function cpuSeconds(pid: number | string): number {
  let seconds = 0;
  for (const thread of fs.readdirSync(`/proc/${pid}/task`)) {
    const read = (file: string): string[] => fs.readFileSync(`/proc/${pid}/task/${thread}/${file}`, "utf8").split(" ");
    seconds += Number(read("schedstat")[0]) / 1e9;
    for (const child of read("children")) if (child.trim()) seconds += cpuSeconds(child);
  }
  return seconds;
}

/** From sending the cell until the kernel is idle. The first cell lays the grid out, and loads the PNG's renderer. */
async function ours(name: string): Promise<Seconds> {
  const kernel = await KernelClient.start(os.tmpdir());
  const clock = (): number => (BY_CPU ? cpuSeconds(kernel.process.pid ?? 0) : performance.now() / 1000);
  const draw = async (count: number): Promise<number> => {
    const start = clock();
    const { published } = await kernel.request("execute", { code: `drawGrid(grid, { flow, title: "Map ${count}" })` });
    const seconds = clock() - start;
    if (!published.some(({ content }) => "image/png" in Object(content.data))) throw new Error("The cell gave no PNG.");
    return seconds;
  };
  try {
    const code = `import { drawGrid, loadGrid, powerFlow } from "gridbook";
      const grid = loadGrid("${name}");
      const flow = powerFlow(grid);`;
    await kernel.request("execute", { code });
    const times: number[] = [];
    for (let count = 0; count <= REPEATS; count++) times.push(await draw(count));
    return { first: times[0], later: median(times.slice(1)) };
  } finally {
    await kernel.stop();
  }
}

async function compare(name: string): Promise<Measurement[]> {
  const rounds: { own: Seconds; peer: Seconds }[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    rounds.push({
      own: await ours(name),
      peer: runPython<Seconds>("maps.py", { name, repeats: REPEATS, cpu: BY_CPU }),
    });
  }
  return (["first", "later"] as const).map((which) => {
    const ratios = rounds.map(({ own, peer }) => own[which] / peer[which]);
    const [own, peer] = (["own", "peer"] as const).map((who) =>
      median(rounds.map((round) => round[who][which])).toFixed(2),
    );
    const [least, most] = [Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(2));
    return {
      name: `${name}, ${which === "first" ? "a kernel's first map" : "a later map"} with its PNG, against simple_plot`,
      value: median(ratios),
      unit: "x",
      atMost: 0.5,
      detail: `${own} s against ${peer} s${BY_CPU ? " of CPU" : ""}; from ${least} to ${most} in ${ROUNDS} alternating rounds`,
    };
  });
}

export async function run(): Promise<Measurement[]> {
  return [...(await compare("case118")), ...(await compare("case1354pegase"))];
}
