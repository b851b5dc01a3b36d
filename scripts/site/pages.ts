// A notebook's cells and stored outputs as a page.
import { stripVTControlCharacters } from "node:util";
import { escapeHtml } from "../../kernel-lib/display/escape";
import { isFolded, joined, type Notebook, type Output } from "../jupyter/notebook";
import { highlight, type Markdown, typeset } from "./markup";

const PLOTLY = "application/vnd.plotly.v1+json";

/** Draws each figure as it nears the window, in place of its still picture. */
const DRAW_FIGURES = `
const watcher = new IntersectionObserver((entries) => {
  for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
    watcher.unobserve(target);
    const figure = JSON.parse(target.querySelector("script").textContent);
    target.replaceChildren();
    Plotly.newPlot(target, { ...figure, config: { responsive: true, ...figure.config } });
  }
}, { rootMargin: "1000px" });
document.querySelectorAll(".figure").forEach((figure) => watcher.observe(figure));`;

const preformatted = (text: unknown): string => `<pre>${escapeHtml(stripVTControlCharacters(joined(text)))}</pre>`;

function outputHtml({ data, text, traceback }: Output, markdown: Markdown): string {
  if (!data) return preformatted(text ?? traceback?.join("\n"));
  const alt = joined(data["text/plain"] ?? "").replace(/[&"<]/g, (sign) => `&#${sign.charCodeAt(0)};`);
  const still = data["image/png"] ? `<img alt="${alt}" src="data:image/png;base64,${joined(data["image/png"])}">` : "";
  if (data[PLOTLY]) {
    const json = JSON.stringify(data[PLOTLY]).replaceAll("<", "\\u003c");
    return `<div class="figure"><script type="application/json">${json}</script>${still}</div>`;
  }
  if (data["text/html"]) return joined(data["text/html"]);
  if (data["text/markdown"]) return markdown(joined(data["text/markdown"]));
  if (data["text/latex"]) return typeset(joined(data["text/latex"]));
  return still || preformatted(data["text/plain"]);
}

export function notebookBody({ cells }: Notebook, markdown: Markdown): string {
  const parts = cells.map(({ cell_type: type, source, metadata, outputs = [] }) => {
    if (type === "markdown") return markdown(joined(source));
    const shown = outputs.map((output) => `<div class="output">${outputHtml(output, markdown)}</div>`);
    const code = highlight(joined(source), type === "code" ? "typescript" : "text");
    // As in JupyterLab, a folded cell shows its first line, which is a comment.
    const fold = (...parts: string[]): string =>
      `<details class="folded"><summary>${escapeHtml(
        joined(source)
          .split("\n")[0]
          .replace(/^\/\/ */, ""),
      )}</summary>${parts.join("\n")}</details>`;
    return [isFolded(metadata.tags) ? fold(code) : code, ...shown].join("\n");
  });
  return parts.join("\n");
}

/** A whole page. `root` leads from its folder to the site's, and `live` from there to JupyterLite. */
export function page(title: string, body: string, root: string, live?: { address: string; label: string }): string {
  const link = live ? `<a class="live" href="${root}${live.address}">${live.label}</a>` : "";
  const figures = `<script src="${root}assets/plotly.js"></script>\n<script>${DRAW_FIGURES}\n</script>`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
${["katex", "highlight", "style"].map((name) => `<link rel="stylesheet" href="${root}assets/${name}.css">`).join("\n")}
<nav><a href="${root}index.html">gridbook</a>${link}</nav>
<main>
${body}
</main>
${body.includes('<div class="figure">') ? figures : ""}
</html>
`;
}
