// Decides what each column of a table holds. A column that could mean two things is asked about.
import { quote } from "../../core/errors";
import { refuse } from "../place";
import type { TableKind } from "./headings";
import { isMissing, isNumeric, type Row, textOf } from "./sheet";
import { columnAdvice } from "./stated";
import { normaliseKey, splitUnit } from "./units";
import { BUS_TYPE_WORDS, hasKnownUnit, type Meaning, meaningOfHeading } from "./vocabulary";

export interface Column {
  /** As the user typed it. */
  readonly heading: string;
  /** The heading as it is read, with its unit. */
  readonly name: string;
  /** Whether the `columns` option named it, which settles any question. */
  readonly stated: boolean;
  /** Without one, the column goes into `extra`. */
  meaning?: Meaning;
}

interface Layout {
  readonly kind: TableKind;
  readonly place: string;
  readonly rows: readonly Row[];
  readonly say: (note: string) => void;
}

/** The fields that are one quantity in different units. */
const SAME_AS: Readonly<Record<string, string>> = {
  rOhms: "r",
  xOhms: "x",
  bSiemens: "b",
  farads: "b",
  chargingMVAr: "b",
  ratingKA: "ratingMVA",
  loadMVA: "loadMW",
  injectionMW: "loadMW",
  injectionMVAr: "loadMVAr",
};
export const quantityOf = (field: string): string => SAME_AS[field] ?? field;

export function readColumns(heads: readonly Omit<Column, "meaning">[], layout: Layout): Column[] {
  const { kind, place, rows } = layout;
  const cellsOf = (j: number): string[] =>
    rows.map(({ cells }) => textOf(cells[j])).filter((text) => text && !isMissing(text));
  const columns = heads.map((head, j): Column => {
    const isIndex = kind === "bus" && j === 0 && head.name === "";
    const found = meaningOfHeading(kind, isIndex ? "index" : head.name);
    const meaning = found && head.stated ? { ...found, loose: false } : found;
    if (meaning?.units && !hasKnownUnit(kind, head.name)) {
      if (meaning.loose) return { ...head };
      const known = [...meaning.units.keys()].filter(Boolean).slice(0, 6).join(", ") || "none";
      refuse(
        place,
        `the column ${quote(head.heading)} has the unit ${quote(splitUnit(head.name)[1])}, and those of ${meaning.field} are ` +
          `${known}. Convert it, or set it aside with ${columnAdvice(head.heading, "extra")}`,
      );
    }
    return { ...head, meaning: meaning && (head.stated || fits(meaning, () => cellsOf(j))) ? meaning : undefined };
  });
  if (kind === "load") nameLoads(columns);
  if (kind === "generator") passOverLocalIds(columns, cellsOf, layout);
  const quantities = new Set(columns.flatMap(({ meaning }) => (meaning ? quantityOf(meaning.field) : [])));
  for (const quantity of quantities) keepOne(quantity, columns, cellsOf, place);

  const column = (field: string): Column | undefined => columns.find(({ meaning }) => meaning?.field === field);
  const id = column("id");
  // Among headings that are all our own, a "UID" is a reference to some other system.
  if (
    id?.meaning?.loose &&
    normaliseKey(id.name) === "uid" &&
    columns.every((other) => other === id || !other.meaning?.loose)
  )
    id.meaning = undefined;
  const repair = column("repairHours");
  if (repair && !repair.stated && /^duration/.test(normaliseKey(repair.name)) && !column("failuresPerYear"))
    repair.meaning = undefined;
  if (quantities.has("failuresPerYear") && !quantities.has("repairHours") && !quantities.has("x")) {
    if (columns.some(({ name }) => normaliseKey(name) === "r"))
      refuse(place, 'the column "r" could be a repair time or a resistance. Head it "r (hours)" or "r (pu)"');
  }
  if ((kind === "generator" || kind === "branch") && !column("count")) {
    const j = columns.findIndex(({ name, meaning }) => !meaning && /^(?:no|number|num)$/.test(normaliseKey(name)));
    const cells = j < 0 ? [] : cellsOf(j);
    if (
      cells.length > 0 &&
      cells.every((text) => /^\d+$/.test(text)) &&
      !cells.every((text, row) => +text > +(cells[row - 1] ?? -1) && (j === 0 || cells.length > 2 || +text <= row + 1))
    ) {
      const advice = columnAdvice(columns[j].heading, "count", "extra");
      refuse(
        place,
        `the column ${quote(columns[j].heading)} could be how many there are, or a serial number. Give ${advice}`,
      );
    }
  }
  return columns;
}

/** Whether a column's cells are what its heading would make them: a "type" may be a busbar's, and "Units" may hold "MW". */
function fits({ field, units, loose, codes }: Meaning, cellsOf: () => string[]): boolean {
  if (!loose && field !== "type") return true;
  const cells = cellsOf();
  const all = (pattern: RegExp): boolean => cells.every((text) => pattern.test(text));
  if (field === "type") {
    const isType = (text: string): boolean => /^[0-4](?:\.0+)?$/.test(text) || BUS_TYPE_WORDS.has(normaliseKey(text));
    // A "code" from 1 to 4, with no code twice, numbers the buses.
    if (loose) return cells.every(isType) && (cells.length < 3 || new Set(cells).size < cells.length || !all(/^\d/));
    return !!codes || cells.length === 0 || cells.some(isType);
  }
  if (field === "inService" || field === "live") return all(/^(?:[01]|true|false|yes|no|[yn])$/i);
  if (field === "control") return all(/^(?:[01]|true|false|pq|pv|slack)$/i);
  if (!units) return true;
  if (/(?:^|\.)vm$/.test(field) && cells.some((text) => parseFloat(text) > 2 && !text.endsWith("%"))) return false;
  return (
    cells.length > 0 &&
    2 * cells.filter((text) => isNumeric(text.replace(/(?<=\d) ?[\p{L}%]+$/u, ""))).length > cells.length
  );
}

/** In "Load, Bus, MW", the first column names each load. */
function nameLoads(columns: readonly Column[]): void {
  const powers = columns.filter(({ meaning }) => meaning && quantityOf(meaning.field) === "loadMW");
  const label = powers.length > 1 && powers.find(({ name, stated }) => !stated && normaliseKey(name) === "load");
  if (label) label.meaning = { field: "id", unit: "", loose: true };
}

/** PSS/E, PowerWorld and RTS-GMLC number the units afresh at each bus. */
function passOverLocalIds(columns: readonly Column[], cellsOf: (j: number) => string[], { rows, say }: Layout): void {
  const bus = columns.findIndex(({ meaning }) => meaning?.field === "bus");
  columns.forEach((column, j) => {
    if (column.meaning?.field !== "id" || column.stated || bus < 0) return;
    const ids = cellsOf(j);
    const pairs = new Set(rows.map(({ cells }) => `${textOf(cells[bus])}\n${textOf(cells[j])}`));
    const firsts = new Map([...rows].reverse().map(({ cells }) => [textOf(cells[bus]), textOf(cells[j])]));
    // Most buses start with the same id, so one id typed twice is still refused.
    const restarts = 2 * new Set(firsts.values()).size <= firsts.size;
    if (new Set(ids).size === ids.length || pairs.size < rows.length || !restarts || ids.some((id) => id.length > 3))
      return;
    column.meaning = undefined;
    say(`the column ${quote(column.heading)} starts again at each bus, so it does not give the units' ids`);
  });
}

/** Of several columns for one field, a stated one counts, then a firm one, then the one under the field's own name. */
function keepOne(quantity: string, columns: readonly Column[], cellsOf: (j: number) => string[], place: string): void {
  const all = columns.filter(({ meaning }) => meaning && quantityOf(meaning.field) === quantity);
  const preferences: ((column: Column) => unknown)[] = [
    ({ meaning }) => !meaning?.loose,
    ({ name }) => normaliseKey(name) === quantity.toLowerCase(),
    ({ stated }) => stated,
    ({ meaning }) => meaning?.field === quantity && !meaning.per && all.every((other) => other.meaning?.loose),
    ({ name }) => quantity === "bus" && !/name/i.test(name),
    ({ name }) => quantity === "index" && name !== "",
  ];
  const [kept, ...rivals] = preferences.reduce(
    (left, prefers) => (left.some(prefers) ? left.filter(prefers) : left),
    all,
  );
  const text = (column: Column): string => cellsOf(columns.indexOf(column)).join("\n");
  const rival = rivals.find((other) => !kept.meaning?.loose || text(other) !== text(kept));
  if (rival) {
    const advice = `Rename or remove one, or set it aside with ${columnAdvice(rival.heading, "extra")}`;
    refuse(place, `the columns ${quote(kept.heading)} and ${quote(rival.heading)} both mean ${quantity}. ${advice}`);
  }
  for (const column of all) if (column !== kept) column.meaning = undefined;
}
