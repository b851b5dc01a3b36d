// Markdown, formulas and code as HTML that needs no script and no network.
import hljs from "highlight.js";
import katex from "katex";
import type { TokenizerAndRendererExtension } from "marked" with { "resolution-mode": "import" };

export type Markdown = (text: string) => string;

/** `$$...$$`, a LaTeX environment, or `$...$` that hugs its contents, which leaves prices in $/MWh alone. */
const FORMULA = /^(?:\$\$([^]+?)\$\$|(\\begin\{(\w+\*?)\}[^]+?\\end\{\3\})|\$(?!\s)((?:\\[^]|[^$\\])+?)(?<![\s(])\$)/;

/** KaTeX's default of 1,000 macro expansions is too few for a large matrix. */
const KATEX = { strict: false, maxExpand: 1_000_000 };

export function highlight(code: string, language = "typescript"): string {
  return `<pre><code>${hljs.highlight(code, { language: hljs.getLanguage(language) ? language : "text" }).value}</code></pre>`;
}

/** A formula that cannot be typeset throws, so that it never reaches a reader as raw LaTeX. */
const formulas: TokenizerAndRendererExtension = {
  name: "formula",
  level: "inline",
  start: (text) => /\$|\\begin\{/.exec(text)?.index,
  tokenizer(text) {
    const found = FORMULA.exec(text);
    return found
      ? { type: "formula", raw: found[0], latex: found[1] ?? found[2] ?? found[4], own: !found[4] }
      : undefined;
  },
  renderer: ({ latex, own }) => katex.renderToString(latex, { ...KATEX, displayMode: own }),
};

/** A `text/latex` output. */
export function typeset(output: string): string {
  return katex.renderToString(output.trim().replace(/^(\$\$?)([^]*)\1$/, "$2"), KATEX);
}

/** Links to other notebooks and to the manual lead to their pages. */
function pageLink(href: string): string {
  if (/^[a-z]+:/i.test(href)) return href;
  return href.replace(/\.(ipynb|md)(?=#|$)/, ".html").replace(/#.*/, (anchor) => anchor.toLowerCase());
}

export async function loadMarkdown(): Promise<Markdown> {
  const { Marked } = await import("marked");
  const marked = new Marked({
    extensions: [formulas],
    walkTokens(token) {
      if (token.type === "link") token.href = pageLink(token.href);
    },
    renderer: {
      code: ({ text, lang }) => highlight(text, lang || "text"),
      heading({ text, tokens, depth }) {
        const id = text
          .toLowerCase()
          .replace(/[^\p{L}\p{N} _-]/gu, "")
          .replaceAll(" ", "-");
        return `<h${depth} id="${id}">${this.parser.parseInline(tokens)}</h${depth}>\n`;
      },
    },
  });
  return (text) => marked.parse(text, { async: false });
}
