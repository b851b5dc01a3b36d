// Where a drawing puts each bus.
import { UndirectedGraph } from "graphology";
import { singleSourceLength } from "graphology-shortest-path/unweighted";
import { host } from "../../core/host";
import type { Grid } from "../../grid";
import { topology } from "../../grid/topology";
import { seededRandom } from "../../engine/numeric/random";
import type { Point, Spring } from "./geometry";
import { untangle } from "./untangle";

/**
 * Up to `labelled` buses, the layout is the best of several random starts, and is then untangled. Up to `allPairs`
 * buses, the stress has a term for every pair. In larger grids it has terms only for neighbours and for pivot buses.
 */
const DEFAULTS = { labelled: 150, allPairs: 400, pivots: 60, rounds: 40, tries: 8 };
const cache = new WeakMap<Grid, Point[]>();

/** The grid as a simple graph on row numbers. Branches out of service count, so that switching a branch moves no bus. */
function simpleGraph(grid: Grid): UndirectedGraph {
  const { from, to } = topology(grid);
  const graph = new UndirectedGraph();
  grid.buses.forEach((_, i) => graph.addNode(i));
  from.forEach((a, l) => a !== to[l] && graph.mergeEdge(a, to[l]));
  return graph;
}

function springs(graph: UndirectedGraph): Spring[] {
  const n = graph.order;
  const list: Spring[] = [];
  const everyPair = n <= DEFAULTS.allPairs;
  const count = everyPair ? n : DEFAULTS.pivots;
  for (let pivot = 0; pivot < count; pivot++) {
    const a = Math.floor((pivot * n) / count);
    const hops = singleSourceLength(graph, a);
    for (let b = everyPair ? a + 1 : 0; b < n; b++) {
      // Buses of different islands keep a moderate distance.
      const distance = hops[b] ?? 1 + Math.sqrt(n);
      if (a !== b) list.push({ a, b, distance, weight: 1 / distance ** 2 });
    }
  }
  if (!everyPair) graph.forEachEdge((_key, _data, a, b) => list.push({ a: +a, b: +b, distance: 1, weight: 1 }));
  return list;
}

/** Stress minimisation by stochastic gradient descent (Zheng, Pawar and Goodman 2019): drawn distance follows hops. */
function minimiseStress(n: number, list: Spring[], seed: number): { points: Point[]; stress: number } {
  const random = seededRandom(seed);
  const [x, y] = [0, 1].map(() => Float64Array.from({ length: n }, random));
  const order = list.map((spring) => ({ spring, key: random() })).sort((p, q) => p.key - q.key);
  const firstStep = list.reduce((most, { weight }) => Math.max(most, 1 / weight), 1);
  let stress = 0;
  for (let round = 0; round < DEFAULTS.rounds; round++) {
    const step = firstStep * (0.02 / firstStep) ** (round / (DEFAULTS.rounds - 1));
    stress = 0;
    for (const { spring } of order) {
      const { a, b, distance, weight } = spring;
      const dx = x[a] - x[b];
      const dy = y[a] - y[b];
      const length = Math.sqrt(dx * dx + dy * dy) || 1e-9;
      const pull = (Math.min(1, weight * step) * (length - distance)) / (2 * length);
      stress += weight * (length - distance) ** 2;
      x[a] -= pull * dx;
      y[a] -= pull * dy;
      x[b] += pull * dx;
      y[b] += pull * dy;
    }
  }
  return { points: Array.from(x, (value, i): Point => [value, y[i]]), stress };
}

/** Rotates the long axis to the horizontal, puts the first bus at the upper left, and widens the layout for a page. */
function landscape(points: Point[]): Point[] {
  const sum = (term: (point: Point) => number): number => points.reduce((total, point) => total + term(point), 0);
  const [cx, cy] = [sum(([x]) => x) / points.length, sum(([, y]) => y) / points.length];
  const angle =
    Math.atan2(
      2 * sum(([x, y]) => (x - cx) * (y - cy)),
      sum(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2),
    ) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = points.map(([x, y]): Point => [(x - cx) * cos + (y - cy) * sin, (y - cy) * cos - (x - cx) * sin]);
  return turned.map(([x, y]) => [(turned[0][0] > 0 ? -x : x) * 1.2, turned[0][1] < 0 ? -y : y]);
}

/** Pushes apart buses that stress leaves on top of each other, such as two spurs of one bus. */
function spread(graph: UndirectedGraph, points: Point[]): Point[] {
  const noverlap = host().library<typeof import("graphology-layout-noverlap").default>("graphology-layout-noverlap");
  points.forEach(([x, y], i) => graph.mergeNodeAttributes(i, { x: 100 * x, y: 100 * y, size: 28 }));
  const moved = noverlap(graph, { maxIterations: 50, settings: { margin: 0, speed: 1 } });
  return points.map((_, i) => [moved[i].x / 100, moved[i].y / 100]);
}

function automatic(grid: Grid): Point[] {
  const graph = simpleGraph(grid);
  const list = springs(graph);
  const tries = Array.from({ length: graph.order <= DEFAULTS.labelled ? DEFAULTS.tries : 1 }, (_, seed) =>
    minimiseStress(graph.order, list, seed),
  );
  const { points } = tries.reduce((best, next) => (next.stress < best.stress ? next : best));
  if (graph.order > DEFAULTS.allPairs) return landscape(points);
  const clear = spread(graph, points);
  const links = graph.mapEdges((_key, _data, a, b) => [+a, +b] as const);
  return landscape(graph.order > 8 && graph.order <= DEFAULTS.labelled ? untangle(clear, links, list) : clear);
}

/** Each bus's place, by row: the grid's own positions if every bus has one, and else the same layout on every run. */
export function busPositions(grid: Grid): Point[] {
  const own = grid.buses.flatMap(({ position }) => (position ? [position] : []));
  if (own.length === grid.buses.length) return own;
  if (!cache.has(grid)) cache.set(grid, automatic(grid));
  return cache.get(grid) ?? [];
}
