// Connectivity, paths and cuts on case118, against NetworkX.
import { connectivity, loadGrid, minimalCuts, minimalPaths } from "gridbook";
import { type Measurement, medianSeconds, runPython } from "./harness";

const ENDS = { from: 1, to: 112 };
const FIRST = 100;

function firstOf<T>(lazy: Iterable<T>): T[] {
  const items: T[] = [];
  for (const item of lazy) if (items.push(item) === FIRST) break;
  return items;
}

export async function run(): Promise<Measurement[]> {
  const grid = loadGrid("case118");
  const { pairs } = connectivity(grid);
  const sample = pairs.filter((_, k) => k % 25 === 0);
  const peer = runPython<{ pairSeconds: number; branch: number[]; pathSeconds: number }>("paths.py", {
    edges: grid.branches.map(({ from, to }) => [from, to]),
    pairs: sample.map(({ from, to }) => [from, to]),
    ends: [ENDS.from, ENDS.to],
    first: FIRST,
  });
  if (sample.some(({ branch }, k) => branch !== peer.branch[k]))
    throw new Error("NetworkX finds another branch connectivity.");
  const [weakest] = minimalCuts(grid, ENDS);
  const [{ branch: order }] = connectivity(grid, { sources: [ENDS.from], sinks: [ENDS.to] }).pairs;
  if (weakest.branches.length !== order)
    throw new Error(`The first cut set has ${weakest.branches.length} branches, but the connectivity is ${order}.`);
  const all = medianSeconds(() => connectivity(grid));
  const paths = medianSeconds(() => firstOf(minimalPaths(grid, ENDS)));
  const ratio = (theirs: number, ours: number): string => `${(theirs / ours).toFixed(0)} times as fast as NetworkX`;
  return [
    {
      name: `case118, three connectivities of ${pairs.length} pairs`,
      value: all,
      unit: "s",
      atMost: 1,
      detail: `${ratio(peer.pairSeconds * pairs.length, all)} finds one`,
    },
    {
      name: `case118, first ${FIRST} paths from bus 1 to 112`,
      value: paths,
      unit: "s",
      atMost: 1,
      detail: ratio(peer.pathSeconds, paths),
    },
    { name: `case118, first ${FIRST} cuts`, value: medianSeconds(() => firstOf(minimalCuts(grid, ENDS))), unit: "s" },
  ];
}
