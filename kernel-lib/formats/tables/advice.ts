// Ends every refusal of a table with its headings, and with options that get past it.
import { GridbookError, LimitError, quote, someOf } from "../../core/errors";
import type { LoadOptions } from "../options";
import { isAbout } from "../workbook/open";
import { headerOf } from "./header";
import { optionsText, Question, type Remedy, withRemedy } from "./question";
import type { Sheet } from "./sheet";
import { headingKey, selectRows } from "./stated";

/** Up to this many cells, each piece of advice is tried before it is given. */
const MOST_CELLS_TRIED = 200_000;
const MOST_HEADINGS = 40;

export interface Choice {
  readonly remedy: Remedy;
  /** The user's own options, with the remedy added. */
  readonly options: LoadOptions;
}

/** A table that was refused, with the ways forward. */
export class Refusal extends GridbookError {
  constructor(
    message: string,
    readonly problem: string,
    readonly sheet: Sheet,
    readonly choices: readonly Choice[],
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown): error is GridbookError =>
  error instanceof GridbookError && !(error instanceof LimitError);

/** The sheet and the row that a message starts with. */
export function placeOf({ message }: Error, sheets: readonly Sheet[]): { sheet: Sheet; row: number } | undefined {
  const prefixOf = (sheet: Sheet): string => sheet.place(0).slice(0, -1);
  const sheet = sheets.find((each) => message.startsWith(prefixOf(each)));
  return sheet && { sheet, row: parseInt(message.slice(prefixOf(sheet).length)) };
}

/** A sheet's header under the options, whether or not any heading is known. */
export function headerUnder(sheet: Sheet, options: LoadOptions): { row: number; headings: readonly string[] } {
  const own = selectRows(sheet, { ...options, where: undefined }, () => {});
  const { index, headings } = headerOf(own, options);
  return { row: own.rows[index]?.number ?? 0, headings };
}

export const headingsText = (headings: readonly string[]): string =>
  someOf(headings.filter(Boolean).map(quote), MOST_HEADINGS);

/** Adds a remedy to the options. A heading is qualified by its table's name if another table has it too. */
export function remedied(options: LoadOptions, remedy: Remedy, sheet: Sheet, sheets: readonly Sheet[]): LoadOptions {
  const others = remedy.columns || remedy.where ? sheets.filter((other) => other !== sheet) : [];
  const taken = new Set(others.flatMap((other) => headerUnder(other, options).headings.map(headingKey)));
  const [table] = sheet.names;
  const scoped = (key: string): boolean =>
    taken.has(headingKey(key)) ||
    (others.length > 0 && /^column \d+$/.test(key)) ||
    Object.hasOwn({ ...options.columns, ...options.where }, `${table}: ${key}`);
  return withRemedy(options, remedy, table, scoped);
}

/** The error with its advice, if it is about one of the sheets. `attempt` reads them again under other options. */
export function advised(
  error: unknown,
  sheets: readonly Sheet[],
  options: LoadOptions,
  attempt: (options: LoadOptions) => unknown,
): unknown {
  const place = isRefusal(error) && placeOf(error, sheets);
  if (!place) return error;
  const { sheet, row } = place;
  if (isAbout(sheet)) return error;
  const header = headerUnder(sheet, options);
  const asked = error instanceof Question ? error.remedies : [];
  const problem = error instanceof Question ? error.problem : error.message;
  const cells = sheets.reduce((sum, { rows }) => sum + rows.length * (rows.at(-1)?.cells.length ?? 0), 0);

  /** Whether the options load the grid, or lead to another question. */
  const getsFurther = (choice: Choice): boolean => {
    if (cells > MOST_CELLS_TRIED) return true;
    try {
      attempt(choice.options);
      return true;
    } catch (next) {
      if (!(next instanceof GridbookError)) throw next;
      const nextPlace = placeOf(next, sheets);
      const leavesGap = choice.remedy.skipRow && nextPlace?.sheet === sheet && / missing after /.test(next.message);
      return next.message !== error.message && nextPlace !== undefined && !leavesGap;
    }
  };
  const working = (remedies: readonly Remedy[]): Choice[] =>
    remedies.map((remedy) => ({ remedy, options: remedied(options, remedy, sheet, sheets) })).filter(getsFurther);
  const answers = working(asked);
  const lastResorts: Remedy[] = [...(row > header.row ? [{ skipRow: row }] : []), { kind: "ignore" }];
  const choices = answers.length > 0 ? answers : working(lastResorts);

  const lead = answers.length > 0 ? "Give" : "To load the rest as it is, give";
  const sentences = [
    problem,
    header.headings.some(Boolean) && `The headings are ${headingsText(header.headings)}.`,
    choices.length > 0 && `${lead} ${choices.map((choice) => optionsText(choice.options)).join(" or ")}.`,
  ];
  return new Refusal(sentences.filter(Boolean).join(" "), problem, sheet, choices);
}
