// Starts the workers that run cells. Loading the compiler takes seconds, so the first starts while JupyterLite does.
import type { Assets } from "../../host/browser-assets";
import { KERNEL_ASSETS, type ToWorker } from "./threads";

type SiteAssets = Assets & { readonly source: string };

let early: { folder: string; worker: Worker } | undefined;

/** A worker for a notebook in a folder, which is given by its absolute path. */
export function launch(assets: SiteAssets, folder: string): Worker {
  const waiting = early;
  early = undefined;
  if (waiting?.folder === folder) return waiting.worker;
  waiting?.worker.terminate();
  const worker = new Worker(assets.source + KERNEL_ASSETS.script);
  worker.postMessage({ kind: "start", assets, folder } satisfies ToWorker);
  return worker;
}

/** Starts a worker for the folder whose notebook is likely to be opened first. */
export function launchEarly(assets: SiteAssets, folder: string): void {
  const worker = launch(assets, folder);
  // Compiling a cell reads gridbook's types, which takes half a second the first time. The answer is not heard.
  const content = { code: 'import { loadGrid } from "gridbook"; loadGrid' };
  worker.postMessage({ kind: "inspect", id: 0, content, stale: false } satisfies ToWorker);
  // A failed worker is not handed out, so that the kernel hears of the failure from its own.
  worker.onerror = () => (early = undefined);
  early = { folder, worker };
}
