// File operations that all sweep formats share, with errors that tell the user what to do.
import { GridbookError } from "../../core/errors";
import { host } from "../../core/host";

export function exists(file: string): boolean {
  return host().files.stat(file) !== undefined;
}

export function readBytes(caller: string, file: string): Uint8Array {
  try {
    return host().files.read(file);
  } catch (error) {
    throw new GridbookError(`${caller}: cannot read ${file} (${(error as Error).message}). Check the path.`);
  }
}

/** Runs an operation that changes `file`, and explains any failure. */
export function writing(caller: string, file: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    throw new GridbookError(
      `${caller}: cannot write ${file} (${(error as Error).message}). The work saved so far is safe: fix this and run again to resume.`,
      { cause: error },
    );
  }
}

/**
 * Replaces a file atomically: the content is written beside it, flushed to disk and renamed over it. The old file is
 * kept as `backup`, if that is given.
 */
export function replaceFile(caller: string, file: string, content: string | Uint8Array, backup?: string): void {
  const { files } = host();
  const draft = `${file}.draft`;
  writing(caller, file, () => {
    try {
      files.write(draft, content, { durable: true });
    } catch (error) {
      if (exists(draft)) files.remove(draft);
      throw error;
    }
    if (backup !== undefined && exists(file)) files.rename(file, backup);
    files.rename(draft, file);
  });
}
