// Chooses an OBDD's variable order. The diagram's size is exponential in the width of its frontier, the buses that have
// both decided and undecided branches, so the search looks for an order that keeps the frontier narrow.
import { GridbookError, someOf } from "../../core/errors";
import { checkGrid, type Grid, indicesOf } from "../../grid/grid";
import { topology } from "../../grid/topology";
import type { Id } from "../../grid/types";
import { narrowOrder } from "./search";

const cache = new WeakMap<Grid, Int32Array>();

/**
 * The default variable order of a diagram, as the ids of the branches in service. It comes from a beam search on the
 * grid's topology, so ids and the order of rows barely affect its quality.
 *
 * @example lineOrder(loadGrid("case30")).slice(0, 5)
 */
export function lineOrder(grid: Grid): Id[] {
  checkGrid("lineOrder", grid);
  return Array.from(branchOrder(grid), (row) => grid.branches[row].id);
}

/** The rows of the live branches, in the automatic order. It is shared between callers, which must not write to it. */
export function branchOrder(grid: Grid): Int32Array {
  let order = cache.get(grid);
  if (!order) cache.set(grid, (order = branchesAlong(grid, busOrder(grid))));
  return order;
}

/** The rows of the live branches in the order that a user gave, which must name each of them once. */
export function givenOrder(caller: string, grid: Grid, ids: readonly Id[]): Int32Array {
  const { branchLive } = topology(grid);
  const rows = indicesOf(caller, grid, "branch", ids).filter((row) => branchLive[row]);
  const times = new Int32Array(branchLive.length);
  for (const row of rows) times[row]++;
  const wrong = grid.branches.filter((_, row) => times[row] !== branchLive[row]).map(({ id }) => id);
  if (wrong.length === 0) return Int32Array.from(rows);
  throw new GridbookError(
    `${caller}: order must name each branch in service once, but misses or repeats ${someOf(wrong)}. Start from lineOrder(grid), or leave it out.`,
  );
}

/** Each bus's distinct neighbours. */
export function neighbours(grid: Grid): number[][] {
  const { start, neighbour } = topology(grid);
  return grid.buses.map((_, bus) => [...new Set(neighbour.subarray(start[bus], start[bus + 1]))]);
}

/**
 * Removes the grid's radial parts leaf by leaf, but never a bus to `keep`. Returns the removed buses in that order, and
 * the bus that fed each one, which is -1 for a bus that stays.
 */
export function stripRadialParts(
  adjacent: readonly number[][],
  keep: (bus: number) => boolean = () => false,
): { stripped: number[]; parent: Int32Array } {
  const degree = adjacent.map((list) => list.length);
  const parent = new Int32Array(adjacent.length).fill(-1);
  const leaves = [...adjacent.keys()].filter((bus) => degree[bus] === 1);
  const stripped: number[] = [];
  for (const leaf of leaves) {
    if (degree[leaf] !== 1 || keep(leaf)) continue;
    parent[leaf] = adjacent[leaf].find((bus) => parent[bus] < 0) as number;
    stripped.push(leaf);
    if (--degree[parent[leaf]] === 1) leaves.push(parent[leaf]);
  }
  return { stripped, parent };
}

/**
 * Orders the meshed part of each island by a search. Each radial part follows the bus that feeds it, smallest first.
 */
function busOrder(grid: Grid): number[] {
  const adjacent = neighbours(grid);
  const colour = shapeColours(adjacent);
  const { stripped, parent } = stripRadialParts(adjacent);
  const size = adjacent.map(() => 1);
  const laterals = adjacent.map((): number[] => []);
  for (const bus of stripped) {
    size[parent[bus]] += size[bus];
    laterals[parent[bus]].push(bus);
  }

  const order: number[] = [];
  const place = new Int32Array(adjacent.length).fill(-1);
  for (const root of [...adjacent.keys()].sort((a, b) => colour[a] - colour[b])) {
    if (parent[root] >= 0 || place[root] >= 0) continue;
    // Number the meshed buses by a walk in order of colour, so that the search does not depend on the user's ids.
    const mesh = [root];
    const links: number[][] = [];
    place[root] = 0;
    for (const bus of mesh) {
      const near = adjacent[bus].filter((far) => parent[far] < 0).sort((a, b) => colour[a] - colour[b]);
      for (const far of near) if (place[far] < 0) place[far] = mesh.push(far) - 1;
      links.push(near.map((far) => place[far]));
    }
    const stack = narrowOrder(links)
      .map((i) => mesh[i])
      .reverse();
    for (let bus = stack.pop(); bus !== undefined; bus = stack.pop()) {
      order.push(bus);
      for (const lateral of laterals[bus].sort((a, b) => size[b] - size[a] || colour[a] - colour[b]))
        stack.push(lateral);
    }
  }
  return order;
}

/** A number for each bus that depends only on the shape of the grid around it (colour refinement). */
function shapeColours(adjacent: readonly number[][]): number[] {
  const mix = (value: number): number => Math.imul(value ^ (value >>> 15), 0x2c1b3c6d) ^ 0x297a2d39;
  let colour = adjacent.map((list) => list.length);
  for (let round = 0; round < 12; round++) {
    const last = colour;
    colour = adjacent.map((list, bus) => list.reduce((sum, far) => (sum + mix(mix(last[far]))) | 0, mix(last[bus])));
  }
  return colour;
}

/**
 * Places each branch as soon as both of its buses are placed, starting with those that let a bus leave the frontier.
 */
function branchesAlong(grid: Grid, buses: readonly number[]): Int32Array {
  const { from, to, branchLive } = topology(grid);
  const place = new Int32Array(buses.length);
  buses.forEach((bus, i) => (place[bus] = i));
  const rows = [...from.keys()].filter((row) => branchLive[row]);
  const early = from.map((bus, row) => Math.min(place[bus], place[to[row]]));
  const late = from.map((bus, row) => Math.max(place[bus], place[to[row]]));
  const leaves = new Int32Array(buses.length);
  for (const row of rows) leaves[early[row]] = Math.max(leaves[early[row]], late[row]);
  return Int32Array.from(
    rows.sort((a, b) => late[a] - late[b] || leaves[early[a]] - leaves[early[b]] || early[a] - early[b]),
  );
}
