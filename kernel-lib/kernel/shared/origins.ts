// Leads from a stack frame in a compiled cell back to the line that the user wrote.
import ts from "@tslab/typescript-for-tslab";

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

const cells: { lines: string[]; maps: string[] }[] = [];

/** Notes a cell and its output at each stage of compiling, and returns a comment that names it in stack frames. */
export function registerCell(source: string, stages: readonly string[]): string {
  const maps = stages.flatMap((stage) => INLINE_MAP.exec(stage)?.[1] ?? []);
  return `\n//# sourceURL=gridbook-cell-${cells.push({ lines: source.split("\n"), maps }) - 1}`;
}

type Mapping = Record<"generatedLine" | "generatedCharacter" | "sourceLine" | "sourceCharacter", number>;
const { decodeMappings } = ts as unknown as { decodeMappings(mappings: string): Iterable<Mapping> };

/** The line and column that a place in compiled code came from, by a source map in base64. */
function sourceOf(map: string, line: number, column: number): [number, number] {
  let source: [number, number] = [-1, 0];
  for (const mapping of decodeMappings(JSON.parse(atob(map)).mappings)) {
    if ((mapping.generatedLine - line || mapping.generatedCharacter - column) > 0) break;
    source = [mapping.sourceLine, mapping.sourceCharacter];
  }
  return source;
}

/** Where a frame of `error.stack` lies, if it is in a cell. */
export function originOf(frame: string): Origin | undefined {
  const found = /gridbook-cell-(\d+):(\d+):(\d+)/.exec(frame);
  const cell = found && cells[Number(found[1])];
  if (!cell) return undefined;
  let [line, column] = [Number(found[2]) - 1, Number(found[3]) - 1];
  for (const map of cell.maps.toReversed()) [line, column] = sourceOf(map, line, column);
  const text = cell.lines[line - PREAMBLE_LINES];
  return text === undefined ? undefined : { line: line - PREAMBLE_LINES + 1, text, current: cell === cells.at(-1) };
}
