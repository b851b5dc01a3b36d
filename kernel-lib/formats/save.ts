import fs from "node:fs";
import path from "node:path";
import { GridbookError, quote } from "../core/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { writeJson } from "./json";
import { writeMatpower } from "./matpower/write";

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
    ? asCase(grid, path.parse(file).name)
    : { text: writeJson(grid), notes: [] };
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, text);
  } catch (error) {
    throw new GridbookError(`saveGrid: ${file} cannot be written (${(error as NodeJS.ErrnoException).code}).`);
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
