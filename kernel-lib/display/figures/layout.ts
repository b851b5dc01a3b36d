// Where a drawing puts each bus, before it is fitted to the picture.
import type { Grid } from "../../grid";
import { indexOf } from "../../grid/grid";
import { topology } from "../../grid/topology";
import { clamp, type Link, type Neighbours, neighboursOf, type Point } from "./plane";
import { remembering } from "./remember";
import { allTerms, type Embedding, hopsFrom, minimiseStress, sparseTerms, stressAt } from "./stress";
import { untangle } from "./untangle";

/**
 * Up to `allPairs` buses, the stress has a term for every pair, and the layout is the best of several random starts,
 * untangled. `termsTried` limits the starts times the pairs. The last few layouts are `remembered`.
 */
const DEFAULTS = { allPairs: 400, tries: 8, termsTried: 30_000, remembered: 8 };
/** A layout is stretched, by no more than `most`, towards the shape of a page. Only a large grid is made taller. */
const SHAPE = { aspect: 1.35, widening: 1.2, most: 1.5, largeGrid: 60 };

/** By wiring, so that a grid with other loads, or with a branch switched, is not laid out again. */
const layouts = remembering<Point[]>(DEFAULTS.remembered);

/** The ends of the branches, and then of the DC lines. Those out of service count, so that switching one moves no bus. */
export function linksOf(grid: Grid): Link[] {
  const { from, to } = topology(grid);
  const row = (id: number | string): number => indexOf("drawGrid", grid, "bus", id);
  return [
    ...Array.from(from, (a, l): Link => [a, to[l]]),
    ...grid.dcLines.map((line): Link => [row(line.from), row(line.to)]),
  ];
}

/** Rotates the long axis to the horizontal, puts the first bus at the upper left, and shapes the layout for a page. */
function landscape(embedding: Embedding): Point[] {
  const points = Array.from(embedding.x, (x, i): Point => [x, embedding.y[i]]);
  const sum = (term: (point: Point) => number): number => points.reduce((total, point) => total + term(point), 0);
  const [cx, cy] = [sum(([x]) => x) / points.length, sum(([, y]) => y) / points.length];
  const covariance = sum(([x, y]) => (x - cx) * (y - cy));
  const elongation = sum(([x, y]) => (x - cx) ** 2 - (y - cy) ** 2);
  const angle = Math.atan2(2 * covariance, elongation) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const xs = points.map(([x, y]) => (x - cx) * cos + (y - cy) * sin);
  const ys = points.map(([x, y]) => (y - cy) * cos - (x - cx) * sin);
  const [width, height] = [xs, ys].map((values) => Math.max(...values) - Math.min(...values));
  const isLarge = points.length > SHAPE.largeGrid;
  const widening = isLarge ? clamp((SHAPE.aspect * height) / width, 1 / SHAPE.most, SHAPE.widening) : SHAPE.widening;
  const [scaleX, scaleY] = [xs[0] > 0 ? -widening : widening, ys[0] < 0 ? -1 : 1];
  return xs.map((x, i) => [scaleX * x, scaleY * ys[i]]);
}

function automatic(neighbours: Neighbours): Point[] {
  const n = neighbours.length;
  if (n > DEFAULTS.allPairs) return landscape(minimiseStress(n, sparseTerms(neighbours), 0));
  const hops = neighbours.map((_, i) => hopsFrom(neighbours, i));
  const terms = allTerms(hops);
  const length = clamp(Math.floor((2 * DEFAULTS.termsTried) / n ** 2), 1, DEFAULTS.tries);
  const tries = Array.from({ length }, (_, seed) => minimiseStress(n, terms, seed));
  const best = tries.reduce((least, next) => (next.stress < least.stress ? next : least));
  // Stress alone draws the smallest grids symmetrically, which random moves would spoil.
  if (n > 8) untangle(best, neighbours, [...neighbours.keys()], (bus) => stressAt(best, bus, hops[bus]));
  return landscape(best);
}

/** Each bus's place, by row: the grid's own positions if every bus has one, and else the same layout on every run. */
export function busPositions(grid: Grid): Point[] {
  const own = grid.buses.flatMap(({ position }) => (position ? [position] : []));
  // Some programs write the same position for every bus where they know none.
  const areApart = own.length <= 1 || own.some(([x, y]) => x !== own[0][0] || y !== own[0][1]);
  if (own.length === grid.buses.length && areApart) return own;

  const links = linksOf(grid);
  return layouts(`${grid.buses.length} ${links.join()}`, () => automatic(neighboursOf(grid.buses.length, links)));
}
