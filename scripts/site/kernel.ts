// Builds the browser's kernel as a JupyterLite extension, from the compiled library in dist.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { build, type BuildOptions, type Plugin } from "esbuild";
import { addChecks, CHECKS, type Coverage } from "../../kernel-lib/kernel/browser/checks";
import type { Site } from "../../kernel-lib/kernel/browser/kernel";
import { KERNEL_ASSETS } from "../../kernel-lib/kernel/browser/threads";
import { PACKAGE_ROOT, VERSION } from "../../kernel-lib/kernel/spec";
import { assetFiles } from "../bundle-browser";
import { licencesOf } from "../licences";
import { bundlePackages, compilerFiles } from "./packages";

const EXTENSION = "gridbook-kernel";
const DIST = path.join(PACKAGE_ROOT, "dist");

/** Which checks for an interrupt a file of dist gets. */
export function coverageOf(file: string): Coverage | undefined {
  // A widget's capture of its function's output must not take an interrupt for that function's error.
  if (file === "kernel/shared/outputs.js") return "catches";
  // These clean up after an interrupt.
  return /^(kernel|host|vendor|core)\/|^display\/progress/.test(file) ? undefined : "library";
}

const interruptible: Plugin = {
  name: "checks for an interrupt",
  setup(bundler) {
    const checks = `const { checks: ${CHECKS} } = require(${JSON.stringify(path.join(DIST, "kernel/browser/interrupts.js"))});`;
    bundler.onLoad({ filter: /\.js$/ }, ({ path: file }) => {
      const coverage = file.startsWith(DIST + path.sep) && coverageOf(path.relative(DIST, file).replaceAll("\\", "/"));
      if (!coverage) return undefined;
      return { contents: `"use strict"; ${checks}${addChecks(fs.readFileSync(file, "utf8"), coverage).code}` };
    });
  },
};

/** Names are kept, since errors and printed values show them. */
async function bundle(entry: string, options: BuildOptions = {}): Promise<{ script: Uint8Array; inputs: string[] }> {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: [path.join(DIST, entry)],
    absWorkingDir: PACKAGE_ROOT,
    bundle: true,
    minifyWhitespace: true,
    metafile: true,
    write: false,
    logLevel: "error",
  });
  return { script: outputFiles[0].contents, inputs: Object.keys(metafile.inputs) };
}

function writeFiles(folder: string, files: Record<string, string | Uint8Array>): void {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), content);
  }
}

/** Writes the extension into a folder of extensions. `plotlyUrl` leads from the extension's script to plotly's. */
export async function buildKernelExtension(extensions: string, plotlyUrl: string): Promise<void> {
  const [kernel, worker, packages] = await Promise.all([
    bundle("kernel/browser/worker.js", { plugins: [interruptible], external: ["perf_hooks"] }),
    bundle("host/browser-worker.js"),
    bundlePackages(),
  ]);
  const copied = Object.entries(assetFiles()).map(([name, file]) => [name, fs.readFileSync(file)]);
  const assets: Record<string, Uint8Array> = {
    ...Object.fromEntries(copied),
    ...packages.scripts,
    "worker.js": worker.script,
    [KERNEL_ASSETS.script]: kernel.script,
    [KERNEL_ASSETS.compiler]: Buffer.from(JSON.stringify(compilerFiles())),
  };
  // The folder is named by its content, so that a browser's cache never mixes two versions of the kernel.
  const hash = createHash("sha256");
  for (const [name, content] of Object.entries(assets)) hash.update(name).update(content);
  const folder = hash.digest("hex").slice(0, 12);
  const sizes = Object.fromEntries(Object.entries(assets).map(([name, content]) => [name, content.length]));
  const site: Site = { version: VERSION, assets: { sizes, source: `${folder}/` }, plotlyUrl };
  const define = { SITE: JSON.stringify({ ...site, extension: EXTENSION }) };
  const { script } = await bundle("kernel/browser/extension.js", { define });

  const load = `static/remoteEntry.${createHash("sha256").update(script).digest("hex").slice(0, 12)}.js`;
  const manifest = { name: EXTENSION, version: VERSION, jupyterlab: { _build: { load, extension: "./extension" } } };
  const copiedPackages = ["tslab", "highs", "h5wasm"].map((name) => `node_modules/${name}/`);
  const inputs = [...kernel.inputs, ...packages.inputs, ...copiedPackages];
  writeFiles(path.join(extensions, EXTENSION, "static", folder), assets);
  writeFiles(path.join(extensions, EXTENSION), {
    [load]: script,
    "package.json": JSON.stringify(manifest),
    "static/LICENSES.txt": licencesOf(
      inputs.map((file) => (file.startsWith("(") ? "" : path.resolve(PACKAGE_ROOT, file))),
      "The kernel bundles the packages below.",
    ),
  });
}
