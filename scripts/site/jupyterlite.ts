// Builds JupyterLite, with our kernel, the notebooks and the manual. Its tools are installed into .gridbook on first use.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ensureEnvironment, PLOTLY_EXTENSION, WIDGET_EXTENSIONS } from "../../kernel-lib/cli/python";
import { KERNEL } from "../../kernel-lib/kernel/shared/messages";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { buildKernelExtension } from "./kernel";

/** JupyterLite's folder in the site. */
export const LIVE_FOLDER = "live";

/** The kernel replaces one of JupyterLite's methods, so the version is exact. jupyter_server lists the notebooks. */
const TOOLS = ["jupyterlite-core==0.8.7", "jupyter_server==2.21.2"];

const SETTINGS = {
  appName: "gridbook",
  defaultKernelName: KERNEL.name,
  // The service worker serves only Python kernels.
  disabledExtensions: ["@jupyterlite/application-extension:service-worker-manager"],
  // For scripts that drive the page, as the tests do.
  exposeAppInBrowser: true,
};

/** The address of a live notebook, from the site's top. */
export const liveAddress = (notebook: string): string =>
  `${LIVE_FOLDER}/lab/index.html?path=${encodeURIComponent(`notebooks/${path.basename(notebook)}`)}`;

/** Adds JupyterLite to a site that already has its assets. */
export async function buildJupyterLite(site: string, notebooks: readonly string[]): Promise<void> {
  const python = ensureEnvironment(path.join(PACKAGE_ROOT, ".gridbook", "site"), TOOLS, [
    PLOTLY_EXTENSION,
    ...WIDGET_EXTENSIONS,
  ]);
  const work = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-site-"));
  try {
    const extensions = path.join(work, "extensions");
    await buildKernelExtension(extensions, "../../../../assets/plotly.js");
    for (const file of notebooks) fs.cpSync(file, path.join(work, "files", "notebooks", path.basename(file)));
    fs.cpSync(path.join(PACKAGE_ROOT, "docs"), path.join(work, "files", "docs"), { recursive: true });
    const config = { "jupyter-lite-schema-version": 0, "jupyter-config-data": SETTINGS };
    fs.writeFileSync(path.join(work, "jupyter-lite.json"), JSON.stringify(config));
    const options = [
      `--output-dir=${path.resolve(site, LIVE_FOLDER)}`,
      `--FederatedExtensionAddon.extra_labextensions_path=${extensions}`,
      "--apps=lab",
      "--no-sourcemaps",
      "--no-unused-shared-packages",
    ];
    const built = spawnSync(python, ["-m", "jupyterlite_core", "build", ...options], { cwd: work, encoding: "utf8" });
    if (built.status !== 0)
      throw new Error(`${built.stdout}${built.stderr}\nJupyterLite's build failed; its reason is above.`);
  } finally {
    fs.rmSync(work, { recursive: true, force: true });
  }
}
