// An outage by the rows of its elements, which is how the solvers and the worker threads know it.
import { checkNumber, checkOptions, PROBABILITY } from "../../core/options";
import { GridbookError, quote } from "../../core/errors";
import { describe, LISTS } from "../../grid/elements";
import { type Grid, indicesOf, listOf } from "../../grid/grid";
import { oddsOf } from "../../grid/outages";
import type { Branch } from "../../grid/types";
import type { OutageSelection } from "./types";

export const OUTAGE_KINDS = ["branch", "generator", "bus", "dcLine"] as const;
const OUTAGE_LISTS = OUTAGE_KINDS.map((kind) => LISTS[kind]);

/** A stored log holds a hash of these, so the optional lists are left out where they are empty. */
export interface OutageRows extends Record<(typeof OUTAGE_LISTS)[number], readonly number[]> {
  /** Those of `branches` that stand for several circuits, once for each circuit that is lost. Any other is lost whole. */
  readonly circuits?: readonly number[];
  /** The buses that lose their load, and stay in service. */
  readonly loads?: readonly number[];
  readonly name?: string;
  readonly probability?: number;
}

const NONE: readonly number[] = [];
export const NO_OUTAGE: OutageRows = { branches: NONE, generators: NONE, buses: NONE, dcLines: NONE };

const unlessEmpty = (rows: readonly number[]): readonly number[] | undefined => (rows.length > 0 ? rows : undefined);

const knownGroups = new WeakMap<Grid["branches"], Map<string, number[]>>();

/** The rows of the branches in service of each trip group. */
export function tripGroups({ branches }: Grid): ReadonlyMap<string, readonly number[]> {
  const known = knownGroups.get(branches);
  if (known) return known;
  const groups = new Map<string, number[]>();
  branches.forEach(({ tripGroup, inService }, row) => {
    if (!tripGroup || !inService) return;
    if (!groups.has(tripGroup)) groups.set(tripGroup, []);
    groups.get(tripGroup)?.push(row);
  });
  knownGroups.set(branches, groups);
  return groups;
}

/**
 * What the breakers take out for faults on these branches. Each fault trips one circuit of its branch, and one of every other
 * branch in its trip group. A branch is thus named twice to trip two of its circuits.
 */
export function tripped(grid: Grid, faults: readonly number[]): Pick<OutageRows, "branches" | "circuits"> {
  const named = new Map<number, number>();
  for (const row of faults) named.set(row, (named.get(row) ?? 0) + 1);
  const lost = new Map(named);
  for (const [row, count] of named) {
    const { tripGroup = "", inService } = grid.branches[row];
    const group = inService ? (tripGroups(grid).get(tripGroup) ?? NONE) : NONE;
    for (const other of group) lost.set(other, Math.max(count, lost.get(other) ?? 0));
  }
  const circuits = [...lost].flatMap(([row, count]) => {
    const { circuits: all = 1 } = grid.branches[row];
    return all > 1 ? new Array<number>(Math.min(count, all)).fill(row) : [];
  });
  return { branches: [...lost.keys()], circuits: unlessEmpty(circuits) };
}

/** How many circuits one of an outage's `branches` loses. */
export function lostCircuits(grid: Grid, { circuits = NONE }: OutageRows, row: number): number {
  const { circuits: all = 1 } = grid.branches[row];
  const named = circuits.filter((each) => each === row).length;
  return named > 0 ? Math.min(named, all) : all;
}

/** The share of its admittance and of its ratings that one of an outage's `branches` loses: 1 unless a circuit is left. */
export function lostShare(grid: Grid, outage: OutageRows, row: number): number {
  return outage.circuits ? lostCircuits(grid, outage, row) / (grid.branches[row].circuits ?? 1) : 1;
}

/** Checks a user's outage, which may also be a contingency from an earlier result. */
export function rowsOf(caller: string, grid: Grid, outage: OutageSelection): OutageRows {
  const isResult = typeof outage === "object" && outage !== null && "status" in outage && "severity" in outage;
  if (!isResult) checkOptions(caller, outage, [...OUTAGE_LISTS, "loads", "name", "probability"]);
  const { name, probability } = outage;
  if (name !== undefined && typeof name !== "string") {
    throw new GridbookError(`${caller}: name must be text, not ${quote(name)}.`);
  }
  if (probability !== undefined) checkNumber(caller, "probability", probability, PROBABILITY);
  const [faults, generators, buses, dcLines] = OUTAGE_KINDS.map((kind) =>
    indicesOf(caller, grid, kind, outage[LISTS[kind]] ?? []),
  );
  const distinct = (rows: number[]): number[] => [...new Set(rows)];
  return {
    ...tripped(grid, faults),
    generators: distinct(generators),
    buses: distinct(buses),
    dcLines: distinct(dcLines),
    loads: unlessEmpty(distinct(indicesOf(caller, grid, "bus", outage.loads ?? []))),
    name,
    probability,
  };
}

/** An outage's branches, with those that trip together in one list. */
function byTripGroup(grid: Grid, { branches }: OutageRows): number[][] {
  const groups = new Map<string | number, number[]>();
  for (const row of branches) {
    const key = grid.branches[row].tripGroup || row;
    groups.set(key, [...(groups.get(key) ?? []), row]);
  }
  return [...groups.values()];
}

/** An outage's own name, or its elements in words. */
export function nameOf(grid: Grid, outage: OutageRows): string {
  if (outage.name !== undefined) return outage.name;
  const branches = byTripGroup(grid, outage).map(([row, ...others]) => {
    const branch = grid.branches[row];
    const name = others.length > 0 ? `trip group ${branch.tripGroup}` : describe("branch", branch);
    const lost = lostCircuits(grid, outage, row);
    return lost < (branch.circuits ?? 1) ? `${lost} of the ${branch.circuits} circuits of ${name}` : name;
  });
  const others = OUTAGE_KINDS.slice(1).flatMap((kind) =>
    outage[LISTS[kind]].map((row) => describe(kind, listOf(grid, kind)[row])),
  );
  const loads = (outage.loads ?? NONE).map((row) => `the load at ${describe("bus", grid.buses[row])}`);
  return [...branches, ...others, ...loads].join(" + ") || "no outage";
}

/**
 * An outage's own probability, or else that of all its elements being out, if each has reliability data. A trip group is out
 * when any of its branches is, and each circuit has its branch's probability. A load has no such data.
 */
export function probabilityOf(grid: Grid, outage: OutageRows): number | undefined {
  if (outage.probability !== undefined || outage.loads) return outage.probability;
  let product = 1;
  for (const rows of byTripGroup(grid, outage)) {
    const stated = rows.flatMap((row) => oddsOf(grid.branches[row])?.down ?? []);
    const anyOut = stated.reduce((sum, down) => sum + down * (1 - sum), 0);
    product *= stated.length > 0 ? anyOut ** lostCircuits(grid, outage, rows[0]) : NaN;
  }
  for (const kind of OUTAGE_KINDS.slice(1)) {
    for (const row of outage[LISTS[kind]]) product *= oddsOf(listOf(grid, kind)[row])?.down ?? NaN;
  }
  return Number.isNaN(product) ? undefined : product;
}

function either(a: readonly number[], b: readonly number[]): readonly number[] {
  return a.length === 0 ? b : a.concat(b.filter((row) => !a.includes(row)));
}

/** The elements of two outages together. Circuits of one branch add up. */
export function union(a: OutageRows, b: OutageRows): OutageRows {
  return {
    branches: either(a.branches, b.branches),
    generators: either(a.generators, b.generators),
    buses: either(a.buses, b.buses),
    dcLines: either(a.dcLines, b.dcLines),
    circuits: a.circuits ? a.circuits.concat(b.circuits ?? NONE) : b.circuits,
    loads: a.loads ? either(a.loads, b.loads ?? NONE) : b.loads,
  };
}

/** The fields that change when a branch is left with fewer of its circuits. */
function withCircuits(branch: Branch, circuits: number): Partial<Branch> {
  const share = circuits / (branch.circuits ?? 1);
  const change: { -readonly [Field in keyof Branch]?: Branch[Field] } = { circuits };
  for (const field of ["r", "x"] as const) change[field] = branch[field] && branch[field] / share;
  for (const field of [
    "b",
    "gFrom",
    "bFrom",
    "gTo",
    "bTo",
    "ratingMVA",
    "shortTermRatingMVA",
    "emergencyRatingMVA",
    "postOutageRatingMVA",
  ] as const)
    change[field] = branch[field] && branch[field] * share;
  return change;
}

/** The grid with the elements out of service. They keep their rows, and a lost bus's load counts as unserved. */
export function withOutage(grid: Grid, outage: OutageRows): Grid {
  const { branches, generators, buses, dcLines, loads = NONE } = outage;
  const out = { inService: false };
  let after = grid;
  for (const row of branches) {
    const branch = grid.branches[row];
    const left = (branch.circuits ?? 1) - lostCircuits(grid, outage, row);
    after = after.changeBranch(branch.id, left > 0 ? withCircuits(branch, left) : out);
  }
  for (const row of generators) after = after.changeGenerator(grid.generators[row].id, out);
  for (const row of dcLines) after = after.changeDcLine(grid.dcLines[row].id, out);
  for (const row of loads) after = after.changeBus(grid.buses[row].id, { loadMW: 0, loadMVAr: 0 });
  for (const row of buses) after = after.changeBus(grid.buses[row].id, { type: "isolated" });
  return after;
}
