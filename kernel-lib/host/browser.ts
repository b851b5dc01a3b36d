// The host in a browser: in a bundler's page, in JupyterLite's kernel, and in the worker threads of both.
import { sha256 } from "@noble/hashes/sha2";
import { bytesToHex } from "@noble/hashes/utils";
import { Inflate } from "fflate";
import type { Highs } from "highs";
import { inspect } from "node-inspect-extracted";
import { type Host, type LibraryName, setHost } from "../core/host";
import { type Assets, readAsset } from "./browser-assets";
import { BrowserFiles } from "./browser-files";
import { browserThreads } from "./browser-threads";

/** The packages that each kind of browser host finds in its own way. */
export type Package = Exclude<LibraryName, "highs">;

/** DEFLATE expands at most a thousandfold, so a piece of this many bytes overshoots the limit by 16 MB at most. */
const PIECE = 16_384;

export function inflate(bytes: Uint8Array, maxBytes: number): Uint8Array {
  const pieces: Uint8Array[] = [];
  let size = 0;
  const stream = new Inflate((piece) => {
    if ((size += piece.length) > maxBytes) throw new RangeError(`The data expands beyond ${maxBytes} bytes.`);
    pieces.push(piece);
  });
  if (bytes.length === 0) throw new Error("There is no compressed data.");
  for (let at = 0; at < bytes.length; at += PIECE)
    stream.push(bytes.subarray(at, at + PIECE), at + PIECE >= bytes.length);
  const whole = new Uint8Array(size);
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

let compiledHighs: WebAssembly.Module | undefined;

/** Starts HiGHS afresh, with the loader that scripts/bundle-browser.ts made synchronous. */
function startHighs(assets: Assets): Highs {
  // eslint-disable-next-line @typescript-eslint/no-require-imports, no-restricted-globals -- A bundler follows this call.
  const start = require("../vendor/browser/highs.js") as (hooks: object) => Highs;
  const compiled = (compiledHighs ??= new WebAssembly.Module(readAsset(assets, "highs.wasm") as BufferSource));
  return start({ instantiateWasm: (imports: WebAssembly.Imports) => new WebAssembly.Instance(compiled, imports) });
}

export function setBrowserHost(assets: Assets, load: (name: Package) => unknown, own: Partial<Host> = {}): void {
  setHost({
    files: own.files ?? new BrowserFiles(assets),
    threads: browserThreads(assets),
    sha256: (text) => bytesToHex(sha256(new TextEncoder().encode(text))),
    inflate,
    library: <T>(name: LibraryName) => (name === "highs" ? startHighs(assets) : load(name)) as T,
    inspect: (value) => inspect(value),
    ...own,
  });
}
