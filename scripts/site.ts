// `npm run site`: exports the notebooks, with their stored outputs, and the manual to site/ as pages that work offline,
// and builds the reference and JupyterLite beside them. `--serve [--port N]` then previews the site on localhost.
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { PACKAGE_ROOT } from "../kernel-lib/kernel/spec";
import { filesUnder } from "./files";
import { findNotebooks, readNotebook } from "./jupyter/notebook";
import { buildJupyterLite, liveAddress } from "./site/jupyterlite";
import { loadMarkdown } from "./site/markup";
import { notebookBody, page } from "./site/pages";
import { buildReference, REFERENCE_FOLDER } from "./site/reference";
import { serve } from "./site/serve";

/** A browser keeps JupyterLite's files by address, so a preview keeps to one port. */
const PREVIEW_PORT = "8000";
/** The pages with which the manual opens. */
const FIRST_PAGES = ["recipes.md"];

function copyAssets(target: string): void {
  const from = (name: string, file: string): string => path.join(PACKAGE_ROOT, "node_modules", name, file);
  const assets = {
    "style.css": path.join(__dirname, "site", "style.css"),
    "plotly.js": from("plotly.js-dist", "plotly.js"),
    "katex.css": from("katex", "dist/katex.min.css"),
    fonts: from("katex", "dist/fonts"),
    "highlight.css": from("highlight.js", "styles/github.css"),
    ...Object.fromEntries(
      ["plotly.js-dist", "katex", "highlight.js"].map((name) => [`${name}.LICENSE`, from(name, "LICENSE")]),
    ),
  };
  for (const [name, source] of Object.entries(assets))
    fs.cpSync(source, path.join(target, "assets", name), { recursive: true });
}

/** Writes the static pages into a folder, which it empties first. The reference takes longer than all the rest. */
export async function exportSite(
  target: string,
  notebooks: readonly string[],
  { reference = false } = {},
): Promise<void> {
  const markdown = await loadMarkdown();
  fs.rmSync(target, { recursive: true, force: true });
  copyAssets(target);

  const start =
    notebooks.length > 0
      ? { address: liveAddress(notebooks[0]), label: "Run the notebooks in your browser" }
      : undefined;

  /** Writes one file's page, and returns its entry in the contents. */
  function publish(file: string, folder: string, render: () => string): string {
    const name = `${folder}/${path.parse(file).name}.html`;
    let body: string;
    try {
      body = render();
    } catch (error) {
      throw new Error(`${path.basename(file)}: ${(error as Error).message}`);
    }
    const title = /<h1[^>]*>(.*?)<\/h1>/.exec(body)?.[1].replace(/<[^>]*>/g, "") ?? path.parse(file).name;
    fs.mkdirSync(path.join(target, folder), { recursive: true });
    const live =
      folder === "notebooks" ? { address: liveAddress(file), label: "Run this notebook in your browser" } : start;
    fs.writeFileSync(path.join(target, name), page(title, body, "../", live));
    return `<li><a href="${name}">${title}</a></li>`;
  }

  const rank = (file: string): number => Number(!FIRST_PAGES.includes(path.basename(file)));
  const docs = filesUnder(path.join(PACKAGE_ROOT, "docs")).sort((a, b) => rank(a) - rank(b));
  if (reference) await buildReference(target);
  const contents = {
    Notebooks: notebooks.map((file) => publish(file, "notebooks", () => notebookBody(readNotebook(file), markdown))),
    Manual: docs
      .filter((file) => file.endsWith(".md"))
      .map((file) => publish(file, "docs", () => markdown(fs.readFileSync(file, "utf8")))),
    ...(reference && {
      Reference: [`<li><a href="${REFERENCE_FOLDER}/index.html">Every function, option and field</a></li>`],
    }),
  };
  for (const picture of docs.filter((file) => /\.(png|svg|jpe?g)$/.test(file))) {
    fs.cpSync(picture, path.join(target, path.relative(PACKAGE_ROOT, picture)));
  }
  const { description } = JSON.parse(fs.readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8"));
  const lists = Object.entries(contents).map(
    ([heading, items]) => `<h2>${heading}</h2>\n<ul>\n${items.join("\n")}\n</ul>`,
  );
  fs.writeFileSync(
    path.join(target, "index.html"),
    page("gridbook", `<h1>gridbook</h1>\n${markdown(description)}${lists.join("\n")}`, "", start),
  );
}

/** Writes the whole site: the static pages, and JupyterLite. */
export async function buildSite(
  target: string,
  notebooks: readonly string[],
  parts?: { reference: boolean },
): Promise<void> {
  await exportSite(target, notebooks, parts);
  await buildJupyterLite(target, notebooks);
}

async function main(): Promise<void> {
  const { values } = parseArgs({ options: { serve: { type: "boolean" }, port: { type: "string" } } });
  const port = values.port ?? PREVIEW_PORT;
  if (!/^\d+$/.test(port) || Number(port) > 65535)
    throw new Error(`--port must be a whole number below 65536, not "${port}".`);
  const target = path.join(PACKAGE_ROOT, "site");
  await buildSite(target, findNotebooks(), { reference: true });
  if (!values.serve) {
    return console.log(
      `Open ${path.join(target, "index.html")}. Live notebooks need a web server: npm run site -- --serve`,
    );
  }
  const { url } = await serve(target, { port: Number(port) }).catch((error: Error) => {
    throw new Error(`Cannot listen on port ${port} (${error.message}). Choose another with --port.`);
  });
  console.log(`Open ${url}. Ctrl+C stops the preview.`);
}

if (require.main === module) {
  main().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}
