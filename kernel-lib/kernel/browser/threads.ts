// In a browser, the server's half of the kernel runs on the page (kernel.ts) and cells run in a worker (worker.ts). This
// is what passes between them, beyond the notes of shared/messages.ts.
import type { Drawing } from "../../core/host";
import type { Assets } from "../../host/browser-assets";
import type { ToCells, ToServer, TypedLine } from "../shared/messages";

/** The names of the kernel's own assets, beside those that the host reads. */
export const KERNEL_ASSETS = {
  script: "kernel.js",
  /** The text of every file that the compiler reads, and of tslab's modules, by path. */
  compiler: "compiler.json",
  /** A package that cells may import. Its script exports a function for each of the package's modules. */
  package: (name: string): string => `packages/${name.replace(/^@/, "").replace("/", "-")}.js`,
};

/** What is now at a path of the file browser. Nothing is, if it was deleted. */
export type FileChange = [path: string, entry: "folder" | { bytes: number; url: string } | undefined];

/** `token` is a URL that the page revokes to cut running code short: see interrupts.ts. */
export type ToWorker =
  | { kind: "start"; assets: Assets; folder: string }
  | { kind: "token"; token: string }
  | { kind: "files"; changes: FileChange[] }
  | TypedLine
  | ToCells;

export interface Picture {
  readonly drawing: Drawing;
  readonly scale: number;
}

/** A text file in which each figure stands as the data URL of its SVG. */
export interface Illustrated {
  readonly parts: readonly (string | Drawing)[];
}

/** A file with no content is to be removed. */
export type FromWorker =
  ToServer | { kind: "save"; path: string; content: Uint8Array | Picture | Illustrated | undefined };
