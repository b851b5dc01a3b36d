// In Node, cells run on the main thread (launch.ts) and Jupyter's sockets are served from a worker (server.ts). This is
// what passes between them, beyond the notes of shared/messages.ts.
import type { MessagePort } from "node:worker_threads";
import type { ToCells, ToServer } from "./shared/messages";

export interface ServerData {
  readonly connectionFile: string;
  /** One number, a `Lock` state. */
  readonly lock: Int32Array;
  /** Carries typed lines, which the main thread reads while it stands still. */
  readonly keyboard: MessagePort;
}

/** Whether the server may cut short whatever the main thread is running. */
export const Lock = { free: 0, protected: 1, cutting: 2 } as const;

export type ToMainThread = ToCells | { kind: "exit" };
export type FromMainThread = ToServer | { kind: "signal" };
