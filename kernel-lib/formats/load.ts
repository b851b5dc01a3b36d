// Finds the files that a name or a path stands for, and reads them.
import { GridbookError, quote, someOf } from "../core/errors";
import { dataPath, extensionOf, stemOf } from "../core/files";
import { host } from "../core/host";
import { checkChoice } from "../core/options";
import { Grid } from "../grid/grid";
import { fileInput, gridInput, type Input, readInputs } from "./inputs";
import { checkLoadOptions, type LoadOptions } from "./options";
import { refuse, reportingAs } from "./place";
import { knownEndings, readerOfFile, readerOfFolder, refuseEnding } from "./readers";
import { fileSource, onDisk, openFolder, type Source } from "./source";

/**
 * The names of the grids that come with gridbook.
 *
 * @example builtInGrids().includes("case118") // true
 */
export function builtInGrids(): string[] {
  const files = host()
    .files.list(dataPath("grids"))
    .filter((file) => file.endsWith(".json"));
  return files.map(stemOf).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

/**
 * Reads a grid: a built-in one by name, a gridbook .json file, a MATPOWER .m case (parsed, never run), or CSV and
 * .xlsx tables of branches, buses and generators. A list or a folder is read as one grid, in which tables add their
 * data to a case. `grid.notes` says what was assumed or is not modelled. Time is linear in the size of the files.
 *
 * @example loadGrid("case30").buses.length // 30
 * @example loadGrid(["case39", examplePath("case39-reliability.csv")]).branch(1).failuresPerYear
 */
export function loadGrid(source: string | readonly (string | Grid)[], options: LoadOptions = {}): Grid {
  checkLoadOptions("loadGrid", options);
  const sources: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (sources.length === 0 || !sources.every((item) => (typeof item === "string" && item) || item instanceof Grid)) {
    throw new GridbookError(`loadGrid: expected a grid's name, a path or a list of them, not ${quote(source)}.`);
  }
  return reportingAs("loadGrid", () => {
    const notes: string[] = [];
    const inputs = (sources as (string | Grid)[]).flatMap((item) =>
      item instanceof Grid ? { label: item.name, grid: () => item } : inputsAt(item, options, notes),
    );
    return readInputs(inputs, () => stemOf(absolute(sources[0] as string)), options, notes);
  });
}

/**
 * The path of a sample file or folder that comes with gridbook: "branch-list.csv", "feeder",
 * "case39-reliability.csv" or "rbts-day.csv".
 *
 * @example loadGrid(examplePath("feeder")).buses.length
 */
export function examplePath(name: string): string {
  const names = host()
    .files.list(dataPath("examples"))
    .filter((file) => file !== "README.md");
  return dataPath("examples", checkChoice("examplePath", "the name", name, names));
}

const isAbsolute = (path: string): boolean => /^(?:[a-z]:)?[/\\]/i.test(path);

/** The path from the root, with "." and ".." resolved. */
function absolute(path: string): string {
  const { files } = host();
  return isAbsolute(path) ? files.join(path) : files.join(files.workingFolder(), path);
}

/** The inputs that a built-in grid's name, a file or a folder stands for. */
function inputsAt(path: string, options: LoadOptions, notes: string[]): Input[] {
  const { files } = host();
  const inputOf = (source: Source): Input =>
    fileInput(source, readerOfFile(source) ?? refuseEnding(source.path), options, notes);
  const builtIn = builtInGrids();
  if (builtIn.includes(path)) return [inputOf(fileSource(dataPath("grids", `${path}.json`)))];
  const stats = onDisk(path, () => files.stat(path));
  if (!stats) {
    const problem = `there is no such file${isAbsolute(path) ? "" : ` in ${files.workingFolder()}`}`;
    refuse(path, `${problem}, nor a built-in grid of that name. Those built in are ${builtIn.join(", ")}`);
  }
  if (stats.kind !== "folder") return [inputOf(fileSource(path, options.encoding))];

  const folder = openFolder(path, options.encoding);
  const reader = readerOfFolder(folder);
  if (reader)
    return [gridInput(path, "the names of the folder's files", () => reader.readGrid(folder, options, notes))];
  // In a folder, a .txt file is more often a description than a table, and a .raw or .mat file a copy or a result.
  const endings = knownEndings().filter((ending) => ![".txt", ".raw", ".mat"].includes(ending));
  const names = folder.names.filter((name) => endings.includes(extensionOf(name)));
  if (names.length === 0) refuse(path, "the folder has no .csv, .tsv, .xlsx, .m or .json file");
  const others = folder.names.filter((name) => !names.includes(name));
  if (others.length > 0) notes.push(`These entries of the folder were not read: ${someOf(others)}.`);
  return names.map((name) => inputOf(folder.open(name)));
}
