// What `require` finds in a browser. A package is fetched when a cell or the library first asks for it.
import graphology from "graphology";
import * as gridbook from "../../reported";
import { readText } from "../../core/files";
import { host } from "../../core/host";
import { PACKAGE_FOLDER } from "../../host/browser-files";
import type { Require } from "../shared/platform";
import { KERNEL_ASSETS } from "./threads";

/** Runs a script in the worker's global scope, and gives its last value. */
export const runScript = (code: string): unknown => (0, eval)(code);

/** Runs a CommonJS module. `names` are further variables that it sees. */
export function runModule(code: string, file: string, module: { exports: unknown }, names: object): unknown {
  const scope = { module, exports: module.exports, ...names };
  const wrapped = `(function (${Object.keys(scope).join()}) {${code}\n})\n//# sourceURL=${encodeURI(file)}`;
  (runScript(wrapped) as (...values: unknown[]) => void)(...Object.values(scope));
  return module.exports;
}

/** The part of Node's `fs` through which danfojs and SheetJS read and write whole files. */
const fileSystemOfPackages = {
  constants: {},
  access: (path: string, _mode: unknown, done: (isMissing: boolean) => void): void => done(!host().files.stat(path)),
  // Papa Parse, the only reader of such a stream, takes text as well, but then counts a final line break as a row.
  createReadStream: (path: string): string => readText(path).replace(/\r?\n$/, ""),
  readFileSync: (path: string, encoding?: string) => (encoding ? readText(path) : host().files.read(path)),
  writeFileSync: (path: string, content: string | Uint8Array): void => host().files.write(path, content),
};

/** Cells share these with the kernel, so that `instanceof` holds between them. */
const SHARED: Record<string, unknown> = { gridbook, graphology, highs: async () => host().library("highs") };

const fetched = new Map<string, Record<string, () => unknown>>();

function modulesOf(name: string): Record<string, () => unknown> {
  const file = `${PACKAGE_FOLDER}/${KERNEL_ASSETS.package(name)}`;
  if (!fetched.has(name) && host().files.stat(file)) {
    const require: Require = (wanted) => (wanted === "fs" ? fileSystemOfPackages : requirePackage(wanted));
    fetched.set(name, runModule(readText(file), file, { exports: {} }, { require }) as Record<string, () => unknown>);
  }
  return fetched.get(name) ?? {};
}

export function requirePackage(name: string): unknown {
  if (Object.hasOwn(SHARED, name)) return SHARED[name];
  const modules = modulesOf(/^(@[^/]*\/)?[^/]*/.exec(name)?.[0] ?? name);
  const key = name.replace(/(\/index)?(\.js)?$/, "");
  if (Object.hasOwn(modules, key)) return modules[key]();
  throw new Error(
    `Cannot find module '${name}'. In a browser, a cell can import gridbook, the packages that come with it, ` +
      "and your own files, but none of Node's modules.",
  );
}
