// The list of contingencies: the single outages that the user asks for, and then, for N-2, every pair of them.
import { GridbookError, quote } from "../../core/errors";
import { checkChoice } from "../../core/options";
import { describe } from "../../grid/elements";
import { type Grid, indexOf } from "../../grid/grid";
import { oddsOf } from "../../grid/outages";
import { topology } from "../../grid/topology";
import type { Id } from "../../grid/types";
import { readOutages } from "./list-file";
import { nameOf, NO_OUTAGE, type OutageRows, probabilityOf, rowsOf, tripped, union } from "./outage";
import type { ContingencyOptions, OutageKind } from "./types";

export const KIND_NAMES: readonly OutageKind[] = [
  "branches",
  "generators",
  "buses",
  "loads",
  "dcLines",
  "commonModes",
  "all",
];

/** A single outage, with its name and probability worked out. */
export interface Listed extends OutageRows {
  readonly name: string;
  readonly isCommonMode?: boolean;
}

function ofKind(caller: string, grid: Grid, kind: OutageKind): Listed[] {
  const { branchLive, unitLive, busLive } = topology(grid);
  const { branches, generators, buses, dcLines } = NO_OUTAGE;
  const found: Listed[] = [];
  if (kind === "branches" || kind === "all") {
    // The commonest list is built directly, since a DC contingency takes only microseconds to solve.
    const list = [...grid.branches];
    const listedGroups = new Set<string>();
    for (let row = 0; row < branchLive.length; row++) {
      const { tripGroup, circuits = 1 } = list[row];
      if (!branchLive[row] || (tripGroup && listedGroups.has(tripGroup))) continue;
      if (tripGroup) listedGroups.add(tripGroup);
      if (tripGroup || circuits > 1) {
        found.push(listed(grid, { ...NO_OUTAGE, ...tripped(grid, [row]) }));
        continue;
      }
      const name = describe("branch", list[row]);
      found.push({ branches: [row], generators, buses, dcLines, name, probability: oddsOf(list[row])?.down });
    }
  }
  const add = (part: Partial<OutageRows>): unknown =>
    found.push(listed(grid, { branches, generators, buses, dcLines, ...part }));
  if (kind === "generators" || kind === "all") {
    for (const row of unitLive.keys()) if (unitLive[row]) add({ generators: [row] });
  }
  if (kind === "buses") {
    for (const row of busLive.keys()) if (busLive[row]) add({ buses: [row] });
  }
  if (kind === "loads") {
    grid.buses.forEach(({ loadMW, loadMVAr }, row) => {
      if (busLive[row] && (loadMW !== 0 || loadMVAr !== 0)) add({ loads: [row] });
    });
  }
  if (kind === "dcLines" || kind === "all") {
    grid.dcLines.forEach(({ inService, from, to }, row) => {
      if (inService && [from, to].every((id) => busLive[indexOf(caller, grid, "bus", id)])) add({ dcLines: [row] });
    });
  }
  if (kind === "commonModes" || kind === "all") {
    for (const mode of grid.commonModes) {
      // A common cause takes every circuit of its branches.
      const faults = mode.branches?.flatMap((id) => new Array<Id>(grid.branch(id).circuits ?? 1).fill(id));
      const rows = rowsOf(caller, grid, { branches: faults, generators: mode.generators });
      found.push({
        ...rows,
        name: mode.name ?? describe("commonMode", mode),
        probability: oddsOf(mode)?.down,
        isCommonMode: true,
      });
    }
  }
  return found;
}

function listed(grid: Grid, outage: OutageRows): Listed {
  return { ...outage, name: nameOf(grid, outage), probability: probabilityOf(grid, outage) };
}

/** The single outages that the option stands for. What reading a file assumed is added to `notes`. */
export function singleOutages(
  caller: string,
  grid: Grid,
  { outages = "branches", encoding }: ContingencyOptions,
  notes: string[],
): Listed[] {
  if (typeof outages === "string") {
    if (KIND_NAMES.includes(outages as OutageKind)) return ofKind(caller, grid, outages as OutageKind);
    if (/[./\\]/.test(outages))
      return readOutages(caller, grid, outages, encoding, notes).map((one) => listed(grid, one));
  }
  if (!Array.isArray(outages)) {
    throw new GridbookError(
      `${caller}: outages must be one of ${KIND_NAMES.map(quote).join(", ")}, the path of a CSV file, or a list such as [{ branches: [1, 2] }], not ${quote(outages)}.`,
    );
  }
  return Array.from(outages).flatMap((item, index) => {
    const place = `${caller}: outage ${index + 1} of the list`;
    if (typeof item === "string")
      return ofKind(caller, grid, checkChoice(place, "a kind", item as OutageKind, KIND_NAMES));
    return listed(grid, rowsOf(place, grid, item));
  });
}

/** The outages that can happen twice over, since each trips one of several circuits and nothing else. */
function repeatable<T extends OutageRows>(singles: readonly T[]): T[] {
  return singles.filter(
    ({ circuits, branches, generators, buses, dcLines, loads }) =>
      circuits?.length === branches.length && generators.length + buses.length + dcLines.length === 0 && !loads,
  );
}

export function countContingencies(singles: readonly OutageRows[], k: number): number {
  const count = singles.length;
  return k === 1 ? count : (count * (count + 1)) / 2 + repeatable(singles).length;
}

/**
 * Calls `visit` on the contingencies from `first` up to but not including `end`: the singles, then the pairs in order, and last
 * the pairs of circuits of one branch.
 */
export function forEachContingency<T extends OutageRows>(
  singles: readonly T[],
  first: number,
  end: number,
  visit: (one: T, other?: T) => void,
): void {
  const count = singles.length;
  let index = first;
  for (; index < Math.min(end, count); index++) visit(singles[index]);
  // The pairs whose first outage is number a start at `rowStart`.
  let rowStart = count;
  for (let a = 0; a < count && index < end; a++) {
    for (let b = a + 1 + index - rowStart; b < count && index < end; b++, index++) visit(singles[a], singles[b]);
    rowStart += count - a - 1;
  }
  if (index < end) for (const one of repeatable(singles).slice(index - rowStart, end - rowStart)) visit(one, one);
}

/** Two outages at once. They are taken to be independent. */
export function pairOf(a: Listed, b: Listed): Listed {
  const probability = (a.probability ?? NaN) * (b.probability ?? NaN);
  return {
    ...union(a, b),
    name: `${a.name} + ${a === b ? "another of them" : b.name}`,
    probability: Number.isNaN(probability) ? undefined : probability,
  };
}
