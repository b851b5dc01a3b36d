import fs from "node:fs";
import path from "node:path";
import { GridbookError, quote } from "../grid/errors";
import { dataPath } from "../grid/files";
import type { Grid } from "../grid/grid";
import { readJson } from "./json";
import { readMatpower } from "./matpower/read";
import { refuse } from "./place";

/** The names of the grids that come with gridbook. */
export function builtInGrids(): string[] {
  const files = fs.readdirSync(dataPath("grids")).filter((file) => file.endsWith(".json"));
  return files.map((file) => path.parse(file).name).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

/**
 * Reads a grid: a built-in one by name, a gridbook .json file or a MATPOWER .m case, which is parsed and never run.
 *
 * @example loadGrid("case30").buses.length // 30
 */
export function loadGrid(source: string): Grid {
  if (typeof source !== "string") throw new GridbookError(`loadGrid: expected a name or a path, not ${quote(source)}.`);
  const names = builtInGrids();
  const file = names.includes(source) ? dataPath("grids", `${source}.json`) : source;
  if (!fs.existsSync(file))
    refuse(file, `there is no such file or built-in grid. Those built in are ${names.join(", ")}`);
  const read = { ".json": readJson, ".m": readMatpower }[path.extname(file).toLowerCase()];
  if (!read) refuse(file, "expected a .json or .m file");
  return read({ path: file, text: fs.readFileSync(file, "utf8").replace(/\r\n?/g, "\n") });
}
