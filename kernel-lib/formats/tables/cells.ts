// Reads one cell as the value of a field.
import { quote } from "../../core/errors";
import type { Id } from "../../grid/types";
import { BUS_TYPES } from "../matpower/columns";
import { type DecimalMark, splitNumeral, valueWith } from "./numbers";
import type { Cell } from "./sheet";
import { type Meaning, normaliseKey } from "./vocabulary";

/** How one table's cells are read. */
export interface CellContext {
  /** The table's decimal mark, if known, and whether the user stated it. */
  readonly mark: DecimalMark | undefined;
  readonly stated: boolean;
  /** Refuses the current cell. The problem follows "<the cell> in the column <heading>". */
  readonly fail: (problem: string) => never;
  /** Records a reading of the current cell that the user should know of. */
  readonly remark: (reading: string) => void;
}

const choices = <T>(...groups: [words: string, value: T][]): Map<string, T> =>
  new Map(groups.flatMap(([words, value]) => words.split(" ").map((word) => [word, value] as const)));
const FLAGS = choices(
  ["1 true t yes y on in inservice closed wahr vrai", true],
  ["0 false f no n off out outofservice open falsch faux", false],
);
const TYPES = choices(
  ["1 pq load", BUS_TYPES[0]],
  ["2 pv generator gen", BUS_TYPES[1]],
  ["3 reference ref slack swing", BUS_TYPES[2]],
  ["4 isolated", BUS_TYPES[3]],
);
const MISSING = /^(?:n\/?a|nan|null|none|[-–—])$/i;
const SHEET_ERROR = /^#(?:N\/A|REF!|VALUE!|DIV\/0!|NAME\?|NUM!|NULL!)$/;
const PLAIN_DECIMAL = /^-?\d+(?:\.\d+)?$/;

/** A cell's value, or undefined if it has none. */
export function readCell(cell: Cell, meaning: Meaning, context: CellContext): unknown {
  const { field, units } = meaning;
  if (typeof cell === "object") {
    if ("problem" in cell) context.fail(cell.problem);
    return units?.has("percent") ? cell.share : context.fail(`is a percentage, which ${field} cannot be`);
  }
  if (field === "name") return String(cell);
  if (typeof cell === "string" && SHEET_ERROR.test(cell)) context.fail("is a spreadsheet's error. Correct or clear it");
  if (["id", "from", "to", "bus"].includes(field)) {
    if (String(cell).includes("\n")) context.fail("runs over several lines. Is a quote missing?");
    return readId(cell);
  }
  if (typeof cell === "string" && MISSING.test(cell)) return context.remark("an empty cell");
  if (units) return readQuantity(cell, meaning, context);
  const id = readId(cell);
  const word = /\d/.test(String(id)) ? String(id) : normaliseKey(String(id));
  if (field === "type") return TYPES.get(word) ?? context.fail(`is no bus type. Use ${BUS_TYPES.join(", ")} or 1 to 4`);
  return FLAGS.get(word) ?? context.fail("is neither true nor false. Use true or false, yes or no, or 1 or 0");
}

/** Whole numbers become numbers, 7.0 too. Anything else stays as typed, so 007 and 1.10 keep their zeros. */
function readId(cell: string | number): Id {
  const whole = /^(0|-?[1-9]\d{0,14})(?:[.,]00?)?$/.exec(String(cell));
  return whole ? Number(whole[1]) : String(cell);
}

function readQuantity(cell: string | number, { field, units, unit }: Meaning, context: CellContext): number {
  const [value, typedUnit] = typeof cell === "number" ? [cell, ""] : readNumber(cell, context);
  const convert = units?.get(typedUnit ? normaliseKey(typedUnit) || typedUnit : unit);
  if (!convert) context.fail(`is not a number in a unit of ${field}`);
  if (!typedUnit && (field === "availability" || field === "outageProbability")) {
    if (convert(1) === 1 && value > 1 && value <= 100) {
      context.fail(`is above 1. If it is a percentage, write ${value}% or end the heading with (%)`);
    }
    if (convert(1) < 1 && field === "availability" && value > 0 && value <= 1) {
      context.fail(`could be a share or a percentage. Write ${value}%, or take the % out of the heading`);
    }
  }
  return convert(value);
}

function readNumber(cell: string, context: CellContext): [value: number, unit: string] {
  const { mark, stated } = context;
  if (mark === "." && PLAIN_DECIMAL.test(cell)) return [Number(cell) + 0, ""];
  const numeral = splitNumeral(cell) ?? context.fail("is not a number");
  const [point, comma] = [valueWith(numeral, "."), valueWith(numeral, ",")];
  const isAmbiguous = point !== undefined && comma !== undefined && point !== comma;
  if (isAmbiguous && !mark) {
    context.fail(`could be ${point} or ${comma}. Give the decimal mark: { decimal: "." } or { decimal: "," }`);
  }
  const value = isAmbiguous || stated ? (mark === "." ? point : comma) : (point ?? comma);
  if (value === undefined) context.fail(`is not a number${stated ? ` with the decimal mark ${quote(mark)}` : ""}`);
  if (isAmbiguous && !stated && !numeral.body.includes(mark as string)) context.remark(String(value));
  return [value, numeral.unit];
}

/** A cell of a column that no study reads: a number if it plainly is one, and otherwise its text. */
export function readExtra(cell: Cell, mark: DecimalMark | undefined): number | string {
  if (typeof cell !== "string") return typeof cell === "number" ? cell : cell.text;
  const plain = (mark === "," ? /^-?(?:0|[1-9]\d*)(?:,\d+)?$/ : /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/).test(cell);
  return plain && cell.length <= 15 ? Number(cell.replace(",", ".")) + 0 : cell;
}
