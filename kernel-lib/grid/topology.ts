import { adjacency } from "./depth-first";
import { checkGrid, type Grid, indexOf } from "./grid";
import { type RowIndex, rowIndex } from "./lists";
import { RowMatch } from "./row-match";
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
/** The last grid that was wired for each set of buses. An edit shares or copies its arrays, and then takes its place. */
const latest = new WeakMap<RowIndex, { readonly grid: Grid; readonly wiring: Topology }>();

/** The grid's wiring, built once for each grid in linear time. */
export function topology(grid: Grid): Topology {
  let wiring = cache.get(grid);
  if (!wiring) {
    wiring = buildTopology(grid);
    cache.set(grid, wiring);
    latest.set(rowIndex(grid.buses), { grid, wiring });
  }
  return wiring;
}

function buildTopology(grid: Grid): Topology {
  const at = (id: Id): number => indexOf("topology", grid, "bus", id);
  const last = latest.get(rowIndex(grid.buses));
  const isLive = (i: number): number => +(grid.buses[i].type !== "isolated");
  const sameBuses =
    last && new RowMatch(grid.buses, last.grid.buses).fresh.every((i) => isLive(i) === last.wiring.busLive[i]);
  const { grid: related, wiring: old } = sameBuses ? last : { grid: undefined, wiring: undefined };
  const busLive = old?.busLive ?? new Uint8Array(grid.buses.length).map((_, i) => isLive(i));

  const units = new RowMatch(grid.generators, related?.generators);
  const unitBus = units.carry(Int32Array, old?.unitBus);
  const unitLive = units.carry(Uint8Array, old?.unitLive);
  for (const g of units.fresh) {
    unitBus[g] = at(grid.generators[g].bus);
    unitLive[g] = +grid.generators[g].inService & busLive[unitBus[g]];
  }

  const branches = new RowMatch(grid.branches, related?.branches);
  const from = branches.carry(Int32Array, old?.from);
  const to = branches.carry(Int32Array, old?.to);
  const branchLive = branches.carry(Uint8Array, old?.branchLive);
  for (const l of branches.fresh) {
    from[l] = at(grid.branches[l].from);
    to[l] = at(grid.branches[l].to);
    branchLive[l] = +grid.branches[l].inService & busLive[from[l]] & busLive[to[l]];
  }
  const sameLinks =
    old?.from.length === from.length &&
    (branches.unchanged || (isEqual(from, old.from) && isEqual(to, old.to) && isEqual(branchLive, old.branchLive)));
  const { start, branch, neighbour } = sameLinks ? old : adjacency(busLive.length, from, to, branchLive);
  return { from, to, unitBus, busLive, branchLive, unitLive, start, branch, neighbour };
}

function isEqual(a: Int32Array | Uint8Array, b: Int32Array | Uint8Array): boolean {
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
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

/** By list of units. An edit that leaves the units and the buses alone shares the answer. */
const formingCache = new WeakMap<Grid["generators"], { readonly buses: Grid["buses"]; readonly forming: Uint8Array }>();

/**
 * By unit: 1 if it keeps its island alive while it is in service. An island with no such unit is dead, and its other units
 * make nothing. The array is shared between callers, which must not write to it.
 *
 * The unit must be able to form a grid, so `gridForming` is not false. It must also be able to make real power, which a
 * synchronous condenser cannot: its `maxMW` is absent or above 0, or it is scheduled above 0. Files that were made for power
 * flows often give an external grid no capacity, so a unit at a reference bus with no other such unit counts whatever its `maxMW`.
 *
 * The answer does not depend on what is in service, so an outage never turns a condenser into a source.
 */
export function formingUnits(grid: Grid): Uint8Array {
  const { buses, generators } = grid;
  const known = formingCache.get(generators);
  if (known?.buses === buses) return known.forming;

  const { unitBus } = topology(grid);
  const units = [...generators];
  const forming = new Uint8Array(units.length);
  const withoutPower: number[] = [];
  for (let g = 0; g < units.length; g++) {
    const { gridForming, maxMW = Infinity, mw = 0 } = units[g];
    if (gridForming === false) continue;
    if (maxMW > 0 || mw > 0) forming[g] = 1;
    else withoutPower.push(g);
  }
  if (withoutPower.length > 0) {
    const supplied = new Set(unitBus.filter((_, g) => forming[g]));
    for (const g of withoutPower)
      if (buses[unitBus[g]].type === "reference" && !supplied.has(unitBus[g])) forming[g] = 1;
  }
  formingCache.set(generators, { buses, forming });
  return forming;
}

/** The ids of the buses with a unit in service that can make real power (a synchronous condenser cannot) and form a grid. */
export function sourceBuses(grid: Grid): Id[] {
  checkGrid("sourceBuses", grid);
  const { unitLive } = topology(grid);
  const forming = formingUnits(grid);
  const sources = new Set(grid.generators.filter((_, g) => unitLive[g] && forming[g]).map(({ bus }) => bus));
  return grid.buses.map(({ id }) => id).filter((id) => sources.has(id));
}

/** The ids of the buses that consume real power. */
export function loadBuses(grid: Grid): Id[] {
  checkGrid("loadBuses", grid);
  return grid.buses.filter(({ loadMW }) => loadMW > 0).map(({ id }) => id);
}
