// What running cells needs of Node: tslab's modules, and a module lookup in which "gridbook" resolves in any folder.
import { existsSync, realpathSync } from "node:fs";
import Module, { createRequire } from "node:module";
import path from "node:path";
import { format } from "node:util";
import { runCommand } from "./children";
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

/** The errors by which `require` refuses a package that `import` may load. */
const IMPORT_ONLY = ["ERR_REQUIRE_ESM", "ERR_REQUIRE_ASYNC_MODULE", "ERR_PACKAGE_PATH_NOT_EXPORTED"];

function importInstead(name: string, folder: string, error: unknown): Promise<unknown> | undefined {
  if (!IMPORT_ONLY.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "")) return undefined;
  // import() looks for a package from the module that calls it, so that module must lie in the folder.
  const file = path.join(folder, "[cell].cjs");
  const caller = new Module(file) as Module & { _compile(code: string, file: string): void };
  caller._compile("module.exports = (name) => import(name);", file);
  const marked = (namespace: object): object =>
    new Proxy(namespace, { get: (target, key) => key === "__esModule" || Reflect.get(target, key) });
  return caller.exports(name).then(marked);
}

function cpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

const DECLARATIONS = `
/** Asks for a line from the keyboard, under the cell. An empty line gives \`fallback\`. */
declare function prompt(question?: string, fallback?: string): string;`;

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
    name: "node",
    libraryFolder: slashed(LIBRARY),
    workingFolder: process.cwd(),
    compilerOptions: {
      paths: modulePaths(),
      pathsBasePath: slashed(process.cwd()),
      // Only the Node types that tslab's TypeScript can read, whatever else is installed around the notebook.
      typeRoots: [path.join(loadAsTslab.resolve("@types/node/package.json"), "..", "..")],
      types: ["node"],
    },
    declarations: DECLARATIONS,
    requireFrom: (folder) => createRequire(path.join(folder, "[cell].js")),
    importInstead,
    runCommand,
    cpuSeconds,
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
