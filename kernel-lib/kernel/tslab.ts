// Everything that reaches into tslab, whose version is pinned for that reason: its compiler and its executor, set up
// so that "gridbook" resolves in any folder. Its sockets are not used; server.ts stands in for them.
import { realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import type TypeScript from "@tslab/typescript-for-tslab";
import type { Converter, Diagnostic } from "tslab/dist/converter";
import { guards, uninterrupted } from "./interrupts";
import { guardAwaits, GUARDS, spellOutProperties } from "./rewrite";
import type { Content } from "./wire";

const load = createRequire(__filename);
const loadAsTslab = createRequire(load.resolve("tslab"));
const LIBRARY = path.dirname(__dirname);

/** How a cell ended. */
export type Outcome = { value: unknown } | { error: unknown } | { diagnostics: Diagnostic[] };

export interface Tslab {
  execute(code: string): Promise<Outcome>;
  complete(code: string, position: number): { start: number; end: number; candidates: string[] };
  /** The type and doc comment of the name at a position. */
  describe(code: string, position: number): string | undefined;
  isComplete(code: string): { completed: boolean; indent?: string };
}

/** Cells get the kernel's own instance of the library, and its dependencies where the user has not installed them. */
function shareModules(): void {
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (request, ...rest) {
    if (request === "gridbook") return path.join(LIBRARY, "index.js");
    try {
      return resolve.call(this, request, ...rest);
    } catch (error) {
      if (!DEPENDENCIES.includes(request)) throw error;
      return resolve.call(this, request, module);
    }
  };
}

const DEPENDENCIES = Object.keys(load("../../package.json").dependencies);

function adaptHost(host: TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>): void {
  const library = realpathSync(LIBRARY).replaceAll("\\", "/");
  const folders = (load.resolve.paths("tslab") ?? []).filter((folder) => path.basename(folder) === "node_modules");
  const places = (name: string): string[] => [path.resolve("node_modules"), ...folders].map((f) => path.join(f, name));
  Object.assign(host.options, {
    lib: ["lib.es2023.d.ts"],
    paths: { ...Object.fromEntries(DEPENDENCIES.map((name) => [name, places(name)])), gridbook: [`${library}/index`] },
    pathsBasePath: process.cwd(),
    // Only the Node types that tslab's TypeScript can read, whatever else is installed around the notebook.
    typeRoots: [path.join(loadAsTslab.resolve("@types/node/package.json"), "..", "..")],
    types: ["node"],
  });

  // A cell's variables pass to later cells as declarations, which can only name exported types. A declaration file
  // without `export {}` exports all of its types.
  const { readFile, setTimeout, watchFile } = host;
  host.readFile = (file, encoding) => {
    const text = readFile(file, encoding);
    return file.startsWith(`${library}/`) ? text?.replace(/^export \{\};$/m, "") : text;
  };
  host.watchFile = (file, ...rest) =>
    file.startsWith(`${library}/`) || file.includes("/node_modules/") ? { close() {} } : watchFile(file, ...rest);
  // tslab allows one timer, and fails for good once a new file in the folder starts this second one. The next compile
  // does the timer's work anyway.
  host.setTimeout = (callback, ...rest) =>
    callback.name === "invalidateResolutionsOfFailedLookup" ? undefined : setTimeout?.(callback, ...rest);
}

/** tslab takes no compiler options, so it is handed a TypeScript whose host factory applies ours. */
function loadConverter(): typeof import("tslab/dist/converter") {
  const file = loadAsTslab.resolve("@tslab/typescript-for-tslab");
  const ts: typeof TypeScript = load(file);
  (load.cache[file] as Module).exports = {
    ...ts,
    createWatchProgram(host: Parameters<typeof adaptHost>[0]) {
      adaptHost(host);
      return ts.createWatchProgram(host);
    },
  };
  return load("tslab/dist/converter");
}

/** Starts tslab in the current folder. `display` receives what cells show through tslab's own `display` API. */
export function startTslab(display: (content: Content, update: boolean) => void): Tslab {
  shareModules();
  const { createConverter, isCompleteCode } = loadConverter();
  const { createExecutor }: typeof import("tslab/dist/executor") = load("tslab/dist/executor");
  const { printQuickInfo }: typeof import("tslab/dist/inspect") = load("tslab/dist/inspect");
  load("tslab/dist/jupyter").lastWriteDisplayData = display;
  Object.defineProperty(globalThis, GUARDS, { value: guards });

  const plain = createConverter();
  let outcome: Outcome;
  const report = (diagnostics: Diagnostic[]): Diagnostic[] => {
    if (diagnostics.length > 0) outcome = { diagnostics };
    return diagnostics;
  };
  const converter: Converter = {
    ...plain,
    addModule: (...module) => report(uninterrupted(() => plain.addModule(...module))),
    convert: (declarations, source) =>
      uninterrupted(() => {
        const result = plain.convert(declarations, spellOutProperties(source));
        if (result.diagnostics.length > 0) {
          // Positions must be those of the text that the user wrote.
          const { diagnostics } = plain.convert(declarations, source);
          return { diagnostics: report(diagnostics.length > 0 ? diagnostics : result.diagnostics) };
        }
        const { code, waits } = guardAwaits(result.output ?? "");
        const sideOutputs = result.sideOutputs?.map((file) => ({ ...file, data: guardAwaits(file.data).code }));
        return { ...result, output: code, hasToplevelAwait: waits, sideOutputs };
      }),
  };
  const executor = createExecutor(
    process.cwd(),
    { node: converter, browser: converter, close: plain.close },
    {
      log: (value) => (outcome = { value }),
      error: (error) => "diagnostics" in outcome || (outcome = { error }),
    },
  );

  return {
    async execute(code) {
      outcome = { value: undefined };
      await executor.execute(code);
      return outcome;
    },
    complete: (code, position) => executor.complete(code, position),
    describe(code, position) {
      const info = executor.inspect(code, position);
      return info && printQuickInfo(info);
    },
    isComplete: isCompleteCode,
  };
}
