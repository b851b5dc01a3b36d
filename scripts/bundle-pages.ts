// Bundles the code that live controls run on the notebook's page. Each file <name>.page.ts exports `render`, and
// becomes one module in the form that anywidget loads.
import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";

export const PAGES = "dist/vendor/pages.js";
const ENDING = ".page.ts";

function bundle(file: string): string {
  const contents = `import { initialize } from ${JSON.stringify(path.resolve("kernel-lib/display/widget-start.ts"))};
    import { render } from "./${path.basename(file)}";
    export default { initialize, render };`;
  const { outputFiles } = buildSync({
    stdin: { contents, resolveDir: path.dirname(file) },
    bundle: true,
    format: "esm",
    target: "es2022",
    minify: true,
    write: false,
    logLevel: "error",
  });
  return outputFiles[0].text;
}

export function bundlePages(sources: readonly string[]): void {
  const pages = sources
    .filter((file) => file.endsWith(ENDING))
    .map((file) => [path.basename(file, ENDING), bundle(file)]);
  fs.mkdirSync(path.dirname(PAGES), { recursive: true });
  fs.writeFileSync(PAGES, `module.exports = ${JSON.stringify(Object.fromEntries(pages))};\n`);
}
