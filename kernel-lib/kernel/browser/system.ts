// The compiler's view of a browser's files.
import type ts from "@tslab/typescript-for-tslab";
import { readText } from "../../core/files";
import type { BrowserFiles } from "../../host/browser-files";

/** The folder of the compiler's own declarations, such as lib.es5.d.ts. */
export const TYPESCRIPT_FOLDER = "/node_modules/typescript/lib";

export function compilerSystem(files: BrowserFiles): ts.System {
  const isFile = (path: string): boolean => files.stat(path)?.kind === "file";
  const isFolder = (path: string): boolean => files.stat(path)?.kind === "folder";
  const ignore = (): void => {};
  return {
    args: [],
    newLine: "\n",
    useCaseSensitiveFileNames: true,
    write: ignore,
    writeFile: ignore,
    createDirectory: ignore,
    exit: ignore,
    readFile: (path) => (isFile(path) ? readText(path) : undefined),
    resolvePath: (path) => files.absolute(path),
    fileExists: isFile,
    directoryExists: isFolder,
    getExecutingFilePath: () => `${TYPESCRIPT_FOLDER}/typescript.js`,
    getCurrentDirectory: () => files.workingFolder(),
    getDirectories: (path) => (isFolder(path) ? files.list(path).filter((name) => isFolder(`${path}/${name}`)) : []),
    // This serves only a tsconfig.json's patterns, and cells have none.
    readDirectory: () => [],
    // The kernel looks for edits itself, before each compile.
    watchFile: () => ({ close: ignore }),
  };
}
