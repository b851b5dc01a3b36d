// Writes dist/vendor/browser, which holds what the browser entry needs and a bundler could not find by itself: the data
// folder, HiGHS and the worker threads' script, each as a plain module.
import fs from "node:fs";
import path from "node:path";
import { deflateRawSync } from "node:zlib";
import { buildSync } from "esbuild";
import type { Assets } from "../kernel-lib/host/browser-assets";
import { filesUnder } from "./files";

export const BROWSER_FOLDER = "dist/vendor/browser";

/**
 * A study cannot wait for HiGHS's loader, which is asynchronous only in case it must fetch its binary. These edits make
 * it a plain function that is handed a WebAssembly instance, and take out its use of Node.
 */
const HIGHS_EDITS = [
  ["async function(moduleArg", "function(moduleArg"],
  ["await createWasm();await run()", "createWasm();preRun();initRuntime();postRun()"],
  ["async function createWasm(){", "function createWasm(){"],
  [
    "new Promise(resolve=>{instantiateWasm(info,inst=>resolve(receiveInstance(inst)))})",
    "receiveInstance(instantiateWasm(info))",
  ],
  ["await instantiateAsync(wasmBinary,wasmBinaryFile,info)", "undefined"],
  ["globalThis.process?.versions?.node", "false"],
];

function synchronousHighs(): string {
  const edited = HIGHS_EDITS.reduce(
    (text, [from, to]) => {
      if (text.split(from).length === 2) return text.replace(from, to);
      throw new Error(`The highs package has changed: its loader no longer has "${from}" once. Update ${__filename}.`);
    },
    fs.readFileSync(require.resolve("highs"), "utf8"),
  );
  const licence = fs.readFileSync(path.join(require.resolve("highs"), "..", "..", "LICENSE"), "utf8");
  return `/*! The highs package, with a synchronous loader.\n\n${licence}*/\n${edited.replace(/require\("node:\w+"\)/g, "undefined")}`;
}

/** The package's files that a browser may read, by their names as assets. */
export function assetFiles(): Record<string, string> {
  const data = path.join(__dirname, "..", "data");
  const named = filesUnder(data).map((file) => [`data${file.slice(data.length)}`, file]);
  return { ...Object.fromEntries(named), "highs.wasm": require.resolve("highs/runtime") };
}

function writeAssets(module: string, files: [name: string, content: Uint8Array][]): void {
  const assets: Assets = {
    sizes: Object.fromEntries(files.map(([name, content]) => [name, content.length])),
    source: Object.fromEntries(files.map(([name, content]) => [name, deflateRawSync(content).toString("base64")])),
  };
  fs.writeFileSync(`${BROWSER_FOLDER}/${module}`, `module.exports = ${JSON.stringify(assets)};\n`);
}

export function embedFiles(): void {
  fs.mkdirSync(BROWSER_FOLDER, { recursive: true });
  fs.writeFileSync(`${BROWSER_FOLDER}/highs.js`, synchronousHighs());
  writeAssets(
    "files.js",
    Object.entries(assetFiles()).map(([name, file]) => [name, fs.readFileSync(file)]),
  );
}

export function embedWorker(): void {
  const { outputFiles } = buildSync({
    entryPoints: ["dist/host/browser-worker.js"],
    bundle: true,
    minifyWhitespace: true,
    write: false,
    logLevel: "error",
  });
  writeAssets("worker.js", [["worker.js", outputFiles[0].contents]]);
}
