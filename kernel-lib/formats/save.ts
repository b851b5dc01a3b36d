import fs from "node:fs";
import { GridbookError, quote } from "../grid/errors";
import { checkGrid, type Grid } from "../grid/grid";
import { writeJson } from "./json";

/** Writes a grid as a gridbook .json file, which holds every field. */
export function saveGrid(grid: Grid, file: string): void {
  checkGrid("saveGrid", grid);
  if (!/\.json$/i.test(file)) throw new GridbookError(`saveGrid: expected a path ending in .json, not ${quote(file)}.`);
  fs.writeFileSync(file, writeJson(grid));
}
