import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { Worker } from "node:worker_threads";
import type { Thread, Threads } from "../core/host";

/** Starts a worker thread on a module. */
export function startThread(entry: string): Thread {
  // A thread needs the TypeScript loader when it runs from source, and none of the parent's other flags.
  const execArgv = entry.endsWith(".ts") ? ["--require", createRequire(__filename).resolve("tsx/cjs")] : [];
  const worker = new Worker(entry, { execArgv });
  return {
    send: (message) => worker.postMessage(message),
    onMessage: (listener) => void worker.on("message", listener),
    onFailure(listener) {
      worker.on("error", listener);
      worker.on("exit", (code) => listener(new Error(`A worker thread stopped with code ${code}.`)));
    },
    terminate: async () => void (await worker.terminate()),
  };
}

/**
 * The cores' worth of CPU time that Linux's control groups allow this process, or Infinity. A container started with
 * `--cpus` sees every core of its machine, and Node 20 counts them all. `root` stands for "/" in tests.
 */
export function cpuQuota(root = "/"): number {
  const read = (...parts: string[]): string => {
    try {
      return readFileSync(path.join(root, ...parts), "utf8").trim();
    } catch {
      return "";
    }
  };
  let cores = Infinity;
  for (const [, controllers, group] of read("proc/self/cgroup").matchAll(/^\d+:([^:\n]*):(.*)$/gm)) {
    if (controllers !== "" && !controllers.split(",").includes("cpu")) continue;
    // Every enclosing group's quota binds too. In a container, the mount's top is often the process's own group.
    const steps = group.split("/").filter(Boolean);
    for (let depth = 0; depth <= steps.length; depth++) {
      for (const mount of new Set([controllers, controllers && "cpu"])) {
        const setting = (name: string): string => read("sys/fs/cgroup", mount, ...steps.slice(0, depth), name);
        // Version 2 has one hierarchy with no name. No limit is "max" there, and -1 in version 1.
        const [quota, period] = mount
          ? ["cpu.cfs_quota_us", "cpu.cfs_period_us"].map(setting)
          : setting("cpu.max").split(" ");
        if (Number(quota) > 0 && Number(period) > 0) cores = Math.min(cores, Number(quota) / Number(period));
      }
    }
  }
  return cores;
}

/** Node's worker threads. */
export const nodeThreads: Threads = {
  available: () => Math.min(os.availableParallelism(), Math.ceil(cpuQuota())),
  start: () => startThread(path.join(__dirname, `node-worker${path.extname(__filename)}`)),
};
