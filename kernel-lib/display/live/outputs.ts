// Turns what a function returns or prints into outputs, for a live area and for the saved notebook.
import { isStudyResult } from "../../core/headlines";
import { type Collected, notesIn, uncertaintyNote } from "../../core/notes";
import { note } from "../formula";
import { table } from "../table";
import { render, show } from "../render";
import { Display, displaySink, type MimeBundle } from "../sink";
import type { NotebookOutput } from "../widget";
import { Grid } from "../../grid";

const PLOTLY = "application/vnd.plotly.v1+json";
/** Notes come worst first, and those after this many are folded away. */
const MOST_OPEN_NOTES = 3;

/** A figure without its still picture, which takes longer to draw than most studies take to run. */
function withoutStill(bundle: MimeBundle): MimeBundle {
  return PLOTLY in bundle ? { "text/plain": bundle["text/plain"], [PLOTLY]: bundle[PLOTLY] } : bundle;
}

const standsAlone = (item: unknown): boolean =>
  item instanceof Display || item instanceof Grid || (typeof item === "object" && item !== null && "study" in item);

/** The things to show. A list of rows or of numbers is one thing, and any other list is several. */
function itemsOf(value: unknown): unknown[] {
  if (value === undefined) return [];
  if (!Array.isArray(value)) return [value];
  const isOne = !value.some(standsAlone) && (value.every((item) => typeof item === "number") || render(value));
  return isOne ? [value] : value.filter((item) => item !== false && item !== null).flatMap(itemsOf);
}

/** What the studies that ran have to say, less what the things that are shown say themselves. */
function remarksOf({ notes, uncertainty }: Collected<unknown>, items: readonly unknown[]): Display[] {
  const results = items.filter(isStudyResult);
  const said = new Set(results.flatMap((result) => [...notesIn(result), uncertaintyNote(result)]));
  const isNew = (text: string): boolean => !said.has(text);
  const unsaid = notes.filter(isNew);
  const folded = unsaid.slice(MOST_OPEN_NOTES).map((text) => ({ note: text }));
  return [
    ...[...uncertainty.filter(isNew), ...unsaid.slice(0, MOST_OPEN_NOTES)].map(note),
    ...(folded.length > 0
      ? [table(folded, { title: `More notes (${folded.length})`, collapsed: true, maxRows: folded.length })]
      : []),
  ];
}

/** Shows a function's result, and then the remarks of the studies that it ran. */
export function showCollected(collected: Collected<unknown>, options: { stills: boolean }): void {
  showResult(collected.value, options);
  for (const remark of remarksOf(collected, itemsOf(collected.value))) showResult(remark, options);
}

/** Shows a function's result as a cell would show it. */
export function showResult(result: unknown, { stills }: { stills: boolean }): void {
  const sink = displaySink();
  for (const item of itemsOf(result)) {
    const bundles = sink && !stills ? render(item) : undefined;
    if (bundles) for (const bundle of bundles) sink?.(withoutStill(bundle), {});
    else show(item);
  }
}

export function liveOutputs(outputs: readonly NotebookOutput[]): NotebookOutput[] {
  return outputs.map((output) => ("data" in output ? { ...output, data: withoutStill(output.data) } : output));
}

/** Each output but an error as a display of its own. */
export function stillBundles(outputs: readonly NotebookOutput[]): MimeBundle[] {
  return outputs.flatMap((output) =>
    "data" in output ? [output.data] : "text" in output ? [{ "text/plain": output.text.trimEnd() }] : [],
  );
}

/** The last output, if it is a progress bar. */
export function progressBar(outputs: readonly NotebookOutput[]): MimeBundle | undefined {
  const last = outputs.at(-1);
  return last && "data" in last && String(last.data["text/html"]).startsWith("<progress") ? last.data : undefined;
}
