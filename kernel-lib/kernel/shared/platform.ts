// What the cells' half of the kernel needs of the machine that it runs on. ../platform.ts fills it in for Node,
// and ../browser/platform.ts for browsers.
import type { Content } from "./messages";
import type { Trace } from "./rewrite";

/** The functions of tslab's converter.js, executor.js and inspect.js. */
export type TslabModules = Pick<typeof import("tslab/dist/converter"), "createConverter"> &
  Pick<typeof import("tslab/dist/executor"), "createExecutor"> &
  Pick<typeof import("tslab/dist/inspect"), "printQuickInfo">;

export type Require = ((name: string) => unknown) & { resolve?(name: string): string };

export interface Platform {
  readonly name: "node" | "browser";
  /** The folder of gridbook's declaration files, with forward slashes. */
  readonly libraryFolder: string;
  /** The notebook's folder. */
  readonly workingFolder: string;
  /** The options that say where types are found: `paths`, `types` and the like. */
  readonly compilerOptions: Record<string, unknown>;
  /** The types of the globals that the platform adds for cells. */
  readonly declarations: string;
  /** Loads packages, as a module in a folder would. */
  requireFrom(folder: string): Require;
  /** Imports a package as an ES module, if `error` says that `require` failed for that reason. */
  importInstead?(name: string, folder: string, error: unknown): Promise<unknown> | undefined;
  /** Runs a `!command` line. */
  runCommand(command: string): Promise<void>;
  /** The processor time that the kernel has used, if that can be known. */
  cpuSeconds?(): number;
  /**
   * Loads tslab so that it finds `typescript` in place of its own compiler. That copy shares the compiler's `sys`,
   * through which all files are read. `display` receives what cells show through tslab's own display API.
   */
  loadTslab(typescript: object, display: (content: Content, update: boolean) => void): TslabModules;
  /** Runs work that would be left in a broken state if it were cut short. */
  uninterrupted<T>(work: () => T): T;
  /** A last rewrite of compiled code, for a machine that cannot cut code short from outside. */
  makeInterruptible?(compiled: string): { code: string; trace: Trace };
  /** A value as `console.log` prints it. */
  format(value: unknown): string;
  /** Whether a stack frame lies in the runtime, tslab or the kernel, and so is of no use to a reader. */
  isPlumbing(frame: string): boolean;
}
