// The entry point of a worker thread in a browser. Its first message says where the package's files are.
import { serveChunks } from "../engine/sweep/worker";
import { setBrowserHost } from "./browser";
import type { Assets } from "./browser-assets";
import { studies } from "./studies";

function start({ data: assets }: MessageEvent<Assets>): void {
  setBrowserHost(assets, (name) => {
    throw new Error(`A worker thread cannot load ${name}.`);
  });
  serveChunks(
    {
      send: (message) => postMessage(message),
      onMessage: (listener) => addEventListener("message", ({ data }) => listener(data)),
    },
    studies,
  );
}

addEventListener("message", start, { once: true });
