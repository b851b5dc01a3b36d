// Opens a workbook that saveGrid wrote. Its own columns are read exactly, with no guess. Whatever the user has added, a
// column or a sheet, is left to the reader of tables, which adds it to the grid.
import { quote } from "../../core/errors";
import { ALL_KINDS, NOUNS, withIds } from "../../grid/elements";
import type { Grid } from "../../grid/grid";
import type { GridInput, Kind } from "../../grid/types";
import { assemble, type Draft, type Drafts, ENDS } from "../assemble";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { HOUR, isoText, momentOf, readStamp } from "../series/dates";
import { finder } from "../tables/ids";
import { type Cell, type Row, type Sheet, textOf } from "../tables/sheet";
import { selectRows, statedKind } from "../tables/stated";
import { fromCell, type Value } from "./cells";
import { readElements } from "./elements";
import { ABOUT, ENTRY_HEADINGS, FORMAT, SERIES_HEADINGS, SERIES_NOUNS, SHEETS, VERSION } from "./headings";

/** Whether this is the sheet that marks a saved grid. */
export const isAbout = ({ rows }: Sheet): boolean => rows[0]?.cells[0] === ABOUT.format && rows[0].cells[1] === FORMAT;

/** Whether a sheet is one of those that saveGrid wrote. */
export const isSavedSheet = (sheet: Sheet, all: readonly Sheet[]): boolean =>
  all.some((about) => isAbout(about) && (about === sheet || (about.names[2] === sheet.names[2] && roleOf(sheet))));

const roleOf = ({ names }: Sheet): string | undefined =>
  Object.entries(SHEETS).find(([, name]) => name === names[1].replace(/(?<=^Series) \(\d+\)$/, ""))?.[0];

/** The grid in the workbook that `about` belongs to, and the sheets and columns that remain. */
export function openWorkbook(
  about: Sheet,
  all: readonly Sheet[],
  options: LoadOptions,
  notes: string[],
): { grid: Grid; rest: Sheet[] } {
  const header = readAbout(about);
  const isOwn = (sheet: Sheet): boolean =>
    sheet !== about && isSavedSheet(sheet, [about]) && statedKind(sheet, options) !== "ignore";
  const rest = all.filter((sheet) => sheet !== about && !isOwn(sheet));
  const own = all.filter(isOwn).map((sheet) => ({
    ...selectRows(sheet, options, (note) => notes.push(`${sheet.label}: ${note}.`)),
    startsAtHeader: true,
  }));
  const filled = (role: string): Sheet[] => own.filter((sheet) => roleOf(sheet) === role && sheet.rows.length > 1);

  const drafts: Partial<Record<Kind, Drafts>> = {};
  for (const kind of ALL_KINDS) {
    const [sheet] = filled(kind);
    if (!sheet) continue;
    const { items, added } = readElements(kind, sheet, { ...options, baseMVA: header.baseMVA }, notes);
    const numbered = withIds(kind, items) as Draft[];
    drafts[kind] = { items: numbered, place: (row) => sheet.place(sheet.rows[row + 1].number) };
    rest.push(...added(numbered));
  }
  findBuses(drafts);
  for (const list of ["states", "maintenance"] as const)
    rest.push(...filled(list).filter((sheet) => !addEntries(list, sheet, drafts)));
  const series = readSeries(filled("series"));
  if (!series) rest.push(...filled("series"));
  const others = own.find((sheet) => roleOf(sheet) === "extra");
  const grid = assemble(about.names[2], { ...header, series, extra: others && readOthers(others) }, drafts);
  return { grid, rest };
}

const valueOf = (cell: Cell = ""): Value => fromCell(typeof cell === "object" ? cell.text : cell);

function readAbout({ rows, place }: Sheet): Pick<GridInput, "name" | "source" | "notes"> & { baseMVA: number } {
  const rowsOf = (label: string): Row[] => rows.filter(({ cells }) => cells[0] === label && cells.length > 1);
  const texts = (label: string): string[] => rowsOf(label).map(({ cells }) => String(valueOf(cells[1])));
  const [version, baseMVA] = [ABOUT.version, ABOUT.base].map((label) => Number(texts(label)[0]));
  const fail = (label: string, problem: string): never => refuse(place(rowsOf(label)[0]?.number ?? 1), problem);
  if (version !== VERSION) {
    const problem = `the workbook's version is ${texts(ABOUT.version)[0] ?? "missing"}, and this gridbook reads version ${VERSION}`;
    fail(ABOUT.version, version > VERSION ? `${problem}. Update gridbook to open it` : problem);
  }
  if (!(baseMVA > 0 && baseMVA < Infinity)) fail(ABOUT.base, `${quote(ABOUT.base)} must be a number above 0`);
  return { name: texts(ABOUT.name)[0], source: texts(ABOUT.source)[0], baseMVA, notes: texts(ABOUT.note) };
}

/** As in any table, a bus may be given by its name. */
function findBuses(drafts: Partial<Record<Kind, Drafts>>): void {
  const buses = drafts.bus?.items ?? [];
  const find = finder(buses);
  for (const kind of ALL_KINDS) {
    for (const item of drafts[kind]?.items ?? [])
      for (const end of ENDS[kind]) item[end] = buses[find(item[end]) ?? -1]?.id ?? item[end];
  }
}

/** Gives the elements the entries of a sheet, unless its headings or its cells are no longer those that were saved. */
function addEntries(list: keyof typeof ENTRY_HEADINGS, sheet: Sheet, drafts: Partial<Record<Kind, Drafts>>): boolean {
  const [header, ...rows] = sheet.rows;
  const fields = Object.keys(ENTRY_HEADINGS[list]);
  if (header.cells.join() !== Object.values(ENTRY_HEADINGS[list]).join()) return false;
  const entries = rows.map(({ cells }) =>
    Object.fromEntries(cells.flatMap((cell, j) => (cell === "" ? [] : [[fields[j], valueOf(cell)]]))),
  ) as Draft[];
  const isNumber = list === "states" ? Number.isFinite : Number.isInteger;
  const isPlain = (entry: Draft): boolean =>
    Object.entries(entry).every(([field, value]) => field === "generator" || field === "branch" || isNumber(value));
  if (!entries.every(isPlain)) return false;
  const finders = { generator: finder(drafts.generator?.items ?? []), branch: finder(drafts.branch?.items ?? []) };
  entries.forEach(({ generator, branch, ...entry }, row) => {
    const [kind, id] = branch === undefined ? (["generator", generator] as const) : (["branch", branch] as const);
    const element =
      drafts[kind]?.items[finders[kind](id) ?? -1] ??
      refuse(sheet.place(rows[row].number), `there is no ${NOUNS[kind][0]} ${quote(id ?? "")}`);
    const own = (element[list] ??= []) as Draft[];
    if (Object.keys(entry).length > 0) own.push(entry);
  });
  return true;
}

/** The series, unless the sheets' headings, times or cells are no longer of the form that was saved. */
function readSeries(sheets: readonly Sheet[]): GridInput["series"] {
  if (sheets.length === 0) return undefined;
  const { time, hour, load, unit } = SERIES_HEADINGS;
  const [{ cells: firstHeadings }, { cells: firstRow }] = sheets[0].rows;
  const first = readStamp(firstRow[0])?.date ? momentOf(textOf(firstRow[0]).replace(" ", "T")) : NaN;
  const isDated = firstHeadings[0] === time;
  if (isDated ? Number.isNaN(first) : firstHeadings[0] !== hour) return undefined;
  const timeAt = (k: number): Value => (isDated ? isoText(first + k * HOUR).replace("T", " ") : k);

  const groups = new Map<string, Map<string, number[]>>();
  for (const sheet of sheets) {
    const [header, ...rows] = sheet.rows;
    if (rows.some(({ cells }, k) => cells[0] !== timeAt(k) || cells.length > header.cells.length)) return undefined;
    for (let j = 1; j < header.cells.length; j++) {
      const heading = textOf(header.cells[j]);
      const [group, noun = ""] =
        heading === load + unit
          ? ["load"]
          : (Object.entries(SERIES_NOUNS).find(([, each]) => heading.startsWith(`${each} `)) ?? []);
      const values = rows.map(({ cells }) => valueOf(cells[j]));
      const id = String(fromCell(heading.slice(noun.length + 1, -unit.length)));
      if (!group || !heading.endsWith(unit) || groups.get(group)?.has(id) || !values.every(Number.isFinite))
        return undefined;
      groups.set(group, (groups.get(group) ?? new Map()).set(id, values));
    }
  }
  const parts = [...groups].map(([group, lists]) => [
    group,
    group === "load" ? [...lists.values()][0] : Object.fromEntries(lists),
  ]);
  return { ...(isDated && { start: isoText(first) }), ...Object.fromEntries(parts) };
}

function readOthers({ rows }: Sheet): GridInput["extra"] {
  const tables = new Map<string, Map<Cell, Value[]>>();
  for (const { cells } of rows.slice(1)) {
    const [name, row, ...values] = cells;
    const table = tables.get(String(valueOf(name))) ?? new Map<Cell, Value[]>();
    tables.set(String(valueOf(name)), table);
    if (row !== undefined) table.set(row, [...(table.get(row) ?? []), ...values.map((cell) => valueOf(cell))]);
  }
  return Object.fromEntries([...tables].map(([name, table]) => [name, [...table.values()]]));
}
