// Leads from a stack frame in a compiled cell back to the line that the user wrote.
import ts from "@tslab/typescript-for-tslab";
import type { Trace } from "./rewrite";

export interface Origin {
  /** Counted from 1. */
  readonly line: number;
  readonly text: string;
  /** Whether the line is in the cell that was compiled last. */
  readonly current: boolean;
}

const INLINE_MAP = /\/\/# sourceMappingURL=data:application\/json;base64,(\S+)\s*$/;
/** tslab puts one line of its own before a cell. */
const PREAMBLE_LINES = 1;

const cells: { lines: string[]; traces: readonly Trace[] }[] = [];

/** Notes a cell and the traces of its stages of compiling, and returns a comment that names it in stack frames. */
export function registerCell(source: string, traces: readonly Trace[]): string {
  return `\n//# sourceURL=gridbook-cell-${cells.push({ lines: source.split("\n"), traces }) - 1}`;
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

/** Where a frame of `error.stack` lies, if it is in a cell. */
export function originOf(frame: string): Origin | undefined {
  const found = /gridbook-cell-(\d+):(\d+):(\d+)/.exec(frame);
  const cell = found && cells[Number(found[1])];
  if (!cell) return undefined;
  let [line, column] = [Number(found[2]) - 1, Number(found[3]) - 1];
  for (const trace of cell.traces.toReversed()) [line, column] = trace(line, column);
  const text = cell.lines[line - PREAMBLE_LINES];
  return text === undefined ? undefined : { line: line - PREAMBLE_LINES + 1, text, current: cell === cells.at(-1) };
}
