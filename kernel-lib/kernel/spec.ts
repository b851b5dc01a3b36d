// How the kernel presents itself to Jupyter.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { KERNEL } from "./shared/messages";

/** The folder that holds package.json, in a clone or under node_modules. */
export const PACKAGE_ROOT = path.join(__dirname, "..", "..");
export const VERSION: string = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8")).version;

export { KERNEL };

/**
 * The command that starts the built kernel. An interrupt can end a timer's callback midway, which Node's own check of
 * its callback stack would treat as fatal; hence the flag.
 */
export function kernelCommand(connectionFile: string): string[] {
  const launcher = path.join(PACKAGE_ROOT, "dist", "kernel", "launch.js");
  return [process.execPath, "--no-force-async-hooks-checks", launcher, connectionFile];
}

/** Writes kernels/gridbook/kernel.json under one of Jupyter's data folders, and returns the kernel's folder. */
export function writeKernelSpec(dataFolder: string): string {
  const { name, ...labels } = KERNEL;
  const folder = path.join(dataFolder, "kernels", name);
  const spec = { ...labels, argv: kernelCommand("{connection_file}"), interrupt_mode: "message" };
  mkdirSync(folder, { recursive: true });
  writeFileSync(path.join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  return folder;
}
