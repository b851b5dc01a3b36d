// A table's formatted cells, written as HTML, LaTeX or plain text.
import { escapeHtml, escapeLatex } from "./escape";

export interface TableText {
  readonly title: string | undefined;
  readonly note: string;
  readonly columns: readonly { readonly label: string; readonly numeric: boolean; readonly cells: readonly string[] }[];
}

function body({ columns }: TableText): string[][] {
  return (columns[0]?.cells ?? []).map((_, i) => columns.map(({ cells }) => cells[i]));
}

/** The row of headings, or no row if all are empty. */
function head({ columns }: TableText): string[][] {
  return columns.some(({ label }) => label) ? [columns.map(({ label }) => label)] : [];
}

/** Colours come from the notebook's theme, so the table reads in light and dark alike. */
export function tableHtml(text: TableText, collapsed = false): string {
  const row = (tag: string, cells: string[]): string => {
    const align = (j: number): string => (text.columns[j].numeric ? "" : ' style="text-align:left"');
    return `<tr>${cells.map((cell, j) => `<${tag}${align(j)}>${escapeHtml(cell)}</${tag}>`).join("")}</tr>\n`;
  };
  const rows = (tag: string, list: string[][]): string => list.map((cells) => row(tag, cells)).join("");
  const title = `<strong>${escapeHtml(text.title ?? "Table")}</strong>`;
  const table = `<table style="margin:4px 0 6px 0">\n<thead>${rows("th", head(text))}</thead>\n<tbody>\n${rows("td", body(text))}</tbody></table>`;
  const note = text.note && `<div style="margin-bottom:8px"><small>${escapeHtml(text.note)}</small></div>`;
  if (collapsed) return `<details><summary>${title}</summary>${table}${note}</details>`;
  return `<div style="margin-bottom:8px">${text.title ? `<div>${title}</div>` : ""}${table}${note}</div>`;
}

export function tablePlain(text: TableText): string {
  const rows = [...head(text), ...body(text)];
  const widths = text.columns.map((_, j) => rows.reduce((most, row) => Math.max(most, row[j].length), 0));
  const pad = (cell: string, j: number): string =>
    text.columns[j].numeric ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return [text.title, ...rows.map((row) => row.map(pad).join("  ").trimEnd()), text.note].filter(Boolean).join("\n");
}

function latexNumber(cell: string): string {
  if (/^-?∞$/.test(cell)) return `$${cell.replace("∞", "\\infty")}$`;
  const [, digits, power] = /^(-?[\d.,]+)(?:e\+?(-?\d+))?$/.exec(cell) ?? [];
  if (!digits) return escapeLatex(cell);
  return `$${digits.replaceAll(",", "{,}")}${power ? ` \\times 10^{${power}}` : ""}$`;
}

export function tableLatex(text: TableText): string {
  const cell = (value: string, j: number): string =>
    text.columns[j].numeric ? latexNumber(value) : escapeLatex(value);
  return [
    "\\begin{table}",
    "  \\centering",
    ...(text.title ? [`  \\caption{${escapeLatex(text.title)}}`] : []),
    `  \\begin{tabular}{${text.columns.map(({ numeric }) => (numeric ? "r" : "l")).join("") || "l"}}`,
    "    \\hline",
    ...head(text).flatMap((labels) => [`    ${labels.map(escapeLatex).join(" & ")} \\\\`, "    \\hline"]),
    ...body(text).map((row) => `    ${row.map(cell).join(" & ")} \\\\`),
    "    \\hline",
    "  \\end{tabular}",
    ...(text.note ? [`  \\par\\smallskip{\\small ${escapeLatex(text.note)}}`] : []),
    "\\end{table}\n",
  ].join("\n");
}
