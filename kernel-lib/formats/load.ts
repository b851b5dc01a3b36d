import fs from "node:fs";
import path from "node:path";
import { GridbookError, quote, someOf } from "../core/errors";
import { dataPath } from "../core/files";
import { Grid } from "../grid/grid";
import { checkChoice } from "../core/options";
import { decode, onDisk, readBytes } from "./files";
import { readJson } from "./json";
import { readMatpower } from "./matpower/read";
import { checkLoadOptions, type LoadOptions } from "./options";
import { refuse } from "./place";
import { combineTables } from "./tables/combine";
import { readCsv } from "./tables/csv";
import { kindNamed, NO_HEADER } from "./tables/header";
import { readRecords, type Records } from "./tables/records";
import { squash } from "./tables/vocabulary";
import { readWorkbook } from "./tables/xlsx";

const DEFAULTS = { baseMVA: 100 };
const GRID_FILES = [".json", ".m"];
const WORKBOOKS = [".xlsx", ".xlsm"];
const TABLE_FILES = [".csv", ".tsv", ".txt", ...WORKBOOKS];
const ADVICE = new Map([
  [".mat", "In MATPOWER, savecase('name.m', loadcase('name.mat')) converts it"],
  [".raw", "In MATPOWER, psse2mpc('name.raw', 'name.m') converts it"],
  [".xls", "Save it as .xlsx"],
  [".ods", "Save it as .xlsx"],
]);

const extension = (file: string): string => path.extname(file).toLowerCase();

/**
 * The names of the grids that come with gridbook.
 *
 * @example builtInGrids().includes("case118") // true
 */
export function builtInGrids(): string[] {
  const files = fs.readdirSync(dataPath("grids")).filter((file) => file.endsWith(".json"));
  return files.map((file) => path.parse(file).name).sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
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
  checkLoadOptions(options);
  const sources: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (sources.length === 0 || !sources.every((item) => (typeof item === "string" && item) || item instanceof Grid)) {
    throw new GridbookError(`loadGrid: expected a grid's name, a path or a list of them, not ${quote(source)}.`);
  }
  const notes: string[] = [];
  const parts = (sources as (string | Grid)[]).flatMap<string | Grid>((item) =>
    item instanceof Grid ? item : filesOf(item, notes),
  );
  const tableFiles = parts.filter(
    (part) => typeof part === "string" && TABLE_FILES.includes(extension(part)),
  ) as string[];
  const [whole, another] = parts.filter((part) => !tableFiles.includes(part as string));
  const label = (part: string | Grid): string => (part instanceof Grid ? part.name : part);
  if (another) refuse(label(another), `this and ${label(whole)} are both whole grids. Load one, with any tables`);

  const base = typeof whole === "string" ? readGrid(whole, options, notes) : whole;
  const baseMVA = base?.baseMVA ?? options.baseMVA ?? DEFAULTS.baseMVA;
  if (baseMVA !== (options.baseMVA ?? baseMVA)) {
    refuse(label(whole), `its base is ${baseMVA} MVA. The option baseMVA is for grids made from tables alone`);
  }
  const name = options.name ?? base?.name ?? path.parse(path.resolve(sources[0] as string)).name;
  if (tableFiles.length === 0) {
    return name === base.name && notes.length === 0 ? base : base.with({ name, notes: [...base.notes, ...notes] });
  }
  const tables = tableFiles.flatMap((file) => readTables(file, options, notes));
  return combineTables(tables, { place: parts.map(label).join(", "), name, baseMVA, base, notes });
}

/**
 * The path of a sample file or folder that comes with gridbook: "branch-list.csv", "feeder" or
 * "case39-reliability.csv".
 *
 * @example loadGrid(examplePath("feeder")).buses.length
 */
export function examplePath(name: string): string {
  const names = fs.readdirSync(dataPath("examples")).filter((file) => file !== "README.md");
  return dataPath("examples", checkChoice("examplePath", "the name", name, names));
}

/** The files that a name, a path or a folder stands for. */
function filesOf(source: string, notes: string[]): string[] {
  const names = builtInGrids();
  if (names.includes(source)) return [dataPath("grids", `${source}.json`)];
  if (!fs.existsSync(source)) {
    const from = path.isAbsolute(source) ? "" : ` in ${process.cwd()}`;
    refuse(
      source,
      `there is no such file${from}, nor a built-in grid of that name. Those built in are ${names.join(", ")}`,
    );
  }
  const kinds = [...GRID_FILES, ...TABLE_FILES];
  if (!fs.statSync(source).isDirectory()) {
    if (kinds.includes(extension(source))) return [source];
    const advice = ADVICE.get(extension(source));
    refuse(source, `gridbook reads files that end in ${kinds.join(", ")}${advice ? `. ${advice}` : ""}`);
  }
  // Editors and spreadsheets leave their own files beside those that they have open.
  const entries = onDisk(source, () => fs.readdirSync(source))
    .filter((entry) => !/^(?:\.|~\$|readme\b)/i.test(entry))
    .sort();
  const files = entries.filter((entry) => kinds.includes(extension(entry)) && extension(entry) !== ".txt");
  if (files.length === 0) refuse(source, "the folder has no .csv, .tsv, .xlsx, .m or .json file");
  const others = entries.filter((entry) => !files.includes(entry));
  if (others.length > 0) notes.push(`These entries of the folder were not read: ${someOf(others)}.`);
  return files.map((entry) => path.join(source, entry));
}

function readGrid(file: string, options: LoadOptions, notes: string[]): Grid {
  const isBuiltIn = path.dirname(file) === dataPath("grids");
  const decoded = decode(file, readBytes(file), isBuiltIn ? undefined : options.encoding);
  const grid = extension(file) === ".m" ? readMatpower(decoded) : readJson(decoded);
  // The encoding does not matter if only comments depend on it.
  if (decoded.doubt && /[^\0-\x7f]/.test(JSON.stringify({ ...grid, name: "" }))) notes.push(decoded.doubt());
  return grid;
}

function readTables(file: string, options: LoadOptions, notes: string[]): Records[] {
  const bytes = readBytes(file);
  if (!WORKBOOKS.includes(extension(file))) {
    const decoded = decode(file, bytes, options.encoding);
    if (decoded.doubt) notes.push(decoded.doubt());
    return readRecords(readCsv(decoded, options), options, notes) ?? refuse(`${file}, line 1`, NO_HEADER);
  }
  const tables = readWorkbook(file, bytes, notes).flatMap((sheet) => {
    const records = readRecords(sheet, options, notes);
    if (!records && kindNamed(squash(sheet.title))) refuse(sheet.place(sheet.rows[0].number), NO_HEADER);
    if (!records) notes.push(`${sheet.label} has no header of buses, branches or generators, and was left out.`);
    return records ?? [];
  });
  return tables.length > 0 ? tables : refuse(file, NO_HEADER);
}
