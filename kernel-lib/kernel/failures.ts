// What a reader is told when a cell fails.
import { inspect, types } from "node:util";
import type { Diagnostic } from "tslab/dist/converter";
import { GridbookError } from "../grid/errors";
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

/** A thrown value. gridbook's own errors say all that is needed; others keep the stack down to the cell. */
export function thrownFailure(error: unknown): Failure {
  if (!types.isNativeError(error) && !(error instanceof Error)) return failure("Thrown", inspect(error));
  if (error instanceof GridbookError) return failure(error.name, error.message);
  const frames = (error.stack ?? "").split("\n").filter((line) => /^\s+at /.test(line));
  const kernel = frames.findIndex(
    (frame) => /\bat (async )?evalmachine\.|node:vm/.test(frame) || frame.includes(__dirname),
  );
  const own = (kernel < 0 ? frames : frames.slice(0, kernel))
    .filter((frame) => !frame.includes("node:internal"))
    .map((frame) => frame.replace(/evalmachine\.<anonymous>:\d+:\d+/, "a cell"));
  const cause = error.cause === undefined ? [] : [`Caused by: ${String(error.cause)}`];
  return failure(error.name, error.message, [...own, ...cause]);
}
