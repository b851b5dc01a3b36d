// The input of a reader: a file or a folder on disk, or content that the caller already holds.
import { host } from "../core/host";
import { decode, type DecodedFile } from "./encoding";
import { inMegabytes, LIMITS } from "./limits";
import { errorCode, refuse, refuseSize } from "./place";

/** One file's content. It is read, and decoded, at most once. */
export interface Source {
  /** The file as messages name it. */
  readonly path: string;
  bytes(): Uint8Array;
  text(): DecodedFile;
}

export interface Folder {
  readonly path: string;
  /** The names in the folder, sorted, without hidden files, lock files and READMEs. */
  readonly names: readonly string[];
  open(name: string): Source;
}

/** Runs a step that touches the disk, and turns its failure into a GridbookError. */
export function onDisk<T>(path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    return refuse(path, `it cannot be read (${errorCode(error)})`);
  }
}

function checkSize(path: string, bytes: number): void {
  if (bytes <= LIMITS.bytes) return;
  refuseSize(path, `the file has ${inMegabytes(bytes)}, and the limit is ${inMegabytes(LIMITS.bytes)}`);
}

function lazySource(path: string, read: () => Uint8Array, encoding: string | undefined): Source {
  let content: Uint8Array | undefined;
  let decoded: DecodedFile | undefined;
  const bytes = (): Uint8Array => (content ??= read());
  // A text file's bytes are not kept, since a large case would then be in memory twice.
  return { path, bytes, text: () => (decoded ??= decode(path, content ?? read(), encoding)) };
}

export function fileSource(path: string, encoding?: string): Source {
  const { files } = host();
  const read = (): Uint8Array => {
    const stats = onDisk(path, () => files.stat(path)) ?? refuse(path, "it cannot be read (ENOENT)");
    if (stats.kind !== "file") refuse(path, "this is not an ordinary file");
    checkSize(path, stats.bytes);
    return onDisk(path, () => files.read(path));
  };
  return lazySource(path, read, encoding);
}

/** Text is treated as a UTF-8 file, so that the same limits and checks apply. `encoding` is for bytes only. */
export function memorySource(path: string, content: string | Uint8Array, encoding?: string): Source {
  const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
  checkSize(path, bytes.length);
  return lazySource(path, () => bytes, typeof content === "string" ? "utf-8" : encoding);
}

export function openFolder(path: string, encoding?: string): Folder {
  const { files } = host();
  // Editors and spreadsheets leave their own files beside those that they have open.
  const names = onDisk(path, () => files.list(path)).filter((name) => !/^(?:\.|~\$|readme\b)/i.test(name));
  return { path, names: names.sort(), open: (name) => fileSource(files.join(path, name), encoding) };
}
