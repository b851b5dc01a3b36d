// Escapes users' text, so that HTML, plotly, spreadsheets and LaTeX never read it as markup or code.

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** Text for HTML. Jupyter typesets `$x$` and `\(x\)` within an element, so each `$` and `\` gets its own span. */
export function escapeHtml(text: string): string {
  return text.replace(/[&<>"$\\]/g, (sign) => ENTITIES[sign] ?? `<span>${sign}</span>`);
}

/** Text for plotly, which reads tags, `$x$` and `%{x}`. */
export function escapePlotly(text: string): string {
  // plotly keeps categories in a plain object, and so would lose one called `__proto__` or `constructor`.
  const signs = text in Object.prototype ? /^./ : /[&<>$]|%(?=\{)/g;
  return text.replace(signs, (sign) => ENTITIES[sign] ?? `&#${sign.charCodeAt(0)};`);
}

/** Text for CSV. A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first. */
export function escapeSpreadsheet(text: string): string {
  return /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
}

const IN_TEXT: Record<string, string> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  "[": "{[}",
  "*": "{*}",
  "≥": "$\\ge$",
  "≤": "$\\le$",
  "→": "$\\to$",
  "−": "$-$",
  "\n": " ",
};

/** Text for a LaTeX document. */
export function escapeLatex(text: string): string {
  return text.replace(/[\\^~<>|[*≥≤→−\n&%$#_{}]/g, (sign) => IN_TEXT[sign] ?? `\\${sign}`);
}

const IN_MATH: Record<string, string> = {
  "\\": "{\\backslash}",
  "^": "\\hat{\\ }",
  "~": "{\\sim}",
  "<": "{<}",
  ">": "{>}",
};

/**
 * Any text, made safe to put inside a formula.
 *
 * @example formula(`R(${latexText("Plant_1")})`)
 */
export function latexText(text: string | number): string {
  const parts = String(text)
    .replace(/\s/g, " ")
    .split(/([\\^~<>&%$#_{}])/);
  return `{${parts.map((part, i) => (i % 2 ? (IN_MATH[part] ?? `\\${part}`) : part && `\\text{${part}}`)).join("")}}`;
}
