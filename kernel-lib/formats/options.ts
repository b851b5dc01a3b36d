import { GridbookError, quote } from "../core/errors";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { isRecord } from "../grid/fields";
import { isColumnName } from "./tables/vocabulary";

const TABLE_KINDS = [
  ...["buses", "branches", "generators", "loads", "shunts", "storage", "DC lines", "common-mode outages"],
  ...["maintenance", "unit states", "load series", "area series", "bus series", "generator series", "ignore"],
] as const;

/** What the option `tables` can say that a table lists. */
export type TableKindName = (typeof TABLE_KINDS)[number];

/** A series' owner, or a part of its time: "bus 3", "generator W1 (MW)", "timestamp". */
const SERIES_NAME =
  /^(?:(?:bus|area|generator|unit) \S|(?:year|month|week|day|hour|minute|period|date|time|timestamp|area|share)$|load \(.+\)$)/i;

/** What `loadGrid` cannot tell from the files themselves. It asks for an option when it needs one. */
export interface LoadOptions {
  /** The grid's name, in place of the file's. */
  readonly name?: string;
  /** The base of the per-unit values in a grid made from tables; 100 by default. */
  readonly baseMVA?: number;
  /** The encoding of text files that have no byte-order mark, such as "windows-1250" or "shift_jis". */
  readonly encoding?: string;
  /** The decimal mark in tables, which settles whether 1,250 is more than a thousand. */
  readonly decimal?: "." | ",";
  /** Your tables' headings, each with the heading to read it as: `{ Von: "from", Last: "load (kW)" }`. "extra" sets one aside. */
  readonly columns?: Readonly<Record<string, string>>;
  /** What a file or a sheet lists, by its name: `{ "plants.csv": "generators" }`. */
  readonly tables?: Readonly<Record<string, TableKindName>>;
  /** The order in dates such as 01/02/2030. */
  readonly dates?: "day-first" | "month-first";
  /** The unit of series that state none and never pass 1.5. */
  readonly seriesUnit?: "MW" | "share";
  /** The grid's frequency, which turns a line's capacitance into its charging. */
  readonly frequencyHz?: number;
}

/** `others` are the further options that the caller takes and checks itself. */
export function checkLoadOptions(caller: string, options: LoadOptions, others: readonly string[] = []): void {
  checkOptions(caller, options, [
    "name",
    "baseMVA",
    "encoding",
    "decimal",
    "columns",
    "tables",
    "dates",
    "seriesUnit",
    "frequencyHz",
    ...others,
  ]);
  const { name, baseMVA, encoding, decimal, columns = {}, tables = {}, dates, seriesUnit, frequencyHz } = options;
  const fail = (problem: string): never => {
    throw new GridbookError(`${caller}: ${problem}.`);
  };
  if (name !== undefined && typeof name !== "string") fail(`name must be text, not ${quote(name)}`);
  if (baseMVA !== undefined) checkNumber(caller, "baseMVA", baseMVA, { min: 1e-9 });
  if (decimal !== undefined) checkChoice(caller, "decimal", decimal, [".", ","]);
  if (dates !== undefined) checkChoice(caller, "dates", dates, ["day-first", "month-first"]);
  if (seriesUnit !== undefined) checkChoice(caller, "seriesUnit", seriesUnit, ["MW", "share"]);
  if (frequencyHz !== undefined) checkNumber(caller, "frequencyHz", frequencyHz, { min: 1 });
  if (!isRecord(tables)) fail(`tables must be an object such as { "plants.csv": "generators" }, not ${quote(tables)}`);
  for (const [table, kind] of Object.entries(tables))
    checkChoice(caller, `the kind of ${quote(table)}`, kind, TABLE_KINDS);
  try {
    new TextDecoder(encoding);
  } catch {
    fail(`there is no encoding ${quote(encoding)}. Use a name such as "utf-8", "windows-1252", "gbk" or "shift_jis"`);
  }
  if (typeof columns !== "object" || columns === null || Array.isArray(columns)) {
    fail(`columns must be an object such as { Von: "from" }, not ${quote(columns)}`);
  }
  for (const [heading, meaning] of Object.entries(columns)) {
    if (meaning === "extra" || (typeof meaning === "string" && (isColumnName(meaning) || SERIES_NAME.test(meaning))))
      continue;
    fail(`columns reads ${quote(heading)} as ${quote(meaning)}, which is no field of a bus, branch or generator`);
  }
}
