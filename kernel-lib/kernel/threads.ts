// The kernel has two threads. Cells run on the main one (launch.ts). Jupyter's sockets are served from a worker
// (server.ts), so that output flows and an interrupt is heard however busy a cell is. This is what passes between them.
import type { Content } from "./wire";

export interface ServerData {
  readonly connectionFile: string;
  /** One number, a `Lock` state. */
  readonly lock: Int32Array;
}

/** Whether the server may cut short whatever the main thread is running. */
export const Lock = { free: 0, protected: 1, cutting: 2 } as const;

/** The requests that need the compiler. The server answers all others itself. */
export type Question = "execute" | "complete" | "inspect" | "is_complete";

export type ToCells =
  { kind: Question; id: number; code: string; cursor: number } | { kind: "interrupt"; id: number } | { kind: "exit" };

export type ToServer =
  | { kind: "answer"; id: number; content: Content }
  | { kind: "stream"; name: "stdout" | "stderr"; text: string }
  /** As JSON, so that what cannot be sent fails in the cell that made it. */
  | { kind: "output"; type: "display_data" | "update_display_data" | "execute_result"; json: string }
  | { kind: "signal" };

/** Jupyter's description of a failed cell. */
export type Failure = { status: "error"; ename: string; evalue: string; traceback: string[] };

/** A failure whose traceback is its name in red, its message, and any further lines. */
export function failure(ename: string, evalue: string, lines: readonly string[] = []): Failure {
  return { status: "error", ename, evalue, traceback: [`\x1b[31m${ename}\x1b[39m: ${evalue}`, ...lines] };
}
