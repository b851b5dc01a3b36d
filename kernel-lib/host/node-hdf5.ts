// Makes a synchronous script of h5wasm, the HDF5 library that reads netCDF files.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import vm from "node:vm";

type Edits = readonly (readonly [from: string, to: string])[];

/**
 * loadGrid cannot wait for the package's loader, which is an ES module and asynchronous. These edits make it a plain function.
 * Its build for browsers is used under Node too, since that one sees only files in its own memory.
 */
const LOADER_EDITS: Edits = [
  ["async function Module(", "function startWasm("],
  ["import.meta.url", '""'],
  ["async function createWasm(){", "function createWasm(){"],
  [
    "wasmBinaryFile??=findWasmBinary();var result=await instantiateAsync(wasmBinary,wasmBinaryFile,info)",
    "compiled??=new WebAssembly.Module(findWasmBinary());var result={module:compiled,instance:new WebAssembly.Instance(compiled,info)}",
  ],
  ["await (createWasm())", "createWasm()"],
  ["export default Module;", ""],
];
const API_EDITS: Edits = [
  ["import ModuleFactory from './hdf5_util.js';", ""],
  [
    "ModuleFactory({ noInitialRun: true }).then(result => { Module = result; FS = Module.FS; return Module; });",
    "Module = startWasm({ noInitialRun: true, print() {}, printErr() {} }); FS = Module.FS;",
  ],
  ["export { ready };", ""],
  ["export default h5wasm;", ""],
];

function edited(name: string, edits: Edits): string {
  const { resolve } = createRequire(__filename);
  const file = resolve
    .paths("h5wasm")
    ?.map((folder) => path.join(folder, "h5wasm", "dist", "esm", name))
    .find(fs.existsSync);
  if (!file) throw new Error("The h5wasm package is missing. Reinstall gridbook.");
  return edits.reduce(
    (text, [from, to]) => {
      if (text.split(from).length === 2) return text.replace(from, () => to);
      throw new Error(`The h5wasm package has changed: ${name} no longer has "${from}" once. Install version 0.10.3.`);
    },
    fs.readFileSync(file, "utf8"),
  );
}

/** An expression whose value is a function that starts a fresh copy of the library, with a memory of its own. */
export function hdf5Script(): string {
  const api = edited("hdf5_hl.js", API_EDITS).replace(/^export /gm, "");
  return `(() => { "use strict"; let compiled; ${edited("hdf5_util.js", LOADER_EDITS)}
    return () => { ${api}\n return { File, FS }; }; })()`;
}

let start: unknown;

export function hdf5Starter(): unknown {
  return (start ??= vm.runInThisContext(hdf5Script(), { filename: "h5wasm.js" }));
}
