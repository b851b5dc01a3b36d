// Which column numbers a table's branches or units, and which says how many there are.
import { quote } from "../../core/errors";
import type { Column, Layout } from "./column";
import { askWith, columnAdvice, readAs } from "./question";
import { textOf } from "./sheet";
import { normaliseKey } from "./units";

type Cells = (j: number) => string[];

const PLURALS = /^(?:lines|circuits|ckts|units|generators|gens|machines|branches)$/;
const isWhole = (text: string): boolean => /^\d+(?:\.0+)?$/.test(text);
const areDistinct = (cells: readonly string[]): boolean => new Set(cells).size === cells.length;

/** A heading such as "Lines" or "No." stands over the ids as often as over a count. */
export function settleCounts(columns: readonly Column[], cellsOf: Cells, { kind, place, rows, say }: Layout): void {
  const hasId = columns.some(({ meaning }) => meaning?.field === "id");
  columns.forEach((column, j) => {
    if (column.stated || column.meaning?.field !== "count" || !PLURALS.test(normaliseKey(column.name))) return;
    const cells = cellsOf(j);
    if (cells.length < rows.length || !areDistinct(cells)) return;
    const sorted = cells.map(Number).sort((a, b) => a - b);
    const isRun = sorted.every((number, row) => number === sorted[0] + row);
    const isRising = cells.length > 1 && cells.every((text, row) => +text === sorted[row]);
    const isFirst = columns.slice(0, j).every(({ heading }) => heading === "");
    const areIds =
      (isRun && cells.length > 2 && (isRising || !hasId)) ||
      cells.length > 8 ||
      (isFirst && !hasId && (kind === "branch" || (isRising && (isRun || cells.length > 3))));
    if (!areIds) return;
    column.meaning = hasId ? undefined : { field: "id", unit: "", loose: true };
    say(
      `the column ${quote(column.heading)} numbers the rows. If it counts them, give ${columnAdvice(column.key, "count")}`,
    );
  });
  if (columns.some(({ meaning }) => meaning?.field === "count")) return;

  const j = columns.findIndex(
    ({ name, meaning, stated }) => !meaning && !stated && /^(?:no|number|num)$/.test(normaliseKey(name)),
  );
  const cells = j < 0 ? [] : cellsOf(j);
  const isSerial = cells.every(
    (text, row) => +text > +(cells[row - 1] ?? -1) && (j === 0 || cells.length > 2 || +text <= row + 1),
  );
  if (cells.every(isWhole) && !isSerial) {
    const problem = `the column ${quote(columns[j].heading)} could be how many there are, or a serial number`;
    askWith(place, problem, ...readAs(columns[j].key, "count", "extra"));
  }
}

/** Passes over the columns of ids that repeat, where that is no slip. Returns the column that had to take their place. */
export function settleIds(columns: readonly Column[], cellsOf: Cells, { kind, rows, say }: Layout): Column | undefined {
  const bus = kind === "generator" ? columns.findIndex(({ meaning }) => meaning?.field === "bus") : -1;
  const ids = columns.filter(({ meaning }) => meaning?.field === "id");
  const isUnique = (column: Column): boolean => {
    const cells = cellsOf(columns.indexOf(column));
    return cells.length === rows.length && areDistinct(cells);
  };
  /** PSS/E, PowerWorld and RTS-GMLC number the units afresh at each bus. */
  const restartsAtEachBus = (j: number): boolean => {
    const pairs = new Set(rows.map(({ cells }) => `${textOf(cells[bus])}\n${textOf(cells[j])}`));
    const firsts = new Map([...rows].reverse().map(({ cells }) => [textOf(cells[bus]), textOf(cells[j])]));
    // Most buses start with the same id, so one id typed twice is still refused.
    const restarts = 2 * new Set(firsts.values()).size <= firsts.size;
    return pairs.size === rows.length && restarts && cellsOf(j).every((id) => id.length <= 3);
  };
  let replacement: Column | undefined;
  for (const column of ids) {
    const j = columns.indexOf(column);
    if (column.stated || areDistinct(cellsOf(j))) continue;
    if (bus >= 0 && restartsAtEachBus(j)) {
      column.meaning = undefined;
      say(`the column ${quote(column.heading)} starts again at each bus, so it does not give the units' ids`);
    } else if (ids.some(isUnique)) {
      replacement = ids.find(isUnique) as Column;
      column.meaning = undefined;
      say(`the column ${quote(column.heading)} repeats, so the ids are those in ${quote(replacement.heading)}`);
    }
  }
  return replacement;
}
