// A browser's file system: a table in memory, with the package's own files in a folder that cannot be changed.
import { dirname, join } from "pathe";
import type { Files } from "../core/host";
import { type Assets, readAsset } from "./browser-assets";

export const PACKAGE_FOLDER = "/node_modules/gridbook";

/** A file's content is fetched only when it is read. */
export type Entry = "folder" | { readonly bytes: number; read(): Uint8Array };

const REASONS = {
  ENOENT: "no such file or folder",
  EISDIR: "this is a folder",
  ENOTDIR: "a part of the path is not a folder",
  EROFS: "gridbook's own files cannot be changed",
};

function fail(code: keyof typeof REASONS, path: string): never {
  throw Object.assign(new Error(`${code}: ${REASONS[code]}, '${path}'`), { code });
}

export class BrowserFiles implements Files {
  private readonly entries = new Map<string, Entry>([["/", "folder"]]);

  /** `keep` hears of each file that is written, or with no content removed, to store it somewhere more lasting. */
  constructor(
    assets: Assets,
    private readonly folder = "/",
    private readonly keep?: (path: string, content: Uint8Array | undefined) => void,
  ) {
    this.set(folder, "folder");
    for (const [name, bytes] of Object.entries(assets.sizes)) {
      let content: Uint8Array | undefined;
      this.set(join(PACKAGE_FOLDER, name), { bytes, read: () => (content ??= readAsset(assets, name)) });
    }
  }

  /** Records what is at an absolute path, with the folders that lead to it. `keep` does not hear of this. */
  set(path: string, entry: Entry | undefined): void {
    if (entry && !this.entries.has(dirname(path))) this.set(dirname(path), "folder");
    if (entry) this.entries.set(path, entry);
    else this.entries.delete(path);
  }

  absolute(path: string): string {
    const steps: string[] = [];
    for (const step of (/^[/\\]/.test(path) ? path : `${this.folder}/${path}`).split(/[/\\]/)) {
      if (step === "..") steps.pop();
      else if (step !== "" && step !== ".") steps.push(step);
    }
    return `/${steps.join("/")}`;
  }

  /** The absolute path of a file that may be written. Any other throws. */
  writable(path: string): string {
    const file = this.absolute(path);
    if (`${file}/`.startsWith(`${dirname(PACKAGE_FOLDER)}/`)) fail("EROFS", path);
    if (this.entries.get(file) === "folder") fail("EISDIR", path);
    let parent = dirname(file);
    while (!this.entries.has(parent) && parent !== dirname(parent)) parent = dirname(parent);
    return this.entries.get(parent) === "folder" ? file : fail("ENOTDIR", path);
  }

  workingFolder(): string {
    return this.folder;
  }

  dataPath(...parts: string[]): string {
    return join(PACKAGE_FOLDER, "data", ...parts);
  }

  join(...parts: string[]): string {
    return join(...parts);
  }

  stat(path: string): ReturnType<Files["stat"]> {
    const entry = this.entries.get(this.absolute(path));
    return entry && (entry === "folder" ? { kind: "folder", bytes: 0 } : { kind: "file", bytes: entry.bytes });
  }

  list(folder: string): string[] {
    if (this.stat(folder)?.kind !== "folder") fail(this.stat(folder) ? "ENOTDIR" : "ENOENT", folder);
    const start = this.absolute(folder).replace(/\/?$/, "/");
    const below = [...this.entries.keys()].filter((path) => path.startsWith(start));
    return below
      .map((path) => path.slice(start.length))
      .filter((name) => name !== "" && !name.includes("/"))
      .sort();
  }

  read(path: string): Uint8Array {
    const entry = this.entries.get(this.absolute(path)) ?? fail("ENOENT", path);
    return entry === "folder" ? fail("EISDIR", path) : entry.read().slice();
  }

  write(path: string, content: string | Uint8Array): void {
    const file = this.writable(path);
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content);
    this.set(file, { bytes: bytes.length, read: () => bytes });
    this.keep?.(file, bytes);
  }

  append(path: string, text: string): void {
    const [start, end] = [this.read(path), new TextEncoder().encode(text)];
    const whole = new Uint8Array(start.length + end.length);
    whole.set(start);
    whole.set(end, start.length);
    this.write(path, whole);
  }

  rename(from: string, to: string): void {
    const content = this.read(from);
    if (this.writable(from) === this.writable(to)) return;
    this.write(to, content);
    this.remove(from);
  }

  remove(path: string): void {
    if (!this.stat(path)) return;
    const file = this.writable(path);
    this.set(file, undefined);
    this.keep?.(file, undefined);
  }
}
