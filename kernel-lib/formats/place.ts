// Errors that say where in the user's files the trouble is.
import { GridbookError, LimitError } from "../core/errors";

/** Runs a public function's work, and starts the message of any GridbookError with that function's name. */
export function reportingAs<T>(caller: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof GridbookError)) throw error;
    throw new (error instanceof LimitError ? LimitError : GridbookError)(`${caller}: ${error.message}`);
  }
}

/** The code of a file system's error, such as "EACCES". */
export const errorCode = (error: unknown): string => (error as { code?: string }).code ?? String(error);

/** Refuses the input. `place` is a file, or a line or row of one: "lines.csv, line 7". */
export function refuse(place: string, problem: string): never {
  throw new GridbookError(`${place}: ${problem}.`);
}

/** Refuses input that is past one of the limits. */
export function refuseSize(place: string, problem: string): never {
  throw new LimitError(`${place}: ${problem}.`);
}

/** Runs a step that builds a grid or an element, and adds the place to any error from the Grid's checks. */
export function located<T>(place: () => string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    if (!(error instanceof GridbookError) || !error.message.startsWith("Grid: ")) throw error;
    return refuse(place(), error.message.slice("Grid: ".length, -1));
  }
}

/** A file's decoded text, with every line ending in "\n". */
export interface TextFile {
  readonly path: string;
  readonly text: string;
}

/** The place of a character of a file. Linear in the offset, so it is for errors only. */
export function placeAt({ path, text }: TextFile, offset: number): string {
  let line = 1;
  for (let at = text.indexOf("\n"); at >= 0 && at < offset; at = text.indexOf("\n", at + 1)) line++;
  return `${path}, line ${line}`;
}
