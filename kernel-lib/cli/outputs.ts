// The check of a command's output files, made before any work.
import path from "node:path";
import { GridbookError, quote } from "../core/errors";
import { extensionOf } from "../core/files";

/** Refuses an output, by its flag, that has another extension or would replace another of the command's files. */
export function checkOutputs(
  caller: string,
  extensions: readonly string[],
  outputs: Record<string, string | undefined>,
  inputs: (string | undefined)[],
): void {
  const taken = inputs.flatMap((file) => (file ? path.resolve(file) : []));
  for (const [flag, file] of Object.entries(outputs)) {
    if (file === undefined) continue;
    if (!extensions.includes(extensionOf(file))) {
      throw new GridbookError(`${caller}: --${flag} must name a ${extensions.join(" or ")} file, not ${quote(file)}.`);
    }
    if (taken.includes(path.resolve(file))) {
      throw new GridbookError(
        `${caller}: --${flag} would replace ${file}, which this command also uses. Choose another name.`,
      );
    }
    taken.push(path.resolve(file));
  }
}
