// The entry point of the JupyterLite extension that offers the kernel. JupyterLite loads an extension as a container of
// module federation: `init` receives the application's own modules, and `get` returns the extension's plugins.
import { KERNEL } from "../shared/messages";
import type { Contents, KernelClient, KernelSpecs, SharedModules } from "./jupyterlite";
import { BrowserKernel, type Site } from "./kernel";
import { launchEarly } from "./launch";

/** Filled in by scripts/site/kernel.ts. Its URLs are relative to this script, so the site works under any path. */
declare const SITE: Site & { readonly extension: string };

const here = (document.currentScript as HTMLScriptElement).src;
const site: Site = {
  ...SITE,
  assets: { ...SITE.assets, source: new URL(SITE.assets.source, here).href },
  plotlyUrl: new URL(SITE.plotlyUrl, here).href,
};

launchEarly(site.assets, "/notebooks");

let shared: SharedModules;
const borrow = async <T>(name: string): Promise<T> => (await Object.values(shared[name])[0].get())() as T;

async function plugin(): Promise<object> {
  const { IKernelSpecs, IKernelClient } = await borrow<Record<string, object>>("@jupyterlite/services");
  const { Signal } = await borrow<{ Signal: new (sender: object) => { emit(): void } }>("@lumino/signaling");
  function activate(app: { serviceManager: { contents: Contents } }, specs: KernelSpecs, client: KernelClient): void {
    const kernels = new Map<string, BrowserKernel>();
    specs.register({
      spec: { ...KERNEL, argv: [], resources: {} },
      async create(options) {
        const kernel = new BrowserKernel(options, site, app.serviceManager.contents, new Signal(options));
        kernels.set(options.id, kernel);
        return kernel;
      },
    });
    // JupyterLite's own interrupt only drops the queued cells, and never tells the kernel.
    const interrupt = client.interrupt.bind(client);
    client.interrupt = async (id) => (kernels.has(id) ? kernels.get(id)?.interrupt() : interrupt(id));
  }
  return { id: `${SITE.extension}:kernel`, autoStart: true, requires: [IKernelSpecs, IKernelClient], activate };
}

const page = globalThis as { _JUPYTERLAB?: Record<string, object> };
(page._JUPYTERLAB ??= {})[SITE.extension] = {
  init: (modules: SharedModules) => void (shared = modules),
  get: () => plugin().then((made) => () => ({ __esModule: true, default: made })),
};
