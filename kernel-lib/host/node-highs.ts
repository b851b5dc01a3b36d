// Starts the HiGHS solver synchronously under Node.
import fs from "node:fs";
import { createRequire } from "node:module";
import vm from "node:vm";
import type { Highs } from "highs";

/**
 * The package's loader is an async function, and a study cannot wait for it. So it runs in a context with a promise
 * queue of its own, which Node drains before `runInContext` returns, and is handed a ready WebAssembly instance.
 * Nothing is left pending: no thread, no timer.
 */
export function startHighs(): Highs {
  const { resolve } = createRequire(__filename);
  const compiled = new WebAssembly.Module(fs.readFileSync(resolve("highs/runtime")));
  const outcome: { highs?: Highs; error?: unknown } = {};
  const hooks = {
    instantiateWasm: (imports: WebAssembly.Imports, receive: (instance: object) => void): void =>
      receive(new WebAssembly.Instance(compiled, imports)),
  };
  const globals = { module: {}, exports: {}, hooks, outcome, console, performance, TextDecoder, TextEncoder };
  // Reading a context's global is slow, so the built-ins that each call uses become local names.
  const builtIns = "Array, ArrayBuffer, Float64Array, Int32Array, Math, Number, Object, String, Infinity, undefined";
  const script = `((${builtIns}) => {${fs.readFileSync(resolve("highs"), "utf8")}\n})(${builtIns});
    module.exports(hooks).then((highs) => (outcome.highs = highs), (error) => (outcome.error = error));`;
  vm.runInContext(script, vm.createContext(globals, { microtaskMode: "afterEvaluate" }), { filename: "highs.js" });
  if (!outcome.highs) throw new Error("The highs package did not start. Reinstall gridbook.", { cause: outcome.error });
  return outcome.highs;
}
