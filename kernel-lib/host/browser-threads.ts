// A browser's worker threads.
import type { Thread, Threads } from "../core/host";
import { type Assets, readAsset } from "./browser-assets";

const SCRIPT = "worker.js";

export function browserThreads(assets: Assets): Threads {
  let url = typeof assets.source === "string" ? assets.source + SCRIPT : undefined;
  function start(): Thread {
    // A script that is carried as data needs nothing of the bundler, each of which finds workers in its own way.
    url ??= URL.createObjectURL(new Blob([readAsset(assets, SCRIPT) as BlobPart], { type: "text/javascript" }));
    const worker = new Worker(url);
    worker.postMessage(assets);
    return {
      send: (message) => worker.postMessage(message),
      onMessage: (listener) => worker.addEventListener("message", ({ data }) => listener(data)),
      onFailure: (listener) =>
        worker.addEventListener("error", (event) => {
          event.preventDefault();
          listener(new Error(`A worker thread failed: ${event.message ?? "its script did not load"}.`));
        }),
      terminate: async () => worker.terminate(),
    };
  }
  return { available: () => navigator.hardwareConcurrency || 1, start };
}
