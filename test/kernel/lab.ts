// Starts `gridbook lab` as a user would, and stops it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { jupyterPython } from "../../kernel-lib/cli/python";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { scratchFolder } from "./session";

/** The project's own JupyterLab, installed if need be, with none of the user's Jupyter settings or kernels. */
export function jupyterEnvironment() {
  const home = scratchFolder();
  return {
    ...process.env,
    GRIDBOOK_PYTHON: jupyterPython(path.join(PACKAGE_ROOT, ".gridbook")),
    JUPYTER_CONFIG_DIR: path.join(home, "config"),
    JUPYTER_DATA_DIR: path.join(home, "data"),
  };
}

export async function startLab(cli: string, folder: string, env = jupyterEnvironment()) {
  const lab = spawn(process.execPath, [cli, "lab", "--no-browser"], { cwd: folder, env });
  const exited = once(lab, "exit");
  let log = "";
  const url = await new Promise<URL>((resolve, reject) => {
    lab.stderr.on("data", (text) => {
      const found = /http:\/\/127\.0\.0\.1:\d+\/\S*token=\w{20,}(?=\s)/.exec((log += text));
      if (found) resolve(new URL(found[0]));
    });
    exited.then(() => reject(new Error(`JupyterLab did not start:\n${log}`)));
  });
  return { url, stop: () => (lab.kill(), exited) };
}
