// What a reader is told when a cell fails.
import { inspect, types } from "node:util";
import type { Diagnostic } from "tslab/dist/converter";
import { GridbookError } from "../core/errors";
import { originOf } from "./origins";
import { type Failure, failure } from "./threads";

/** Compiler errors, each under its line of the cell with the place marked. */
export function compileFailure(code: string, diagnostics: readonly Diagnostic[]): Failure {
  const lines = code.split("\n");
  const details = diagnostics.flatMap(({ start, end, fileName, messageText }, i) => {
    if (i > 0 && diagnostics[i - 1].start === start) return [`  ${messageText}`];
    const line = fileName ? undefined : lines[start.line];
    const heading = `${fileName ? `${fileName}, ` : ""}line ${start.line + 1}: ${messageText}`;
    if (line === undefined) return [heading];
    const width = Math.max(1, (end.line === start.line ? end.character : line.length) - start.character);
    return [heading, `    ${line}`, `    ${" ".repeat(start.character)}${"~".repeat(width)}`];
  });
  const { traceback, ...rest } = failure("CompileError", details[0]);
  return { ...rest, traceback: [...traceback, ...details.slice(1)] };
}

const MOST_FRAMES = 10;

/** A thrown value, with the lines of cells that led to it. Frames elsewhere show too, unless the error is gridbook's. */
export function thrownFailure(error: unknown): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error)) return failure("Thrown", inspect(error));
  const frames = (error.stack ?? "").split("\n").flatMap((frame) => {
    if (!/^\s+at /.test(frame)) return [];
    const origin = originOf(frame);
    if (origin)
      return `    at line ${origin.line}${origin.current ? "" : " of an earlier cell"}: ${origin.text.trim()}`;
    const isPlumbing = /\bnode:|gridbook-cell-|[\\/]tslab[\\/]/.test(frame) || frame.includes(__dirname);
    return isPlumbing || error instanceof GridbookError ? [] : frame;
  });
  const cause = error.cause === undefined ? [] : [`Caused by: ${String(error.cause)}`];
  return failure(error.name, error.message, [...[...new Set(frames)].slice(0, MOST_FRAMES), ...cause]);
}
