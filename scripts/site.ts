// `npm run site`: exports the notebooks, with their stored outputs, and the manual to site/ as pages that work offline.
import fs from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../kernel-lib/kernel/spec";
import { filesUnder } from "./files";
import { findNotebooks, readNotebook } from "./jupyter/notebook";
import { loadMarkdown } from "./site/markup";
import { notebookBody, page } from "./site/pages";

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

/** Writes the site into a folder, which it empties first. */
export async function exportSite(target: string, notebooks: readonly string[]): Promise<void> {
  const markdown = await loadMarkdown();
  fs.rmSync(target, { recursive: true, force: true });
  copyAssets(target);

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
    fs.writeFileSync(path.join(target, name), page(title, body, "../"));
    return `<li><a href="${name}">${title}</a></li>`;
  }

  const docs = filesUnder(path.join(PACKAGE_ROOT, "docs"));
  const contents = {
    Notebooks: notebooks.map((file) => publish(file, "notebooks", () => notebookBody(readNotebook(file), markdown))),
    Manual: docs
      .filter((file) => file.endsWith(".md"))
      .map((file) => publish(file, "docs", () => markdown(fs.readFileSync(file, "utf8")))),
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
    page("gridbook", `<h1>gridbook</h1>\n${markdown(description)}${lists.join("\n")}`, ""),
  );
}

if (require.main === module) {
  const target = path.join(PACKAGE_ROOT, "site");
  exportSite(target, findNotebooks()).then(
    () => console.log(`Open ${path.join(target, "index.html")}`),
    (error) => {
      console.error(error.message);
      process.exitCode = 1;
    },
  );
}
