// Leads from a stack frame in a compiled cell back to the line that the user wrote.
import { SourceMap, type SourceMapping } from "node:module";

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

/** Where a frame of `error.stack` lies, if it is in a cell. */
export function originOf(frame: string): Origin | undefined {
  const found = /gridbook-cell-(\d+):(\d+):(\d+)/.exec(frame);
  const cell = found && cells[Number(found[1])];
  if (!cell) return undefined;
  let [line, column] = [Number(found[2]) - 1, Number(found[3]) - 1];
  for (const map of cell.maps.toReversed()) {
    const entry = new SourceMap(JSON.parse(Buffer.from(map, "base64").toString())).findEntry(line, column);
    ({ originalLine: line, originalColumn: column } = entry as SourceMapping);
  }
  const text = cell.lines[line - PREAMBLE_LINES];
  return text === undefined ? undefined : { line: line - PREAMBLE_LINES + 1, text, current: cell === cells.at(-1) };
}
