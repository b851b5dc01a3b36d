// Finds a table's header among its first rows, and works out what the table lists and what each column holds.
import { quote } from "../../core/errors";
import type { ElementKind } from "../../grid/types";
import { KINDS, PLURAL } from "../assemble";
import type { LoadOptions } from "../options";
import { refuse } from "../place";
import { type Row, type Sheet, textOf } from "./sheet";
import { type Meaning, meaningOf, NOUNS, normaliseKey } from "./vocabulary";

/** How many rows of titles may come before the header. */
export const HEADER_ROWS = 100;
export const NO_HEADER =
  "there is no header row. Branches need the columns from and to, buses the column bus, and generators the columns " +
  'bus and maxMW. For other headings, give an option such as { columns: { Von: "from", Nach: "to" } }';

export interface Column {
  /** As the user typed it. */
  readonly heading: string;
  /** Without one, the column goes into `extra`. */
  readonly meaning?: Meaning;
}

type Renames = LoadOptions["columns"];

/** Headings as they are to be read, after the `columns` option. */
function renamed(headings: readonly string[], renames: Renames = {}): string[] {
  const byKey = new Map(Object.entries(renames).map(([heading, name]) => [normaliseKey(heading) || heading, name]));
  return headings.map((heading) => byKey.get(normaliseKey(heading) || heading) ?? heading);
}

/** "Load (kW)" as "Load" and "kW". */
function splitUnit(heading: string): [name: string, unit: string] {
  const [, name, unit] = /^([^([]+)[([](.*)[)\]]$/s.exec(heading.slice(0, 200).normalize("NFKC")) ?? ["", heading, ""];
  return [name, unit];
}

const meaningOfHeading = (kind: ElementKind, heading: string): Meaning | undefined =>
  meaningOf(kind, normaliseKey(heading)) ?? meaningOf(kind, normaliseKey(splitUnit(heading)[0]));

/** How many fields the headings name, as a table of this kind; 0 if none of them says which element a row is. */
function headerScore(kind: ElementKind, headings: readonly string[]): number {
  const fields = new Set(headings.flatMap((heading) => meaningOfHeading(kind, heading)?.field ?? []));
  if (fields.has("from") && fields.has("to")) return fields.size + headings.length;
  return fields.has("id") || fields.has("bus") || (fields.has("name") && fields.size > 1) ? fields.size : 0;
}

/** The position of the row that reads best as a header (-1 if none does), and how well it reads. */
export function findHeader(rows: readonly Row[], renames: Renames): { index: number; score: number } {
  let best = { index: -1, score: 0 };
  rows.slice(0, HEADER_ROWS).forEach(({ cells }, index) => {
    const headings = renamed(cells.slice(0, 1000).map(textOf).filter(Boolean), renames);
    const score = Math.max(...KINDS.map((kind) => headerScore(kind, headings)));
    // A lone "Lines" above wider rows is a title.
    const isTitle = headings.length === 1 && rows[index + 1]?.cells.filter((cell) => cell !== "").length !== 1;
    if (score > best.score && !isTitle) best = { index, score };
  });
  return best;
}

export const kindNamed = (word: string): ElementKind | undefined => KINDS.find((kind) => NOUNS[kind].includes(word));

/** What the table lists: by its columns, and where they could be of several kinds, by its title. */
export function tableKind(sheet: Sheet, place: string, typed: readonly string[], renames: Renames): ElementKind {
  const headings = renamed(typed, renames);
  const scores = KINDS.map((kind) => headerScore(kind, headings));
  const likely = KINDS.filter((_, k) => scores[k] === Math.max(...scores));
  if (likely.length === 1) return likely[0];
  // The "bus" of "39-bus system" says nothing of the table.
  const words = sheet.title
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/\d[ _-]?(bus|node)/g, "")
    .split(/[^a-z]+/);
  const titled = likely.filter((kind) => words.some((word) => kindNamed(word) === kind));
  if (titled.length === 1) return titled[0];
  if (headings.some((heading) => meaningOfHeading("generator", heading)?.field === "bus")) return "bus";
  const kinds = likely.map((kind) => PLURAL[kind]).join(" or ");
  return refuse(place, `this table could list ${kinds}. Head its id column ${likely.map(quote).join(" or ")}`);
}

/** Whether a row holds nothing but units for the headings above it. */
export function isUnitsRow(kind: ElementKind, typed: readonly string[], row: Row, renames: Renames): boolean {
  const headings = renamed(typed, renames);
  const units = row.cells.map((cell) => normaliseKey(textOf(cell)));
  const fits = (unit: string, j: number): boolean => !!meaningOf(kind, normaliseKey(headings[j] ?? "") + unit)?.units;
  const isWords = units.every(
    (unit, j) => !/^\d/.test(unit) && (!unit || !meaningOfHeading(kind, headings[j] ?? "") || fits(unit, j)),
  );
  return isWords && units.some((unit, j) => unit && fits(unit, j));
}

export function readColumns(
  kind: ElementKind,
  place: string,
  typed: readonly string[],
  units: readonly string[],
  renames: Renames,
): Column[] {
  const headings = renamed(typed, renames).map((heading, j) =>
    normaliseKey(units[j] ?? "") ? `${heading} (${units[j]})` : heading,
  );
  const meanings = headings.map((heading, j) => {
    const meaning = meaningOfHeading(kind, heading);
    if (!meaning?.units || meaningOf(kind, normaliseKey(heading))) return meaning;
    const known = [...meaning.units.keys()].filter(Boolean).slice(0, 6).join(", ") || "none";
    return refuse(
      place,
      `the column ${quote(typed[j])} has the unit ${quote(splitUnit(heading)[1])}, and those of ${meaning.field} are ` +
        `${known}. Convert it, or set it aside with { columns: { ${quote(typed[j])}: "extra" } }`,
    );
  });
  // Of two columns for one field, the one under the field's own name counts.
  const fieldOf = (j: number): string | undefined => meanings[j]?.field.replace("Ohms", "");
  const columns = typed.map((heading, j): Column => {
    const sameField = [...typed.keys()].filter((k) => meanings[j] && fieldOf(k) === fieldOf(j));
    const exact = sameField.filter((k) => normaliseKey(headings[k]) === fieldOf(j)?.toLowerCase());
    if (sameField.length > 1 && exact.length !== 1) {
      const [one, other] = sameField.map((k) => quote(typed[k]));
      refuse(place, `the columns ${one} and ${other} both mean ${fieldOf(j)}. Rename or remove one`);
    }
    return { heading, meaning: sameField.length > 1 && exact[0] !== j ? undefined : meanings[j] };
  });
  const has = (field: string): boolean => columns.some((_, j) => fieldOf(j) === field);
  if (
    has("failuresPerYear") &&
    !has("repairHours") &&
    !has("x") &&
    headings.some((heading) => normaliseKey(heading) === "r")
  ) {
    refuse(place, 'the column "r" could be a repair time or a resistance. Head it "r (hours)" or "r (pu)"');
  }
  return columns;
}
