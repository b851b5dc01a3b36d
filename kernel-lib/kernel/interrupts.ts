// The main thread's side of an interrupt. The server thread cuts running code short, unless it is protected here.
import Module from "node:module";
import path from "node:path";
import { Lock } from "./threads";

/** Shared with the server thread. The kernel's own start-up is protected, until `allowInterrupts`. */
export const lock: Int32Array = new Int32Array(new SharedArrayBuffer(4)).fill(Lock.protected);

/** Runs work that would be left in a broken state if it were cut short. An interrupt waits for it. */
export function uninterrupted<T>(work: () => T): T {
  if (Atomics.load(lock, 0) === Lock.protected) return work();
  while (Atomics.compareExchange(lock, 0, Lock.free, Lock.protected) !== Lock.free)
    Atomics.wait(lock, 0, Lock.cutting, 5);
  try {
    return work();
  } finally {
    Atomics.store(lock, 0, Lock.free);
  }
}

/** Ends the start-up. From here on only the loading of a package is protected, as half of one would stay cached. */
export function allowInterrupts(): void {
  const loader = Module.prototype as unknown as { load(file: string): void };
  const { load } = loader;
  const isPackage = (file: string): boolean =>
    file.split(path.sep).includes("node_modules") || file.startsWith(path.dirname(__dirname) + path.sep);
  loader.load = function (file) {
    return isPackage(file) ? uninterrupted(() => load.call(this, file)) : load.call(this, file);
  };
  Atomics.store(lock, 0, Lock.free);
}
