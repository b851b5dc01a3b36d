// Finds a table's header among its first rows, and puts other tools' headings into our words.
import type { LoadOptions } from "../options";
import type { TableKind } from "./headings";
import { HEADER_ROWS, isFilled, isNumeric, type Row, type Sheet, textOf } from "./sheet";
import { renamed } from "./stated";
import { normaliseKey } from "./units";
import { hasKnownUnit, meaningOf, meaningOfHeading, TABLE_KINDS } from "./vocabulary";

export const NO_HEADER =
  "there is no header row. Branches need the columns from and to, buses the column bus, generators the columns " +
  "bus and maxMW, and a series the column hour or time. For other headings, give an option such as " +
  '{ columns: { Von: "from", Nach: "to" } }';

type Named = Pick<Sheet, "title" | "label">;

/** Headings that are a branch's ends only as a pair. */
const END_PAIRS = ["bus0 bus1", "bus1 bus2", "node1 node2", "busa busb", "nodea nodeb", "busi busj", "i j", "f t"]
  .concat("fromname toname", "frombusname tobusname")
  .map((pair) => pair.split(" "));

/** Headings as they are to be read: after the `columns` option, and with the meanings that they have only together. */
export function namesOf(typed: readonly string[], sheet: Named, options: LoadOptions): string[] {
  const names = renamed(typed, sheet, options);
  const keys = names.map(normaliseKey);
  const has = (...wanted: string[]): boolean => wanted.every((key) => keys.includes(key));
  const hasEnds = ["from", "to"].every((end) => keys.some((key) => meaningOf("branch", key)?.field === end));
  const pair = hasEnds ? undefined : END_PAIRS.find((ends) => has(...ends));
  // PyPSA gives a line's impedance in ohms, and a transformer's in per unit of its own rating.
  const isTransformer = /transformer|trafo/i.test(sheet.title) || has("tapratio");
  const pypsa: Record<string, string> = isTransformer
    ? { r: "r on own rating", x: "x on own rating", b: "extra", g: "extra" }
    : { r: "line r (ohm)", x: "line x (ohm)", b: "b (S)", g: "extra" };
  return names.map((name, j) => {
    const key = keys[j];
    if (pair?.includes(key)) return key === pair[0] ? "from" : "to";
    if (name !== typed[j]) return name;
    if (has("bus0", "bus1", "snom") && Object.hasOwn(pypsa, key)) return pypsa[key];
    // These are shares of p_nom or s_nom, and not per unit of the grid's base.
    if (/^[pse](?:max|min)pu$/.test(key) && (has("pnom") || has("snom") || has("enom"))) return "extra";
    if (key === "i" && keys.some((other) => /^(?:baskv|pl|pg)$/.test(other))) return "bus number";
    if (key === "buscode" && keys.some((other) => /^bus(?:no|number|id)?$/.test(other))) return "type";
    return name;
  });
}

/** The fields that the headings name in a table of this kind. */
export const fieldsNamed = (kind: TableKind, names: readonly string[], firmOnly = false): Set<string> =>
  new Set(
    names.flatMap((name) => {
      const meaning = meaningOfHeading(kind, name);
      return meaning && !(firmOnly && meaning.loose) ? meaning.field : [];
    }),
  );

/** How many fields the headings name, as a table of this kind; 0 if they lack what says which element a row is. */
export function headerScore(kind: TableKind, names: readonly string[], firmOnly = false): number {
  const fields = fieldsNamed(kind, names, firmOnly);
  const has = (pattern: RegExp): boolean => [...fields].some((field) => pattern.test(field));
  const hasEnds = fields.has("from") && fields.has("to");
  if (hasEnds) return fields.size + names.length;
  const isEnough: Partial<Record<TableKind, boolean>> = {
    load: has(/^bus$/) && has(/^load/),
    shunt: has(/^bus$/),
    dcLine: has(/^(?:id|name)$/) && fields.size > 1,
    commonMode: has(/^(?:branches|generators)/) && has(/^(?:avail|outage|failures)/),
    maintenance: has(/^(?:generator|branch)$/) && has(/^start/),
    state: has(/^generator$/) && has(/^probability$/) && has(/MW$/),
  };
  const isNamed =
    has(/^(?:id|bus)$/) || (has(kind === "generator" ? /^(?:name|maxMW)$/ : /^(?:name|index)$/) && fields.size > 1);
  return (isEnough[kind] ?? isNamed) ? fields.size : 0;
}

function bestScore(typed: readonly string[], sheet: Named, options: LoadOptions): number {
  const names = namesOf(typed.slice(0, 1000), sheet, options).filter(Boolean);
  // A row of data may hold "Bus1, Bus2" or "Start, End", but a header seldom holds a number.
  if (typed.some(isNumeric)) {
    const own = renamed(typed.slice(0, 1000), sheet, options).filter(Boolean);
    return Math.max(...(["bus", "branch", "generator"] as const).map((kind) => headerScore(kind, own, true)));
  }
  return Math.max(...TABLE_KINDS.map((kind) => headerScore(kind, names)));
}

export interface Header {
  /** The positions of its first row and of its last, or -1 if there is none. */
  readonly first: number;
  readonly index: number;
  readonly score: number;
  readonly headings: readonly string[];
}

/** The row, or the pair of rows, that reads best as a header. */
export function findHeader(rows: readonly Row[], sheet: Named, options: LoadOptions): Header {
  let best: Header = { first: -1, index: -1, score: 0, headings: [] };
  const first = rows
    .slice(0, HEADER_ROWS)
    .map(({ cells }) => cells.slice(0, cells.findLastIndex(isFilled) + 1).map(textOf));
  const width = (index: number): number => first[index]?.filter(Boolean).length ?? 0;
  const firstData = first.findIndex((cells) => cells.filter(isNumeric).length > 1);
  first.forEach((headings, index) => {
    const score = bestScore(headings, sheet, options);
    // A lone "Lines" above wider rows is a title.
    const isTitle = width(index) === 1 && width(index + 1) !== 1;
    // Once a header has been found, the data under it is not searched for a better one.
    const isData = best.score > 1 && firstData > best.index && index >= firstData && headings.some(isNumeric);
    if (score > best.score && !isTitle && !isData) best = { first: index, index, score, headings };
    if (width(index) < 2 || width(index + 1) < 2 || [...headings, ...first[index + 1]].some(isNumeric)) return;
    const joined = joinRows(headings, first[index + 1]);
    const both = bestScore(joined, sheet, options);
    const known = (names: readonly string[]): number =>
      Math.max(...TABLE_KINDS.map((kind) => new Set(names.filter((name) => hasKnownUnit(kind, name))).size));
    const isBetter = known(joined) > Math.max(known(headings), known(first[index + 1]));
    if (isBetter && both >= best.score && both > 0)
      best = { first: index, index: index + 1, score: both, headings: joined };
  });
  return best;
}

/** A heading above several columns, as "Load" is above "MW" and "Mvar", belongs to each. */
function joinRows(top: readonly string[], bottom: readonly string[]): string[] {
  let above = "";
  return Array.from({ length: Math.max(top.length, bottom.length) }, (_, j) => {
    above = top[j] || (bottom[j] ? above : "");
    return `${above} ${normaliseKey(bottom[j] ?? "") ? bottom[j] : ""}`.trim();
  });
}

/** Whether a row holds nothing but units for the headings above it. */
export function isUnitsRow(kind: TableKind, names: readonly string[], row: Row): boolean {
  const units = row.cells.map((cell) => normaliseKey(textOf(cell)));
  const fits = (unit: string, j: number): boolean => !!meaningOf(kind, normaliseKey(names[j] ?? "") + unit)?.units;
  const isFirm = (j: number): boolean => meaningOfHeading(kind, names[j] ?? "")?.loose === false;
  const isWords = units.every((unit, j) => !/^\d/.test(unit) && (!unit || !isFirm(j) || fits(unit, j)));
  return isWords && units.some((unit, j) => unit && names[j] && fits(unit, j));
}
