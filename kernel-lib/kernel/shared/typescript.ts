// tslab takes no compiler options, so it is handed a TypeScript that applies ours.
import ts from "@tslab/typescript-for-tslab";
import type { Platform } from "./platform";
import { VARIABLES } from "./variables";

type WatchHost = ts.WatchCompilerHostOfFilesAndCompilerOptions<ts.BuilderProgram>;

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

function adaptHost(host: WatchHost, { compilerOptions, libraryFolder: library }: Platform): void {
  Object.assign(host.options, { lib: ["lib.es2023.d.ts"], inlineSourceMap: true }, compilerOptions);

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

/** The TypeScript that tslab's converter must find when it loads its own. */
export function typescriptForTslab(platform: Platform): object {
  return {
    ...ts,
    createWatchProgram(host: WatchHost) {
      adaptHost(host, platform);
      return ts.createWatchProgram(host);
    },
    // tslab turns each name that an earlier cell declared into `exports.name`. shareVariables finds them by this name.
    factory: {
      ...ts.factory,
      createIdentifier: (text: string) => ts.factory.createIdentifier(text === "exports" ? VARIABLES : text),
    },
    // tslab compiles to an ES module, and then with this to CommonJS. That step is put off until after our rewrites.
    transpileModule: (input: string) => ({ outputText: input }),
  };
}

/** An ES module as CommonJS, with a source map. */
export function toCommonJS(module: string): string {
  const compilerOptions = {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    newLine: ts.NewLineKind.LineFeed,
    esModuleInterop: true,
    noImplicitUseStrict: true,
    inlineSourceMap: true,
  };
  return ts.transpileModule(module, { fileName: "cell.js", compilerOptions }).outputText;
}
