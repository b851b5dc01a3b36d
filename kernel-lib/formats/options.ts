import { GridbookError, quote } from "../core/errors";
import { checkChoice, checkNumber, checkOptions } from "../core/options";
import { isColumnName } from "./tables/vocabulary";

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
}

/** `others` are the further options that the caller takes and checks itself. */
export function checkLoadOptions(caller: string, options: LoadOptions, others: readonly string[] = []): void {
  checkOptions(caller, options, ["name", "baseMVA", "encoding", "decimal", "columns", ...others]);
  const { name, baseMVA, encoding, decimal, columns = {} } = options;
  const fail = (problem: string): never => {
    throw new GridbookError(`${caller}: ${problem}.`);
  };
  if (name !== undefined && typeof name !== "string") fail(`name must be text, not ${quote(name)}`);
  if (baseMVA !== undefined) checkNumber(caller, "baseMVA", baseMVA, { min: 1e-9 });
  if (decimal !== undefined) checkChoice(caller, "decimal", decimal, [".", ","]);
  try {
    new TextDecoder(encoding);
  } catch {
    fail(`there is no encoding ${quote(encoding)}. Use a name such as "utf-8", "windows-1252", "gbk" or "shift_jis"`);
  }
  if (typeof columns !== "object" || columns === null || Array.isArray(columns)) {
    fail(`columns must be an object such as { Von: "from" }, not ${quote(columns)}`);
  }
  for (const [heading, meaning] of Object.entries(columns)) {
    if (meaning === "extra" || (typeof meaning === "string" && isColumnName(meaning))) continue;
    fail(`columns reads ${quote(heading)} as ${quote(meaning)}, which is no field of a bus, branch or generator`);
  }
}
