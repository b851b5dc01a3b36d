// In Node, cells run on the main thread (launch.ts) and Jupyter's sockets are served from a worker (server.ts). This is
// what passes between them, beyond the notes of shared/messages.ts.
import type { ToCells, ToServer } from "./shared/messages";

export interface ServerData {
  readonly connectionFile: string;
  /** One number, a `Lock` state. */
  readonly lock: Int32Array;
}

/** Whether the server may cut short whatever the main thread is running. */
export const Lock = { free: 0, protected: 1, cutting: 2 } as const;

export type ToMainThread = ToCells | { kind: "exit" };
export type FromMainThread = ToServer | { kind: "signal" };
