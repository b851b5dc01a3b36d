import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { PACKAGE_ROOT, VERSION } from "../../kernel-lib/kernel/spec";
import { decode, encode, message } from "../../kernel-lib/kernel/wire";
import { scratchFolder } from "../kernel/session";

function gridbook(args: string[], env = {}, cwd = scratchFolder()) {
  const cli = path.join(PACKAGE_ROOT, "dist", "cli", "main.js");
  const options = { cwd, env: { ...process.env, GRIDBOOK_PYTHON: "", ...env }, encoding: "utf8" } as const;
  return spawnSync(process.execPath, [cli, ...args], options);
}

test("the command line explains itself", () => {
  assert.match(gridbook([]).stdout, /install-kernel .*\n {2}lab /);
  assert.match(gridbook(["lab", "--help"]).stdout, /^Usage: gridbook lab/);
  assert.equal(gridbook(["--version"]).stdout.trim(), VERSION);
});

test("a mistake or a missing prerequisite gets a message and no stack", () => {
  for (const [args, env, expected] of [
    [["labs"], {}, /no command "labs"/],
    [["lab", "--prot=1"], {}, /--prot[^]*Usage: gridbook lab/],
    [["lab", "--port=high"], {}, /--port must be a whole number/],
    [["lab"], { PATH: "" }, /needs Python 3\.10 or newer/],
    [["lab"], { GRIDBOOK_PYTHON: "no-such-python" }, /GRIDBOOK_PYTHON is no-such-python/],
  ]) {
    const { status, stderr } = gridbook(args, env);
    assert.equal(status, 1);
    assert.match(stderr, expected);
    assert.doesNotMatch(stderr, /^\s+at /m);
  }
});

test("a failed Python install is redone, and a finished one is kept", { skip: process.platform === "win32" }, () => {
  // A stand-in for Python that notes what it is asked, copies itself for `-m venv`, and fails `-m pip` on demand.
  const [bin, folder] = [scratchFolder(), scratchFolder()];
  const script = `#!/bin/sh
    [ "$1" = -m ] && echo "$2"
    [ "$2" = venv ] && mkdir -p "$4/bin" && cp "$0" "$4/bin/python"
    [ "$2" != pip ] || [ -z "$OFFLINE" ]`;
  fs.writeFileSync(path.join(bin, "python3"), script, { mode: 0o755 });
  const start = (OFFLINE = "") => gridbook(["lab"], { PATH: `${bin}:${process.env.PATH}`, OFFLINE }, folder);
  assert.match(start("yes").stderr, /pip could not install/);
  assert.match(start().stdout, /venv\npip\npip\njupyterlab\n$/);
  assert.equal(start().stdout, "jupyterlab\n");
});

test("install-kernel writes a spec for the user, or into an environment", () => {
  const folder = scratchFolder();
  gridbook(["install-kernel"], { JUPYTER_DATA_DIR: folder });
  gridbook(["install-kernel", "--prefix", folder]);
  for (const data of [folder, path.join(folder, "share", "jupyter")]) {
    const { argv } = JSON.parse(fs.readFileSync(path.join(data, "kernels", "gridbook", "kernel.json"), "utf8"));
    assert.deepEqual([argv[0], fs.existsSync(argv.at(-2)), argv.at(-1)], [process.execPath, true, "{connection_file}"]);
  }
});

test("install-kernel adds its papermill module, unless the Python is externally managed or the flag says no", () => {
  // A Python whose folders are all in a scratch one, and which has papermill.
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "papermill.py"), "");
  fs.writeFileSync(
    path.join(folder, "sitecustomize.py"),
    `import sys, sysconfig\nsys.base_prefix = sys.prefix\nsysconfig.get_path = lambda name: ${JSON.stringify(folder)}\n`,
  );
  const install = (...flags) => {
    const env = { JUPYTER_DATA_DIR: folder, PYTHONPATH: folder, PYTHONUSERBASE: folder, GRIDBOOK_PYTHON: "python3" };
    const { stdout } = gridbook(["install-kernel", ...flags], env);
    return [fs.existsSync(path.join(folder, "gridbook_papermill.py")), /externally managed/.test(stdout)];
  };
  fs.writeFileSync(path.join(folder, "EXTERNALLY-MANAGED"), "");
  assert.deepEqual(install(), [false, true]);
  fs.rmSync(path.join(folder, "EXTERNALLY-MANAGED"));
  assert.deepEqual(install("--no-papermill"), [false, false]);
  assert.deepEqual(install(), [true, false]);
});

test("merge refuses to write over one of its shards", () => {
  const folder = scratchFolder();
  fs.writeFileSync(path.join(folder, "a.json"), "{}");
  fs.symlinkSync("a.json", path.join(folder, "b.json"));
  assert.match(gridbook(["merge", "a.json", "--out", "b.json"], {}, folder).stderr, /would replace a\.json/);
});

test("the kernel reads only messages signed with its key", () => {
  const frames = encode("key", message("execute_request", { code: "1" }));
  assert.deepEqual(decode("key", frames).content, { code: "1" });
  assert.equal(decode("other key", frames), undefined);
  assert.equal(decode("key", frames.slice(0, -1)), undefined);
});
