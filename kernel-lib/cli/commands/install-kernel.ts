import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { KERNEL, writeKernelSpec } from "../../kernel/spec";
import { installPapermillTranslator, WIDGET_EXTENSIONS } from "../python";

export const summary = "Add the kernel to a JupyterLab that you already have";

export const usage = `Usage: gridbook install-kernel [--prefix FOLDER] [--no-papermill]

Adds the kernel for the current user, where every Jupyter on this machine finds it. It points at this copy of gridbook
and of Node, so run it again after moving either. To remove it: jupyter kernelspec remove gridbook
If your Python has papermill, this also adds the module that lets papermill write parameters in TypeScript. An
externally managed Python, such as a Linux distribution's or Homebrew's, is left alone.

  --prefix FOLDER  add it to one virtual or conda environment instead
  --no-papermill   add only the kernel, and nothing to any Python`;

/** The user's data folder, by Jupyter's rules: https://docs.jupyter.org/en/latest/use/jupyter-directories.html */
function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return path.join(os.homedir(), "Library", "Jupyter");
  if (process.platform === "win32" && APPDATA) return path.join(APPDATA, "jupyter");
  return path.join(XDG_DATA_HOME || path.join(os.homedir(), ".local", "share"), "jupyter");
}

export async function run(args: string[]): Promise<void> {
  const { prefix, "no-papermill": skipsPapermill } = parseArgs({
    args,
    options: { prefix: { type: "string" }, "no-papermill": { type: "boolean" } },
  }).values;
  const folder = writeKernelSpec(prefix ? path.resolve(prefix, "share", "jupyter") : userDataFolder());
  console.log(`Installed the kernel "${KERNEL.display_name}" in ${folder}.`);
  const packages = ["plotly", ...WIDGET_EXTENSIONS].join(" ");
  console.log(
    `For interactive figures and live controls, run this in JupyterLab's environment: pip install ${packages}`,
  );
  if (skipsPapermill) return;
  const report = installPapermillTranslator(prefix && path.resolve(prefix));
  if (report) console.log(report);
}
