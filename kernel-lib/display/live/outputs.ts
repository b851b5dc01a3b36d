// Turns what a function returns or prints into outputs, for a live area and for the saved notebook.
import { render, show } from "../render";
import { Display, displaySink, type MimeBundle } from "../sink";
import type { NotebookOutput } from "../widget";
import { Grid } from "../../grid";

const PLOTLY = "application/vnd.plotly.v1+json";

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
