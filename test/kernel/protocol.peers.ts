// The kernel under Jupyter's own Python tools: jupyter_kernel_test and papermill.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { before, test } from "node:test";
import { peerPackage, peerPython } from "../../bench/harness";
import { PACKAGE_ROOT } from "../../kernel-lib/kernel/spec";
import { joined, readNotebook, writeNotebook } from "../../scripts/jupyter/notebook";
import { scratchFolder, writeCells } from "./session";

const folder = scratchFolder();
const environment = path.join(folder, "environment");
const python = path.join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");

function run(command: string, ...args: string[]) {
  const env = { ...process.env, JUPYTER_DATA_DIR: path.join(folder, "data") };
  const { status, stdout, stderr } = spawnSync(command, args, { cwd: folder, env, encoding: "utf8", timeout: 300_000 });
  assert.equal(status, 0, stdout + stderr);
  return stdout + stderr;
}

// An environment that sees the peers' packages, so that installing the kernel changes nothing of theirs.
before(() => {
  run(peerPython(), "-m", "venv", "--without-pip", environment);
  const packages = run(python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))").trim();
  fs.writeFileSync(path.join(packages, "peers.pth"), path.dirname(peerPackage("papermill")));
  const cli = path.join(PACKAGE_ROOT, "dist", "cli", "main.js");
  assert.match(run(process.execPath, cli, "install-kernel", "--prefix", environment), /parameters to papermill/);
});

test("jupyter_kernel_test passes", () => {
  const report = run(python, path.join(__dirname, "conformance.py"));
  assert.ok(report.match(/\.\.\. ok$/gm).length >= 9, report);
});

test("papermill sets numbers, text, booleans and lists, by our translator or by its own for Python", () => {
  const [input, output] = [path.join(folder, "in.ipynb"), path.join(folder, "out.ipynb")];
  writeCells(input, [
    `const availability = 0.99; // of each line
const name = "a";
const exact = false;
const pairs: [number, number][] = [[1, 2]];
const risk = () => 1 - availability;`,
    "const pair: [number, number] = pairs[0]; JSON.stringify([risk(), name, exact, pair])",
  ]);
  const notebook = readNotebook(input);
  notebook.cells[0].metadata.tags = ["parameters"];
  writeNotebook(input, notebook);
  const name = 'Zürich "True" \\ 😀';
  const given = ["-p", "availability", "0.75", "-p", "name", name, "-p", "exact", "True", "-y", "pairs: [[3, 4]]"];
  const result = () => JSON.parse(joined(readNotebook(output).cells.at(-1).outputs[0].data["text/plain"]));

  assert.doesNotMatch(run(python, "-m", "papermill", input, output, ...given), /unknown parameter/);
  assert.deepEqual(result(), [0.25, name, true, [3, 4]]);
  fs.cpSync(path.join(environment, "share", "jupyter"), path.join(folder, "data"), { recursive: true });
  fs.rmSync(output);
  run(peerPython(), "-m", "papermill", input, output, "--language", "python", ...given);
  assert.deepEqual(result(), [0.25, name, true, [3, 4]]);
});
