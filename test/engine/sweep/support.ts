import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** A folder that goes when the test ends. Returns a function that gives paths in it. */
export function scratch(t) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "gridbook-sweep-"));
  t.after(() => fs.rmSync(folder, { recursive: true, force: true }));
  return (...parts) => path.join(folder, ...parts);
}

/** Waits until a condition holds. */
export async function until(what, condition, seconds = 180) {
  for (const end = Date.now() + seconds * 1000; !condition(); await sleep(10)) {
    if (Date.now() > end) throw new Error(`Gave up waiting for ${what}.`);
  }
}

/** Node's arguments for running TypeScript. */
export const TSX = ["--require", require.resolve("tsx/cjs")];

/** Starts `gridbook` in a folder. `done` gives its exit code and everything that it printed. */
export function gridbook(cwd, ...args) {
  return start(require.resolve("../../../kernel-lib/cli/main"), cwd, args);
}

/** The same for the command line of the toy studies. */
export function toyCommand(cwd, ...args) {
  return start(require.resolve("./toy-command"), cwd, args);
}

function start(script, cwd, args) {
  const child = spawn(process.execPath, [...TSX, script, ...args], { cwd });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  return { child, done: once(child, "close").then(([code]) => ({ code, output })) };
}
