// What running cells needs of a browser. tslab's own modules run unchanged, on stand-ins for the little of Node that they use.
import ts from "@tslab/typescript-for-tslab";
import { format } from "node-inspect-extracted";
import * as pathe from "pathe";
import { GridbookError } from "../../core/errors";
import { readText } from "../../core/files";
import { type BrowserFiles, PACKAGE_FOLDER } from "../../host/browser-files";
import type { Content } from "../shared/messages";
import type { Platform, TslabModules } from "../shared/platform";
import { base64 } from "./base64";
import { addChecks } from "./checks";
import { requirePackage, runModule, runScript } from "./modules";
import { compilerSystem } from "./system";
import { KERNEL_ASSETS } from "./threads";

const TSLAB_FOLDER = "/node_modules/tslab/dist";
/** tslab chooses the version of JavaScript that it emits by Node's. */
const NODE_VERSION = 20;

const DECLARATIONS = `
/** Asks for a line from the keyboard, under the cell. A browser needs \`await\` before it. An empty line gives \`fallback\`. */
declare function prompt(question?: string, fallback?: string): Promise<string>;
declare const __dirname: string;
declare const __filename: string;`;

async function runCommand(command: string): Promise<void> {
  throw new GridbookError(
    `"!${command}" cannot run: a browser has no shell, and cannot install packages. Run this notebook in JupyterLab on your machine.`,
  );
}

/** Node's `Buffer`, with which tslab's display API encodes a picture. */
class Bytes {
  static from = (bytes: Uint8Array): object => ({ toString: () => base64(bytes) });
}

function loadTslab(typescript: object, display: (content: Content, update: boolean) => void): TslabModules {
  const modules: Record<string, unknown> = {
    "@tslab/typescript-for-tslab": typescript,
    "../package.json": JSON.parse(readText(`${TSLAB_FOLDER}/../package.json`)),
    "./jupyter": { lastWriteDisplayData: display },
    crypto: { randomBytes: () => ({ toString: () => crypto.getRandomValues(new Uint32Array(2)).join("-") }) },
    module: { createRequire: () => requirePackage },
    path: { ...pathe, default: pathe, __esModule: true },
    semver: { major: () => NODE_VERSION },
    vm: { runInThisContext: runScript },
  };
  function load(name: string): object {
    const file = `${TSLAB_FOLDER}/${name === ".." ? "public" : name.slice("./".length)}.js`;
    const names = { require: load, process: {}, Buffer: Bytes, __dirname: TSLAB_FOLDER };
    return (modules[name] ??= runModule(readText(file), file, { exports: {} }, names)) as object;
  }
  return { ...load("./converter"), ...load("./executor"), ...load("./inspect") } as TslabModules;
}

export function browserPlatform(files: BrowserFiles): Platform {
  const texts: Record<string, string> = JSON.parse(readText(`${PACKAGE_FOLDER}/${KERNEL_ASSETS.compiler}`));
  for (const [path, text] of Object.entries(texts))
    files.set(path, { bytes: text.length, read: () => new TextEncoder().encode(text) });
  (ts as unknown as { setSys(system: ts.System): void }).setSys(compilerSystem(files));
  return {
    name: "browser",
    libraryFolder: `${PACKAGE_FOLDER}/dist`,
    workingFolder: files.workingFolder(),
    compilerOptions: {
      lib: ["lib.es2023.d.ts", "lib.webworker.d.ts", "lib.webworker.iterable.d.ts"],
      typeRoots: ["/node_modules/@types"],
      types: ["cell"],
    },
    declarations: DECLARATIONS,
    requireFrom: () => requirePackage,
    runCommand,
    loadTslab,
    // Only code with checks in it is cut short, and the compiler has none.
    uninterrupted: (work) => work(),
    makeInterruptible: (compiled) => addChecks(compiled, "cell"),
    format: (value) => format(value),
    isPlumbing: (frame) => /\/tslab\/|\(<anonymous>\)/.test(frame) || frame.includes(KERNEL_ASSETS.script),
  };
}
