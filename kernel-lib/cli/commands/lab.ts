import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, realpathSync, writeFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { GridbookError, quote } from "../../core/errors";
import { jupyterPython } from "../python";
import { KERNEL, PACKAGE_ROOT, writeKernelSpec } from "../../kernel/spec";

const FIRST_NOTEBOOK = "notebooks/00-start-here.ipynb";
/** It mends the HTML export, and a hang at exit. */
const SERVER_CONFIG = "jupyter_server_config.py";

export const summary = "Open the notebooks in JupyterLab";

export const usage = `Usage: gridbook lab [folder] [--port N] [--no-browser]

Copies the notebooks that are missing from folder/notebooks, and opens them in JupyterLab. A file that is already there
is never replaced. The manual is copied to folder/docs, unless that exists. The folder is the current one unless given.
JupyterLab is installed into folder/.gridbook the first time, unless GRIDBOOK_PYTHON names a Python that has it.

  --port N      listen on this port of localhost (default: 8888, or the next free one)
  --no-browser  print the address without opening it`;

function copyNotebooks(folder: string): void {
  const source = path.join(PACKAGE_ROOT, "notebooks");
  if (realpathSync(folder) === realpathSync(PACKAGE_ROOT) || !existsSync(source)) return;
  cpSync(source, path.join(folder, "notebooks"), { recursive: true, force: false });
  // The notebooks link to the manual. A docs folder that is already there may be the user's own, and is left alone.
  const docs = path.join(folder, "docs");
  if (!existsSync(docs)) cpSync(path.join(PACKAGE_ROOT, "docs"), docs, { recursive: true });
}

/** Makes the folder for our own files, which git is told to ignore. */
function stateFolder(folder: string): string {
  const state = path.join(folder, ".gridbook");
  mkdirSync(state, { recursive: true });
  writeFileSync(path.join(state, ".gitignore"), "*\n");
  return state;
}

/** Writes the default setting that keeps JupyterLab from offering news on its first page. */
function declineNews(config: string): void {
  const overrides = { "@jupyterlab/apputils-extension:notification": { fetchNews: "false" } };
  mkdirSync(path.join(config, "labconfig"), { recursive: true });
  writeFileSync(path.join(config, "labconfig", "default_setting_overrides.json"), JSON.stringify(overrides));
}

export async function run(args: string[]): Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { port: { type: "string" }, "no-browser": { type: "boolean" } },
  });
  if (positionals.length > 1) throw new GridbookError(`gridbook lab: give one folder, not ${positionals.length}.`);
  if (values.port !== undefined && !(/^\d+$/.test(values.port) && Number(values.port) < 65536)) {
    throw new GridbookError(`gridbook lab: --port must be a whole number below 65536, not ${quote(values.port)}.`);
  }
  const folder = path.resolve(positionals[0] ?? ".");
  const state = stateFolder(folder);
  copyNotebooks(folder);
  const python = jupyterPython(state);
  const data = path.join(state, "jupyter");
  writeKernelSpec(data);
  declineNews(data);
  cpSync(path.join(PACKAGE_ROOT, "kernel-lib", "cli", SERVER_CONFIG), path.join(data, SERVER_CONFIG));

  const options = [
    "--ServerApp.ip=127.0.0.1",
    `--ServerApp.root_dir=${folder}`,
    `--MappingKernelManager.default_kernel_name=${KERNEL.name}`,
    `--LabApp.default_url=/lab/tree/${FIRST_NOTEBOOK}`,
    // The page layout is kept with the folder, and JupyterLab asks the network for neither news nor updates.
    `--LabApp.workspaces_dir=${path.join(state, "workspaces")}`,
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ...(values.port ? [`--port=${values.port}`] : []),
    ...(values["no-browser"] ? ["--no-browser"] : []),
    // Containers run everything as root, where Jupyter would otherwise refuse to start.
    ...(process.getuid?.() === 0 ? ["--allow-root"] : []),
  ];
  const env = { ...process.env };
  for (const name of ["JUPYTER_PATH", "JUPYTER_CONFIG_PATH"])
    env[name] = [data, env[name]].filter(Boolean).join(path.delimiter);
  const jupyter = spawn(python, ["-m", "jupyterlab", ...options], { cwd: folder, env, stdio: "inherit" });
  // Ctrl+C reaches JupyterLab directly, and it asks before it stops.
  process.on("SIGINT", () => {});
  process.on("SIGTERM", () => jupyter.kill("SIGTERM"));
  const [status] = await once(jupyter, "exit");
  process.exitCode = status ?? 1;
}
