// The Python environment that holds JupyterLab.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { GridbookError } from "../core/errors";
import { PACKAGE_ROOT } from "../kernel/spec";

/** plotly is here for its JupyterLab extension, which draws figures without a network. */
export const PLOTLY_EXTENSION = "plotly==7.2.0";
const PACKAGES = ["jupyterlab==4.6.7", PLOTLY_EXTENSION];
/** The JupyterLab extensions that draw live controls. Their Python halves, and what those depend on, are not used. */
export const WIDGET_EXTENSIONS = ["jupyterlab_widgets==3.0.17", "anywidget==0.11.0"];
const REQUIREMENTS = [...PACKAGES, ...WIDGET_EXTENSIONS];
const WINDOWS = process.platform === "win32";
const CANDIDATES = WINDOWS ? [["py", "-3"], ["python"], ["python3"]] : [["python3"], ["python"]];
const NEW_ENOUGH = "import sys; sys.exit(sys.version_info < (3, 10))";
const HAS_JUPYTERLAB = "import sys, importlib.util; sys.exit(not importlib.util.find_spec('jupyterlab'))";

function succeeds([command, ...args]: readonly string[], stdio: "ignore" | "inherit" = "ignore"): boolean {
  return spawnSync(command, args, { stdio }).status === 0;
}

const pythonIn = (folder: string): string =>
  path.join(folder, ...(WINDOWS ? ["Scripts", "python.exe"] : ["bin", "python"]));

function systemPython(): string[] {
  const found = CANDIDATES.find((python) => succeeds([...python, "-c", NEW_ENOUGH]));
  if (found) return found;
  throw new GridbookError(
    `gridbook needs Python 3.10 or newer for JupyterLab, and found none (it tried ${CANDIDATES.map(([name]) => name).join(", ")}). ` +
      "Install it from https://www.python.org/downloads/ and run this again.",
  );
}

/**
 * The Python of a virtual environment that holds `packages`, and `extensions` without what they depend on. It is created
 * or repaired as needed. The list is recorded only once it is installed, with the folder's own path, so an interrupted
 * install or a moved folder starts afresh.
 */
export function ensureEnvironment(folder: string, packages: string[], extensions: string[]): string {
  const requirements = [...packages, ...extensions];
  const python = pythonIn(folder);
  const record = path.join(folder, "installed.txt");
  const wanted = [folder, ...requirements].join("\n");
  if (existsSync(record) && readFileSync(record, "utf8") === wanted && succeeds([python, "-c", ""])) return python;

  const system = systemPython();
  console.log(`Installing ${requirements.join(", ")} into ${folder}. This happens once, and takes a minute or two.`);
  if (!succeeds([...system, "-m", "venv", "--clear", folder], "inherit")) {
    throw new GridbookError(
      `Python could not make an environment in ${folder}. On Debian or Ubuntu, install python3-venv and run this again.`,
    );
  }
  const pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"];
  if (![packages, ["--no-deps", ...extensions]].every((list) => succeeds([...pip, ...list], "inherit"))) {
    throw new GridbookError(
      `pip could not install ${requirements.join(", ")}; its reason is above. Check the network and run this again.`,
    );
  }
  writeFileSync(record, wanted);
  return python;
}

/** A Python that has JupyterLab: the one that GRIDBOOK_PYTHON names, or else our own, in `stateFolder`. */
export function jupyterPython(stateFolder: string): string {
  const own = process.env.GRIDBOOK_PYTHON;
  if (!own) return ensureEnvironment(path.join(stateFolder, "python"), PACKAGES, WIDGET_EXTENSIONS);
  if (succeeds([own, "-c", HAS_JUPYTERLAB])) return own;
  throw new GridbookError(
    `GRIDBOOK_PYTHON is ${own}, which is not a Python with JupyterLab. Install ${REQUIREMENTS.join(", ")} there, or unset it.`,
  );
}

/** The exit status by which gridbook_papermill.py says that it left an externally managed Python alone. */
const EXTERNALLY_MANAGED_STATUS = 3;

/**
 * Adds our TypeScript translator to the papermill of an environment, or else of the user's own Python. It returns a
 * sentence on what it did, or undefined if there is no papermill.
 */
export function installPapermillTranslator(environment?: string): string | undefined {
  const own = process.env.GRIDBOOK_PYTHON;
  const candidates = environment ? [[pythonIn(environment)]] : own ? [[own]] : CANDIDATES;
  const script = path.join(PACKAGE_ROOT, "kernel-lib", "kernel", "gridbook_papermill.py");
  for (const [command, ...args] of candidates) {
    const { status, stdout } = spawnSync(command, [...args, script], { encoding: "utf8" });
    if (status === 0)
      return `Added TypeScript parameters to papermill in ${stdout.trim()}. To undo: pip uninstall gridbook-papermill`;
    if (status === EXTERNALLY_MANAGED_STATUS) {
      return (
        `${stdout.trim()} is externally managed, so nothing was added to it. Run its papermill with --language python, ` +
        "or install papermill in a virtual environment and give that as --prefix."
      );
    }
  }
  return undefined;
}
