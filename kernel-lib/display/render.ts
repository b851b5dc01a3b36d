// Decides how a value is shown.
import { Diagram } from "../engine/diagram";
import { Grid } from "../grid";
import { GridbookError, quote } from "../core/errors";
import { host } from "../core/host";
import { dataFrameRows } from "./dataframe";
import { labelOf, plainText } from "../core/format";
import { formula, Note, note } from "./formula";
import { Display, displaySink, type MimeBundle } from "./sink";
import { matrixTable, summary, Table, table } from "./table";
import { VIEWS } from "./views";
import { diagramView } from "./views/collapse";
import { gridView } from "./views/grid";

/** How many items a notebook shows of a list that is generated on demand. */
const PEEK = 10;

function isRecord(value: unknown): value is Record<string, unknown> {
  // A cell's objects come from another realm, whose Object.prototype is not ours.
  return (
    typeof value === "object" &&
    value !== null &&
    !Object.getPrototypeOf(Object.getPrototypeOf(value) ?? Object.prototype)
  );
}

const isScalar = (value: unknown): boolean =>
  value === null || !["object", "function", "symbol"].includes(typeof value);
const isListOf = <T>(value: unknown, test: (item: unknown) => boolean): value is T[] =>
  Array.isArray(value) && value.length > 0 && value.every(test);

/** Whether a value fits in a table cell: a scalar, or lists and records of them, not deeply nested. */
function isCell(value: unknown, depth = 3): boolean {
  if (isScalar(value)) return true;
  return (
    depth > 0 &&
    (Array.isArray(value) || isRecord(value)) &&
    Object.values(value).every((item) => isCell(item, depth - 1))
  );
}

const isRow = (value: unknown): boolean => isRecord(value) && isCell(value, 4);

const hasView = (value: unknown): boolean =>
  value instanceof Display || (isRecord(value) && VIEWS.has(value.study as string));

/** A result with no view of its own: a summary of its single values, then a table for each list of rows. */
function recordView(record: Record<string, unknown>): Display[] | undefined {
  const entries = Object.entries(record).filter(([key]) => key !== "study" && !(key === "notes" && notesOf(record)));
  const lists = entries.filter(([, value]) => isListOf(value, isRow));
  const singles = entries.filter((entry) => !lists.includes(entry));
  if (entries.length === 0 || !singles.every(([, value]) => isCell(value))) return undefined;
  return [
    ...(singles.length > 0 ? [summary(Object.fromEntries(singles))] : []),
    ...lists.map(([key, rows]) => table(rows as object[], { title: labelOf(key) })),
  ];
}

/** The first items of a generator. They are put back, so that showing the generator does not consume it. */
function peek(generator: Generator, count: number): unknown[] {
  const next = generator.next.bind(generator);
  const items: unknown[] = [];
  for (let step; items.length < count && !(step = next()).done;) items.push(step.value);
  const waiting = [...items];
  const replay = (): IteratorResult<unknown> => (waiting.length > 0 ? { done: false, value: waiting.shift() } : next());
  Object.defineProperty(generator, "next", { value: replay, configurable: true });
  return items;
}

function lazyView(generator: Generator): Display[] | undefined {
  const items = peek(generator, PEEK + 1);
  if (!items.every(isRow)) return undefined;
  const more = items.length > PEEK ? `These are the first ${PEEK} items. More are generated on demand.` : undefined;
  const rows = items.slice(0, PEEK) as Record<string, unknown>[];
  // Branch cuts have no buses, and an empty column would only confuse the reader.
  const filled = rows.flatMap((row) => Object.keys(row).filter((key) => plainText(row[key]) !== ""));
  const columns = filled.length > 0 ? Object.fromEntries(filled.map((key) => [key, {}])) : undefined;
  return [table(rows, { note: more, columns })];
}

/** The notes of a study's result, or of its list that is generated on demand. Any other value has none. */
function notesOf(value: object): string[] | undefined {
  const notes = ("study" in value || "next" in value) && "notes" in value ? value.notes : undefined;
  return Array.isArray(notes) && notes.every((text) => typeof text === "string") ? notes : undefined;
}

/**
 * The displays that a value is shown as, or undefined if it has none. A result's notes are added here, each once, so
 * that no view can leave them out.
 */
export function displaysOf(value: unknown): Display[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  const displays = viewOf(value);
  const notes = new Set(notesOf(value));
  if (notes.size === 0) return displays;
  const body = displays ?? [note(host().inspect(value))];
  return [
    ...body.filter((display) => !(display instanceof Note && notes.has(display.text))),
    ...paragraphs(notes).map(note),
  ];
}

/** The notes, with all that one study ignores gathered into one sentence. */
function paragraphs(notes: Iterable<string>): string[] {
  const byOpening = new Map<string, string[]>();
  for (const text of notes) {
    const [, opening = text, rest] = /^([^.:]+ ignores )(.*)\.$/.exec(text) ?? [];
    byOpening.set(opening, rest ? [...(byOpening.get(opening) ?? []), rest] : []);
  }
  return [...byOpening].map(([opening, items]) => (items.length > 0 ? `${opening}${items.join("; ")}.` : opening));
}

/** The displays of a value's content, without a result's notes. */
function viewOf(value: object): Display[] | undefined {
  if (value instanceof Display) return [value];
  if (value instanceof Grid) return gridView(value);
  if (value instanceof Diagram) return diagramView(value);
  const view = "study" in value && VIEWS.get(value.study as string);
  if (view) return view(value as never);
  if (isListOf<object>(value, isRow)) return [table(value)];
  if (isListOf<object>(value, hasView)) return value.flatMap((item) => displaysOf(item) ?? []);
  if (
    isListOf<unknown[]>(value, (row) => isListOf(row, isScalar)) &&
    value.every((row) => row.length === value[0].length)
  ) {
    return [matrixTable(value)];
  }
  if (Object.prototype.toString.call(value) === "[object Generator]") return lazyView(value as Generator);
  if ("toTex" in value && typeof value.toTex === "function") return [formula(value as { toTex(): string })];
  const frame = dataFrameRows(value);
  if (frame)
    return [
      new Table(frame.rows, { columns: Object.fromEntries(frame.columns.map((key) => [key, key])) }, frame.columns),
    ];
  return isRecord(value) ? recordView(value) : undefined;
}

/** What a notebook shows for a cell's last value, or undefined if the console's own printing will do. */
export function render(value: unknown): MimeBundle[] | undefined {
  return displaysOf(value)?.map((display) => display.toMimeBundle());
}

/**
 * Shows each value as a notebook shows a cell's last one. Outside a notebook it prints them as text.
 *
 * @example show(loadGrid("case9"), note("Three units feed three loads."))
 */
export function show(...values: unknown[]): void {
  const sink = displaySink();
  for (const value of values) {
    for (const display of displaysOf(value) ?? [note(typeof value === "string" ? value : host().inspect(value))]) {
      if (sink) sink(display.toMimeBundle(), {});
      else console.log(`${display}\n`);
    }
  }
}

/**
 * The tables that a result is shown as, in order, to save or to explore as DataFrames.
 *
 * @example tables(powerFlow(loadGrid("case9"))).map((each) => each.toCSV())
 */
export function tables(result: object): Table[] {
  const displays = displaysOf(result);
  if (displays) return displays.filter((display) => display instanceof Table);
  throw new GridbookError(`tables: expected a study's result, a grid or a list of rows, not ${quote(result)}.`);
}
