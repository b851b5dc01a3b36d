// Loads what cells import. Packages are left to the platform. The user's own files are compiled and kept here, so that
// an edit to one is seen by the next import of it, or of any file that imports it.
import { dirname, isAbsolute, relative, resolve } from "pathe";
import { guards } from "./awaits";
import { IMPORTER, toCommonJS } from "./commonjs";
import { registerFile, traceOf } from "./origins";
import type { Platform, Require } from "./platform";
import { guardAwaits } from "./rewrite";

/** The variables that a cell or a file sees, in the order of `Modules.scopeOf`. */
export const SCOPE = ["require", "__filename", "__dirname", IMPORTER].join(", ");

/** What is tried after a name that has no ending of its own, in order. */
const ENDINGS = [".ts", ".tsx", ".js", ".json", ".mts", ".mjs", ".cts", ".cjs"];

export interface SourceFiles {
  readFile(file: string): string | undefined;
  fileExists(file: string): boolean;
}

/** What compiled code uses in place of `import`. */
interface Importer {
  require(name: string): unknown;
  /** Also loads modules that wait at their top level. */
  load(name: string): Promise<unknown>;
  /** What `import(name)` gives. */
  namespace(name: string): Promise<unknown>;
  readonly meta: { url: string; filename: string; dirname: string };
}

interface Module {
  readonly file: string;
  readonly text: string;
  /** The files that have imported this one. */
  readonly importers: Set<string>;
  exports: unknown;
  /** Settles when a module that is loading in the background has run. */
  loading?: Promise<void>;
}

interface Script {
  readonly imports: readonly string[];
  /** Whether it has `await` at its top level. */
  readonly waits: boolean;
  run(): unknown;
}

/** A module's exports as `import` shows them: those of CommonJS or JSON are also the default. */
function namespaceOf(exports: unknown): unknown {
  const fields: { __esModule?: boolean } = Object(exports);
  const isNamespace = fields.__esModule || Object.prototype.toString.call(exports) === "[object Module]";
  return isNamespace ? exports : { ...fields, default: exports };
}

export class Modules {
  private readonly loaded = new Map<string, Module>();
  /** The packages that only `import` could load, by the importing folder and their name. */
  private readonly awaitedPackages = new Map<string, unknown>();
  private readonly cell: string;

  /** `tslab` gives tslab's own module, through which cells reach its displays. */
  constructor(
    private readonly platform: Platform,
    private readonly files: SourceFiles,
    private readonly tslab: () => unknown,
  ) {
    this.cell = resolve(platform.workingFolder, "[cell]");
  }

  /** The values of the variables in `SCOPE`, for a file or else for a cell. */
  scopeOf(file = this.cell): [Require, string, string, Importer] {
    const folder = dirname(file);
    const native = this.platform.requireFrom(folder);
    const require = (name: string): unknown => this.require(name, file);
    const load = (name: string): Promise<unknown> => this.load(name, file, []);
    const url = `file://${encodeURI(file.replace(/^\/?/, "/")).replace(/[#?]/g, encodeURIComponent)}`;
    const meta = { url, filename: file, dirname: folder };
    Object.assign(require, native, { resolve: (name: string) => this.find(name, file) ?? native.resolve?.(name) });
    return [require, file, folder, { require, load, namespace: (name) => load(name).then(namespaceOf), meta }];
  }

  /** Forgets the modules that an interrupt left half loaded. */
  abandon(): void {
    for (const { file, loading } of this.loaded.values()) if (loading) this.forget(file);
  }

  /** The user's file that a name stands for, if it stands for one. TypeScript comes first, as it does for the types. */
  private find(name: string, importer: string): string | undefined {
    const given = name.startsWith("file:")
      ? decodeURIComponent(new URL(name).pathname).replace(/^\/(?=\w:)/, "")
      : name;
    if (!/^\.\.?(\/|$)/.test(given) && !isAbsolute(given)) return undefined;
    const path = resolve(dirname(importer), given);
    const { workingFolder, libraryFolder } = this.platform;
    if (path.startsWith(`${libraryFolder}/`) || relative(workingFolder, path).split("/").includes("node_modules"))
      return undefined;
    const main = JSON.parse(this.files.readFile(`${path}/package.json`) ?? "{}").main ?? "index";
    const candidates = [path, resolve(path, main), `${path}/index`].flatMap((stem) => [
      stem.replace(/\.([cm]?)js$/, ".$1ts"),
      stem,
      ...ENDINGS.map((ending) => stem + ending),
    ]);
    return candidates.find((file) => !file.endsWith(".node") && this.files.fileExists(file));
  }

  private forget(file: string): void {
    const module = this.loaded.get(file);
    this.loaded.delete(file);
    for (const importer of module?.importers ?? []) this.forget(importer);
  }

  /** A file's module if it is loaded. A cell's import first drops all that have been edited, and their importers. */
  private known(file: string, importer: string): Module | undefined {
    if (importer === this.cell)
      for (const each of this.loaded.values()) if (this.files.readFile(each.file) !== each.text) this.forget(each.file);
    const module = this.loaded.get(file);
    module?.importers.add(importer);
    return module;
  }

  private add(file: string, importer: string): Module {
    const module = { file, text: this.files.readFile(file) ?? "", importers: new Set([importer]), exports: {} };
    this.loaded.set(file, module);
    return module;
  }

  private compile(module: Module): Script {
    const { file, text } = module;
    if (file.endsWith(".json")) return { imports: [], waits: false, run: () => (module.exports = parseJson(module)) };
    const compiled = toCommonJS(text.replace(/^#!/, "//"), file);
    const guarded = guardAwaits(compiled.code);
    const checked = this.platform.makeInterruptible?.(guarded.code) ?? { code: guarded.code };
    const traces = [traceOf(compiled.code), guarded.trace, ...("trace" in checked ? [checked.trace] : [])];
    const name = registerFile(relative(this.platform.workingFolder, file), text, traces);
    // In a circle of imports, a file is seen before it has run, and must not be taken for CommonJS then.
    if (compiled.code.includes('Object.defineProperty(exports, "__esModule"'))
      Object.defineProperty(module.exports, "__esModule", { value: true });
    const body = `${guarded.waits ? "async " : ""}function () {\n${checked.code}\n}`;
    const wrapper = (0, eval)(`(module, exports, ${SCOPE}) => ${body}${name}`);
    const run = (): unknown => wrapper(module, module.exports, ...this.scopeOf(file)).call(module.exports);
    return { imports: compiled.imports, waits: guarded.waits, run };
  }

  private requirePackage(name: string, importer: string): unknown {
    if (name === "tslab") return this.tslab();
    const folder = dirname(importer);
    return this.awaitedPackages.get(`${folder}:${name}`) ?? this.platform.requireFrom(folder)(name);
  }

  private require(name: string, importer: string): unknown {
    const file = this.find(name, importer);
    if (!file) return this.requirePackage(name, importer);
    const known = this.known(file, importer);
    if (known) return known.exports;
    const module = this.add(file, importer);
    // An interrupt runs no catch block, so the module counts as loading until it has run.
    module.loading = Promise.resolve();
    try {
      const { waits, run } = this.platform.uninterrupted(() => this.compile(module));
      if (waits) throw new Error(`"${name}" has await at its top level, so it cannot be required. Use import.`);
      run();
    } catch (error) {
      this.forget(file);
      throw error;
    }
    module.loading = undefined;
    return module.exports;
  }

  private async loadPackage(name: string, importer: string): Promise<unknown> {
    try {
      return this.requirePackage(name, importer);
    } catch (error) {
      const folder = dirname(importer);
      const imported = this.platform.importInstead?.(name, folder, error);
      if (!imported) throw error;
      const exports = await guards.value(imported);
      this.awaitedPackages.set(`${folder}:${name}`, exports);
      return exports;
    }
  }

  /** `chain` lists the files that are waiting for this one, which it must not wait for in turn. */
  private async load(name: string, importer: string, chain: readonly string[]): Promise<unknown> {
    const file = this.find(name, importer);
    if (!file) return this.loadPackage(name, importer);
    let module = this.known(file, importer);
    if (!module) {
      module = this.add(file, importer);
      module.loading = Promise.resolve(module).then((added) => this.evaluate(added, [...chain, file]));
    }
    if (!chain.includes(file)) await guards.value(module.loading);
    return module.exports;
  }

  private async evaluate(module: Module, chain: readonly string[]): Promise<void> {
    try {
      const { imports, run } = this.platform.uninterrupted(() => this.compile(module));
      for (const name of imports) await guards.value(this.load(name, module.file, chain));
      await guards.value(run());
    } catch (error) {
      this.forget(module.file);
      throw error;
    }
    module.loading = undefined;
  }
}

function parseJson({ file, text }: Module): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${file}: ${(error as Error).message}`);
  }
}
