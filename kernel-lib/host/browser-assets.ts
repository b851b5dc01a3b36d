// The files that come with the package, in a browser: the data folder, HiGHS's binary and the worker threads' script.
import { inflateSync } from "fflate";

/** Plain data, so that it can be sent to a worker. */
export interface Assets {
  /** Each file's size in bytes, by its name: "data/grids/case9.json". */
  readonly sizes: Readonly<Record<string, number>>;
  /** The URL of the folder that holds the files, or else each file itself, deflated and in base64. */
  readonly source: string | Readonly<Record<string, string>>;
}

/** The bytes at a URL. A study cannot wait for a promise, and a worker, unlike a page, is allowed to block. */
export function download(url: string): Uint8Array {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  request.send();
  if (request.status !== 200) throw new Error(`${url} answered with status ${request.status}. Reload the page.`);
  return new Uint8Array(request.response as ArrayBuffer);
}

export function readAsset({ source }: Assets, name: string): Uint8Array {
  if (typeof source === "string") return download(source + name.split("/").map(encodeURIComponent).join("/"));
  const text = atob(source[name]);
  const packed = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) packed[i] = text.charCodeAt(i);
  return inflateSync(packed);
}
