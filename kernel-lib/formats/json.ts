// gridbook's own grid file: JSON that holds every field of a Grid, one element a line.
import { ALL_KINDS, LISTS, withIds } from "../grid/elements";
import { ALL_FIELDS } from "../grid/fields";
import { quote } from "../core/errors";
import { stemOf } from "../core/files";
import { type Grid, listOf, PARTS } from "../grid/grid";
import type { GridInput, Kind } from "../grid/types";
import { assemble, type Draft, type Drafts, KINDS } from "./assemble";
import { outlineJson } from "./json-outline";
import { placeAt, refuse, type TextFile } from "./place";
import { isKnownVersion, LATEST_VERSION, upgraded, versionFor } from "./versions";

const FORMAT = "gridbook-grid";
const KEYS = ["format", "version", ...PARTS];

export const isRecord = (value: unknown): value is Draft =>
  typeof value === "object" && value !== null && !Array.isArray(value);
const mapValues = (record: object, change: (value: unknown) => unknown): Draft =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value)]));

// JSON has no infinity. A limit holds the text "Infinity"; a cell of `extra`, which may be any text, holds
// { "number": "Infinity" }.
const isNonFinite = (value: unknown): boolean => typeof value === "number" && !Number.isFinite(value);
const encodeCell = (cell: unknown): unknown => (isNonFinite(cell) ? { number: String(cell) } : cell);
const decodeCell = (cell: unknown): unknown =>
  isRecord(cell) && Object.keys(cell).length === 1 && ["Infinity", "-Infinity", "NaN"].includes(cell.number as string)
    ? Number(cell.number)
    : cell;

const fieldsThatMayBeInfinite = (kind: Kind): string[] =>
  Object.entries(ALL_FIELDS[kind]).flatMap(([field, rule]) => (rule.accepts(Infinity) ? [field] : []));
const MAY_BE_INFINITE = new Map(ALL_KINDS.map((kind) => [kind, fieldsThatMayBeInfinite(kind)]));

export function encodeElement(element: object): Draft {
  const encoded: Draft = { ...element };
  for (const field in encoded) if (isNonFinite(encoded[field])) encoded[field] = String(encoded[field]);
  if (isRecord(encoded.extra)) encoded.extra = mapValues(encoded.extra, encodeCell);
  return encoded;
}

/** Undoes `encodeElement`, in place. */
export function decodeElement(kind: Kind, item: Draft): Draft {
  for (const field of MAY_BE_INFINITE.get(kind) ?? []) {
    if (item[field] === "Infinity" || item[field] === "-Infinity") item[field] = Number(item[field]);
  }
  if (isRecord(item.extra)) item.extra = mapValues(item.extra, decodeCell);
  return item;
}

export function writeJson(grid: Grid): string {
  const list = (items: readonly unknown[], indent: string): string =>
    items.length === 0
      ? "[]"
      : `[\n${items.map((item) => `${indent}  ${JSON.stringify(item)}`).join(",\n")}\n${indent}]`;
  const { name, source, baseMVA, notes, extra } = grid;
  const parts = Object.entries({ format: FORMAT, version: versionFor(grid), name, source, baseMVA })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `  "${key}": ${JSON.stringify(value)}`);
  if (notes.length > 0) parts.push(`  "notes": ${list(notes, "  ")}`);
  for (const kind of ALL_KINDS) {
    const elements = listOf(grid, kind);
    if (elements.length === 0 && !(KINDS as readonly Kind[]).includes(kind)) continue;
    parts.push(`  "${LISTS[kind]}": ${list(elements.map(encodeElement), "  ")}`);
  }
  if (grid.series) parts.push(`  "series": ${JSON.stringify(grid.series)}`);
  if (extra) {
    const tables = Object.entries(extra).map(([key, rows]) => {
      const encoded = rows.map((row) => row.map(encodeCell));
      return `    ${JSON.stringify(key)}: ${list(encoded, "    ")}`;
    });
    parts.push(`  "extra": {\n${tables.join(",\n")}\n  }`);
  }
  return `{\n${parts.join(",\n")}\n}\n`;
}

export function readJson(file: TextFile): Grid {
  const outline = outlineJson(file);
  const data: unknown = JSON.parse(file.text);
  const place = (key: string, row = -1): string => {
    const entry = outline.get(key);
    return placeAt(file, entry?.items[row] ?? entry?.at ?? 0);
  };
  if (!isRecord(data) || data.format !== FORMAT) {
    refuse(
      place("format"),
      `this is not a gridbook grid, which starts { "format": "${FORMAT}", "version": ${LATEST_VERSION}`,
    );
  }
  if (!isKnownVersion(data.version)) {
    if (typeof data.version !== "number")
      refuse(place("version"), `version must be a number, such as ${LATEST_VERSION}`);
    const problem = `the file's version is ${quote(data.version)}, and this gridbook reads versions up to ${LATEST_VERSION}`;
    refuse(place("version"), data.version > LATEST_VERSION ? `${problem}. Update gridbook to open it` : problem);
  }
  const stray = Object.keys(data).find((key) => !KEYS.includes(key));
  if (stray !== undefined) refuse(place(stray), `there is no field ${quote(stray)}. Use ${KEYS.join(", ")}`);
  const field = <T>(key: string, wanted: string, accepts: (value: unknown) => boolean): T | undefined =>
    data[key] === undefined || accepts(data[key]) ? (data[key] as T) : refuse(place(key), `${key} must be ${wanted}`);

  const drafts: Partial<Record<Kind, Drafts>> = {};
  for (const kind of ALL_KINDS) {
    const key = LISTS[kind];
    const items = field<unknown[]>(key, "a list", Array.isArray);
    if (!items) continue;
    const odd = items.findIndex((item) => !isRecord(item));
    if (odd >= 0) refuse(place(key, odd), `each of the ${key} must be an object, not ${quote(items[odd])}`);
    const decoded = (items as Draft[]).map((item) => decodeElement(kind, item));
    drafts[kind] = { items: withIds(kind, decoded), place: (row) => place(key, row) };
  }
  const isText = (value: unknown): boolean => typeof value === "string";
  const isCell = (cell: unknown): boolean => isText(cell) || typeof decodeCell(cell) === "number";
  const isListOf = (accepts: (item: unknown) => boolean) => (value: unknown) =>
    Array.isArray(value) && value.every(accepts);
  const isTables = (value: unknown): boolean =>
    isRecord(value) && Object.values(value).every(isListOf(isListOf(isCell)));
  const tables = field<Draft>("extra", "an object of tables, each a list of rows of numbers and text", isTables);
  const header = {
    name: field<string>("name", "text", isText) ?? stemOf(file.path),
    source: field<string>("source", "text", isText),
    baseMVA: field<number>("baseMVA", "a number above 0", (value) => Number.isFinite(value) && (value as number) > 0),
    notes: field<string[]>("notes", "a list of text", isListOf(isText)),
    series: field<Draft>("series", "an object of hourly lists", isRecord),
    extra: tables && mapValues(tables, (rows) => (rows as unknown[][]).map((row) => row.map(decodeCell))),
  };
  const grid = assemble(file.path, header as GridInput, drafts);
  return data.version === 1 ? upgraded(grid) : grid;
}
