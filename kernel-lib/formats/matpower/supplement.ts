// mpc.gridbook: what a saved case holds beyond MATPOWER's tables, so that it reads back as the grid that was saved.
//
// Version 1 has the grid's name, source, notes and other tables as JSON in `grid`. Its lists `bus`, `branch` and `gen`
// have a row for each element that differs from its row of MATPOWER's table: two JSON objects, of the fields as written
// (with those that identify the row) and as they really are. A value since edited in MATPOWER's table wins. Version 2 adds
// the list `dcline`, and has the storage, common-mode outages and time series as JSON in `parts`.
import { LISTS } from "../../grid/elements";
import { ALL_FIELDS } from "../../grid/fields";
import { GridbookError, quote } from "../../core/errors";
import { Grid, listOf } from "../../grid/grid";
import type { GridInput } from "../../grid/types";
import { type Draft, type Drafts, ENDS } from "../assemble";
import { decodeElement, encodeElement, isRecord, readJson, writeJson } from "../json";
import { outlineJson } from "../json-outline";
import { refuse } from "../place";
import { isKnownVersion, LATEST_VERSION, versionFor } from "../versions";
import type { Case, Table } from "./case";
import { assignment, literal } from "./literals";

/** The table of a case that holds each kind of element. */
const TABLES = { bus: "bus", branch: "branch", generator: "gen", dcLine: "dcline" };
type CaseKind = keyof typeof TABLES;
const KINDS = Object.keys(TABLES) as CaseKind[];
const ADVICE = "Correct it, or delete the lines of mpc.gridbook to read MATPOWER's tables alone";

/** Whether two values of a grid are equal: numbers, text, flags, or lists and records of them. */
function isSameData(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return Object.is(a, b);
  const keys = Object.keys(a);
  if (Array.isArray(a) !== Array.isArray(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && isSameData((a as Draft)[key], (b as Draft)[key]));
}

const identity = (kind: CaseKind): string[] => ["id", ...ENDS[kind]];
/** Escapes the control characters that JSON leaves as they are. */
const escaped = (json: string): string =>
  json.replace(
    /[\x7f-\x9f\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
const differing = <T>(
  actual: Readonly<Record<string, T>> = {},
  written: Readonly<Record<string, T>> = {},
): Record<string, T> | undefined => {
  const entries = Object.entries(actual).filter(([key, value]) => !isSameData(value, written[key]));
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
};

export const versionLine = (grid: Grid): string => `mpc.gridbook.version = ${versionFor(grid)};\n`;

/** The supplement for a grid, given the grid that MATPOWER's tables alone read back as. */
export function writeSupplement(grid: Grid, written: Grid, notes: string[]): string {
  const extra = differing(grid.extra, written.extra);
  const header = new Grid({ name: grid.name, source: grid.source, notes: grid.notes, baseMVA: grid.baseMVA, extra });
  const parts = [
    "\n% MATPOWER ignores what follows. With it, gridbook reads this file back as the grid that was saved.\n",
    versionLine(grid),
    `mpc.gridbook.grid = ${literal(escaped(writeJson(header).replace(/\n */g, "")))};\n`,
  ];
  const unseen: string[] = [];
  for (const kind of KINDS) {
    const hidden = new Set<string>();
    const rows = (listOf(grid, kind) as readonly object[] as Draft[]).flatMap((element, row) => {
      const asRead = listOf(written, kind)[row] as object as Draft;
      const fields = Object.keys(ALL_FIELDS[kind]).filter(
        (field) =>
          field !== "extra" && !identity(kind).includes(field, 1) && !isSameData(element[field], asRead[field]),
      );
      const actual = pick(element, fields);
      actual.extra = differing(element.extra as Draft, asRead.extra as Draft);
      if (fields.length === 0 && !actual.extra) return [];
      for (const field in actual) if (actual[field] !== undefined && field !== "type") hidden.add(field);
      const pair = [pick(asRead, [...identity(kind), ...fields]), actual];
      return [pair.map((part) => escaped(JSON.stringify(encodeElement(part))))];
    });
    if (rows.length > 0) parts.push(assignment(`gridbook.${TABLES[kind]}`, rows, ["as written", "as it is"]));
    if (hidden.size > 0) unseen.push(`the ${LISTS[kind]}' ${[...hidden].join(", ")}`);
  }
  const { storage, commonModes, series } = grid;
  const others = Object.entries({ storage, commonModes, series }).filter(
    ([, part]) => Object.keys(part ?? {}).length > 0,
  );
  if (others.length > 0) {
    const encoded = others.map(([name, part]) => [name, Array.isArray(part) ? part.map(encodeElement) : part]);
    parts.push(`mpc.gridbook.parts = ${literal(escaped(JSON.stringify(Object.fromEntries(encoded))))};\n`);
    unseen.push(`the grid's ${others.map(([name]) => name).join(", ")}`);
  }
  if (extra) unseen.push(`the extra tables ${Object.keys(extra).map(quote).join(", ")}`);
  if (unseen.length > 0) notes.push(`Kept in mpc.gridbook, which only gridbook reads: ${unseen.join("; ")}.`);
  return parts.join("");
}

const pick = (item: Draft, fields: readonly string[]): Draft =>
  Object.fromEntries(fields.map((field) => [field, item[field]]));

/** Restores the elements of a case that gridbook saved, and returns the rest of its grid. */
export function readSupplement(mpc: Case, drafts: Record<CaseKind, Drafts>): GridInput {
  const version = mpc.take("gridbook.version");
  if (!version) return {};
  if (!isKnownVersion(version.row(0)[0])) {
    const problem = `mpc.gridbook has version ${quote(version.row(0)[0])}, and this gridbook reads versions up to ${LATEST_VERSION}`;
    refuse(version.place(0), `${problem}. Update gridbook to open it`);
  }
  const numbers = drafts.bus.items.map(({ id }) => id);
  for (const kind of KINDS) {
    const table = mpc.take(`gridbook.${TABLES[kind]}`);
    if (table) restore(kind, table, drafts[kind].items);
  }
  const ids = new Map(numbers.map((number, row) => [number, drafts.bus.items[row].id]));
  for (const kind of KINDS) {
    for (const item of drafts[kind].items) for (const end of ENDS[kind]) item[end] = ids.get(item[end]) ?? item[end];
  }
  const [header, parts] = ["grid", "parts"].map((name) => mpc.take(`gridbook.${name}`));
  const { name, source, notes, extra }: GridInput = header
    ? embedded(header, 0, () => readJson({ path: "", text: String(header.row(0)[0]) }))
    : {};
  const { storage, commonModes, series } = parts ? embeddedRecord(parts, 0, 0) : ({} as Draft);
  const decoded = (kind: "storage" | "commonMode", items: unknown): unknown =>
    Array.isArray(items) ? items.map((item) => (isRecord(item) ? decodeElement(kind, item) : item)) : items;
  return {
    name,
    source,
    notes,
    extra,
    series,
    storage: decoded("storage", storage),
    commonModes: decoded("commonMode", commonModes),
  } as GridInput;
}

function embeddedRecord(table: Table, row: number, column: number): Draft {
  return embedded(table, row, () => {
    const text = String(table.row(row)[column]);
    outlineJson({ path: "", text });
    const part: unknown = JSON.parse(text);
    return isRecord(part) ? part : refuse("", "not an object");
  });
}

function restore(kind: CaseKind, table: Table, items: readonly Draft[]): void {
  const byId = new Map(items.map((item) => [item.id, item]));
  for (let row = 0; row < table.rows; row++) {
    const [written, actual] = [0, 1].map((column) => decodeElement(kind, embeddedRecord(table, row, column)));
    const item = byId.get(written.id);
    if (!item || identity(kind).some((field) => item[field] !== written[field])) {
      refuse(table.place(row), `the row of mpc.${TABLES[kind]} that this describes has moved or gone. ${ADVICE}`);
    }
    for (const field of Object.keys(ALL_FIELDS[kind])) {
      if (field === "extra" || identity(kind).includes(field, 1)) continue;
      const isRecorded = field === "id" ? field in actual : field in actual || field in written;
      if (isRecorded && isSameData(item[field], written[field])) item[field] = actual[field];
    }
    if (isRecord(actual.extra)) item.extra = { ...(item.extra as Draft), ...actual.extra };
  }
}

/** Reads JSON held in a cell, and reports any fault at the cell's line. */
function embedded<T>(table: Table, row: number, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof GridbookError)) throw error;
    return refuse(table.place(row), `this part of mpc.gridbook is damaged. ${ADVICE}`);
  }
}
