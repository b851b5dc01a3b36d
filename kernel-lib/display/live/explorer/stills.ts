// The explorer as a reader with no kernel sees it: a map, and a table of the measures with the edits and their code.
import { escapeHtml } from "../../escape";
import { drawGrid } from "../../figures/draw-grid";
import type { Figure } from "../../figures/figure";
import { note } from "../../formula";
import type { Display, MimeBundle } from "../../sink";
import { table } from "../../table";
import type { Grid } from "../../../grid";
import type { Frame, Report } from "../page/protocol";
import type { Survey } from "./survey";

export interface Stills {
  readonly figure: Figure;
  readonly text: readonly Display[];
  /** The edits' code, or nothing in the base case. */
  readonly code: string;
}

export function stillsOf(grid: Grid, { flow }: Survey, frame: Frame, measured: Report): Stills {
  const isEdited = frame.changes.length > 0;
  const title = `${grid.name}${isEdited ? ", edited" : ""}${flow ? `: ${flow.model.toUpperCase()} power flow` : ""}`;
  const columns = { label: "Measure", base: "Base case", ...(isEdited && { now: "Edited", change: "Change" }) };
  const remarks = [measured.error, frame.error, ...measured.caveats, ...measured.notes, ...frame.notes];
  const paragraphs = [
    [...new Set(remarks)].filter(Boolean).join(" "),
    frame.changes.map(({ text }) => `${text}.`).join(" "),
  ];
  return {
    figure: drawGrid(grid, { title, flow }),
    text: [table([...measured.rows, ...frame.rows], { columns }), ...paragraphs.filter(Boolean).map(note)],
    code: isEdited ? frame.code : "",
  };
}

/** The text as one output, so that an edit can replace it whole. */
export function textBundle({ text, code }: Stills): MimeBundle {
  const bundles = text.map((display) => display.toMimeBundle());
  if (code) bundles.push({ "text/plain": code, "text/html": `<pre><code>${escapeHtml(code)}</code></pre>` });
  const joined = (type: string): string => bundles.map((bundle) => bundle[type]).join("\n\n");
  return { "text/plain": joined("text/plain"), "text/html": joined("text/html") };
}

/** A map as a plain picture. While it is hidden behind the live one, plotly would only slow the page. */
export function pictureBundle(figure: Figure): MimeBundle {
  const png = figure.toMimeBundle()["image/png"];
  return { "text/plain": String(figure), ...(png ? { "image/png": png } : { "image/svg+xml": figure.toSvg() }) };
}
