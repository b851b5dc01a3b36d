// What the library asks of the machine that it runs on. The modules in host/ fill this in, for Node and for browsers,
// so that the model and the studies import nothing of either.

/** A file system. Paths are the host's own, and a failure throws the host's error, with a `code` such as "ENOENT". */
export interface Files {
  /** The folder that relative paths start from. */
  workingFolder(): string;
  /** The path of a file in the package's data folder. */
  dataPath(...parts: string[]): string;
  join(...parts: string[]): string;
  /** What is at a path, or undefined if nothing is. */
  stat(path: string): { readonly kind: "file" | "folder" | "other"; readonly bytes: number } | undefined;
  /** The names in a folder. */
  list(folder: string): string[];
  read(path: string): Uint8Array;
  /** Writes a file, and any folders that lead to it. A `durable` write has reached the disk when it returns. */
  write(path: string, content: string | Uint8Array, options?: { readonly durable?: boolean }): void;
  /** Adds text to the end of a file that exists. It has reached the disk when this returns. */
  append(path: string, text: string): void;
  rename(from: string, to: string): void;
  /** Removes a file, if it is there. */
  remove(path: string): void;
}

/** One end of the line between a thread and its starter. Messages are structured clones. */
export interface Port {
  send(message: unknown): void;
  onMessage(listener: (message: unknown) => void): void;
}

/** A running worker thread, which serves the sweep engine. */
export interface Thread extends Port {
  /** Hears of an uncaught error in the thread, or of its end. */
  onFailure(listener: (error: Error) => void): void;
  terminate(): Promise<void>;
}

export interface Threads {
  /** How many threads can run at once. */
  available(): number;
  start(): Thread;
}

/** The npm packages that are loaded on first use, because they are large or differ between hosts. */
export type LibraryName =
  "@e965/xlsx" | "csv-parse/sync" | "csv-stringify/sync" | "danfojs-node" | "h5wasm" | "highs" | "mathjs";

/** A plotly figure's traces and layout. */
export interface Drawing {
  readonly data: readonly Record<string, unknown>[];
  readonly layout: Record<string, unknown>;
}

/** Renders figures as still pictures. Both methods throw a GridbookError for a trace that only a browser can draw. */
export interface Stills {
  svg(drawing: Drawing): string;
  /** `scale` is the number of pixels for each pixel of the layout. */
  png(drawing: Drawing, scale: number): Uint8Array;
}

/** Where progress is written outside a notebook. */
export interface Terminal {
  /** The screen's width in characters, or undefined if the output goes to a file or a pipe. */
  columns(): number | undefined;
  write(text: string): void;
}

export interface Host {
  readonly files: Files;
  readonly threads: Threads;
  /** The SHA-256 of a text's UTF-8 bytes, in hexadecimal. */
  sha256(text: string): string;
  /** Decompresses raw DEFLATE data. It throws if the data is damaged or expands to more than `maxBytes`. */
  inflate(bytes: Uint8Array, maxBytes: number): Uint8Array;
  /**
   * A package, ready to use. For "highs" this is the started solver, which the package's own loader only promises. For
   * "h5wasm" it is a function that starts the package.
   */
  library<T>(name: LibraryName): T;
  /** Any value as readable text, as a console would print it. */
  inspect(value: unknown): string;
  /** Without this, figures are interactive only. */
  readonly stills?: Stills;
  /** For a host that has no `stills` but has a page: draws a figure there, and saves it by the time the cell ends. */
  savePicture?(file: string, drawing: Drawing, scale: number): void;
  /** The same for a text file that holds figures: each is replaced by the data URL of its SVG. */
  savePage?(file: string, parts: readonly (string | Drawing)[]): void;
  /** Without this, progress is shown only in a notebook. */
  readonly terminal?: Terminal;
}

let current: Host | undefined;

export function setHost(next: Host): void {
  current = next;
}

export function host(): Host {
  if (current) return current;
  throw new Error('gridbook has no host. Import "gridbook" itself, and not one of its files.');
}
