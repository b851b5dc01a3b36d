import { GridbookError, quote } from "../core/errors";
import { stemOf } from "../core/files";
import { host } from "../core/host";
import { checkGrid, type Grid } from "../grid/grid";
import { writeJson } from "./json";
import { writeMatpower } from "./matpower/write";
import { errorCode, reportingAs } from "./place";

/**
 * Writes a grid as a gridbook .json file or a MATPOWER .m case, by the path's ending, and replaces any file there.
 * `loadGrid` reads either back as the same grid. Returns notes on what MATPOWER will see differently or not at all,
 * such as text ids and reliability data; for JSON there are none.
 *
 * @example saveGrid(loadGrid("case30").without({ branches: [10] }), "case30_weaker.m")
 */
export function saveGrid(grid: Grid, file: string): string[] {
  checkGrid("saveGrid", grid);
  if (typeof file !== "string" || !/.\.(?:json|m)$/i.test(file)) {
    throw new GridbookError(`saveGrid: expected a path that ends in .json or .m, not ${quote(file)}.`);
  }
  const { text, notes } = /\.m$/i.test(file)
    ? reportingAs("saveGrid", () => asCase(grid, stemOf(file)))
    : { text: writeJson(grid), notes: [] };
  try {
    host().files.write(file, text);
  } catch (error) {
    throw new GridbookError(`saveGrid: ${file} cannot be written (${errorCode(error)}).`);
  }
  return notes;
}

/** MATLAB calls a case by its file's name, which must therefore be a function's. */
function asCase(grid: Grid, stem: string): { text: string; notes: string[] } {
  const name = stem.replace(/\W/g, "_").replace(/^(?![A-Za-z])/, "case_");
  const written = writeMatpower(grid, name);
  if (name !== stem) written.notes.push(`MATLAB cannot call a file of this name. For MATPOWER, rename it ${name}.m.`);
  return written;
}
