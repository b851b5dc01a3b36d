// Leads from a stack frame in a compiled cell or file back to the line that the user wrote.
import ts from "@tslab/typescript-for-tslab";
import type { Trace } from "./rewrite";

export interface Origin {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
  /** The user's file that holds the line, if no cell does. */
  readonly file?: string;
  /** Whether the line is in the cell that was compiled last. */
  readonly current: boolean;
}

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;base64,(\S+)\s*$/;
/** tslab puts one line of its own before a cell. */
const PREAMBLE_LINES = 1;

/** The loader puts one line of its own before a compiled file. */
const WRAPPER_LINES = 1;

const scripts: { lines: string[]; traces: readonly Trace[]; file?: string }[] = [];
let lastCell: (typeof scripts)[number] | undefined;

const nameFor = (script: (typeof scripts)[number]): string =>
  `\n//# sourceURL=gridbook-cell-${scripts.push(script) - 1}`;

/** Notes a cell and the traces of its stages of compiling, and returns a comment that names it in stack frames. */
export function registerCell(source: string, traces: readonly Trace[]): string {
  lastCell = { lines: source.split("\n"), traces: [(line, column) => [line - PREAMBLE_LINES, column], ...traces] };
  return nameFor(lastCell);
}

/** The same for a file that a cell imports. */
export function registerFile(file: string, source: string, traces: readonly Trace[]): string {
  const unwrap: Trace = (line, column) => [line - WRAPPER_LINES, column];
  return nameFor({ file, lines: source.split("\n"), traces: [...traces, unwrap] });
}

type Mapping = Record<"generatedLine" | "generatedCharacter" | "sourceLine" | "sourceCharacter", number>;
const { decodeMappings } = ts as unknown as { decodeMappings(mappings: string): Iterable<Mapping> };

/** The trace of the source map at the end of some compiled code. */
export function traceOf(compiled: string): Trace {
  const map = INLINE_MAP.exec(compiled)?.[1];
  return (line, column) => {
    let source: [number, number] = [-1, 0];
    for (const mapping of map ? decodeMappings(JSON.parse(atob(map)).mappings) : []) {
      if ((mapping.generatedLine - line || mapping.generatedCharacter - column) > 0) break;
      source = [mapping.sourceLine, mapping.sourceCharacter];
    }
    return source;
  };
}

/** Where a frame of `error.stack` lies, if it is in a cell or in one of the user's files. */
export function originOf(frame: string): Origin | undefined {
  const found = /gridbook-cell-(\d+):(\d+):(\d+)/.exec(frame);
  const script = found && scripts[Number(found[1])];
  if (!script) return undefined;
  let [line, column] = [Number(found[2]) - 1, Number(found[3]) - 1];
  for (const trace of script.traces.toReversed()) [line, column] = trace(line, column);
  const text = script.lines[line];
  return text === undefined ? undefined : { line: line + 1, text, file: script.file, current: script === lastCell };
}
