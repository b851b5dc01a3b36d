import { execFileSync } from "node:child_process";
import path from "node:path";
import { peerPython } from "../../../bench/harness";

/** Runs one of this folder's scripts, and returns the JSON on the last line that it prints. */
export function solve(script, ...args) {
  const output = execFileSync(peerPython(), [path.join(__dirname, script), ...args], {
    encoding: "utf8",
    stdio: "pipe",
    maxBuffer: 1e8,
    env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1", POLARS_MAX_THREADS: "1" },
  });
  return JSON.parse(output.trim().split("\n").at(-1));
}
