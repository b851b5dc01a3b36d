// Everything that reaches into tslab, whose version is pinned for that reason: its compiler and its executor, set up
// so that "gridbook" resolves in any folder. Its sockets are not used; server.ts stands in for them.
import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import type TypeScript from "@tslab/typescript-for-tslab";
import type { Converter, Diagnostic } from "tslab/dist/converter";
import { guards, uninterrupted } from "./interrupts";
import { registerCell } from "./origins";
import { blankExports, guardAwaits, GUARDS, spellOutProperties } from "./rewrite";
import type { Content } from "./wire";

const load = createRequire(__filename);
const loadAsTslab = createRequire(load.resolve("tslab"));
const LIBRARY = path.dirname(__dirname);

/** Node 20 has these, and TypeScript 5.0 does not know them. */
const NEWER_ARRAY_METHODS = `
interface ReadonlyArray<T> extends CopyingMethods<T> {}
interface Array<T> extends CopyingMethods<T> {}
interface CopyingMethods<T> {
  toSorted(compare?: (a: T, b: T) => number): T[];
  toReversed(): T[];
  toSpliced(start: number, deleteCount?: number, ...items: T[]): T[];
  with(index: number, value: T): T[];
}`;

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
      const isOurs = (folder: string): boolean => existsSync(path.join(folder, request.split("/")[0]));
      if (!/^[@\w]/.test(request) || !module.paths.some(isOurs)) throw error;
      return resolve.call(this, request, module);
    }
  };
}

const slashed = (file: string): string => file.replaceAll("\\", "/");

/** The compiler's view of `shareModules`. Paths are relative, as it names types across cells by them only then. */
function modulePaths(): Record<string, string[]> {
  const from = (folder: string, end: string): string =>
    slashed(path.join(path.relative(".", realpathSync(folder)), end));
  const searched = [createRequire(path.resolve("cell.js")), load].flatMap((each) => each.resolve.paths("tslab") ?? []);
  const folders = [...new Set(searched)].filter((folder) => existsSync(folder));
  return {
    gridbook: [from(LIBRARY, "index")],
    "gridbook/dist/*": [from(LIBRARY, "*")],
    "*": folders.map((folder) => from(folder, "*")),
  };
}

function adaptHost(host: TypeScript.WatchCompilerHostOfFilesAndCompilerOptions<TypeScript.BuilderProgram>): void {
  const library = slashed(LIBRARY);
  Object.assign(host.options, {
    lib: ["lib.es2023.d.ts"],
    inlineSourceMap: true,
    paths: modulePaths(),
    pathsBasePath: slashed(process.cwd()),
    // Only the Node types that tslab's TypeScript can read, whatever else is installed around the notebook.
    typeRoots: [path.join(loadAsTslab.resolve("@types/node/package.json"), "..", "..")],
    types: ["node"],
  });

  // A cell's variables pass to later cells as declarations, which can only name exported types. A declaration file
  // without `export {}` exports all of its types.
  const { readFile, setTimeout, watchFile } = host;
  host.readFile = (file, encoding) => {
    const text = readFile(file, encoding);
    if (file.endsWith("/lib.es2023.array.d.ts")) return text + NEWER_ARRAY_METHODS;
    return file.startsWith(`${library}/`) ? text?.replace(/^export \{\};$/m, "") : text;
  };
  host.watchFile = (file, ...rest) =>
    file.startsWith(`${library}/`) || file.includes("/node_modules/") ? { close() {} } : watchFile(file, ...rest);
  // tslab allows one timer, and fails for good once a new file in the folder starts this second one. The next compile
  // does the timer's work anyway.
  host.setTimeout = (callback, ...rest) =>
    callback.name === "invalidateResolutionsOfFailedLookup" ? undefined : setTimeout?.(callback, ...rest);
}

/**
 * tslab takes no compiler options, so it is handed a TypeScript that applies ours. It compiles in two stages, to a
 * module and then to CommonJS; `stages` is told of the first output by the second.
 */
function loadConverter(stages: Map<string, string>): typeof import("tslab/dist/converter") {
  const file = loadAsTslab.resolve("@tslab/typescript-for-tslab");
  const ts: typeof TypeScript = load(file);
  (load.cache[file] as Module).exports = {
    ...ts,
    createWatchProgram(host: Parameters<typeof adaptHost>[0]) {
      adaptHost(host);
      return ts.createWatchProgram(host);
    },
    transpileModule(input: string, options: TypeScript.TranspileOptions) {
      const compilerOptions = { ...options.compilerOptions, inlineSourceMap: true };
      const result = ts.transpileModule(input, { ...options, compilerOptions });
      stages.set(result.outputText, input);
      return result;
    },
  };
  return load("tslab/dist/converter");
}

/** Starts tslab in the current folder. `display` receives what cells show through tslab's own `display` API. */
export function startTslab(display: (content: Content, update: boolean) => void): Tslab {
  shareModules();
  const stages = new Map<string, string>();
  const { createConverter, isCompleteCode } = loadConverter(stages);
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
        const result = plain.convert(declarations, spellOutProperties(blankExports(source)));
        if (result.diagnostics.length > 0) {
          // Positions must be those of the text that the user wrote.
          const { diagnostics } = plain.convert(declarations, blankExports(source));
          return { diagnostics: report(diagnostics.length > 0 ? diagnostics : result.diagnostics) };
        }
        const { output = "" } = result;
        const { code, waits } = guardAwaits(output);
        const name = registerCell(source, [stages.get(output) ?? "", output]);
        stages.clear();
        const sideOutputs = result.sideOutputs?.map((file) => ({ ...file, data: guardAwaits(file.data).code }));
        return { ...result, output: code + name, hasToplevelAwait: waits, sideOutputs };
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
