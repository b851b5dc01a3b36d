// An outage by the rows of its elements, which is how the solvers and the worker threads know it.
import { checkNumber, checkOptions, PROBABILITY } from "../../core/options";
import { GridbookError, quote } from "../../core/errors";
import { describe, LISTS } from "../../grid/elements";
import { type Grid, indicesOf, listOf } from "../../grid/grid";
import { oddsOf } from "../../grid/outages";
import type { OutageSelection } from "./types";

export const OUTAGE_KINDS = ["branch", "generator", "bus", "dcLine"] as const;
const OUTAGE_LISTS = OUTAGE_KINDS.map((kind) => LISTS[kind]);

export interface OutageRows extends Record<(typeof OUTAGE_LISTS)[number], readonly number[]> {
  readonly name?: string;
  readonly probability?: number;
}

const NONE: readonly number[] = [];
export const NO_OUTAGE: OutageRows = { branches: NONE, generators: NONE, buses: NONE, dcLines: NONE };

/** Checks a user's outage, which may also be a contingency from an earlier result. */
export function rowsOf(caller: string, grid: Grid, outage: OutageSelection): OutageRows {
  const isResult = typeof outage === "object" && outage !== null && "status" in outage && "severity" in outage;
  if (!isResult) checkOptions(caller, outage, [...OUTAGE_LISTS, "name", "probability"]);
  const { name, probability } = outage;
  if (name !== undefined && typeof name !== "string") {
    throw new GridbookError(`${caller}: name must be text, not ${quote(name)}.`);
  }
  if (probability !== undefined) checkNumber(caller, "probability", probability, PROBABILITY);
  const [branches, generators, buses, dcLines] = OUTAGE_KINDS.map((kind) => [
    ...new Set(indicesOf(caller, grid, kind, outage[LISTS[kind]] ?? [])),
  ]);
  return { branches, generators, buses, dcLines, name, probability };
}

/** An outage's own name, or its elements in words. */
export function nameOf(grid: Grid, outage: OutageRows): string {
  if (outage.name !== undefined) return outage.name;
  const parts = OUTAGE_KINDS.flatMap((kind) =>
    outage[LISTS[kind]].map((row) => describe(kind, listOf(grid, kind)[row])),
  );
  return parts.join(" + ") || "no outage";
}

/** An outage's own probability, or else that of all its elements being out, if each has reliability data. */
export function probabilityOf(grid: Grid, outage: OutageRows): number | undefined {
  if (outage.probability !== undefined) return outage.probability;
  let product = 1;
  for (const kind of OUTAGE_KINDS) {
    for (const row of outage[LISTS[kind]]) product *= oddsOf(listOf(grid, kind)[row])?.down ?? NaN;
  }
  return Number.isNaN(product) ? undefined : product;
}

/** The elements of two outages together. */
export function union(a: OutageRows, b: OutageRows): OutageRows {
  const [branches, generators, buses, dcLines] = OUTAGE_LISTS.map((list) =>
    a[list].length === 0 ? b[list] : a[list].concat(b[list].filter((row) => !a[list].includes(row))),
  );
  return { branches, generators, buses, dcLines };
}

/** The grid with the elements out of service. They keep their rows, and a lost bus's load counts as unserved. */
export function withOutage(grid: Grid, { branches, generators, buses, dcLines }: OutageRows): Grid {
  const out = { inService: false };
  let after = grid;
  for (const row of branches) after = after.changeBranch(grid.branches[row].id, out);
  for (const row of generators) after = after.changeGenerator(grid.generators[row].id, out);
  for (const row of dcLines) after = after.changeDcLine(grid.dcLines[row].id, out);
  for (const row of buses) after = after.changeBus(grid.buses[row].id, { type: "isolated" });
  return after;
}
