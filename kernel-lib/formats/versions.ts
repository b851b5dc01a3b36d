// The versions of gridbook's stored grids, which the JSON file and mpc.gridbook share.
//
// Version 2 adds DC lines, storage, common-mode outages, time series, derated states, capability curves, line-end
// shunts and maintenance. Version 3 adds the fields of `SINCE_VERSION_3`. A grid is written in the earliest version that
// holds it, so that earlier releases can open it.
import type { Grid } from "../grid/grid";
import { capabilityOf, dcLinesOf } from "./matpower/equipment";
import type { DcLineInput } from "../grid/types";

export const LATEST_VERSION = 3;

const SINCE_VERSION_3 = {
  buses: ["customers"],
  branches: [
    "postOutageRatingMVA",
    ...["currentRating", "fromRatedVm", "toRatedVm", "circuits", "tripGroup", "tie", "fromDevice", "toDevice"],
    ...["fromSwitchingHours", "toSwitchingHours", "fromFailureToClear", "toFailureToClear"],
  ],
  generators: ["gridForming", "availableShare", "fixedOutput", "fixedVoltage"],
};

/** The earliest version that holds all of a grid. */
export function versionFor(grid: Grid): number {
  const needsVersion3 = Object.entries(SINCE_VERSION_3).some(([list, fields]) =>
    grid[list as keyof typeof SINCE_VERSION_3].some((element) => fields.some((field) => field in element)),
  );
  if (needsVersion3) return 3;
  const { branches, generators, dcLines, storage, commonModes, series } = grid;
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
export const isKnownVersion = (version: unknown): boolean => version === 1 || version === 2 || version === 3;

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
