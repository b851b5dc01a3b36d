// Keeps the worker's files in step with JupyterLite's file browser. The worker must read files without waiting, and the
// file browser's store only gives promises. So the worker is told of each change beforehand, with a URL to read.
import { base64 } from "./base64";
import type { Contents, ContentsModel } from "./jupyterlite";
import type { FileChange } from "./threads";

/** Produces a file's new content. There is none for a file that is to be removed. */
type Save = (() => Promise<Uint8Array>) | Uint8Array | undefined;

const stampOf = ({ type, last_modified: time, size }: ContentsModel): string =>
  type === "directory" ? type : `${time} ${size}`;

export class Drive {
  /** The files that the worker knows of, by their paths in the file browser. */
  private readonly known = new Map<string, { stamp: string; url?: string }>();
  /** Only a file's latest content waits here, so a sweep's checkpoints cannot pile up. */
  private readonly unsaved = new Map<string, Save>();
  private work: Promise<unknown> = Promise.resolve();
  private isStale = true;
  private readonly markStale = (): void => void (this.isStale = true);

  constructor(
    private readonly contents: Contents,
    private readonly warn: (text: string) => void,
  ) {
    contents.fileChanged.connect(this.markStale);
    // Another tab may have changed the files.
    addEventListener("focus", this.markStale);
  }

  close(): void {
    this.contents.fileChanged.disconnect(this.markStale);
    removeEventListener("focus", this.markStale);
    for (const path of this.known.keys()) this.remember(path, undefined);
  }

  /** What has changed since the last call, apart from the worker's own writes. */
  changes(): Promise<FileChange[]> {
    return this.inTurn(async () => {
      const changes: FileChange[] = [];
      if (!this.isStale) return changes;
      this.isStale = false;
      const present = new Map((await this.list("")).map((model) => [model.path, model]));
      for (const path of new Set([...this.known.keys(), ...present.keys()])) {
        const model = present.get(path);
        if (!model || this.known.get(path)?.stamp !== stampOf(model))
          changes.push([`/${path}`, await this.entryOf(path, model)]);
      }
      return changes;
    });
  }

  /** Stores what the worker wrote at an absolute path. A failure is a warning, since the cell has moved on. */
  save(file: string, content: Save): void {
    const path = file.slice("/".length);
    // Files are stored in the order of their last changes, so a renamed file is stored before its old name goes.
    this.unsaved.delete(path);
    this.unsaved.set(path, content);
    void this.inTurn(async () => {
      for (const [next, latest] of this.unsaved) {
        this.unsaved.delete(next);
        await this.store(next, latest).catch((error: Error) =>
          this.warn(`${next} could not be saved in the file browser (${error.message}).`),
        );
      }
    });
  }

  /** Resolves when all that was written so far has been stored. */
  async settled(): Promise<void> {
    await this.work;
  }

  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    const result = this.work.then(step);
    this.work = result.catch(() => {});
    return result;
  }

  private async list(folder: string): Promise<ContentsModel[]> {
    const { content = [] } = await this.contents.get(folder, { content: true });
    const folders = content.filter(({ type }) => type === "directory");
    // A folder may go while it is being listed. That marks the list as stale, so it will be made again.
    const below = await Promise.all(folders.map(({ path }) => this.list(path).catch(() => [])));
    return [...content, ...below.flat()];
  }

  private remember(path: string, file: { stamp: string; url?: string } | undefined): void {
    const url = this.known.get(path)?.url;
    if (url) URL.revokeObjectURL(url);
    if (file) this.known.set(path, file);
    else this.known.delete(path);
  }

  private async entryOf(path: string, model: ContentsModel | undefined): Promise<FileChange[1]> {
    const isFile = model && model.type !== "directory";
    // A file that is half uploaded has no URL yet.
    const url = isFile ? await this.contents.getDownloadUrl(path).catch(() => undefined) : undefined;
    this.remember(path, model && { stamp: stampOf(model), url });
    if (isFile) return url ? { bytes: model.size ?? 0, url } : undefined;
    return model && "folder";
  }

  private async makeFolder(path: string): Promise<void> {
    if (path === "" || (await this.contents.get(path, { content: false }).catch(() => undefined))) return;
    await this.makeFolder(path.replace(/\/?[^/]*$/, ""));
    await this.contents.save(path, { type: "directory", format: "json" });
  }

  private async store(path: string, content: Save): Promise<void> {
    if (!content) {
      if (this.known.has(path)) await this.contents.delete(path);
      return this.remember(path, undefined);
    }
    const bytes = typeof content === "function" ? await content() : content;
    await this.makeFolder(path.replace(/\/?[^/]*$/, ""));
    const model = await this.contents.save(path, { type: "file", format: "base64", content: base64(bytes) });
    if (bytes === content) this.remember(path, { stamp: stampOf(model) });
  }
}
