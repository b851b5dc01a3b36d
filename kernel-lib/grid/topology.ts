import { checkGrid, type Grid, indexOf } from "./grid";
import type { Id } from "./types";

/**
 * A grid's wiring by position in `grid.buses`, `grid.branches` and `grid.generators`, for hot loops. It is shared
 * between callers, which must not write to it.
 */
export interface Topology {
  /** Each branch's end buses. */
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Each unit's bus. */
  readonly unitBus: Int32Array;
  /** 1 for a bus that is not isolated. */
  readonly busLive: Uint8Array;
  /** 1 for a branch in service between live buses. */
  readonly branchLive: Uint8Array;
  /** 1 for a unit in service at a live bus. */
  readonly unitLive: Uint8Array;
  /** Bus i's live branches, either way round and without self-loops, fill slots start[i] to start[i + 1] - 1. */
  readonly start: Int32Array;
  /** Each slot's branch. */
  readonly branch: Int32Array;
  /** Each slot's far bus. */
  readonly neighbour: Int32Array;
}

const cache = new WeakMap<Grid, Topology>();

/** The grid's wiring, built once for each grid in linear time. */
export function topology(grid: Grid): Topology {
  let wiring = cache.get(grid);
  if (!wiring) cache.set(grid, (wiring = buildTopology(grid)));
  return wiring;
}

function buildTopology(grid: Grid): Topology {
  const at = (id: Id): number => indexOf("topology", grid, "bus", id);
  const from = Int32Array.from(grid.branches, (branch) => at(branch.from));
  const to = Int32Array.from(grid.branches, (branch) => at(branch.to));
  const unitBus = Int32Array.from(grid.generators, (unit) => at(unit.bus));
  const busLive = Uint8Array.from(grid.buses, (bus) => +(bus.type !== "isolated"));
  const branchLive = Uint8Array.from(
    grid.branches,
    (branch, l) => +branch.inService & busLive[from[l]] & busLive[to[l]],
  );
  const unitLive = Uint8Array.from(grid.generators, (unit, g) => +unit.inService & busLive[unitBus[g]]);

  const links = [...from.keys()].filter((l) => branchLive[l] && from[l] !== to[l]);
  const start = new Int32Array(grid.buses.length + 1);
  for (const l of links) {
    start[from[l] + 1]++;
    start[to[l] + 1]++;
  }
  for (let i = 1; i < start.length; i++) start[i] += start[i - 1];
  const next = start.slice();
  const branch = new Int32Array(2 * links.length);
  const neighbour = new Int32Array(2 * links.length);
  for (const l of links) {
    branch[next[from[l]]] = l;
    neighbour[next[from[l]]++] = to[l];
    branch[next[to[l]]] = l;
    neighbour[next[to[l]]++] = from[l];
  }
  return { from, to, unitBus, busLive, branchLive, unitLive, start, branch, neighbour };
}

/** The positions of the branches in service that join two different buses. */
export function liveLines(grid: Grid): number[] {
  const { from, to, branchLive } = topology(grid);
  return [...from.keys()].filter((line) => branchLive[line] && from[line] !== to[line]);
}

/**
 * Writes each bus's island number into `label` (-1 for a bus that is down) and returns the number of islands, which
 * are numbered by their first bus. `queue` is scratch space of one slot a bus, so nothing is allocated.
 */
export function labelIslands(
  { start, branch, neighbour }: Topology,
  busUp: Uint8Array,
  branchUp: Uint8Array,
  label: Int32Array,
  queue: Int32Array,
): number {
  label.fill(-1);
  let count = 0;
  for (let root = 0; root < busUp.length; root++) {
    if (!busUp[root] || label[root] >= 0) continue;
    label[root] = count;
    queue[0] = root;
    for (let head = 0, tail = 1; head < tail; head++) {
      const bus = queue[head];
      for (let slot = start[bus]; slot < start[bus + 1]; slot++) {
        const far = neighbour[slot];
        if (label[far] >= 0 || !busUp[far] || !branchUp[branch[slot]]) continue;
        label[far] = count;
        queue[tail++] = far;
      }
    }
    count++;
  }
  return count;
}

/** A connected part of the grid, by the ids of its elements in service. */
export interface Island {
  readonly buses: Id[];
  readonly branches: Id[];
  readonly generators: Id[];
}

/**
 * The grid's islands, in the order of their first buses. Direction is ignored, and elements out of service belong to none.
 *
 * @example islands(loadGrid("rbts").without({ branches: [9] })).length // 2
 */
export function islands(grid: Grid): Island[] {
  checkGrid("islands", grid);
  const wiring = topology(grid);
  const label = new Int32Array(grid.buses.length);
  const length = labelIslands(wiring, wiring.busLive, wiring.branchLive, label, new Int32Array(label.length));
  const parts = Array.from({ length }, (): Island => ({ buses: [], branches: [], generators: [] }));
  grid.buses.forEach(({ id }, i) => wiring.busLive[i] && parts[label[i]].buses.push(id));
  grid.branches.forEach(({ id }, l) => wiring.branchLive[l] && parts[label[wiring.from[l]]].branches.push(id));
  grid.generators.forEach(({ id }, g) => wiring.unitLive[g] && parts[label[wiring.unitBus[g]]].generators.push(id));
  return parts;
}

/** The ids of the buses with a unit in service that can make real power (a synchronous condenser cannot). */
export function sourceBuses(grid: Grid): Id[] {
  checkGrid("sourceBuses", grid);
  const { unitLive } = topology(grid);
  const sources = new Set(
    grid.generators.filter((unit, g) => unitLive[g] && (unit.maxMW ?? 1) > 0).map(({ bus }) => bus),
  );
  return grid.buses.map(({ id }) => id).filter((id) => sources.has(id));
}

/** The ids of the buses that consume real power. */
export function loadBuses(grid: Grid): Id[] {
  checkGrid("loadBuses", grid);
  return grid.buses.filter(({ loadMW }) => loadMW > 0).map(({ id }) => id);
}
