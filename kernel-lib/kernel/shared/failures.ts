// What a reader is told when a cell fails.
import type { Diagnostic } from "tslab/dist/converter";
import { GridbookError } from "../../core/errors";
import { host } from "../../core/host";
import { type Failure, failure } from "./messages";
import { originOf } from "./origins";
import type { Platform } from "./platform";
import type { Trace } from "./rewrite";
import { withoutBoxes } from "./variables";

/** TypeScript's advice on packages of types and on its own options, none of which a notebook can follow. */
const ADVICE = / (Do you need to|Did you mean to set the) .*/;

/** Compiler errors, each under its line of the cell with the place marked, and then the hints. */
export function compileFailure(
  code: string,
  diagnostics: readonly Diagnostic[],
  hints: readonly string[],
  trace: Trace,
): Failure {
  const lines = code.split("\n");
  // A syntax error can also spoil the list of exports that tslab appends, which the user never wrote.
  const shown = diagnostics.filter(({ start, fileName }, i) => i === 0 || fileName || start.line < lines.length);
  const details = shown.flatMap(({ start, end, fileName, messageText }, i) => {
    if (i > 0 && shown[i - 1].start === start) return [`  ${messageText}`];
    const line = fileName ? undefined : lines[start.line];
    const heading = `${fileName ? `${fileName}, ` : ""}line ${start.line + 1}: ${messageText.replace(ADVICE, "")}`;
    if (line === undefined) return [heading];
    const [from, to] = [start, end].map((place) => Math.min(line.length, trace(place.line, place.character)[1]));
    const width = Math.max(1, (end.line === start.line ? to : line.length) - from);
    return [heading, `    ${line}`, `    ${" ".repeat(from)}${"~".repeat(width)}`];
  });
  const { traceback, ...rest } = failure("CompileError", details[0]);
  return { ...rest, traceback: [...traceback, ...details.slice(1), ...hints.map((hint) => `Hint: ${hint}`)] };
}

const MOST_FRAMES = 10;
/** A line of a stack, as V8 writes it or as Firefox and Safari do. */
const FRAME = /^\s+at |^[^\s@]*@.*:\d+:\d+$/;

/** The second test is for errors from another realm. */
const isError = (value: unknown): value is Error =>
  value instanceof Error || Object.prototype.toString.call(value) === "[object Error]";

/** A thrown value, with the lines of cells that led to it. Frames elsewhere show too, unless the error is gridbook's. */
export function thrownFailure(error: unknown, { isPlumbing }: Platform): Failure {
  if (!isError(error)) return failure("Thrown", host().inspect(error));
  const frames = (error.stack ?? "").split("\n").flatMap((frame) => {
    if (!FRAME.test(frame)) return [];
    const origin = originOf(frame);
    if (origin?.file) return `    at ${origin.file}:${origin.line}: ${origin.text.trim()}`;
    if (origin)
      return `    at line ${origin.line}${origin.current ? "" : " of an earlier cell"}: ${origin.text.trim()}`;
    return isPlumbing(frame) || frame.includes("gridbook-cell-") || error instanceof GridbookError ? [] : frame;
  });
  const cause = error.cause === undefined ? [] : [`Caused by: ${String(error.cause)}`];
  return failure(error.name, withoutBoxes(String(error.message)), [
    ...[...new Set(frames)].slice(0, MOST_FRAMES),
    ...cause,
  ]);
}
