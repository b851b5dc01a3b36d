// Reads a MATPOWER case file, of version 1 or 2.
import { quote, someOf } from "../../core/errors";
import { stemOf } from "../../core/files";
import { CAPABILITY_COLUMN, withoutCurveColumns } from "../../grid/amend";
import { DC_LINE_TABLES, type Grid } from "../../grid/grid";
import type { ElementKind, Generator } from "../../grid/types";
import { assemble, type Draft, type Drafts, KINDS, PLURAL } from "../assemble";
import { LIMITS } from "../limits";
import { refuse, refuseSize, type TextFile } from "../place";
import { withReading } from "../reading";
import { isOutdatedNote } from "../versions";
import { type Case, readCase, type Table } from "./case";
import { BUS_TYPES, columnName, LABELS, LAYOUTS } from "./columns";
import { capabilityOf, costOfRow, dcLinesOf } from "./equipment";
import { caseReading } from "./reading";
import { readSupplement } from "./supplement";

export const readMatpower = (file: TextFile): Grid => gridOfCase(readCase(file), file.path);

/** The grid that a case's fields describe, whatever kind of file held them. */
export function gridOfCase(mpc: Case, path: string): Grid {
  const notes = [...(mpc.notes ?? [])];
  const widths = KINDS.map((kind) => mpc.fields.get(LAYOUTS[kind].table)?.columns ?? 0);
  const present = new Set(mpc.fields.keys());
  const version = readVersion(mpc, notes);
  const base = mpc.need("baseMVA");
  const [baseMVA] = base.row(0);
  if (base.rows * base.columns !== 1 || typeof baseMVA !== "number" || !(baseMVA > 0 && baseMVA < Infinity)) {
    refuse(base.place(0), "baseMVA must be one number above 0");
  }
  const [bus, branch, generator] = KINDS.map((kind) => {
    const drafts = readElements(kind, mpc.need(LAYOUTS[kind].table), version, notes);
    addLabels(kind, drafts.items, mpc, notes);
    return drafts;
  });
  addCosts(generator.items, mpc, notes);
  // A case that was saved before a grid could say which units form a grid opens as it was saved.
  if (!(Number(mpc.fields.get("gridbook.version")?.row(0)[0]) < 3)) markGridFollowing(generator.items, bus.items);
  const dcTables = Object.fromEntries(
    [...mpc.fields].flatMap(([name, table]) => (DC_LINE_TABLES.includes(name) ? [[name, allRows(table)]] : [])),
  );
  const dcLine: Drafts = {
    items: dcLinesOf(dcTables, bus.items),
    place: (row) => mpc.fields.get("dcline")?.place(row) ?? path,
  };
  // The columns and tables that these are read from stay in `extra` too, unless mpc.gridbook says what `extra` holds.
  if (Number(mpc.fields.get("gridbook.version")?.row(0)[0]) >= 2) {
    for (const unit of generator.items)
      if (unit.capability) unit.extra = withoutCurveColumns(unit.extra as Generator["extra"]);
    if (dcLine.items.length > 0) for (const name of DC_LINE_TABLES) mpc.take(name);
  }
  const drafts = { bus, branch, generator, dcLine };
  const saved = readSupplement(mpc, drafts);
  const extra = { ...keepTheRest(mpc, dcLine.items.length > 0, notes), ...saved.extra };
  const header = {
    ...saved,
    name: saved.name ?? stemOf(path),
    baseMVA,
    notes: [
      ...new Set([...(saved.notes ?? []).filter((note) => !isOutdatedNote(note, dcLine.items.length > 0)), ...notes]),
    ],
    extra: Object.keys(extra).length > 0 ? extra : undefined,
  };
  const grid = assemble(path, header, drafts);
  return withReading(grid, () => caseReading(grid, path, { widths, version, present }));
}

/** The version whose columns the tables have. Only a solved case of version 1 differs from one of version 2. */
function readVersion(mpc: Case, notes: string[]): 1 | 2 {
  const table = mpc.take("version");
  const stated = table ? String(table.row(0)[0]) : mpc.hasSeparateOutputs ? "1" : undefined;
  if (table && stated !== "1" && stated !== "2") {
    refuse(table.place(0), `this is version ${quote(stated)} of MATPOWER's case format, and gridbook reads 1 and 2`);
  }
  const [branch = 0, gen = 0] = ["branch", "gen"].map((name) => mpc.fields.get(name)?.columns);
  if (stated === "2" || (!stated && gen >= LAYOUTS.generator.inputs)) return 2;
  if (branch !== LAYOUTS.branch.inputs && gen < LAYOUTS.generator.inputs) return 1;
  notes.push(
    "The case has the columns of version 2, and was read so. Without mpc.version = '2', MATPOWER would take it for " +
      "version 1 and ignore its angle limits.",
  );
  return 2;
}

function readElements(kind: ElementKind, table: Table, version: 1 | 2, notes: string[]): Drafts {
  const layout = LAYOUTS[kind];
  if (table.rows > 0 && (!table.numeric || table.columns < layout.fewest)) {
    const needed = `${layout.fewest} columns of numbers (${layout.names.slice(0, layout.fewest).join(", ")})`;
    refuse(
      table.place(0),
      `the ${layout.table} table needs ${needed}, but has ${table.numeric ? table.columns : "text"}`,
    );
  }
  if (table.columns > LIMITS.columns)
    refuseSize(table.place(0), `there are more than ${LIMITS.columns} columns, the limit`);
  // In version 1 the results come straight after the columns that it has.
  const gap = version === 1 ? layout.inputs - layout.fewest : 0;
  const columns = Array.from({ length: table.columns }, (_, j) => (j < layout.fewest ? j : j + gap));
  const unread = new Set<string>();
  const items = Array.from({ length: table.rows }, (_, row) => {
    const values = table.row(row) as number[];
    const item: Draft = kind === "branch" ? { id: row + 1, directed: false } : { id: row + 1 };
    let extra: Draft | undefined;
    for (let j = 0; j < values.length; j++) {
      const column = columns[j];
      if (column < layout.fields.length) item[layout.fields[column]] = values[j];
      else if (values[j] !== 0) {
        (extra ??= {})[columnName(layout, column)] = values[j];
      }
    }
    item.extra = extra;
    // pandapower exports a unit that has no base of its own with an mBase of NaN.
    if (Number.isNaN(item.baseMVA)) item.baseMVA = undefined;
    const capability = kind === "generator" && capabilityOf(extra);
    if (capability) item.capability = capability;
    for (const name of Object.keys(extra ?? {})) if (!(capability && CAPABILITY_COLUMN.test(name))) unread.add(name);
    const problem = decodeStates(kind, item);
    return problem ? refuse(table.place(row), problem) : item;
  });
  if (unread.size > 0) {
    const names = columns.map((column) => columnName(layout, column)).filter((name) => unread.has(name));
    notes.push(`No study reads these columns of the ${PLURAL[kind]}, kept in each one's extra: ${someOf(names, 16)}.`);
  }
  return { items, place: table.place };
}

/** Turns MATPOWER's codes for type and status into the Grid's. Returns what is wrong with them, if anything. */
function decodeStates(kind: ElementKind, item: Draft): string | undefined {
  const code = (kind === "bus" ? item.type : item.inService) as number;
  if (kind === "bus") {
    item.type = BUS_TYPES[code - 1];
    return item.type ? undefined : `bus ${item.id} has type ${code}. Use 1 (PQ), 2 (PV), 3 (reference) or 4 (isolated)`;
  }
  item.inService = code > 0;
  const valid = kind === "branch" ? code === 0 || code === 1 : !Number.isNaN(code);
  return valid ? undefined : `${kind} ${item.id} has status ${code}. Use 1 (in service) or 0 (out)`;
}

function addLabels(kind: ElementKind, items: readonly Draft[], mpc: Case, notes: string[]): void {
  for (const [name, field] of Object.entries(LABELS[kind])) {
    const table = mpc.fields.get(name);
    if (!table || table.rows === 0) continue;
    if (table.rows * table.columns !== items.length || Math.min(table.rows, table.columns) !== 1) {
      notes.push(`${name} is not a list with one entry for each of the ${items.length} ${PLURAL[kind]}.`);
      continue;
    }
    mpc.take(name);
    allRows(table)
      .flat()
      .forEach((label, row) => {
        if (label === "") return;
        if (field === "name") items[row].name = String(label);
        else items[row].extra = { ...(items[row].extra as Draft), [field]: label };
      });
  }
}

/** Wind and solar units, as `genfuel` or `gentype` names them, follow the grid unless they are at a reference bus. */
function markGridFollowing(units: readonly Draft[], buses: readonly Draft[]): void {
  const references = new Set(buses.filter(({ type }) => type === "reference").map(({ id }) => id));
  for (const unit of units) {
    const { genfuel = "", gentype = "" } = (unit.extra ?? {}) as Draft;
    const isInverter = /^(?:wind|solar)$/i.test(String(genfuel)) || /^(?:W[TS1-4]|PV)$/i.test(String(gentype));
    if (isInverter && !references.has(unit.bus)) unit.gridForming = false;
  }
}

/** The cost table has a row for each unit, and may then have another for each unit's reactive power. */
function addCosts(units: readonly Draft[], mpc: Case, notes: string[]): void {
  const table = mpc.fields.get("gencost");
  if (!table || table.rows === 0) return;
  if (!table.numeric || (table.rows !== units.length && table.rows !== 2 * units.length)) {
    notes.push(`gencost has ${table.rows} rows for ${units.length} generators, so the generators have no costs.`);
    return;
  }
  mpc.take("gencost");
  for (let row = 0; row < table.rows; row++) {
    const cost = costOfRow(table.row(row));
    if (typeof cost === "string") refuse(table.place(row), cost);
    units[row % units.length][row < units.length ? "cost" : "reactiveCost"] = cost;
  }
}

const allRows = (table: Table): (number | string)[][] => Array.from({ length: table.rows }, (_, i) => table.row(i));

/** The fields that no study reads. */
function keepTheRest(mpc: Case, hasDcLines: boolean, notes: string[]): Grid["extra"] {
  const rest = [...mpc.fields].filter(([, table]) => table.rows > 0);
  const isDc = (name: string): boolean => /^(?:dc(?:line|bus|conv|branch|pol)|(?:bus|conv|branch)dc)/.test(name);
  const list = (dc: boolean): string =>
    someOf(
      rest
        .filter(([name]) => isDc(name) === dc && !(hasDcLines && DC_LINE_TABLES.includes(name)))
        .map(([name, { rows }]) => (rows > 1 ? `${name} (${rows} rows)` : name)),
      16,
    );
  if (list(true))
    notes.push(
      `These DC lines are not modelled, since only a complete mpc.dcline table is read. Kept in extra: ${list(true)}.`,
    );
  if (list(false)) notes.push(`No study reads these fields of the case, kept in extra: ${list(false)}.`);
  return Object.fromEntries(rest.map(([name, table]) => [name, allRows(table)]));
}
