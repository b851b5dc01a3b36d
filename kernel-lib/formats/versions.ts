// The versions of gridbook's stored grids, which the JSON file and mpc.gridbook share.
//
// Version 2 adds DC lines, storage, common-mode outages, time series, derated states, capability curves, line-end
// shunts and maintenance. A grid that has none of them is still written as version 1, so that earlier releases can open it.
import type { Grid } from "../grid/grid";
import { capabilityOf, dcLinesOf } from "./matpower/equipment";
import type { DcLineInput } from "../grid/types";

export const LATEST_VERSION = 2;

/** The earliest version that holds all of a grid. */
export function versionFor({ branches, generators, dcLines, storage, commonModes, series }: Grid): number {
  const isNewer =
    series !== undefined ||
    dcLines.length + storage.length + commonModes.length > 0 ||
    branches.some(
      ({ maintenance, gFrom, bFrom, gTo, bTo }) => (maintenance ?? gFrom ?? bFrom ?? gTo ?? bTo) !== undefined,
    ) ||
    generators.some(({ states, capability, maintenance }) => states ?? capability ?? maintenance);
  return isNewer ? 2 : 1;
}

/** Whether a stored version is one that this release reads. */
export const isKnownVersion = (version: unknown): boolean => version === 1 || version === 2;

/** Whether a note that was stored with a grid calls its DC lines or capability curves unread, which no longer holds. */
export function isOutdatedNote(note: string, hasDcLines: boolean): boolean {
  const aboutDcLines = /^DC lines are not modelled.*extra: dcline( \(\d+ rows\))?(, dclinecost[^,]*)?\.$/;
  return (
    (hasDcLines && aboutDcLines.test(note)) || /^No study reads these columns of the generators.*: PC[12], /.test(note)
  );
}

/** Version 1 kept a MATPOWER case's DC lines and capability curves in `extra`, unread. This reads them. */
export function upgraded(grid: Grid): Grid {
  const dcLines = grid.dcLines.length > 0 ? [] : (dcLinesOf(grid.extra ?? {}, grid.buses) as unknown as DcLineInput[]);
  const curves = grid.generators.map((unit) => (unit.capability ? undefined : capabilityOf(unit.extra)));
  if (dcLines.length === 0 && !curves.some(Boolean)) return grid;
  return grid.with({
    ...(dcLines.length > 0 && { dcLines }),
    generators: grid.generators.map((unit, g) => (curves[g] ? { ...unit, capability: curves[g] } : unit)),
    notes: grid.notes.filter((note) => !isOutdatedNote(note, dcLines.length > 0)),
  });
}
