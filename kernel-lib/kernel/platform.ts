// What running cells needs of Node: tslab's modules, and a module lookup in which "gridbook" resolves in any folder.
import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import { format } from "node:util";
import { uninterrupted } from "./interrupts";
import type { Platform } from "./shared/platform";

const load = createRequire(__filename);
const loadAsTslab = createRequire(load.resolve("tslab"));
const LIBRARY = path.dirname(__dirname);
const DANFO = "vendor/danfojs/index";

/** Cells get the kernel's own instance of the library, and its dependencies where the user has not installed them. */
function shareModules(): void {
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = function (request, ...rest) {
    if (request === "gridbook") return path.join(LIBRARY, "index.js");
    // A second copy of danfojs would register all of TensorFlow again, with a warning for each of its operations.
    if (request === "danfojs-node") return path.join(LIBRARY, `${DANFO}.js`);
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
    "danfojs-node": [from(LIBRARY, DANFO)],
    "gridbook/dist/*": [from(LIBRARY, "*")],
    "*": folders.map((folder) => from(folder, "*")),
  };
}

export function nodePlatform(): Platform {
  shareModules();
  return {
    libraryFolder: slashed(LIBRARY),
    workingFolder: process.cwd(),
    compilerOptions: {
      paths: modulePaths(),
      pathsBasePath: slashed(process.cwd()),
      // Only the Node types that tslab's TypeScript can read, whatever else is installed around the notebook.
      typeRoots: [path.join(loadAsTslab.resolve("@types/node/package.json"), "..", "..")],
      types: ["node"],
    },
    loadTslab(typescript, display) {
      const file = loadAsTslab.resolve("@tslab/typescript-for-tslab");
      load(file);
      (load.cache[file] as Module).exports = typescript;
      load("tslab/dist/jupyter").lastWriteDisplayData = display;
      return { ...load("tslab/dist/converter"), ...load("tslab/dist/executor"), ...load("tslab/dist/inspect") };
    },
    uninterrupted,
    format: (value) => format(value),
    isPlumbing: (frame) => /\bnode:|[\\/]tslab[\\/]/.test(frame) || frame.includes(__dirname),
  };
}
