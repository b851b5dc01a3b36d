// Child processes: what they print reaches the cell, not the terminal of Jupyter's server.
import childProcess, { ChildProcess, type SpawnSyncOptions, type SpawnSyncReturns } from "node:child_process";
import { once } from "node:events";
import { syncBuiltinESMExports } from "node:module";

type Stream = "stdout" | "stderr";
type Output = Partial<SpawnSyncReturns<string | Buffer | null>>;

const STREAMS: readonly Stream[] = ["stdout", "stderr"];
const WINDOWS = process.platform === "win32";

/** A child's `stdio` with a pipe for each output that it would share with the kernel, and where each pipe leads. */
function withPipes(given: unknown): { stdio: unknown[]; pipes: [from: Stream, to: Stream][] } {
  const stdio: unknown[] = Array.isArray(given) ? [...given] : [given, given, given];
  const pipes: [Stream, Stream][] = [];
  for (const [i, from] of STREAMS.entries()) {
    const entry = stdio[i + 1];
    const to = entry === "inherit" ? from : STREAMS.find((name, k) => entry === k + 1 || entry === process[name]);
    if (!to) continue;
    stdio[i + 1] = "pipe";
    pipes.push([from, to]);
  }
  return { stdio, pipes };
}

/** Every function that starts a child without waiting goes through this one method. */
function forwardAsynchronous(): void {
  const prototype = ChildProcess.prototype as unknown as { spawn(options: { stdio?: unknown }): unknown };
  const { spawn } = prototype;
  prototype.spawn = function (this: ChildProcess, options) {
    const { stdio, pipes } = withPipes(options.stdio);
    const result = spawn.call(this, pipes.length > 0 ? { ...options, stdio } : options);
    for (const [from, to] of pipes) this[from]?.on("data", (chunk) => process[to].write(chunk));
    return result;
  };
}

/** The kernel can hear nothing while it waits for such a child, so the output shows when the child ends. */
function forwardSynchronous(name: "spawnSync" | "execSync" | "execFileSync"): void {
  const original = childProcess[name] as (...given: unknown[]) => unknown;
  const { spawnSync } = unpatched;
  function patched(...given: unknown[]): unknown {
    const options = given.find((each): each is SpawnSyncOptions => Object.hasOwn(Object(each), "stdio"));
    const { stdio, pipes } = withPipes(options?.stdio);
    if (pipes.length === 0) return original(...given);
    const piped = { maxBuffer: Infinity, ...(name === "execSync" && { shell: true }), ...options, stdio };
    const result: Output = spawnSync(...given.map((each) => (each === options ? piped : each)));
    for (const [from, to] of pipes) {
      process[to].write(result[from] ?? "");
      result[from] = null;
    }
    if (name === "spawnSync") return result;
    if (!result.error && result.status === 0) return result.stdout;
    const command = given.flat().filter((each) => typeof each === "string");
    throw Object.assign(result.error ?? new Error(`Command failed: ${command.join(" ")}`), result);
  }
  Object.assign(childProcess, { [name]: patched });
}

const unpatched = { spawnSync: childProcess.spawnSync as (...given: unknown[]) => Output };

export function forwardChildOutput(): void {
  forwardAsynchronous();
  for (const name of ["spawnSync", "execSync", "execFileSync"] as const) forwardSynchronous(name);
  syncBuiltinESMExports();
}

const commands = new Set<ChildProcess>();

/** Runs a `!command` line. As in IPython, a command that fails does not fail its cell. */
export async function runCommand(command: string): Promise<void> {
  // In a process group of its own, the command can be stopped with all that it has started.
  const child = childProcess.spawn(command, { shell: true, detached: !WINDOWS, stdio: ["ignore", 1, 2] });
  commands.add(child);
  const [status] = await once(child, "close").finally(() => commands.delete(child));
  if (status) process.stderr.write(`The command ended with status ${status}.\n`);
  if (/^cd\s[^;&|]*$/.test(command))
    process.stderr.write('Each ! line has a shell of its own. To change folder, write process.chdir("folder").\n');
}

export function stopCommands(): void {
  for (const { pid } of commands) {
    try {
      if (pid) process.kill(WINDOWS ? pid : -pid);
    } catch {
      // It has just ended by itself.
    }
  }
}
